"""The listing. Its columns and marks are those of listings made by VAX MACRO V5.4."""
import os
import re
from pathlib import Path

import pytest

from harness import macro32


def listing(source, *options, status=0):
    """The pages, each as its lines without trailing blanks."""
    Path("a.mar").write_text(source)
    done = macro32("asm", "a.mar", "--list=-", *options, status=status,
                   env={**os.environ, "SOURCE_DATE_EPOCH": "86400"})
    return [[line.rstrip() for line in page.splitlines()] for page in done.stdout.split("\f")[1:]]


BODY = """\
                                     0000     1 .TITLE SAMPLE Every column
                                     0000     2 .IDENT /v2/
                                     0000     3 .WEAK MAYBE
                                 00000000     4 .PSECT DAT,NOEXE,LONG
                           00000046  0000     5 N == 70
            69 48 00000008'010E0000' 0000     6 MSG: .ASCID /Hi/
                           6B 6F 00' 000A     7 .ASCIC /ok/
                                 02  000A
 0007 0006 0005 0004 0003 0002 0001  000D     8 .WORD 1,2,3,4,5,6,7,8
                               0008  001B
                              09'09' 001D     9 .BYTE 9[2]
                           00000027  001F    10 .BLKQ
                                 00000000    11 .PSECT COD,NOWRT
                               0004  0000    12 .ENTRY GO,^M<R2>
              52   00000046 8F   D0  0002    13 MOVL #N,R2
                 00000002'EF42   7F  0009    14 10$: PUSHAQ MSG+2[R2]
              00000000'GF   01   FB  0010    15 CALLS #1,G^MAYBE
                         EF 52   F5  0017    16 SOBGTR R2,10$
     00000100 8F   00000200 8F   C1  001A    17 ADDL3 #512,#256,L^4(R1)
                   00000004 E1       0025
                            7E 7CFD  002A    18 CLRO -(SP)
                               0000' 002D    19 .MASK GO
                                     002F    20 .END GO
""".splitlines()

SOURCE = "".join(line[48:] + "\n" for line in BODY if line[48:])


def test_headings_and_code():
    assert listing(SOURCE)[0] == [
        f"{'SAMPLE':32}{'Every column':41} 2-JAN-1970 00:00:00  {'VAX MACRO (macro32)':28}Page   1",
        f"{'V2':73} 2-JAN-1970 00:00:00  {'a.mar':34}(1)",
        "",
        *BODY]


def test_symbols_and_psects():
    page = listing(SOURCE)[1]
    assert page[1].startswith("Symbol table  ")
    assert page[3:7] == ["GO               00000000 RG    02",
                         "MAYBE            ********W GX   00",
                         "MSG              00000000 R     01",
                         "N              = 00000046  G"]
    assert page[9] == " " * 48 + "! Psect synopsis !"
    assert page[14:17] == [
        ".  ABS  .                       00000000  (    0.)  00 (  0.)  "
        "NOPIC   USR   CON   ABS   LCL NOSHR NOEXE NORD  NOWRT NOVEC BYTE",
        "DAT                             00000027  (   39.)  01 (  1.)  "
        "NOPIC   USR   CON   REL   LCL NOSHR NOEXE   RD    WRT NOVEC LONG",
        "COD                             0000002F  (   47.)  02 (  2.)  "
        "NOPIC   USR   CON   REL   LCL NOSHR   EXE   RD  NOWRT NOVEC BYTE"]


def test_the_cross_reference():
    assert listing(SOURCE, "--cross-reference")[2][10:14] == [
        "GO              00000000-R   12     (1)      19     (1)",
        "MAYBE           00000000-XR                  15     (1)      3      (1)",
        "MSG             00000000-R   6      (1)      14     (1)",
        "N              =00000046     5      (1)    #-13     (1)"]


def test_suppression_and_nocross():
    pages = listing(".ENABLE SUPPRESSION\nUSED = 1\n.NOCROSS\nIDLE = USED\n.CROSS\n.BYTE USED\n"
                    ".END\n", "--cross-reference")
    assert pages[1][3:5] == ["USED           = 00000001", ""]
    assert pages[2][10:12] == ["USED           =00000001     2      (1)      6      (1)", ""]


CONTROLLED = """\
.MACRO PUT N
X = N
.BYTE N
.ENDM
PUT 1
.IF DF NOTHING
NOP
.ENDC
.END
"""
DEFINITION = [".MACRO PUT N", "X = N", ".BYTE N", ".ENDM"]
CONDITIONAL = [".IF DF NOTHING", "NOP", ".ENDC"]
SHOWN = {
    "calls": [*DEFINITION, "PUT 1", *CONDITIONAL],
    "expansions": [*DEFINITION, "PUT 1", "X = 1", ".BYTE 1", "", *CONDITIONAL],
    "binary": [*DEFINITION, "PUT 1", ".BYTE 1", *CONDITIONAL],
    "nocalls": [*DEFINITION, *CONDITIONAL],
    "noconditionals": [*DEFINITION, "PUT 1"],
    "nodefinitions": ["PUT 1", *CONDITIONAL],
}


def texts(pages):
    return [line[48:] for line in pages[0][3:]]


@pytest.mark.parametrize("option", SHOWN)
def test_an_option_of_show(option):
    assert texts(listing(CONTROLLED, "--show", option)) == [*SHOWN[option], ".END"]
    directive = re.sub("^(no)?", r".\1show ", option)
    assert texts(listing(f"{directive}\n{CONTROLLED}")) == [directive, *SHOWN[option], ".END"]


def test_the_level_of_listing():
    assert texts(listing("A=1\n.NLIST\n.NLIST\n.LIST\nB=1\n.LIST\nC=1\n.LIST\n.END\n")) == \
        ["A=1", "C=1", ".LIST", ".END"]


def test_a_repeat_block_shows_its_first_code_at_its_end():
    assert listing(".REPT 2\n.WORD 5\n.ENDR\n.END\n")[0][5:7] == [
        "                               0005  0000     3 .ENDR",
        "                                     0004     4 .END"]


def test_pages_and_contents():
    pages = listing(".SBTTL First\n" + "NOP\n" * 60 + ".SBTTL Second\n.PAGE\n.PAGE\n.END\n")
    assert pages[0][1:] == ["Table of contents", "", "    (1)        1        First",
                            "    (1)       62        Second"]
    assert [len(page) for page in pages[1:4]] == [60, 8, 4]
    assert [page[1][32:38] for page in pages[2:4]] == ["First ", "Second"]


def test_a_message_follows_its_line():
    pages = listing("NOP\n.ERROR 7 ;seven\nCLRL #1\n.END\n", status=1)
    assert pages[0][4] == "%MACRO-E-GENERR, Generated ERROR: 7 seven"
    assert pages[0][6].startswith("%MACRO-E-ILLMODE, ") and pages[0][7] == " " * 53 + "!"
    assert pages[-1][-2:] == [
        "There were 2 errors, 0 warnings and 0 information messages, on lines:",
        "    2 (1)         3 (1)"]


@pytest.mark.parametrize("call, lines", [
    ("$OPEN FAB=(R2)", [".GLOBAL SYS$OPEN", "PUSHAL (R2)", "CALLS #1, G^SYS$OPEN"]),
    ("$DEF FIELD .BLKL 2", ["FIELD:", ".BLKL 2"]),
])
@pytest.mark.parametrize("showing", [".SHOW EXPANSIONS", ".SHOW"])
def test_a_system_macro_lists_only_what_it_makes(call, lines, showing):
    shown = texts(listing(f"$DEFINI X\n.PSECT\n{showing}\n{call}\n.END\n"))[3:]
    assert [" ".join(text.split()) for text in shown] == [call, *lines, ".END"]


def test_the_comments_of_a_system_macro_stay_in_their_column():
    shown = texts(listing("$FAB FNM=<A  ; B>, MRS=80\n.END\n", "--show=expansions"))[1:]
    assert "        .ASCII  `A  ; B`" in shown
    assert f"{'        .WORD   80':48}; FAB$W_MRS" in shown
    assert {text.index(";") for text in shown if "; FAB$" in text} == {48}


def test_a_family_of_system_symbols_is_not_listed():
    assert texts(listing("$FABDEF\n.END\n", "--show=expansions")) == ["$FABDEF", ".END"]


def test_symbols_for_the_debugger_are_marked():
    assert listing(".DEBUG B\nA = 1\nB = 2\n.ENABLE DEBUG\nC:: .END\n")[1][3:6] == [
        "A              = 00000001",
        "B              = 00000002    D",
        "C                00000000 RG D  01"]


def test_the_cross_reference_of_all_names():
    pages = listing(".ENTRY GO,^M<R2>\nMOVL R2,R0\nMOVL (R2)+,R0\n.END\n", "--cross-reference=all")
    assert [page[8:12] for page in pages[3:6]] == [
        ["OPCODE         VALUE     REFERENCES...",
         "------         -----     -------------",
         "MOVL           00D0      2      (1)    3      (1)"],
        ["DIRECTIVE      REFERENCES...",
         "---------      -------------",
         ".END           4      (1)",
         ".ENTRY         1      (1)"],
        ["REGISTER  NO. REFERENCES     REFERENCES...",
         "--------  --------------     -------------",
         "R0                 2         #-2      (1)    #-3      (1)",
         "R2                 3           1      (1)    #-2      (1)    #-3      (1)"]]


def test_a_form_feed_starts_a_page_of_the_source():
    pages = listing("A = 1\n\f\n.SBTTL Two\n.BYTE A\n\f.BYTE 256\n.END\n", "--cross-reference")
    assert pages[0][3] == "    (2)        3        Two"
    assert [page[1][-3:] for page in pages[1:4]] == ["(1)", "(2)", "(3)"]
    assert [line[41:] for line in pages[2][3:]] == ["     3 .SBTTL Two", "     4 .BYTE A"]
    assert pages[5][10].split() == ["A", "=00000001", "1", "(1)", "4", "(2)"]
    assert pages[-1][-1].split() == ["5", "(3)"]


def test_binary_lists_a_line_that_only_defines_a_label():
    source = ".MACRO M\nHERE:\nN = 1\n; remark\nNOP\n.ENDM\nM\n.END\n"
    assert [line[48:] for line in listing(source, "--show=binary")[0][9:]] == \
        ["M", "HERE:", "NOP", ".END"]
    assert [line[48:] for line in listing(source)[0][9:]] == ["M", ".END"]


def test_a_title_is_cut_to_forty_characters():
    assert listing(f".TITLE T {'x' * 39}yz\n.END\n")[0][0][32:73] == "x" * 39 + "y "


def test_mdelete_shows_how_many_macros_it_deleted():
    assert listing(".MACRO A\n.ENDM\n.MDELETE A, B\n.END\n")[0][5][27:35] == "00000001"
