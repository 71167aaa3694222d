"""Message files: their language, their objects, and how a program finds their messages."""
import os
import re
import struct
from pathlib import Path

import pytest

from harness import macro32
from linker.formats import memory, read_image, write

DEPOT = """\
        .TITLE    DEPOT_TEXTS Messages of the depot
        .IDENT    'V 1.0'
        .FACILITY DEPOT,101/PREFIX=DEPOT_
        .SEVERITY ERROR
        NOBIN     <no bin numbered !UL>/FAO_COUNT=1/USER_VALUE=7  ! a comment
        EMPTY     "the <bin> is empty" /WARNING /IDENTIFICATION=BARE
        .END
"""
GET = """\
        .PSECT  DATA,WRT,NOEXE
OUT:    .LONG   300,ROOM
ROOM:   .BLKB   300
MORE:   .LONG   0
        .PSECT  CODE,NOWRT,EXE
        .ENTRY  GO,0
        .IRP    STATUS,<{}>
        MOVL    #300,OUT
        $GETMSG_S #STATUS,OUT,OUT,OUTADR=MORE
        PUSHAQ  OUT
        CALLS   #1,G^LIB$PUT_OUTPUT
        .ENDR
        {}
        RET
        .END    GO
"""


def texts(statuses, *files):
    write(get_mar=GET.format(statuses, ""))
    return macro32("run", "get.mar", *files).stdout.splitlines()


def link_map(text):
    return macro32("link", *write(a_msg=text), "--map=-").stdout


def symbols(text):
    by_value = link_map(text).split("Symbols By Value")[1]
    return {name: int(value, 16) for value, name in re.findall(r"^(\w{8}) +(\S+)$", by_value, re.M)}


def test_symbols_and_psects_are_those_of_dec_s_utility():
    """The values and sizes are from a listing and a map made on VMS, of names and texts as long."""
    text = (".TITLE FOUR Messages\n.IDENT 'VERSION 1.0'\n.FACILITY FOUR,1 /PREFIX=FOUR_\n"
            f".SEVERITY ERROR\nFIRST <{'x' * 23}>\nSECONDONE <{'y' * 46}>\n.END\n")
    assert symbols(text) == {"FOUR$_FACILITY": 0x801, "FOUR_FIRST": 0x0801800A,
                             "FOUR_SECONDONE": 0x08018012}
    listed = link_map(text)
    assert re.search(r"^FOUR +VERSION 1.0 +203 ", listed, re.M)
    flags = "PIC,USR,{},REL,LCL,NOSHR,NOEXE,RD,NOWRT,VEC"
    assert re.findall(r"^(MSG\S+) .*\( *(\d+)\.\) (\w+) +\d (\S+)", listed, re.M) == [
        ("MSG$AAAAAAAAAAA", "16", "LONG", flags.format("OVR")),
        ("MSG$AAAAAAAAAAB", "4", "LONG", flags.format("CON")),
        ("MSG$AAAAAAAAAAC", "4", "LONG", flags.format("OVR")),
        ("MSG$SECTION", "179", "BYTE", flags.format("CON"))]


def test_the_bytes_of_a_section():
    macro32("link", *write(a_msg=".FACILITY F,2\nAB <cd>/INFO/FAO=3/USER=4\n"))
    expected = (struct.pack("<3I4B2I", 2, 0, 6, 1, 1, 0x16, 0x65, 8, 0)
                + struct.pack("<2H4I20x", 0, 1234, 78, 40, 72, 56)
                + struct.pack("<HB5x2I", 16, 123, 0x08028008, 56)
                + struct.pack("<H7B", 16, 0, 0, 0, 3, 4, 0, 0) + b"\2AB\2cd\0"
                + struct.pack("<2H", 4, 0x802) + b"\1F")
    assert memory(read_image("a.exe"), 0x200, len(expected)) == expected


def test_the_whole_language():
    assert symbols("""
        .LITERAL ONE, TWO, TEN=^XA, ELEVEN
        .literal sum=(ten+2)*3/two-^o1, shifted=1@4, less=-16@-2+^D5
        .FACILITY/SYSTEM SYS TEN
        .SEV WARN
        A <a>
        .PAGE
        .BASE TEN*2
        B/SUCCESS <b>
        2ND - ! goes on
           <c> /fatal
        .FACILITY OWN,3/SHARED
        .SEVERITY INFORMATIONAL
        C <d>
        .END
        .LITERAL SAME=OWN_C
    """) == {"ONE": 1, "TWO": 2, "TEN": 10, "ELEVEN": 11, "SUM": 17, "SHIFTED": 16, "LESS": 1,
             "SYS$_FACILITY": 10, "SYS$_A": 0xA8008, "SYS$_B": 0xA80A1, "SYS$_2ND": 0xA80AC,
             "OWN$_FACILITY": 0x803, "OWN_C": 0x0803000B, "SAME": 0x0803000B}


def test_getmsg_finds_the_messages_of_every_module():
    write(depot_msg=DEPOT, yard_msg=".FACILITY YARD,2\nGATE <shut>/INFO\n")
    macro32("asm", "yard.msg")
    assert texts("DEPOT_NOBIN,DEPOT_EMPTY+4,YARD_GATE,YARD_GATE+8,SS$_ABORT", "depot.msg",
                 "yard.obj") == [
        "%DEPOT-E-NOBIN, no bin numbered !UL", "%DEPOT-F-BARE, the <bin> is empty",
        "%YARD-I-GATE, shut", "%NONAME-I-NOMSG, Message number 08028013", "%SYSTEM-F-ABORT, abort"]


def test_getmsg_gives_the_count_and_the_user_s_value():
    write(get_mar=GET.format("DEPOT_NOBIN", "CMPL MORE,#^X70100\nBEQL 1$\n"
                             "CLRL R0\n1$:"), depot_msg=DEPOT)
    macro32("run", "get.mar", "depot.msg")


def test_signals_the_final_status_and_the_debugger_find_them():
    write(depot_msg=DEPOT, main_mar=".ENTRY GO,0\nPUSHL #12\nPUSHL #1\nPUSHL #DEPOT_NOBIN+1\n"
          "CALLS #3,G^LIB$SIGNAL\nMOVL #DEPOT_EMPTY,R0\nRET\n.END GO\n")
    assert macro32("run", "main.mar", "depot.msg", status=1).stderr == (
        "%DEPOT-I-NOBIN, no bin numbered 12\n%DEPOT-W-BARE, the <bin> is empty\n")
    said = macro32("debug", "main.mar", "depot.msg", status=1,
                   stdin="deposit r2=depot_nobin\nexamine/status r2\ngo\n")
    assert "DEPOT_NOBIN (no bin numbered !UL)" in said.stdout and "DEPOT_EMPTY" in said.stdout


def test_many_messages_have_an_index_of_several_levels():
    write(many_msg=".FACILITY M,1\n.SEVERITY WARNING\n"
          + "".join(f"N{i} <t{i}>\n" for i in range(1, 4096)))
    numbers = [1, 63, 64, 3969, 3970, 4095]
    assert texts(",".join(f"M_N{i}" for i in numbers), "many.msg") == [
        f"%M-W-N{i}, t{i}" for i in numbers]


def test_a_pointer_finds_its_message_file():
    write(depot_msg=DEPOT, get_mar=GET.format("DEPOT_NOBIN", ""))
    macro32("asm", "depot.msg", "--message-file", "TEXTS", "-o", "pointer.obj")
    macro32("link", "get.mar", "pointer.obj")
    done = macro32("run", "get.exe")
    assert "NOMSG" in done.stdout and "cannot read the message file TEXTS" in done.stderr
    os.mkdir("french")
    macro32("link", "depot.msg", "-o", "texts.exe")
    macro32("link", *write(other_msg=DEPOT.replace("no bin numbered", "pas de bac")), "-o",
            "french/texts.exe")
    assert "no bin" in macro32("run", "get.exe").stdout
    assert "pas de bac" in macro32("run", "--define", "SYS$MESSAGE=french/", "get.exe").stdout


@pytest.mark.parametrize("kind", ["--format=macro32", "--format=vms", "--shareable"])
def test_a_message_file_may_be_an_image_of_any_kind(kind):
    write(depot_msg=DEPOT, get_mar=GET.format("DEPOT_NOBIN", ""))
    assert macro32("link", kind, "depot.msg", "-o", "texts.exe").stderr == ""
    macro32("asm", "depot.msg", "--message-file", "TEXTS")
    assert "no bin" in macro32("run", "get.mar", "depot.obj").stdout


def test_a_pointer_stays_within_the_program_s_reach():
    write(depot_msg=DEPOT, get_mar=GET.format("DEPOT_NOBIN", ""))
    macro32("link", "depot.msg", "-o", "texts.exe")
    macro32("asm", "depot.msg", "--message-file", "../texts.exe")
    os.mkdir("inner")
    assert "NOMSG" in macro32("run", "../get.mar", "../depot.obj", cwd="inner").stdout
    assert "NOBIN" in macro32("run", "--allow=..", "../get.mar", "../depot.obj", cwd="inner").stdout


def test_the_listing_has_the_values():
    macro32("asm", *write(depot_msg=DEPOT), "--list")
    assert re.search(r"^0865800A +5 +NOBIN", Path("depot.lis").read_text(), re.M)


@pytest.mark.parametrize("text, column, message", [
    (".severty error", 1, "error: .*did you mean .SEVERITY"),
    (".severity eror", 11, "error: .*did you mean ERROR"),
    ("b <text", 3, "error: .*no closing >"),
    ("b", 2, "error: expected a text"),
    ("b <t>/foa=1", 6, "error: .*not a qualifier of a message"),
    ("b <t>/f", 6, "error: f may mean FATAL or FAO_COUNT"),
    ("b <t>/fao=256", 11, "error: .*from 0 to 255"),
    ("b <t>/error/warning", 12, "error: .*/ERROR already"),
    ("a <again>", 1, "error: F_A is defined already"),
    ("b" * 30 + " <t>", 1, "error: .*longer than 31"),
    ("b <" + "t" * 256 + ">", 3, "error: .*at most 255"),
    (".literal x=y", 12, "error: Y has not been defined"),
    (".literal x=1/0", 14, "error: .*divides by zero"),
    (".facility g,2048", 13, "error: .*from 0 to 2047"),
    (".base 4096\nb <t>", 1, "error: .*from 0 to 4095"),
    (".end\nb <t>", 1, "error: .*after a .FACILITY"),
    (".base 1\nb <t>", 1, "warning: A has this number already"),
    (".facility g,2\nb <t>", 1, "warning: no .SEVERITY"),
], ids=lambda value: str(value)[:20])
def test_mistakes(text, column, message):
    write(bad_msg=f".facility f,1\n.severity error\na <text>\n{text}\n")
    is_error = message.startswith("error")
    errors = macro32("asm", "bad.msg", status=int(is_error)).stderr
    line = 4 + text.count("\n")
    assert re.fullmatch(rf"bad.msg:{line}:{column}: {message}.*\n.*\n *\^\n", errors), errors
    assert Path("bad.obj").exists() != is_error
