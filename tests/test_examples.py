"""Runs every example, from its sources and from an image in VMS's format."""
import random
import zlib
from pathlib import Path

import pytest

from harness import ROOT, macro32

OUTPUTS = {
    "hello": "Hello, world!\n",
    "phonebook": """\
Everyone, by name:
  Alder, Tomas    Nashua      555-0117
  Fenn, Casper    Maynard     555-0191
  Marsh, Odile    Reading     555-0108
  Quill, Beatrix  Maynard     555-0163
  Rook, Imogen    Maynard     555-0142
In Maynard:
  Rook, Imogen    Maynard     555-0142
  Quill, Beatrix  Maynard     555-0163
  Fenn, Casper    Maynard     555-0191
The first name that starts with Ma:
  Marsh, Odile    Reading     555-0108
""",
    "relative": "seat 12 is taken\nseat  3: Tomas\nseat 12: Imogen\n",
    "macros": "7 numbers, computed by the assembler:\n"
              + "".join(f"  {i}: {n:2}\n" for i, n in enumerate((1, 2, 3, 5, 8, 13, 21))),
    "conditions": "60 / 2 = 30\n60 / 1 = 60\n60 / 0 has no answer\n",
}


@pytest.fixture(params=["source", "vms"])
def run(request, tmp_path):
    def run(name, *options, more=(), errors=""):
        files = [ROOT / "examples" / f"{name}.mar", *more]
        if request.param == "vms":
            image = tmp_path / f"{Path(name).name}.exe"
            assert macro32("link", "--format=vms", *files, "-o", image).stderr == ""
            files = [image]
        done = macro32("run", *files, *options)
        assert done.stderr == errors
        return done.stdout

    return run


@pytest.mark.parametrize("name", OUTPUTS)
def test_output(name, run):
    assert run(name) == OUTPUTS[name]
    assert not list(Path().iterdir())


def test_sequential(run):
    Path("in.txt").write_text("one\n\nthree\n")
    run("sequential", "--define", "INFILE=in.txt", "--define", "OUTFILE=out.txt")
    assert Path("out.txt").read_text() == "   1  one\n   2  \n   3  three\n"


def test_checksum(run):
    data = random.Random(1).randbytes(40001)
    Path("data").write_bytes(data)
    assert run("checksum", "--define", "INFILE=data") == \
        f"40001 bytes, CRC-32 {zlib.crc32(data):08X}\n"


def test_tally(run):
    Path("parts.dat").write_text("bolt\nnut\n")
    more = [ROOT / "examples/tally" / f"tally.{kind}" for kind in ("msg", "cld", "opt")]
    assert run("tally/tally", "--", "parts.dat", "/count=1", more=more,
               errors="%TALLY-I-TOTAL, PARTS.DAT has 2 records\n") == "   1  bolt\n"


def test_shareable(run):
    sums = ROOT / "examples/shareable/sums"
    assert run("shareable/squares", more=[f"{sums}.mar"]) == "The total is 385\n"
    assert macro32("link", "--shareable", f"{sums}.mar", f"{sums}.opt").stderr == ""
    assert run("shareable/squares", "--define", "SUMS=sums.exe", more=["sums.exe"]) == \
        "The total is 385\n"


def test_no_example_is_left_out():
    names = {path.stem for path in (ROOT / "examples").glob("*.mar")}
    assert names == {*OUTPUTS, "sequential", "checksum"}
