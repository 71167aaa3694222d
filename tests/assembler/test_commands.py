"""The options of `macro32 asm`, and macro libraries."""
import os
from pathlib import Path

import pytest

from harness import macro32
from harness.assembly import listed_bytes


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)


def code(*arguments):
    listing = macro32("asm", *arguments, "--list=-", "--show=binary").stdout
    return " ".join(byte for line in listed_bytes(listing).values() for byte in line)


def library_of(**values):
    return "".join(f".MACRO {name}\n.BYTE {value}\n.ENDM\n" for name, value in values.items())


def test_each_source_has_its_object_and_listing():
    write("a.mar", ".END\n")
    write("sub/b.mar", ".END\n")
    macro32("asm", "a.mar", "sub/b.mar", "--list")
    assert sorted(os.listdir()) == ["a.lis", "a.mar", "a.obj", "b.lis", "b.obj", "sub"]
    assert "A.MAR+B.MAR" in macro32("asm", "a.mar", "sub/b.mar", "-o", "x", status=2).stderr


def test_sources_joined_by_plus_are_one_module():
    write("prefix.mar", "N = 7\n")
    write("main.mar", "\n.BLKB N\n.BYTE N\n.END\n")
    assert code("PREFIX+main.mar") == "07"
    write("main.mar", "\nWRONG\n.END\n")
    assert macro32("asm", "prefix+main", status=1).stderr.startswith("main.mar:2:1: error")


def test_symbols_from_the_command_line():
    write("a.mar", ".BYTE ON, SIZE\n.END\n")
    assert code("a.mar", "-D", "ON", "-D", "size=^X10+ON") == "01 11"
    assert "-D 5: expected SYMBOL=VALUE" in macro32("asm", "a.mar", "-D", "5", status=1).stderr


def test_an_input_is_not_overwritten():
    write("a.mar", ".END\n")
    assert "this is an input" in macro32("asm", "a.mar", "-o", "./a.mar", status=1).stderr
    assert Path("a.mar").read_text() == ".END\n"


def test_a_missing_source():
    assert macro32("asm", "a.mar", status=1).stderr == "a.mar: error: No such file or directory\n"


def test_the_depfile_names_sources_and_libraries():
    write("a b.mar", ".LIBRARY /MINE/\n.END\n")
    write("mine.mar", "")
    macro32("asm", "a b.mar", "-o", "a.obj", "--depfile", "a.d")
    assert Path("a.d").read_text() == "a.obj: a\\ b.mar mine.mar\n"


@pytest.mark.parametrize("name", ["LIBS:MINE", "libs:mine.mlb", "LIBS:MINE.MAR;", "[.SUB]MINE",
                                  "sub/mine.mar"])
def test_a_library_by_vms_or_host_name(name):
    write("sub/mine.mar", "; A comment\n" + library_of(ONE=1))
    write("a.mar", f'.LIBRARY "{name}"\nONE\n.END\n')
    assert code("a.mar", "--define", "LIBS=sub") == "01"


def test_the_order_of_search():
    write("given.mar", library_of(A=1, B=1, C=1, **{"$FAB": 1}))
    write("first.mar", library_of(A=2, B=2))
    write("last.mar", library_of(A=3, NOP=3))
    write("a.mar", ".LIBRARY /FIRST/\n.LIBRARY /LAST/\nA\nB\nC\n$FAB\nNOP\n.MCALL NOP\nNOP\n.END\n")
    assert code("a.mar", "--library", "given.mar") == "03 02 01 01 01 03"


def test_the_system_libraries_are_built_in():
    write("a.mar", ".LIBRARY /SYS$LIBRARY:LIB.MLB/\n.LIBRARY /sys$share:starlet/\n"
                   "$SSDEF\n.BYTE SS$_ACCVIO\n.END\n")
    assert code("a.mar") == "0C"


def test_a_mistake_in_a_library_macro_names_the_library():
    write("mine.mar", "\n" + library_of(BIG="1+"))
    write("a.mar", "BIG\n.END\n")
    stderr = macro32("asm", "a.mar", "--library", "mine", status=1).stderr
    assert stderr.startswith("mine.mar:3:9: error:") and "a.mar:1:1: note:" in stderr


def test_a_library_that_cannot_be_used():
    write("open.mar", ".MACRO ENDLESS\n")
    write("a.mar", ".LIBRARY /NOWHERE:GONE/\n.LIBRARY /OPEN/\n.END\n")
    stderr = macro32("asm", "a.mar", status=1).stderr
    assert "cannot find the macro library NOWHERE:GONE; --define" in stderr
    assert "cannot read the macro library open.mar" in stderr


def test_a_library_file_comes_before_its_source():
    write("mine.mar", library_of(ONE=1, two=2))
    macro32("lib", "create", "mine.mlb", "mine.mar")
    write("mine.mar", library_of(ONE=9))
    write("a.mar", ".LIBRARY /MINE/\nTWO\nONE\n.END\n")
    assert code("a.mar") == "02 01"
    Path("mine.mlb").write_bytes(Path("mine.mlb").read_bytes()[:600])
    assert "cannot read the macro library mine.mlb" in macro32("asm", "a.mar", status=1).stderr


def test_a_version_in_the_depfile_starts_no_recipe():
    write("A.MAR;3", ".END\n")
    macro32("asm", "A.MAR;3", "-o", "a.obj", "--depfile", "a.d")
    assert Path("a.d").read_text() == r"a.obj: A.MAR\\\;3" "\n"


@pytest.mark.parametrize("options, hint", [(["--list", "a.lis"], "--list=FILE"),
                                           (["--cross-reference=some"], "'all'")])
def test_a_wrong_option_of_the_listing(options, hint):
    assert hint in macro32("asm", "a.mar", *options, status=2).stderr


def test_a_wrong_define_is_reported_once():
    write("a.mar", ".END\n")
    assert macro32("asm", "a", "a", "--define", "NAME", status=1).stderr.count("--define") == 1


def test_a_comment_in_a_library_does_not_end_a_continued_statement():
    write("mine.mar", ".MACRO PAIR A=1, B=2, -\n ; last\n C=3\n.BYTE A, B, C\n.ENDM\n"
                      ".MACRO USE X\nPAIR -\n ; about X\n B=5 -\n X\nNOP\n.ENDM\n")
    write("a.mar", "USE\n.END\n")
    assert code("a.mar", "--library", "mine.mar") == "01 05 03 01"


def test_of_two_definitions_in_a_library_the_later_holds():
    long = "N" * 31
    write("mine.mar", library_of(b=1, A=2, **{f"{long}_TAIL": 5}) + library_of(B=3, a=4, AB=6))
    write("a.mar", f"A\nB\n{long}_MORE\nAB\n.END\n")
    assert code("a.mar", "--library", "mine.mar") == "04 03 05 06"
