"""The three kinds of file together, in every saved form; and what stands in for DCL."""
import shutil
import struct
from pathlib import Path

import pytest

from harness import ROOT, macro32
from linker.formats import write

EXAMPLE = ROOT / "examples/tally"
FILES = ["tally.mar", "tally.msg", "tally.cld", "tally.opt"]
PARTS = "bolt\nnut\nwasher\nrivet\n"
OUTPUT = "   1  bolt\n   2  nut\n   3  washer\n"
TOTAL = "%TALLY-I-TOTAL, PARTS.DAT has 4 records\n"


def copy_example():
    for name in FILES:
        shutil.copy(EXAMPLE / name, name)
    write(parts_dat=PARTS)


def test_the_example():
    write(parts_dat=PARTS)
    files = [EXAMPLE / name for name in FILES]
    done = macro32("run", *files, "--", "parts.dat", "/count=3")
    assert (done.stdout, done.stderr) == (OUTPUT, TOTAL)
    assert macro32("run", files[-1], "--", Path("parts.dat").resolve(), "/nolog").stderr == ""
    assert macro32("run", *files, "--", "none", status=1).stderr == (
        "%TALLY-E-OPENIN, cannot read NONE\n-RMS-E-FNF, file not found\n")


def test_files_of_one_name_get_objects_of_their_own():
    copy_example()
    macro32("asm", *FILES)
    objects = sorted(path.name for path in Path().glob("*.obj"))
    assert objects == ["tally.obj", "tally_cld.obj", "tally_msg.obj"]
    for files in (objects, ["tally.opt"]):
        assert macro32("run", *files, "--", "parts.dat/cou=3").stdout == OUTPUT


def records(text):
    return b"".join(struct.pack("<H", len(line)) + line + b"\0" * (len(line) % 2)
                    for line in text.encode().splitlines())


@pytest.mark.parametrize("save", [
    lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    lambda text: text.replace("\n", "\r").encode(),
    lambda text: text.encode("utf-8-sig").rstrip(),
    lambda text: text.encode("utf-16"),
    lambda text: ("! \xe9\n\f\n" + text).encode("latin-1") + b"\0" * 100,
    records])
def test_saved_forms(save):
    copy_example()
    names = [name.upper() + ";1" for name in FILES[1:]]
    for name, saved in zip(FILES[1:], names):
        Path(saved).write_bytes(save(Path(name).read_text()))
        Path(name).unlink()
    done = macro32("run", "tally.mar", *names, "--", "parts.dat/count=3")
    assert (done.stdout, done.stderr) == (OUTPUT, TOTAL)


@pytest.mark.parametrize("name", ["a.msg", "a.cld", "a.opt"])
def test_what_is_no_such_file(name):
    Path(name).write_bytes(bytes(range(32)) * 9)
    assert "not a text file" in macro32("link", name, status=1).stderr
    Path(name).write_bytes(b"\n" * (4 << 20 | 1))
    assert "limit of 4 MiB" in macro32("link", name, status=1).stderr
    Path(name).write_text("define verb v qualifier q ? ,\n" * 1000)
    assert macro32("link", name, status=1).stderr.count("error:") == 100


ECHO = """\
LINE:   .LONG   ^X020E0000,0
NAME:   .ASCID  /Mode/
        .ENTRY  GO,0
        PUSHAQ  LINE
        {}
        BLBC    R0,1$
        PUSHAQ  LINE
        CALLS   #1,G^LIB$PUT_OUTPUT
1$:     RET
        .END    GO
"""


def test_the_foreign_command_in_capitals():
    write(echo_mar=ECHO.format("CALLS #1,G^LIB$GET_FOREIGN"))
    words = ["--", "a  b", '"c  d"e']
    assert macro32("run", "echo.mar", *words).stdout == 'a  b "c  d"e\n'
    assert macro32("run", "echo.mar", "--dcl-case", *words).stdout == 'A B "c  d"E\n'


def test_a_dcl_symbol():
    write(echo_mar=ECHO.format("PUSHAQ NAME\nCALLS #2,G^LIB$GET_SYMBOL"))
    assert macro32("run", "echo.mar", "--dcl-symbol=MODE=x",
                   "--dcl-symbol", "mode=a=b").stdout == "a=b\n"
    assert "NOSUCHSYM" in macro32("run", "echo.mar", status=1).stderr
    assert "NAME=VALUE" in macro32("run", "echo.mar", "--dcl-symbol", "mode", status=2).stderr


@pytest.mark.parametrize("typed, meant", [
    ("link a,b", "link a b"),
    ("link a, b", "link a b"),
    ("link /map/notrace a,tools/lib,more/opt/exe=c.exe",
     "link a tools.olb more.opt --map -o c.exe"),
    ("asm a/list", "asm a --list"),
    ("asm a.mar+b/obj=c.obj/lis=d.lis/show=(binary,calls)",
     "asm a.mar+b -o c.obj --list=d.lis --show=binary,calls"),
    ("asm a+mine/library", "asm a --library mine"),
    ("run a/nodebug", "run a"),
    ("run build.com", "run a.mar a_msg.msg"),
    ("asm descrip.mms", "link NAME.mar NAME.msg NAME.cld NAME.opt"),
    ("link @build", "link a.mar a_msg.msg"),
])
def test_dcl_s_spellings_get_one_message_with_the_command(typed, meant):
    write(a_mar=".END\n", b_mar=".END\n", a_msg_msg="", descrip_mms="all :\n",
          build_com="$ MACRO A\n$ MESSAGE A_MSG\n$ LINK A,A_MSG\n")
    errors = macro32(*typed.split(), status=1).stderr
    assert errors.count("\n") == 1 and errors.endswith(f": macro32 {meant}\n")


def test_a_host_name_that_looks_like_dcl_is_a_file():
    Path("a").mkdir()
    for name in ("a/list", "a,b.mar"):
        Path(name).write_text(".END\n")
        macro32("asm", name)
