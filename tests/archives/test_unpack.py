"""macro32 unpack."""
import io
import os
import pty
import re
import signal
import subprocess
import zipfile
from datetime import datetime
from pathlib import Path
from random import Random

import pytest

from archives import writers
from archives.writers import File, counted, saveset, tape, text_file, vms_zip
from harness import MACRO32, macro32
from rmslib.tool import rms, typed
from rmslib.vms_layout import COMPRESSED, Key, Layout

KINDS = {
    "saveset": lambda files: b"".join(saveset(files)),
    "large blocks": lambda files: b"".join(saveset(files, 65024, group=2)),
    "odd blocks": lambda files: b"".join(saveset(files, 2501, group=3)),
    "tape": lambda files: tape(("A.BCK", saveset(files, 8193, group=10))),
    "pkware": vms_zip,
    "info-zip": lambda files: vms_zip(files, writers.info_zip_fields, zipfile.ZIP_STORED),
}
each_kind = pytest.mark.parametrize("write", KINDS.values(), ids=KINDS)
one_of_each = pytest.mark.parametrize("write", [KINDS["saveset"], vms_zip], ids=["saveset", "zip"])

HELLO = ["m:\t.ascid\t/hi/", "\t.entry\tgo,0", "\tpushaq\tm", "\tcalls\t#1,g^lib$put_output", "",
         "\tret", "\t.end\tgo"]


def unpack(archive, *more, **options):
    Path("archive").write_bytes(archive)
    return macro32("unpack", "archive", *more, **options)


def contents():
    return {str(path): path.read_bytes() for path in Path().rglob("*")
            if path.is_file() and path.name != "archive" and not path.match(".*.rms")
            and not path.match(".*.newest")}


def binary(name, size):
    return File(name, Random(name).randbytes(size), writers.FIXED, 0, 512)


@each_kind
def test_files_are_ready_for_use(write):
    files = [text_file("[KIT.SRC]HI.MAR;1", *HELLO), binary("[KIT]BIG.EXE;1", 40 * 512),
             File("[KIT]BINS.DAT;1", b"BIN-001\0BIN-002\0", writers.FIXED, size=7),
             File("[KIT]EMPTY.;1"), File("[KIT]PLAIN.OBJ;1", counted(b"a\nb", b"\0"), control=0)]
    assert not unpack(write(files)).stderr
    assert contents() == {
        "kit/src/hi.mar": "".join(f"{line}\n" for line in HELLO).encode(), "kit/empty": b"",
        "kit/big.exe": files[1].data, "kit/bins.dat": files[2].data, "kit/plain.obj": files[4].data}
    assert os.listdir("kit/src") == ["hi.mar"]
    assert macro32("run", "kit/src/hi.mar").stdout == "hi\n"
    assert typed("[.KIT]BINS") == ["BIN-001", "BIN-002"]
    assert "2 variable records" in rms("check", "kit/plain.obj").stdout


@each_kind
def test_dates_and_protection(write):
    old = datetime(1988, 8, 8, 8, 8, 8)
    unpack(write([text_file("A.TXT;1", "a", protection=0xFA00),
                  text_file("B.TXT;1", "b", created=old),
                  text_file("C.TXT;1", "c\r", protection=0xFF00)]), umask=0o002)
    for name, mode in [("a.txt", 0o640), ("b.txt", 0o644), ("c.txt", 0o600)]:
        assert datetime.fromtimestamp(os.stat(name).st_mtime) == writers.WHEN
        assert os.stat(name).st_mode & 0o777 == mode
        assert "Revised   15-MAR-1994 10:30:00.00" in rms("info", name).stdout
    assert "Created    8-AUG-1988 08:08:08.00" in rms("info", "b.txt").stdout


@pytest.mark.parametrize("file, stored, records", [
    (File("F", counted(b"a\nb", b"c\r", b"d")), None, ["a\nb", "c\r", "d"]),
    (File("F", counted(b"1a", b" b"), control=writers.FORTRAN), b"1a\n b\n", ["1a", " b"]),
    (File("F", counted(b"\1\x8Da", b"\1\x8D"), writers.VFC, writers.PRINT), b"a\n\n", ["a", ""]),
    (File("F", counted(b"\1\0a", b"\0\x8Db"), writers.VFC, writers.PRINT), "same", ["a", "b"]),
    (File("F", b"a\r\nb\rc\r\n", writers.STREAM), b"a\nb\rc\n", ["a", "b\rc"]),
    (File("F", b"a\rb\r", writers.STREAM_CR), b"a\nb\n", ["a", "b"]),
    (File("F", b"a\0\r\n", writers.STREAM), "same", ["a\0"]),
    (File("F", counted(b"\1\2\0\3")), "same", ["\1\2\0\3"]),
    (File("F", counted(b"a") + b"\xFF\xFF".ljust(508, b"?") + counted(b"b")), b"a\nb\n",
     ["a", "b"]),
])
def test_text_becomes_linux_text_unless_that_loses_something(file, stored, records):
    unpack(vms_zip([file]))
    assert stored is None or Path("f").read_bytes() == (file.data if stored == "same" else stored)
    assert rms("type", "f").stdout == "".join(f"{record}\n" for record in records)
    assert f" {len(records)} " in rms("check", "f").stdout
    assert ("fortran" in rms("info", "f").stdout) == (file.control == writers.FORTRAN)


def test_bytes_that_belie_their_attributes_are_kept():
    files = [File("A", b"Plain text\n"), File("B", b"abc", type=9)]
    said = unpack(vms_zip(files)).stderr
    assert contents() == {"a": b"Plain text\n", "b": b"abc"}
    assert "a is not made of the records" in said and "b has attributes that RMS" in said


@one_of_each
def test_relative_and_indexed_files(write):
    Path("in.txt").write_text("one\ntwo\n")
    rms("convert", "in.txt", "in.rel", "--fdl",
        "FILE; ORGANIZATION relative; BUCKET_SIZE 2; MAX_RECORD_NUMBER 9; RECORD; SIZE 5")
    indexed = Layout([Key([(0, 2)], COMPRESSED)]).file([b"01ab", b"02cd"])
    unpack(write([
        File("R.DAT;1", Path("in.rel").read_bytes(), writers.RELATIVE | writers.VARIABLE, size=5,
             bucket=2),
        File("I.DAT;1", indexed, writers.INDEXED | writers.FIXED, 0, 4, bucket=1)]))
    assert typed("r.dat") == ["one", "two"] and typed("i.dat") == ["01ab", "02cd"]
    assert "MAX_RECORD_NUMBER 9" in " ".join(rms("info", "r.dat").stdout.split())
    done = rms("check", "i.dat")
    assert "indexed, 2 fixed records" in done.stdout and not done.stderr


@one_of_each
def test_files_too_large_to_hold(write):
    lines = [f"line {number}" * 20 for number in range(9000)]
    files = [text_file("T.TXT;1", *lines), binary("B.DAT;1", 3 << 19)]
    unpack(write(files))
    assert contents() == {"t.txt": "\n".join(lines + [""]).encode(), "b.dat": files[1].data}


@one_of_each
def test_the_newest_version_has_the_plain_name(write):
    unpack(write([File(f"A.DAT;{number}", b"%d " % number, writers.FIXED, size=2)
                  for number in (3, 7, 1)]))
    assert contents() == {"a.dat": b"7 ", "a.dat;3": b"3 ", "a.dat;1": b"1 "}
    assert "fixed" in rms("check", "A.DAT;3").stdout


@one_of_each
@pytest.mark.parametrize("numbers, marks", [
    ([1], []), ([10, 9], []), ([9, 10], []), ([10], [".a.txt;10.newest"]),
    ([10, 2], [".a.txt;10.newest"]), ([2, 5, 10], [".a.txt;10.newest"])])
def test_every_version_keeps_its_number(write, numbers, marks):
    unpack(write([text_file(f"[K]A.TXT;{number}", str(number)) for number in numbers]))
    assert [path.name for path in Path("k").glob(".*")] == marks
    for number in numbers:
        assert typed(f"[.K]A.TXT;{number}") == [str(number)]


def test_the_newest_keeps_its_number_when_the_one_before_is_damaged():
    files = [text_file("A.TXT;3", "new"), binary("A.TXT;2", 20 * 512)]
    unpack(spoilt(vms_zip(files, method=zipfile.ZIP_STORED), 5000), status=1)
    assert typed("A.TXT;3") == ["new"]


def test_without_its_hidden_file_the_newest_follows_the_one_before():
    unpack(vms_zip([text_file(name, name) for name in ["A.TXT;10", "A.TXT;2", "B.TXT;7"]]))
    assert typed("A.TXT;10") == ["A.TXT;10"] and typed("B.TXT;7") == ["B.TXT;7"]
    for mark in Path().glob(".*.newest"):
        mark.unlink()
    assert typed("A.TXT;3") == ["A.TXT;10"] and typed("B.TXT;1") == ["B.TXT;7"]


def test_a_file_that_was_there_gets_no_number():
    Path("a.txt").write_text("mine")
    unpack(vms_zip([text_file("A.TXT;7", "new")]), status=1)
    assert sorted(os.listdir()) == ["a.txt", "archive"]


def test_a_number_that_cannot_be_kept_is_reported():
    said = unpack(vms_zip([text_file("A" * 250 + ";7", "a")]), status=1).stderr
    assert "does not keep its version number, 7" in said


@pytest.mark.parametrize("place", [0, 2, 3])
def test_a_file_and_a_directory_of_one_name(place):
    files = [File(f"[K]SUB.;{number}", b"%d " % number, writers.FIXED, size=2)
             for number in (3, 2, 1)]
    files.insert(place, text_file("[K.SUB]A.TXT;1", "a"))
    unpack(KINDS["saveset"](files))
    assert contents() == {"k/sub.": b"3 ", "k/sub.;2": b"2 ", "k/sub.;1": b"1 ",
                          "k/sub/a.txt": b"a\n"}
    assert macro32("rms", "type", "k/sub.").stdout == "3 \n"
    assert macro32("rms", "type", "k/sub.;2").stdout == "2 \n"
    assert typed("[.K]SUB.") == ["3 "] and typed("[.K]SUB.;1") == ["1 "]


@one_of_each
def test_a_copy_in_capitals_is_not_hidden(write):
    Path("A.TXT").write_text("mine")
    assert "exists" in unpack(write([text_file("A.TXT;1", "new")]), status=1).stderr
    assert contents() == {"A.TXT": b"mine"}


@one_of_each
def test_no_file_is_replaced(write):
    Path("a.txt").write_text("mine")
    os.symlink("elsewhere", "c.txt")
    names = ["A.TXT;2", "A.TXT;1", "B.TXT;1", "C.TXT;1"]
    said = unpack(write([text_file(name, "new") for name in names]), status=1).stderr
    assert contents() == {"a.txt": b"mine", "b.txt": b"new\n"}
    assert said.count("exists") == 3


def test_nothing_is_written_outside_the_folder():
    os.makedirs("top/here")
    os.chdir("top/here")
    os.symlink("..", "link")
    with zipfile.ZipFile("archive", "w") as archive:
        for name in ["../up", "a/../../up", "..\\up", "link/up", "/rooted", "bell\a"]:
            archive.writestr(zipfile.ZipInfo(name), "x")
        link = zipfile.ZipInfo("made")
        link.external_attr = 0o120777 << 16
        archive.writestr(link, "..")
    said = macro32("unpack", "archive", status=1).stderr
    assert said.count("leads out") == 3 and said.count("symbolic link") == 2
    names = ["[-]UP.;1", "[^.^.]UP.;1", "[LINK]UP.;1", "[A]^.^.^2FUP.;1",
             "DISK:<000000.B>Mixed^_Case.c;1"]
    unpack(b"".join(saveset([File(name) for name in names])), status=1)
    assert sorted(contents()) == ["a/.._up", "b/Mixed Case.c", "bell_", "rooted"]
    assert os.listdir("..") == ["here"]


@one_of_each
def test_the_size_has_a_limit(write):
    archive = write([binary("A;1", 1024), binary("B;1", 1024)])
    assert "--max-size" in unpack(archive, "--max-size", "2047", status=1).stderr
    assert list(contents()) == ["a"]
    os.remove("a")
    unpack(archive, "--max-size", "2K")
    assert "20G" in unpack(archive, "--max-size", "2X", status=2).stderr


def test_the_usual_limit_is_four_gibibytes():
    class Huge(File):
        end = (1 << 23) + 1, 1
    assert str(1 << 32) in unpack(b"".join(saveset([Huge("A;1")])), status=1).stderr


def test_listing():
    files = [text_file("[KIT]A.TXT;2", "abc"), binary("[KIT]\x1BB.EXE;1", 512),
             File("[KIT]SUB.DIR;1", characteristics=0x2000)]
    assert [line.split() for line in unpack(KINDS["tape"](files), "--list").stdout.splitlines()] \
        == [
        ["6", "1994-03-15", "10:30", "variable,", "text", "[KIT]A.TXT;2"],
        ["512", "1994-03-15", "10:30", "fixed", "512", "[KIT]?B.EXE;1"],
        ["0", "1994-03-15", "10:30", "directory", "[KIT]SUB.DIR;1"]]
    assert os.listdir() == ["archive"]


def test_directories_and_files_without_data():
    files = [File("[000000]EMPTY.DIR;1", b"x", characteristics=0x2000),
             File("PAGE.SYS;1", b"x", characteristics=2)]
    assert "NOBACKUP" in unpack(b"".join(saveset(files))).stderr
    assert os.listdir("empty") == [] and contents() == {"page.sys": b""}


def test_a_tape_of_several_files():
    said = unpack(tape(("A.BCK", saveset([text_file("A;1", "a")])), ("NOTES.TXT", [b"x" * 512] * 2),
                       ("B.BCK", saveset([text_file("B;1", "b")], 4096))), status=1).stderr
    assert contents() == {"a": b"a\n", "b": b"b\n"} and "NOTES.TXT is no saveset" in said


def test_standard_input_and_a_zip_after_a_program():
    macro32("unpack", "-",
            stdin=(b"program" * 99 + vms_zip([text_file("A", "a")]) + bytes(300)).decode("latin-1"))
    assert contents() == {"a": b"a\n"}


@pytest.mark.parametrize("padding", [0, 490])
def test_an_empty_zip(padding):
    assert "warning: the zip has no files" in unpack(vms_zip([]) + bytes(padding)).stderr


def test_what_is_no_archive():
    assert "no BACKUP saveset" in unpack(b"text\n" * 999, status=1).stderr
    assert "gunzip" in unpack(b"\x1F\x8B\x08", status=1).stderr
    assert "directory" in macro32("unpack", ".", status=1).stderr


@pytest.mark.parametrize("kind", ["saveset", "tape", "pkware"])
def test_other_commands_name_unpack(kind):
    Path("kit.a").write_bytes(KINDS[kind]([text_file("A;1", "a")]))
    for command in ["run", "asm", "expand", "link", "dump", "debug", "lib list", "rms type",
                    "rms info", "rms check", "rms type --layout a:word"]:
        assert "'macro32 unpack'" in macro32(*command.split(), "kit.a", status=None).stderr, command


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_progress_on_a_terminal(method):
    Path("archive").write_bytes(vms_zip([File("A", bytes(5 << 20), writers.FIXED, 0, 512)],
                                        method=method))
    ours, theirs = pty.openpty()
    subprocess.run([MACRO32, "unpack", "archive"], stderr=theirs, check=True)
    os.close(theirs)
    assert re.search(rb"\r[34] MiB unpacked, \d+% read", os.read(ours, 999))
    os.close(ours)


def test_ctrl_c_leaves_no_file_half_written():
    def interrupt():
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.kill(os.getpid(), signal.SIGINT)

    archive = vms_zip([text_file("A", "a"), binary("B", 3 << 20)], method=zipfile.ZIP_STORED)
    unpack(archive, status=1, preexec_fn=interrupt)
    assert sorted(os.listdir()) == ["a", "archive"]


# Damage

THREE = [binary("A;1", 6 * 512), binary("B;1", 9 * 512), binary("C;1", 6 * 512)]
WHOLE = {file.name[0].lower(): file.data for file in THREE}


def spoilt(block, at=1000):
    return block[:at] + bytes([block[at] ^ 1]) + block[at + 1:]


HARMS = {"data": lambda block: [spoilt(block)], "header": lambda block: [spoilt(block, 8)],
         "lost": lambda block: [], "zeros": lambda block: [bytes(len(block))],
         "longer": lambda block: [block[:999] + b"\r" + block[999:]]}


@pytest.mark.parametrize("harm", HARMS.values(), ids=HARMS)
@pytest.mark.parametrize("is_tape", [False, True])
def test_parity_rebuilds_any_one_block_of_a_group(harm, is_tape):
    blocks = saveset(THREE, group=3)
    for number in range(len(blocks) - 1):
        harmed = blocks[:number] + harm(blocks[number]) + blocks[number + 1:]
        said = unpack(tape(("A", harmed)) if is_tape else b"".join(harmed)).stderr
        assert f"warning: block {number + 1} is damaged" in said
        assert contents() == WHOLE
        for name in WHOLE:
            os.remove(name)


def test_a_block_that_was_written_again():
    blocks = saveset(THREE)
    assert not unpack(tape(("A",
                            blocks[:2] + [spoilt(blocks[2])] + blocks[2:4] + blocks[3:]))).stderr
    assert contents() == WHOLE


def test_savesets_one_after_another_and_without_header_checksums():
    blocks = saveset([text_file("A;1", "a")]) + saveset([text_file("B;1", "b")])
    unpack(b"".join(block[:254] + bytes(2) + block[256:] for block in blocks))
    assert contents() == {"a": b"a\n", "b": b"b\n"}


def test_a_wrong_crc_without_parity():
    blocks = saveset(THREE)
    said = unpack(b"".join(blocks[:3] + [spoilt(blocks[3])] + blocks[4:]), status=1).stderr
    assert "block 4 has a wrong CRC" in said and "B;1 is damaged" in said
    got = contents()
    assert sum(a != b for a, b in zip(got.pop("b.damaged"), WHOLE["b"], strict=True)) == 1
    assert got == {"a": WHOLE["a"], "c": WHOLE["c"]}


def test_data_after_a_lost_name_goes_to_no_other_file():
    blocks = saveset(THREE, group=10)
    said = unpack(b"".join(blocks[:1] + blocks[3:]), status=1).stderr
    assert "2 blocks are lost from block 2 on" in said
    assert contents() \
        == {"a.damaged": WHOLE["a"][:1536], "b.damaged": bytes(1536) + WHOLE["b"][1536:],
            "c": WHOLE["c"]}


def test_lines_on_both_sides_of_a_hole_are_kept():
    lines = [f"line {number}" for number in range(700)]
    blocks = saveset([text_file("A;1", *lines)])
    unpack(b"".join(blocks[:1] + blocks[2:]), status=1)
    kept = Path("a.damaged").read_text().splitlines()
    assert set(kept) < set(lines) and kept[:150] + kept[-350:] == lines[:150] + lines[-350:]


@pytest.mark.parametrize("blocks, more", [(4, 0), (4, 1000), (2, 0)])
def test_a_saveset_that_is_cut_short(blocks, more):
    said = unpack(b"".join(saveset(THREE, group=20))[:blocks * 2048 + more], status=1).stderr
    assert "cut short" in said and contents()["a"] == WHOLE["a"] and "b" not in contents()


@pytest.mark.parametrize("method, cause",
                         [(zipfile.ZIP_STORED, "CRC is wrong"), (zipfile.ZIP_DEFLATED, "damaged")])
def test_damage_in_a_zips_file(method, cause):
    said = unpack(spoilt(vms_zip(THREE, method=method), 5000), status=1).stderr
    assert "b;1 is damaged" in said and cause in said
    assert sorted(contents()) == ["a", "b.damaged", "c"]


class Pipe(io.BytesIO):
    """Makes zipfile put each file's sizes after its data."""
    def seek(self, *where):
        raise OSError


@pytest.mark.parametrize("out", [io.BytesIO, Pipe])
def test_a_zip_that_is_cut_short(out):
    said = unpack(vms_zip(THREE, out=out())[:9000], status=1).stderr
    got = contents()
    assert "cut short" in said and WHOLE["c"].startswith(got.pop("c.damaged"))
    assert got == {"a": WHOLE["a"], "b": WHOLE["b"]} and "fixed" in rms("check", "a").stdout


@pytest.mark.parametrize("fields", [writers.pkware_fields, writers.info_zip_fields])
@pytest.mark.parametrize("harm", [lambda extra: bytes(len(extra)), lambda extra: spoilt(extra, 0),
                                  lambda extra: spoilt(extra, 3), lambda extra: spoilt(extra, 5)],
                         ids=["zeros", "tag", "size", "name"])
def test_without_a_directory_destroyed_attributes_are_damage(fields, harm):
    archive = vms_zip(THREE, lambda file: (harm if file is THREE[1] else bytes)(fields(file)))
    said = unpack(archive[:archive.index(b"PK\1\2")], status=1).stderr
    assert [name.endswith(".damaged") for name in sorted(contents())] == [False, True, False]
    assert "VMS attributes" in said and "2 files are unpacked whole" in said


def test_damaged_attributes_and_other_methods_are_named():
    archive = vms_zip(THREE[:1], lambda file: spoilt(writers.pkware_fields(file), 12))
    assert "VMS attributes are damaged" in unpack(archive, status=1).stderr
    assert "bzip2" in unpack(vms_zip(THREE, method=zipfile.ZIP_BZIP2), status=1).stderr
    assert "two names" in unpack(spoilt(vms_zip(THREE[1:]), 30), status=1).stderr


def test_encryption_disks_and_further_volumes_are_named():
    archive = bytearray(vms_zip(THREE[:1]))
    archive[6] = archive[archive.index(b"PK\1\2") + 8] = 1
    assert "encrypted" in unpack(bytes(archive), status=1).stderr
    physical = saveset([])[0][:256] + writers.record(6, bytes(512))
    assert "PHYSICAL" in unpack(writers.sealed(physical.ljust(2048, b"\0"), 1, 1), status=1).stderr
    volume = tape(("A.BCK", saveset(THREE[:1]))).replace(b"EOF1", b"EOV1")
    assert "another volume" in unpack(volume, status=1).stderr


def test_the_limit_holds_for_a_file_of_no_stated_size():
    class Endless(File):
        end = 0, 0
    archive = b"".join(saveset([Endless("A;1", bytes(4096), writers.UNDEFINED, 0)]))
    assert "--max-size" in unpack(archive, "--max-size", "1K", status=1).stderr
    assert not contents()
