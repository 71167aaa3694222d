"""macro32 rms, as a user runs it."""
import contextlib
import csv
import io
import json
import os
import pty
import resource
import shutil
import sqlite3
import subprocess
from pathlib import Path

import pytest

from harness import MACRO32, macro32
from rmslib.tool import DATA, PARTS, RELATIVE, counted, make_parts, rms, typed


@pytest.fixture
def parts():
    make_parts()


def test_types_by_any_key(parts):
    assert sorted(os.listdir()) == ["parts.idx", "parts.txt"]
    assert typed("parts.idx") == sorted(PARTS)
    assert typed("parts.idx", "--key", 1) == PARTS[:4]
    assert "no key 2: the file has 2" in rms("type", "parts.idx", "-k", 2, status=1).stderr


def test_the_schema_is_as_documented(parts):
    with contextlib.closing(sqlite3.connect("parts.idx")) as database:
        rows = database.execute("SELECT id, data, key_0, key_1 FROM records ORDER BY id").fetchall()
    descending = bytes(255 - byte for byte in b"washer")
    assert rows[0] == (1, PARTS[0].encode(), b"0003", descending + (1).to_bytes(6, "big"))
    assert rows[4] == (5, b"0005", b"0005", None)


def test_records_survive_every_conversion(parts):
    source = "parts.txt"
    targets = [("--to", name) for name in ("variable", "vfc", "stream", "stream_cr")]
    for step, target in enumerate([*targets, ("--fdl", RELATIVE), (), ("--to", "stream_lf")]):
        rms("convert", source, source := f"step{step}", *target)
    assert Path("step0").read_bytes() == counted(*map(str.encode, PARTS))
    assert Path(source).read_bytes() == Path("parts.txt").read_bytes()


@pytest.mark.parametrize("fdl", [DATA / "parts.fdl", RELATIVE, "RECORD; SIZE 50"])
def test_fixed_records_get_the_size_of_the_longest(parts, fdl):
    rms("convert", "parts.txt", "source", "--fdl", fdl)
    rms("convert", "source", "cards", "--to", "fixed", "--pad")
    assert sorted(typed("cards")) == sorted(part.ljust(14) for part in PARTS)


def test_copying_an_indexed_file_warns_of_its_duplicates(parts):
    assert "order of the input's key 0" in rms("convert", "parts.idx", "copy.idx").stderr
    assert not rms("convert", "parts.idx", "copy.txt", "--to", "stream_lf").stderr


@pytest.mark.parametrize("name, warning", [
    ("PARTS.TXT", "find only one of this and parts.txt"),
    ("./parts.txt;2", "parts.txt stays the newest"), ("parts.txt2", "")])
def test_a_namesake_gets_a_warning(parts, name, warning):
    said = rms("convert", "parts.txt", name).stderr
    assert warning in said and bool(said) == bool(warning)


def test_convert_warns_of_what_text_cannot_hold():
    rms("convert", "-", "report", "--fdl", "RECORD; CARRIAGE_CONTROL fortran", stdin="1TITLE\n")
    assert "FORTRAN carriage control" in rms("convert", "report", "-", "--to=stream_lf").stderr
    Path("counted").write_bytes(counted(b"one", b"a\nb", b"c\nd"))
    options = "--format=variable", "--to=stream_lf"
    assert rms("convert", "counted", "-", *options).stderr.count("holds a line feed") == 1
    assert not rms("convert", "counted", "named", *options).stderr


@pytest.mark.parametrize("options, status", [((), 1), (("--share",), 0)])
def test_a_program_may_write_meanwhile_only_if_shared(options, status):
    Path("long.txt").write_text("more than a pipe holds\n" * 100000)
    Path("open.mar").write_text("""
FAB:    $FAB    FNM=<LONG.TXT>, FAC=<GET,PUT>, SHR=<GET,PUT>
        .ENTRY  MAIN, ^M<>
        $OPEN   FAB
        RET
        .END    MAIN
""")
    with subprocess.Popen([MACRO32, "rms", "type", "long.txt", *options],
                          stdout=subprocess.PIPE) as reader:
        reader.stdout.readline()
        assert ("FLK" in macro32("run", "open.mar", status=status).stderr) == bool(status)


def test_convert_changes_a_record_only_when_asked(parts):
    fixed = ("parts.txt", "cards", "--fdl", "RECORD; FORMAT fixed; SIZE 6")
    assert "record 1 of parts.txt has 14 bytes, too many" in rms("convert", *fixed, status=1).stderr
    assert "record 5 of parts.txt has 4 bytes, too few" in \
        rms("convert", *fixed, "--truncate", status=1).stderr
    assert sorted(os.listdir()) == ["parts.idx", "parts.txt"]
    rms("convert", *fixed, "--truncate", "--pad=46")
    assert Path("cards").read_bytes() == b"0003 w0001 b0004 b0002 a0005.."
    assert "already exists" in rms("convert", "parts.idx", "cards", status=1).stderr


def test_convert_names_a_duplicate():
    Path("twice").write_text("0001\n0002\n0001\n")
    done = rms("convert", "twice", "a.idx", "--fdl", DATA / "parts.fdl", status=1)
    assert "record 3 of twice: duplicate key" in done.stderr and os.listdir() == ["twice"]


def test_convert_leaves_nothing_on_a_full_disk():
    Path("big").write_text("line\n" * 50000)
    done = rms("convert", "big", "copy", status=1,
               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)))
    assert "[FUL]" in done.stderr and os.listdir() == ["big"]


def test_progress_shows_only_on_a_terminal():
    Path("big").write_text("line\n" * 50000)
    assert rms("convert", "big", "quiet").stderr == ""
    ours, theirs = pty.openpty()
    subprocess.run([MACRO32, "rms", "convert", "big", "shown"], stderr=theirs, check=True)
    assert b"20000 records converted" in os.read(ours, 1000)
    os.close(ours)
    os.close(theirs)


def test_a_binary_copy_from_vms_is_recognised():
    Path("copied").write_bytes(counted(b"one", b"", b"three") + b"\xff\xff")
    assert "read as with --format variable" in rms("type", "copied").stderr
    assert typed("copied") == typed("copied", "--format", "variable") == ["one", "", "three"]
    for other in b"ordinary text\n" * 3000, b"one line", b"":
        Path("other").write_bytes(other)
        assert rms("type", "other").stderr == ""


@pytest.mark.parametrize("data, options", [
    (counted(b"\1\x8done", b"\1\x8dtwo"), "--format vfc"),
    (b"one\rtwo\r", "--format stream_cr"),
    (b"one".ljust(80) * 7, "--format fixed --size 80"),
    ("one\r\ntwo\r\n".encode("utf-8-sig"), "--text"),
    ("one\r\ntwo".encode("utf-16"), "--text"),
])
def test_a_file_that_is_not_plain_lines_gets_advice_that_works(data, options):
    Path("copied").write_bytes(data)
    assert options in rms("type", "copied").stderr
    done = rms("type", "copied", *options.split())
    assert done.stderr == "" and done.stdout.splitlines()[0].rstrip() == "one"


def test_decoded_text_keeps_its_protection_and_leaves_no_copy(monkeypatch):
    monkeypatch.setenv("TMPDIR", os.getcwd())
    Path("saved").write_text("0002 b\r\n0001 a\r\n", encoding="utf-16")
    os.chmod("saved", 0o640)
    rms("convert", "saved", "a.idx", "--text", "--fdl", DATA / "parts.fdl", umask=0)
    assert typed("a.idx") == ["0001 a", "0002 b"]
    assert Path("a.idx").stat().st_mode & 0o777 == 0o640
    assert sorted(os.listdir()) == ["a.idx", "saved"]


@pytest.mark.parametrize("command, status, message", [
    ("convert parts.txt [.SUB]A.DAT", 2, "looks like a VMS name"),
    ("create DISK:[SUB]A.DAT --fdl parts.fdl", 2, "looks like a VMS name"),
    ("create sub/a.dat --fdl parts.fdl", 1, "directory not found"),
    ("convert parts.txt a.idx --to indexed", 2, "for indexed ones give --fdl"),
    ("convert - a.idx --fdl parts.fdl", 1, "has 2 bytes, and key 0 needs 4"),
    ("check PARTS.*", 1, "matches no file, or more than one"),
    ("check parts.txt --format fixed --size 5", 1, "record of an odd size"),
    ("check parts.txt --format variable", 1, "may not have the format"),
    ("check parts.txt --text --format variable", 2, "give no other"),
    ("check parts.idx --text", 1, "not a text file"),
])
def test_a_mistake_is_named_and_leaves_nothing(parts, command, status, message):
    shutil.copy(DATA / "parts.fdl", ".")
    assert message in rms(*command.split(), stdin="01\n", status=status).stderr
    assert sorted(os.listdir()) == ["parts.fdl", "parts.idx", "parts.txt"]


def padded(data):
    return data + bytes(-len(data) % 512)


@pytest.mark.parametrize("data, stated, records", [
    (counted(b"one", b"", b"end\0"), ["variable"], ["one", "", "end\0"]),
    (padded(counted(b"one") + b"\xff\xff") + bytes(512), ["variable"], ["one"]),
    (counted(b"\1\2one"), ["vfc"], ["one"]),
    (b"abcdef\0\0\0\0\0\0g", ["fixed", "--size", 6], ["abcdef", "\0" * 6, "g" + "\0" * 5]),
    (b"one\r\ntwo", ["stream"], ["one", "two"]),
])
def test_the_padding_of_a_binary_copy_is_left_out_with_a_warning(data, stated, records):
    Path("copied").write_bytes(padded(data))
    assert typed("copied", "--format", *stated) == records
    done = rms("check", "copied", "--format", *stated)
    assert f" {len(records)} " in done.stdout and "left out as padding" in done.stderr


def test_a_padded_copy_is_recognised_and_may_keep_its_zeros():
    Path("copied").write_bytes(padded(counted(b"one", b"three")))
    for command in "type", "info":
        assert "read as with --format variable" in rms(command, "copied").stderr
    assert ["FORMAT", "variable"] in \
        map(str.split, rms("info", "copied", "--format=variable").stdout.splitlines())
    done = rms("convert", "copied", "a", "--format=var", "--to=stream_lf")
    assert "last 498 bytes" in done.stderr and Path("a").read_text() == "one\nthree\n"
    assert typed("copied", "--format=var", "--keep-zeros") == ["one", "three"] + [""] * 249
    Path("blocks").write_bytes(b"x" * 512 + bytes(512))
    assert "2 fixed records" in rms("check", "blocks", "--format=fixed", "--size=512").stdout


def test_a_relative_file_without_its_side_file_is_recognised(parts):
    rms("convert", "parts.txt", "parts.rel", "--fdl", RELATIVE)
    shutil.copy("parts.rel", "copied")
    for command in ["check"], ["type"], ["info"], ["convert", "output"]:
        assert "relative file without its attributes" in \
            rms(command[0], "copied", *command[1:], status=1).stderr
    assert "relative file" in rms("type", "copied", "--format=variable", status=1).stderr
    assert typed("copied", "--input-fdl", RELATIVE) == PARTS


@pytest.mark.parametrize("name", ["parts.txt", "parts.idx"])
def test_protection_is_carried_over(parts, name):
    os.chmod(name, 0o640)
    rms("convert", name, "converted", "--to", "variable", umask=0o022)
    fdl = rms("info", name).stdout
    assert "(system:RWED, owner:RWED, group:RE, world:)" in fdl
    rms("create", "created", "--fdl", "-", stdin=fdl, umask=0o022)
    for path in "converted", ".converted.rms", "created":
        assert Path(path).stat().st_mode & 0o777 == 0o640
    os.chmod("created", 0o600)
    assert "group:, world:)" in rms("info", "created").stdout


def test_standard_input_and_output_serve_as_files(parts, monkeypatch):
    monkeypatch.setenv("TMPDIR", os.getcwd())
    for name in "-", "/dev/stdout":
        assert rms("convert", "parts.idx", name, "--to=stream_lf").stdout.splitlines() == \
            sorted(PARTS)
    for name in "-", "/dev/stdin":
        assert rms("convert", name, "-", "--to=variable", stdin="abc\n").stdout == "\3\0abc\0"
    assert "No space left" in rms("convert", "parts.txt", "/dev/full", status=1).stderr
    assert "only a regular file" in rms("create", "-", "--fdl", RELATIVE, status=2).stderr
    assert sorted(os.listdir()) == ["parts.idx", "parts.txt"]


@pytest.mark.parametrize("data, options, expected", [
    (b"ab\n", "--to fixed --size 4 --pad", b"ab  "),
    (counted(b"ab"), "--format variable --to fixed --size 4 --pad", b"ab  "),
    (b"abcd", "--format fixed --size 2 --to stream_lf", b"ab\ncd\n"),
    (b"ab", "--format fixed --size 2 --to vfc --control-size 4", counted(b"\0\0\0\0ab")),
])
def test_a_size_goes_with_the_format_that_needs_it(data, options, expected):
    Path("input").write_bytes(data)
    rms("convert", "input", "output", *options.split())
    assert Path("output").read_bytes() == expected


def test_files_are_found_by_vms_names(parts):
    Path("NOTES.DAT;2").write_text("old\n")
    Path("NOTES.DAT;3").write_text("new\n")
    Path("cells.fdl").write_text(RELATIVE)
    assert typed("PARTS.IDX") == sorted(PARTS)
    assert typed("NOTES.DAT") == typed("notes") == ["new"]
    rms("convert", "[]NOTES.DAT;2", "cells", "--fdl", "CELLS")
    assert typed("cells") == ["old"]
    assert "ABSENT.DAT: error: file not found" in rms("type", "ABSENT.DAT", status=1).stderr


AWKWARD = [b"=1+2", b" @SUM(A1)", b"-3", b'a,"b"\nc', b"007", b"caf\xc3\xa9", b"caf\xe9",
           b"\0\x1b[2J\\", b"\xed\xa0\x80", b""]


def shown(style):
    Path("awkward").write_bytes(counted(*AWKWARD))
    return rms("type", "awkward", "--format=var", "--as", style).stdout.encode("latin-1").decode()


def original(row):
    return bytes.fromhex(row["hex"]) if row.get("hex") else row["text"].encode()


def test_csv_stays_text():
    rows = list(csv.DictReader(io.StringIO(shown("csv"))))
    assert [row["text"] for row in rows[:8]] == \
        ["'=1+2", "' @SUM(A1)", "'-3", 'a,"b"\nc', "007", "café", "café", "\\x00\\x1B[2J\\"]
    assert [original(row) for row in rows] == AWKWARD


def test_json_stays_text():
    rows = [json.loads(line) for line in shown("json").splitlines()]
    assert rows[4] == {"number": 5, "text": "007"}
    assert [original(row) for row in rows] == AWKWARD


def test_hex_shows_addresses_and_bytes():
    assert shown("hex").splitlines()[2:4] == [
        "record 2, RFA (1,6), 9 bytes",
        "  0000  20 40 53 55 4D 28 41 31 29                        @SUM(A1)"]


def test_check_finds_damage(parts):
    rms("convert", "parts.txt", "parts.dat", "--to", "variable")
    os.truncate("parts.dat", 20)
    assert "record 2: the record is damaged" in rms("check", "parts.dat", status=1).stderr
    os.truncate("parts.dat", 16)
    assert "another tool has changed" in rms("check", "parts.dat", status=1).stderr

    whole = Path("parts.idx").read_bytes()
    Path("cut.idx").write_bytes(whole[:len(whole) // 2])
    Path("wrong.idx").write_bytes(whole.replace(b"washer", b"wisher"))
    done = rms("check", "cut.idx", "wrong.idx", "parts.idx", status=1)
    assert "cut.idx: error: the file is damaged" in done.stderr
    assert "wrong.idx: error: the record with id 1 does not match" in done.stderr
    assert done.stdout == "parts.idx: ok, indexed, 5 variable records\n"


@pytest.mark.parametrize("name, records", [
    ("parts.idx", sorted(PARTS)),
    ("parts.rel", PARTS),
    ("parts.dat", PARTS),
    ("lines.txt", ["one", "two\nlines", "return\r"]),
])
def test_version_1_files_still_read(name, records):
    shutil.copytree(DATA / "version1", "samples")
    rms("check", f"samples/{name}")
    assert [json.loads(line)["text"] for line in typed(f"samples/{name}", "--as=json")] == records
