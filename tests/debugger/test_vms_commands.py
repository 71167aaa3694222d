"""The commands of the VMS debugger, with the meanings that its manual gives them."""
import re
from pathlib import Path

import pytest

from harness import macro32

LOOP = Path(__file__).parent / "data/loop.mar"


def debug(*commands, source=LOOP, status=0):
    """The output that follows the first stop."""
    done = macro32("debug", source, stdin="".join(f"{line}\n" for line in commands), status=status)
    return done.stdout.split("\n", 2)[2] + done.stderr


def counts(*commands):
    """R2 at each of the next stops, until the program ends."""
    text = debug(*commands, *["go", "x r2"] * 11, status=None).split("has ended")[0]
    return [int(count) for count in re.findall(r"^R2: (\d+)", text, re.MULTILINE)]


def lines(*commands):
    """The line of each stop."""
    return [int(line) for line in re.findall(r"^> +(\d+)", debug(*commands), re.MULTILINE)]


def program(text):
    Path("p.mar").write_text(f"        .ENTRY P, ^M<>\n{text}\n        .END P\n")
    return "p.mar"


@pytest.mark.parametrize("command, wanted", [
    ("SET BREAK AGAIN WHEN (R2 EQL 4)", [4]),
    ("break again if r2 == 4", [4]),
    ("SET BREAK %LINE 9 WHEN (.R2 GTR LIMIT-3)", [7, 8]),
    ("SET BREAK AGAIN WHEN (R2 LSS 1 OR R2 GEQ 8)", [0, 8]),
    ("SET BREAK AGAIN WHEN (R2 LEQ 4 AND NOT (R2 AND 1))", [0, 2, 4]),
    ("break again if r2 != 0 && r2 <= 2 || r2 > 7", [1, 2, 8]),
    ("SET BREAK AGAIN WHEN (R2 LSS 2 XOR R2 LSS 4)", [2, 3]),
    ("SET BREAK AGAIN WHEN (R2-1 GTRU 6)", [0, 8]),
    ("SET BREAK AGAIN WHEN (SUM EQL 6)", [4]),
    ("SET BREAK AGAIN WHEN (SLOTS[R2&1] EQL 20 AND R2 LSS 4)", [1, 3]),
    ("SET BREAK AGAIN WHEN (PC EQL #AGAIN AND @SLOTS EQL R2+5)", [5]),
    ("SET BREAK AGAIN WHEN (R2 GTR 100 AND @R2 EQL 0)", []),
    ("SET BREAK INNER WHEN (4(AP) EQL 7)", [9]),
    ("SET BREAK/AFTER:7 AGAIN", [6, 7, 8]),
    ("SET BREAK/AFTER:3 AGAIN WHEN (R2 AND 1)", [3, 5, 7]),
    ("SET BREAK/TEMPORARY/AFTER:2 AGAIN", [1]),
    ("SET BREAK AGAIN; SET BREAK AGAIN WHEN (R2 EQL 3)", [3]),
    ("SET BREAK AGAIN,INNER; CANCEL BREAK AGAIN", [9]),
    ("SET BREAK AGAIN; SET WATCH/AFTER:9 R2; CANCEL BREAK/ALL", [9]),
    ("SET BREAK AGAIN; SET WATCH R2; CANCEL ALL", []),
    ("SET WATCH R2", [1, 2, 3, 4, 5, 6, 7, 8, 9]),
    ("SET WATCH R2 WHEN (R2 EQL 5)", [5]),
    ("SET WATCH R2,SUM; CANCEL WATCH R2; CANCEL WATCH SUM", []),
    ("SET WATCH/AFTER:7 SUM", [7, 8]),
    ("SET TRACE AGAIN", []),
])
def test_when_a_point_stops(command, wanted):
    assert counts(command) == wanted


def test_a_step_onto_a_breakpoint_counts_once():
    assert counts("SET BREAK/AFTER:8 AGAIN", "STEP")[:2] == [7, 8]


def test_a_condition_that_cannot_be_evaluated_stops_the_program():
    text = debug("SET BREAK AGAIN WHEN (@R2 EQL 1)", "GO", status=1)
    assert "Breakpoint 1 at AGAIN" in text and "^X00000000 cannot be read" in text


def test_a_watched_register_is_reported():
    assert "Watch 1 on R2: 0 (^X00000000) became 1 (^X00000001)\nStopped at AGAIN" in debug(
        "SET WATCH R2", "GO")


def test_do_clauses():
    text = debug("SET BREAK/SILENT AGAIN WHEN (R2 LSS 2) DO (EXAMINE R2; GO)", "GO")
    assert text.splitlines()[1:] == [
        "R2: 0 (^X00000000)", "R2: 1 (^X00000001)", "The program has ended with SS$_NORMAL"]
    text = debug("SET TRACE AGAIN WHEN (R2 EQL 3) DO (E SUM)", "GO; E SUM")
    assert re.findall(r"Tracepoint 1 at \w+|SUM: \d+", text) == [
        "Tracepoint 1 at AGAIN", "SUM: 3", "SUM: 36"]


def test_points_are_listed_with_their_clauses():
    assert debug("SET BREAK/AFTER:2/TEMP 9 WHEN (R2 EQL 4) DO (E R2)", "SHOW BREAK").endswith(
        "Breakpoint 1 set at AGAIN, loop.mar:9 /after:2 /temporary when (R2 EQL 4) do (E R2)\n")


@pytest.mark.parametrize("commands, wanted", [
    (f"break {LOOP}:11; go", [11]),
    ("SET BREAK COUNTING\\%LINE 11; GO", [11]),
    ("STEP/BRANCH", [10]),
    ("STEP/CALL; STEP/CALL", [12, 16]),
    ("SET STEP OVER; STEP/CALL; STEP", [12, 13]),
    ("SET STEP OVER; STEP/CALL; STEP/INTO", [12, 15]),
    ("SET STEP CALL; STEP; STEP/LINE", [12, 15]),
    ("SET BREAK INNER; GO 11", [15]),
])
def test_where_it_stops(commands, wanted):
    assert lines(commands) == wanted


@pytest.mark.parametrize("command, wanted", [
    ("D R2 = 6; D R3 = 7; E R2:R3", "R2: 6 (^X00000006)\nR3: 7 (^X00000007)"),
    ("D R2 = 6; E R2,SUM", "R2: 6 (^X00000006)\nSUM: 0 (^X0000)"),
    ("E SUM:SLOTS", "SUM: 0 (^X0000)\nSLOTS: 10 (^X0000000A)"),
    ("E SLOTS,2", "SLOTS: 10 (^X0000000A)\nSLOTS+4: 20 (^X00000014)"),
    ("E SLOTS; E", "SLOTS: 10 (^X0000000A)\nSLOTS+4: 20 (^X00000014)"),
    ("EXAMINE/ASCII:3 TEXT", 'TEXT: "abc"'),
    ('DEPOSIT/ASCII:3 TEXT = "x;"; E/ASCII:5 TEXT', 'TEXT: "x; de"'),
    ("EXAMINE/BINARY/BYTE SLOTS", "SLOTS: 10 (^B00001010)"),
    ("EXAMINE/OCTAL/LONGWORD SLOTS", "SLOTS: 10 (^O00000000012)"),
    ("DEPOSIT PSL = 5; EXAMINE PSL", "PSL: 62914565 (^X03C00005) nZvC"),
    ("EVALUATE .SLOTS, %HEX 1F", "10 (^X0000000A)\n31 (^X0000001F)"),
    ("SET RADIX HEX; EVALUATE 10+%DEC 10", "26 (^X0000001A)"),
    ("SET RADIX/OUTPUT OCTAL; EVALUATE 10", "10 (^O00000000012)"),
    ("SET RADIX BINARY; CANCEL RADIX/OUTPUT; SHOW RADIX",
     "input radix: binary\noutput radix: hexadecimal"),
    ("TYPE 3:4", "     3  LIMIT = 9\n     4  TEXT:   .ASCII  /abcde/"),
    ("TYPE COUNTING\\3; TYPE", "     3  LIMIT = 9\n     4  TEXT:   .ASCII  /abcde/"),
    ("EXAMINE/SOURCE .PC", ">    8          CLRL    R2"),
    ("SHOW SYMBOL/ADDRESS LI%IT", "constant COUNTING\\LIMIT: ^X00000009"),
    ("SET MODULE/ALL; SET LANGUAGE MACRO; SHOW MODULE", f"{'COUNTING':31} V2"),
    ("! a comment; with a semicolon\nE SUM", "SUM: 0 (^X0000)"),
])
def test_examining(command, wanted):
    assert debug(command) == wanted + "\n"


def test_instructions():
    def mnemonics(command):
        return re.findall(r"^[> ] \w{8}  \S+ +(\w+)", debug(command), re.MULTILINE)

    assert mnemonics("EXAMINE/INSTRUCTION .PC") == ["CLRL"]
    assert mnemonics("EXAMINE/INSTRUCTION AGAIN:%LINE 11") == ["ADDW2", "AOBLSS", "PUSHL"]
    assert mnemonics("examine/i 9 2") == ["ADDW2", "AOBLSS"]


def test_show_calls_takes_a_count():
    text = debug("SET BREAK INNER; GO", "SHOW CALLS 1")
    assert re.findall(r"^COUNTING +(\w+)", text, re.MULTILINE) == ["INNER"]


def test_a_mistake_cancels_the_rest_of_its_line():
    assert debug("E NOTHING; E SUM", "E SLOTS", status=1).startswith("SLOTS: 10")


@pytest.mark.parametrize("before", ["GO", "GO; GO", "GO; GO; GO"])
def test_restarting_keeps_the_points_and_renews_the_memory(before):
    text = debug("SET BREAK/AFTER:9 AGAIN", "SET WATCH SUM WHEN (SUM EQL 21)", before, "RERUN",
                 "E SUM", "GO", "GO", "E R2").split("Stopped at MAIN")[1]
    assert re.findall(r"^SUM: \d+|became \d+|Breakpoint 1|R2: \d+", text, re.MULTILINE) == [
        "SUM: 0", "became 21", "Breakpoint 1", "R2: 8"]


def test_a_break_on_conditions_comes_before_the_handlers():
    source = program("MOVAB 10$, (FP)\nPUSHL #RMS$_EOF\nCALLS #1, G^LIB$SIGNAL\nMOVL R5, R0\nRET\n"
                     "10$: .WORD 0\nMOVL #1, R5\nMOVL #1, R0\nRET")
    text = debug("SET BREAK/EXCEPTION", "GO", "E R5", "GO", source=source)
    assert "Signalled RMS$_EOF at P, p.mar:4\n" in text and "R5: 0 " in text
    assert text.endswith("The program has ended with SS$_NORMAL\n")


SIGNALS_DEBUG = """MOVAB G^LIB$SIG_TO_RET, (FP)
PUSHAB 10$
PUSHL #1
PUSHL #SS$_DEBUG
CALLS #3, G^LIB$SIGNAL
MOVL #SS$_WASSET, R0
RET
10$: .ASCIC /EVALUATE 42/"""


def test_signalling_ss_debug_stops_and_runs_its_commands():
    assert debug("GO", "STEP", "GO", source=program(SIGNALS_DEBUG)).splitlines() == [
        "Signalled SS$_DEBUG at P, p.mar:6", ">    6  CALLS #3, G^LIB$SIGNAL", "42 (^X0000002A)",
        "Stopped at P, p.mar:7", ">    7  MOVL #SS$_WASSET, R0",
        "The program has ended with SS$_WASSET"]


def test_without_the_debugger_ss_debug_goes_on():
    done = macro32("run", program(SIGNALS_DEBUG.split("\n", 1)[1]))
    assert "under 'macro32 debug' it would stop here" in done.stderr
