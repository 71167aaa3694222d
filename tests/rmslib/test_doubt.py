"""Files that other tools have copied, moved or replaced, and `macro32 rms set`."""
import json
import os
import shutil
import struct
from pathlib import Path

import pytest

from harness import macro32
from rmslib.tool import DATA, RELATIVE, counted, rms, typed

FIXED = "RECORD; FORMAT fixed; SIZE 10; CARRIAGE_CONTROL none"
VARIABLE = "RECORD; FORMAT variable; CARRIAGE_CONTROL none"
ITEMS = b"".join(struct.pack("<i", n) + b"ITEM%04d\0\x12<\0" % n for n in range(1, 301))

PROGRAM = """
FILE:   $FAB    FNM=<A.DAT>, FAC=<GET,PUT>
STREAM: $RAB    FAB=FILE, UBF=BUFFER, USZ=30000, RBF=NEW, RSZ=10, ROP={options}
NEW:    .ASCII  /new0000001/
LINE:   .LONG   0, BUFFER
BUFFER: .BLKB   30000
        .ENTRY  MAIN, ^M<>
        $OPEN   FILE
        BLBC    R0, 90$
        $CONNECT STREAM
{code}
90$:    RET
        .END    MAIN
"""
READ = """
10$:    $GET    STREAM
        BLBC    R0, 20$
        MOVW    STREAM+RAB$W_RSZ, LINE
        PUSHAQ  LINE
        CALLS   #1, G^LIB$PUT_OUTPUT
        BRB     10$
20$:    CMPL    R0, #RMS$_EOF
        BNEQ    90$
        MOVL    #1, R0
"""


def read(**options):
    source = PROGRAM.format(options="RAH", code=READ).replace("<GET,PUT>", "GET")
    Path("read.mar").write_text(source)
    return macro32("run", "read.mar", **options)


def append(**options):
    Path("append.mar").write_text(PROGRAM.format(options="EOF", code="$PUT STREAM"))
    return macro32("run", "append.mar", **options)


def make(name, fdl, word="old", count=3):
    records = [f"{word}{number:07}" for number in range(count)]
    rms("convert", "-", name, "--fdl", fdl, stdin="".join(f"{record}\n" for record in records))
    return records


def files():
    return {path.name: path.read_bytes() for path in Path().glob("*a.dat*")}


def assert_refuses_writing():
    before = files()
    done = append(status=1)
    assert "macro32 rms " in done.stderr or "unpack" in done.stderr
    assert files() == before


def assert_takes_writing(records):
    assert append().stderr == ""
    done = read()
    assert (done.stdout.splitlines(), done.stderr) == (records + ["new0000001"], "")
    assert ": ok" in rms("check", "a.dat").stdout


@pytest.fixture
def extended_attributes():
    Path("probe").touch()
    try:
        os.setxattr("probe", "user.probe", b"")
    except OSError:
        pytest.skip("the file system has no extended attributes")


@pytest.mark.parametrize("fdl", [FIXED, VARIABLE, RELATIVE, "RECORD; FORMAT stream_cr"])
@pytest.mark.parametrize("bring", [os.rename, os.link, shutil.copy2])
def test_attributes_go_along_with_the_inode_and_with_cp_a(extended_attributes, fdl, bring):
    make("a.dat", "RECORD; FORMAT fixed; SIZE 2" if bring is not os.link else FIXED, count=0)
    os.remove("a.dat")  # which leaves another file's side file
    records = make("b.dat", fdl)
    bring("b.dat", "a.dat")
    assert_takes_writing(records)


@pytest.mark.parametrize("fdl", [FIXED, VARIABLE, RELATIVE, "RECORD; FORMAT stream_cr"])
def test_a_restored_backup_is_read_as_recorded_and_not_written(fdl):
    make("a.dat", fdl)
    records = make("backup.dat", fdl, "bak", 5)
    shutil.copyfile("backup.dat", "a.dat")
    done = read()
    assert done.stdout.splitlines() == records and "--as-recorded" in done.stderr
    assert "--as-recorded" in rms("check", "a.dat", status=1).stderr
    assert_refuses_writing()
    rms("set", "a.dat", "--as-recorded")
    assert_takes_writing(records)


def test_a_plain_copy_of_fixed_records_is_stated_in_place():
    records = make("b.dat", FIXED)
    shutil.copyfile("b.dat", "a.dat")
    assert "'macro32 rms set FILE --format fixed --size 10'" in read().stderr
    assert_refuses_writing()
    assert "not whole records" in rms("set", "a.dat", "--format=fixed", "--size=8", status=1).stderr
    assert "no attributes are recorded" in rms("set", "a.dat", "--as-recorded", status=1).stderr
    assert list(files()) == ["a.dat"]
    rms("set", "a.dat", "--format=fixed", "--size=10", "--carriage-control=fortran")
    assert "fortran" in rms("info", "a.dat").stdout
    assert_takes_writing(records)


def test_a_plain_copy_of_a_relative_file_needs_its_fdl():
    records = make("b.dat", RELATIVE)
    shutil.copyfile("b.dat", "a.dat")
    assert "macro32 rms set FILE --fdl" in read(status=1).stderr
    assert "needs --fdl" in rms("set", "a.dat", "--format=variable", status=1).stderr
    rms("set", "a.dat", "--fdl", RELATIVE)
    assert_takes_writing(records)


@pytest.mark.parametrize("contents, advice", [
    (ITEMS, "--format fixed --size 16"),
    (ITEMS[:-1] + b"\1", "--format fixed --size 16"),
    (ITEMS + bytes(-len(ITEMS) % 512), "--format fixed --size 16"),
    (b"".join(b"%-8d.\0" % 7 ** n for n in range(9)), "--format fixed --size 9"),
    (b"alpha   beta    gamma   ", "--format fixed --size 8"),
    (b"0001bolt0234nuts", "--format fixed --size 8"),
    (b"AAAABBBBCCCC", "--format fixed --size 4"),
    (struct.pack("<600H", *range(1, 601)), "--format fixed"),
    (counted(*(bytes(range(n, 3 * n)) for n in range(1, 30))), "--format variable"),
    (b"one\rtwo\r", "--format stream_cr"),
    (b"one\ntwo\n".ljust(512, b"\0"), "--format stream_lf"),
    ("one\ntwo\n".encode("utf-16"), "--text"),
    (b"PK\3\4\x14" + bytes(100), "unpack"),
], ids=range(13))
def test_a_bare_file_in_doubt_gets_advice_and_no_writing(contents, advice):
    Path("a.dat").write_bytes(contents)
    assert advice in read(status=None).stderr
    done = rms("check", "a.dat", status=None)
    assert advice in done.stderr and ": ok" not in done.stdout
    assert_refuses_writing()


@pytest.mark.parametrize("contents", [
    b"", b"\n", b"one line", b"hello world!", b"one\ntwo", b"one\r\ntwo\r\n\x1a", b"caf\xe9\n",
    b"\x1b[1mb\bb\x1b[0m\a\n\f\tpage\n", b"a stray\0byte\n", b"x" * 70000 + b"\n",
], ids=range(10))
def test_ordinary_text_raises_no_doubt(contents):
    Path("a.dat").write_bytes(contents)
    assert rms("check", "a.dat").stderr == append().stderr == ""


def test_a_byte_order_mark_is_told_of_but_does_not_stop_writing():
    Path("a.dat").write_bytes("one\n".encode("utf-8-sig"))
    assert "byte-order mark" in read().stderr and "byte-order mark" in append().stderr
    assert typed("a.dat", "--text") == ["one", "new0000001"]


def test_counted_records_are_read_and_written_as_such():
    Path("a.dat").write_bytes(counted(b"first line", b"", b"odd"))
    assert read().stdout == "first line\n\nodd\n"
    assert_takes_writing(["first line", "", "odd"])
    assert Path("a.dat").read_bytes().endswith(counted(b"odd", b"new0000001"))


def test_an_object_module_is_counted_records():
    Path("a.mar").write_text("A:: .LONG 1\n.END\n")
    macro32("asm", "a.mar")
    assert rms("type", "a.obj", "--as=hex").stdout == \
        rms("type", "a.obj", "--as=hex", "--format=variable").stdout


def test_padding_is_left_out_and_goes_only_once_it_is_stated():
    Path("a.dat").write_bytes(counted(b"one", b"three").ljust(1024, b"\0"))
    done = read()
    assert done.stdout == "one\nthree\n" and "1010 bytes are zeros" in done.stderr
    assert_refuses_writing()
    assert "1010 bytes are zeros" in rms("set", "a.dat", "--format=variable").stderr
    assert Path("a.dat").stat().st_size == 1024 and typed("a.dat") == ["one", "three"]
    assert_takes_writing(["one", "three"])


def test_binary_records_in_a_programs_own_text_file_raise_no_doubt():
    Path("b.dat").write_bytes(counted(b"\1\2\3", b"\4\5\6\0"))
    rms("convert", "b.dat", "a.dat", "--format=variable", "--to=stream_lf")
    assert_takes_writing(["\1\2\3", "\4\5\6\0"])


def test_text_in_place_of_other_records_is_text_if_it_cannot_be_those():
    make("a.dat", FIXED)
    Path("a.dat").write_text("nine byte\n" + "x\n" * 4)
    assert "another tool has changed" in append().stderr
    assert typed("a.dat")[-2:] == ["x", "new0000001"] and list(files()) == ["a.dat"]

    os.remove("a.dat")
    make("a.dat", FIXED)
    Path("a.dat").write_text("four\nfive\n")
    assert read().stdout == "four\nfive\n"
    assert_refuses_writing()
    rms("set", "a.dat", "--format=stream_lf")
    assert_takes_writing(["four", "five"])


@pytest.mark.parametrize("fdl", [FIXED, RELATIVE])
def test_an_emptied_file_keeps_its_format(extended_attributes, fdl):
    make("a.dat", fdl)
    os.truncate("a.dat", 0)
    assert_takes_writing([])
    assert "stream" not in rms("check", "a.dat").stdout


def make_text_with_line_feeds(count):
    records = [b"x" * 99] * 1000 + [b"two\nlines"] * count + [b"x" * 99] * 1000
    Path("b.dat").write_bytes(counted(*records))
    rms("convert", "b.dat", "a.dat", "--to=stream_lf")


def test_an_edit_far_from_both_ends_is_noticed_where_it_matters():
    make_text_with_line_feeds(1)
    Path("a.dat").write_bytes(Path("a.dat").read_bytes().replace(b"two\nlines", b"one\nother"))
    done = rms("check", "a.dat", status=1)
    assert "overwritten or moved" in done.stderr and "2002 stream_lf records" in done.stderr


@pytest.mark.parametrize("count, is_carried", [(100, True), (200, False)])
def test_only_a_short_list_of_records_with_line_feeds_is_carried(extended_attributes, count,
                                                                 is_carried):
    make_text_with_line_feeds(count)
    os.remove(".a.dat.rms")
    done = rms("check", "a.dat")
    assert (f" {2000 + count} " in done.stdout, "is missing" in done.stderr) == \
        (is_carried, not is_carried)


@pytest.mark.parametrize("command, status, message", [
    ("set a.dat", 2, "give one of"),
    ("set a.dat --as-recorded --format variable", 2, "give one of"),
    ("set a.dat --format fixed", 2, "needs --size"),
    ("set a.dat --as-recorded --carriage-control none", 2, "needs --format"),
    ("set a.dat --format variable", 1, "holds its own attributes"),
    ("set b.dat --format variable", 1, "not found"),
])
def test_a_mistake_in_set_is_named(command, status, message):
    make("a.dat", "FILE; ORGANIZATION indexed; KEY 0; POSITION 0; LENGTH 10")
    before = files()
    assert message in rms(*command.split(), status=status).stderr
    assert files() == before


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("name", ["lines.txt", "parts.dat", "parts.rel"])
def test_a_kept_side_file_is_read_and_then_written(version, name):
    def records(path):
        return [json.loads(line)["text"] for line in typed(path, "--as=json")]

    shutil.copyfile(DATA / f"version{version}" / name, "a.dat")
    shutil.copyfile(DATA / f"version{version}" / f".{name}.rms", ".a.dat.rms")
    assert Path(".a.dat.rms").read_bytes()[4] == version
    before = records("a.dat")
    assert before == records(DATA / "version1" / name) and rms("check", "a.dat").stderr == ""
    assert append().stderr == ""
    assert records("a.dat") == before + ["new0000001"] and rms("check", "a.dat").stderr == ""
