"""Interface files: their mistakes, their drafts and what link --host makes of them."""
from pathlib import Path

import pytest

from harness import ROOT, execute, macro32
from harness.host import needs_x86_64

pytestmark = needs_x86_64

MODULE = """
        .TITLE  M
LIMIT == 5
        .PSECT  BLOCK, OVR, GBL
INSIDE::.BLKL   1
        .PSECT  DATA, NOEXE
VALUE:: .LONG   1
        .PSECT  CODE
        .ENTRY  TOTAL, ^M<>
LOCAL:  RET
NO_MASK::
        MOVL    R0, R1
        RSB
        .END
"""


def link(interface, source=MODULE, *options, status=0):
    Path("m.def").write_bytes(interface if isinstance(interface, bytes) else interface.encode())
    Path("m.mar").write_text(source)
    return macro32("link", "--host", "m.def", "m.mar", *options, status=status).stderr


def symbols(path="m.o"):
    return {line.split()[-1]: line.split()[-2] for line in execute("nm", path).stdout.splitlines()}


# The caret stands where the ^ does, which is no part of the line.
@pytest.mark.parametrize("line, message", [
    ("TOTAL n:^lonk", "there is no kind lonk; did you mean long?"),
    ("TOTAL n:^", "expected a kind"),
    ("TOTAL n:^none", "only a result can be none"),
    ("TOTAL a^, b", "expected an argument"),
    ("TOTAL ^2a", "cannot start with a digit"),
    ("TOTAL a ^A", "there is already an argument A"),
    ("TOTAL v:long[^n]", "there is no argument n"),
    ("TOTAL n:f v:long[^n]", "n is no length"),
    ("TOTAL n v:long[n+^x]", "expected a decimal number"),
    ("TOTAL v:long[^99999999999]", "expected a decimal number"),
    ("TOTAL v:long[2*2*2*^2]", "at most 3 factors"),
    ("TOTAL v:long[2^", "expected ] after the length"),
    ("TOTAL v:f[^*]", "their array needs a length"),
    ("TOTAL v:f[^?]", "expected a number, an argument's name or *"),
    ("TOTAL v:string^[2]", "no array of the kind string"),
    ("TOTAL ^v:>value", "passed by value, so it cannot be written"),
    ("TOTAL a ^[b", "this [ has no ]"),
    ("TOTAL [a] ^b", "expected the end of the line"),
    ("TOTAL [a... ^b]", "only the last argument can repeat"),
    ("TOTAL ^x:f_value [b]", "cannot take a floating number by value"),
    ("TOTAL -> ^items", "a result cannot be of the kind items"),
    ("TOTAL f:routine(a^", "expected )"),
    ("TOTAL f:routine(g:routine^())", "signatures nest only once"),
    ("TOTAL " + " ".join(f"a{n}" for n in range(63)) + " ^z", "at most 63 arguments"),
    ("TOTAL " + " ".join(f"a{n}:f_value" for n in range(8)) + " ^z:f_value", "at most 8 floating"),
    ("^pascal: TOTAL", "a line starts with a name, or with jsb:"),
    ("^" + "X" * 32, "at most 31 characters"),
    ("TOTAL=^", "expected the name that the host uses"),
    ("jsb: NO_MASK ^a", "named for their registers"),
    ("NO_MASK r0:d_value ^r1", "the registers of r1 are not all free"),
    ("NO_MASK [^r0]", "cannot be left out"),
    ("c: REPORT ^list:items", "a host routine cannot take the kind items"),
    ("common: BLOCK ^text:string", "a field is a number or an array of fixed length"),
    ("common: ^BLOCK a:quad[1000000000]", "the fields take more than"),
    ("version: ^2", "reads only interface files of version 1"),
    ("^TOTL", "no module defines TOTL; did you mean TOTAL?"),
    ("^LOCAL", "LOCAL is not global"),
    ("^LIMIT", "LIMIT is a constant"),
    ("^NO_MASK", "has no entry mask; if it is a JSB routine"),
    ("^TOTAL r0", "has an entry mask, so it is no JSB routine"),
    ("^LIB$WAIT r0", "LIB$WAIT is not a JSB routine"),
    ("c: ^TOTAL", "module M defines TOTAL, so the host cannot"),
    ("common: ^DATA", "no module has a psect DATA that is OVR and GBL"),
    ("data: ^INSIDE", "INSIDE is part of the COMMON block BLOCK"),
    ("data: ^TOTAL", "TOTAL is a routine, not a variable"),
    ("data: ^VALUE a:quad", "the fields go past the end"),
    ("^TOTAL=block_", "the host's name block_ is taken"),
])
def test_a_mistake_has_a_caret(line, message):
    column = line.index("^") + 1
    first, shown, caret = link("\n" + line.replace("^", ""), status=1).splitlines()[:3]
    assert first.startswith(f"m.def:2:{column}: error: ") and message in first
    assert len(line) > 100 or (shown, caret) == (line.replace("^", ""), "^".rjust(column))
    assert not Path("m.o").exists()


def test_every_mistake_is_reported():
    assert link("A x:y\nTOTAL\ntotal\nB [", status=1).count("error:") == 3


@pytest.mark.parametrize("text", [
    b"\xef\xbb\xbfversion: 1\r\n; a comment\r\n  total\tN:LONG ! another\r\n",
    "TOTAL n # more\n".encode("utf-16"), b"TOTAL"])
def test_a_file_as_people_save_it(text):
    assert link(text) == ""
    assert symbols() == {"total": "T", "TOTAL": "T", "total_": "T", "block_": "C",
                         "value": "B", "VALUE": "B", "value_": "V",
                         "no_mask": "B", "NO_MASK": "B", "no_mask_": "V",
                         "limit": "W", "LIMIT": "W", "limit_": "W",
                         "macro32_enter": "U", "macro32_register": "U"}


def test_routines_come_from_libraries_and_the_map_is_written():
    Path("m.mar").write_text(MODULE)
    Path("other.mar").write_text(".ENTRY OTHER, ^M<>\nCALLS #0, ABSENT\n.END")
    macro32("lib", "create", "all.olb", "m.mar", "other.mar")
    Path("m.def").write_text("TOTAL")
    macro32("link", "--host", "m.def", "all.olb", "--map")
    assert "total" in symbols("all.o") and "TOTAL" in Path("all.map").read_text()


def test_an_interface_alone_describes_library_routines():
    Path("waits.def").write_text("LIB$WAIT seconds:f")
    macro32("link", "--host", "waits.def")
    assert symbols("waits.o")["lib$wait_"] == "T"


def test_symbols_of_the_host():
    source = ".ENTRY GO, ^M<>\nCALLS #0, REPORT\nTIME:: .LONG 0\n.END"
    assert "undefined symbol REPORT" in link("GO", source, status=1)
    assert "start the line with c:, fortran: or data:" in link("GO\nREPORT", source, status=1)
    messages = link("GO\nfortran: REPORT\nc: UNUSED", source)
    assert "no module uses UNUSED" in messages and "C has a time of its own" in messages
    assert symbols()["report_"] == "U" and not {"time", "unused"} & set(symbols())


@pytest.mark.parametrize("field, message", [
    (".WORD HERE", "needs a longword, as L^ gives"), (".LONG HERE/512", "can only be added to"),
    (".LONG HERE+HERE", "can only be added to")])
def test_an_address_that_cannot_move(field, message):
    assert f"{message}, at HERE" in link("", f"HERE: .LONG 0\n{field}\n.END", status=1)


def test_the_interface_is_not_overwritten():
    link("TOTAL", MODULE, "-o", "m.def", status=1)
    assert Path("m.def").read_text() == "TOTAL"


def drafted(*sources):
    lines = macro32("interface", "draft", *sources).stdout.splitlines()
    assert lines[0] == "version: 1"
    return [" ".join(line.split(";")[0].split()) for line in lines[1:] if line.split(";")[0]]


def test_the_draft_of_the_example():
    assert drafted(ROOT / "examples/host/calc.mar") == [
        "TOTAL arg1:long arg2:long[*] arg3:>quad",
        "TWICE arg1",
        "UPPER arg1:>string",
        "SCALE arg1:long arg2:f arg3:>f[?]",
        "ABOVE arg1:long arg2:f[?] arg3:f arg4:routine",
        "common: STATS"]


def test_a_draft_follows_registers_and_links():
    Path("m.mar").write_text("""
        .ENTRY  BLANK, ^M<R2,R3,R4,R5>
        MOVQ    @4(AP), R0
        MOVC5   #0, (SP), #32, R0, (R1)
        BBSS    #0, @8(AP), 10$
10$:    INCL    SEED
        RET
        .ENTRY  HALF, ^M<>
        MOVL    @4(AP), R1
        PUSHL   #1
        CALLS   #1, G^REPORT
        MOVL    @4(AP), R1
        CVTFG   R1, R0
        RET
        .END""")
    assert drafted("m.mar") == ["BLANK arg1:>string arg2:>long", "HALF arg1:f -> g",
                                "fortran: REPORT arg1:address", "data: SEED"]
    macro32("interface", "draft", "m.mar", "-o", "m.def")
    assert macro32("link", "--host", "m.def", "m.mar").stderr == ""


def test_a_draft_needs_no_other_module():
    source = ".ENTRY GO, ^M<>\nBSBW ELSEWHERE\nRET\n.END"
    assert "ELSEWHERE is in the host program" in link("GO\nc: ELSEWHERE r0", source, status=1)
    assert drafted("m.mar")[0] == "GO"


def test_a_header_avoids_the_words_of_c():
    Path("m.def").write_text("SWITCH n\ncommon: B int:word x:long")
    header = macro32("interface", "header", "m.def").stdout
    assert "int32_t SWITCH(int32_t);" in header and "int16_t INT;" in header and "packed" in header
    Path("m.def").write_text("A.B")
    errors = macro32("interface", "header", "m.def", status=1).stderr
    assert "m.def:1:1: error: C cannot spell" in errors
