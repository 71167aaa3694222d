"""macro32 debug, driven through a pipe and through a terminal."""
import re
import shutil
from pathlib import Path

import pytest

from harness import macro32
from harness.terminal import Terminal

SAMPLE = Path(__file__).parent / "data/sample.mar"
LINES = {match[1]: number for number, line in enumerate(SAMPLE.read_text().splitlines(), 1)
         if (match := re.search(r"; (\w+)$", line))}


def debug(*commands, source=SAMPLE, status=0):
    """The output that follows the first stop."""
    done = macro32("debug", source, stdin="".join(f"{line}\n" for line in commands), status=status)
    return done.stdout.split("\n", 2)[2] + done.stderr


def stops(*commands):
    """The comment of each line at which the sample stops."""
    return re.findall(r"^> +\d+ .*; (\w+)$", debug(*commands), re.MULTILINE)


def program(text):
    Path("p.mar").write_text(f"        .ENTRY P, ^M<>\n{text}\n        .END P\n")
    return "p.mar"


def test_it_starts_at_the_first_instruction():
    assert macro32("debug", SAMPLE).stdout == (
        f"Stopped at START, sample.mar:{LINES['first']}\n"
        f">{LINES['first']:5}          PUSHL   #3                      ; first\n")


@pytest.mark.parametrize("commands, wanted", [
    ("step; step", "call one"),
    ("next; next; next; next; next", "call store branch create connect"),
    ("n 3; s; s; s", "branch add rsb create"),
    ("next 4; step", "create connect"),
    ("SET BREAK DOUBLE; STEP/OVER 2; GO; STEP/RETURN", "store add create"),
    ("step 2; finish", "one store"),
    ("break double; go; finish", "add create"),
    ("break factorial; go; go; go; go", "one one one"),
    ("break factorial; next 2; next", "one"),
    (f"break {LINES['recurse']}; go; delete; next; next", "recurse multiply return"),
    (f"break sample.mar:{LINES['greet']}; continue", "greet"),
    (f"break {LINES['add'] - 1}; run", "add"),
    ("step 2; break 10$; go", "one return"),
    ("break double; break factorial; delete 2; go", "add"),
    (f"break {LINES['call']}; step; go", "call"),
])
def test_where_it_stops(commands, wanted):
    assert stops(*commands.split("; ")) == wanted.split()


def test_next_keeps_to_its_own_level_of_a_recursion():
    assert debug(f"break {LINES['recurse']}", "go", "delete", "next", "x r0", "x 4(ap)").endswith(
        "R0: 2 (^X00000002)\n" + re.search(r"\^X\w+: 3 \(\^X00000003\)\n",
                                           debug("step 2", "x 4(ap)"))[0])


def test_stepi_goes_through_a_macro():
    instructions = re.findall(r"\n> [0-9A-F]{8}  \S+ +(.*)", debug("next 4", "si", "ni"))
    assert [" ".join(text.split()) for text in instructions] == [
        "CALLS #1,@#SYS$CREATE", "PUSHAL OUTRAB"]


def test_a_watch_reports_each_change():
    assert re.findall("Watch .* became .*", debug("watch total", "go", "go", "go")) == [
        "Watch 1 on TOTAL: 0 (^X00000000) became 6 (^X00000006)",
        "Watch 1 on TOTAL: 6 (^X00000006) became 12 (^X0000000C)"]


def test_a_watch_sees_what_a_service_writes():
    assert r'"\x00\x00\x00\x00\x00" became "first"' in debug("watch/ascii buffer 5", "go")


@pytest.mark.parametrize("command, wanted", [
    ("examine table", "TABLE: 10 (^X0000000A)"),
    ("x table+4 2", "TABLE+4: 20 (^X00000014)\nTABLE+8: -30 (^XFFFFFFE2)"),
    ("x half", "HALF: -2 (^XFFFE)"),
    ("x small", "SMALL: -56 (^XC8)"),
    ("x/quad table", "TABLE: 85899345930 (^X000000140000000A)"),
    ("x @pointer", "TABLE+4: 20 (^X00000014)"),
    ("deposit r2 = 2\nx table[r2]", "TABLE+8: -30 (^XFFFFFFE2)"),
    ("x/word table[2]", "TABLE+4: 20 (^X0014)"),
    ("examine/hex %r3", "R3: 0 (^X00000000)"),
    ("examine/ascid hello", r'HELLO: "hello \"you\""'),
    ("evaluate @table+@@pointer", "30 (^X0000001E)"),
    ("help finish", "finish                                run until this routine returns"),
    ("x/address pointer", "POINTER: TABLE+4"),
    ("x/f pi", "PI: 3.14159"),
    ("x/d tenth", "TENTH: -0.1"),
    ("x/g huge", "HUGE: 1.5E+300"),
    ("x/h tiny", "TINY: 0.00125"),
    ("x/packed price", "PRICE: -12345"),
    ("x/packed price 4", "PRICE: -2345"),
    ('deposit text = "12J"\nx/overpunch text 3', "TEXT: -121"),
    ("x/zoned text 2", 'TEXT: "fi" (a numeric string has a wrong digit)'),
    ("deposit half = -1\nx/uword half", "HALF: 65535 (^XFFFF)"),
    ("x/ascii text 3", 'TEXT: "fir"'),
    ("x/asciz text", 'TEXT: "first"'),
    ("x/ascic counted", 'COUNTED: "abc"'),
    ("x/string hello", r'HELLO: "hello \"you\""'),
    ("x hello", r'HELLO: "hello \"you\"" (length 11, type 14, class 1, at HELLO+8)'),
    ("evaluate 1+2*<3-^B1>", "6 (^X00000006)"),
    ("evaluate rms$_eof", "98938 (^X0001827A), the status RMS$_EOF"),
    ("deposit r3 = 0x10\nx r3", "R3: 16 (^X00000010)"),
    ("deposit/d r4 = 250\nx/d r4", "R4: 250.0"),
    ('deposit text = "FI"\nx/asciz text', 'TEXT: "FIrst"'),
    ("deposit half = 7\nx/word half 2", "HALF: 7 (^X0007)\nSMALL: 26312 (^X66C8)"),
])
def test_examining(command, wanted):
    assert debug(command) == wanted + "\n"


def test_control_blocks_are_shown_by_field():
    text = re.sub(" +", " ", debug(f"break {LINES['greet']}", "go", "x outfab", "x outrab",
                                   "x outnam", "x dates"))
    for line in ("OUTFAB: FAB", "FAB$B_FAC <PUT,GET>", "FAB$B_RFM VAR", "FAB$L_NAM OUTNAM",
                 "OUTRAB: RAB", "RAB$L_STS RMS$_EOF (end of file detected)", "RAB$L_FAB OUTFAB",
                 "OUTNAM: NAM", "DATES: XABDAT"):
        assert line + "\n" in text
    assert re.search(r'FAB\$L_FNA \S+ "NOTES.DAT"', text)


def test_backtrace_and_registers():
    text = debug("break factorial", "go", "go", "backtrace", "registers")
    assert re.findall(r"SAMPLE +(\w+) +\w{8}  sample.mar:(\d+)", text) == [
        ("FACTORIAL", str(LINES["one"])), ("FACTORIAL", str(LINES["recurse"])),
        ("START", str(LINES["call"]))]
    assert "R0  00000001" in text and "PSL 03C0" in text


def test_list_and_disassemble():
    numbers = re.findall(r"^[> ] *(\d+)", debug("list double", "list"), re.MULTILINE)
    assert numbers == [str(number) for number in range(LINES["add"] - 5, LINES["return"] + 2)]
    assert [line.split()[1:] for line in debug("disassemble double 3").splitlines()] == [
        ["DOUBLE", "ADDL2", "TOTAL,TOTAL"], ["DOUBLE+11", "RSB"], ["FACTORIAL", ".ENTRY"],
        ["FACTORIAL+2", "MOVL", "#1,R0"]]


def test_it_stops_at_an_unhandled_condition():
    source = program("MOVL #7, R5\nCLRL @#4\nRET")
    text = debug("go", "x r5", "go", source=source, status=1)
    assert "Unhandled SS$_ACCVIO at P, p.mar:3\n>    3  CLRL @#4\nR5: 7 (^X00000007)\n" in text
    assert "The program has ended with SS$_ACCVIO" in text


def test_a_signal_is_shown_where_it_was_raised():
    source = program("PUSHL #RMS$_FNF\nCALLS #1, G^LIB$STOP\nRET")
    assert "Unhandled RMS$_FNF at P, p.mar:3\n" in debug("go", source=source)


def test_memory_can_be_examined_after_the_end():
    assert debug("go", "x total", "step", status=1) == (
        'hello "you"\nThe program has ended with SS$_NORMAL\nTOTAL: 12 (^X0000000C)\n'
        "macro32: error: the program has ended\n")


def test_quitting_closes_the_files():
    debug(f"break {LINES['greet']}", "go", "quit")
    assert Path("notes.dat").read_text() == "first\n"


def test_the_program_shares_standard_input():
    source = program("PUSHAQ LINE\nCALLS #1, G^LIB$GET_INPUT\nRET\nLINE: .ASCID /..../")
    assert debug("next 2", "text", "x/string line", source=source).endswith('LINE: "text"\n')
    Path("script").write_text("; a comment\r\ngo\r\nx/string line\r\n")
    assert macro32("debug", "-x", "script", source, stdin="more\n").stdout.endswith('"more"\n')


def test_an_image_finds_its_source():
    macro32("link", SAMPLE, "-o", "sample.exe")
    assert "PUSHL   #3\n" in macro32("debug", "sample.exe").stdout
    assert "; first\n" in macro32("debug", "sample.exe", "--sources", SAMPLE.parent).stdout
    shutil.copy(SAMPLE, ".")
    assert "; first\n" in macro32("debug", "sample.exe").stdout


@pytest.mark.parametrize("command, wanted", [
    ("examin3 total", "did you mean 'examine'"),
    ("x totel", "did you mean TOTAL"),
    ("x/bogus total", "unknown type 'bogus'"),
    ("x 0", "cannot be read"),
    ("x @0", "cannot be read"),
    ("x/h pc", "past the PC"),
    ("x total 0", "from 1 to"),
    ("x " + "<" * 1000, "nested"),
    ("evaluate 1/0", "division by zero"),
    ("evaluate 4294967296", "32-bit"),
    ("break 9999", "no code from line 9999"),
    ("break other.mar:3", "no source other.mar"),
    ("break ^X10", "no code at"),
    ("watch/h pc", "past the PC"),
    ("delete 4", "no breakpoint or watch 4"),
    ("deposit start = 1", "cannot be written"),
    ("x r3:r0", "must go upwards"),
    ("x r0:total", "must go upwards"),
    ("x/long:4 total", "takes no value"),
    ("finish now", "unexpected 'now'"),
    ("set mode screen", "unknown command 'set mode'"),
    ("set radix roman", "does not take 'roman'"),
    ("set language pascal", "only language is MACRO"),
    ("set module other", "no module other"),
    ("show symbol z*", "no symbol z*"),
    ("type 9999", "no line 9999"),
    ("break/after double", "needs a count"),
    ("break/often double", "does not take 'often'"),
    ("break double when (r1 eql", "a ')' is missing"),
    ("break double when (totel eql 1)", "did you mean TOTAL"),
    ("break double when (r1 r2)", "unexpected 'r2'"),
    ("break double when (" + "(" * 500 + "1" + ")" * 501, "nested"),
    ("cancel break double", "none is set there"),
    ("cancel watch", "/all is missing"),
])
def test_a_mistake_is_named_and_the_next_command_works(command, wanted):
    text = debug(command, "x half", status=1)
    assert wanted in text and "HALF: -2" in text


def test_editing_history_and_control_c_on_a_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "dumb")
    source = program("PUSHAQ TEXT\nCALLS #1, G^LIB$PUT_OUTPUT\n10$: BRB 10$\nTEXT: .ASCID /busy/")
    with Terminal("debug", source) as terminal:
        terminal.answer("DBG> ", "eval 4x\x7f2\n")
        terminal.wait_for("42 (")
        terminal.answer("DBG> ", "\x101\n")
        terminal.wait_for("421 (")
        terminal.answer("DBG> ", "abandoned")
        terminal.answer("abandoned", "\x03")
        terminal.answer("DBG> ", "go\n")
        terminal.answer("busy", "\x03")
        terminal.wait_for("Interrupted at P")
        terminal.answer("DBG> ", "\x04")
        terminal.finish()


def test_a_missing_line_editor_is_named_and_a_pipe_needs_none(monkeypatch):
    for name in "libedit.so.0", "libedit.so.2":
        Path(name).touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(Path.cwd()))
    source = program("NOP")
    with Terminal("debug", source) as terminal:
        terminal.wait_for("the debugger needs libedit.so.2")
        terminal.finish()
    assert "42 (" in macro32("debug", source, stdin="eval 42\n").stdout


def test_control_c_is_not_lost_while_a_key_is_echoed(monkeypatch):
    monkeypatch.setenv("TERM", "dumb")
    with Terminal("debug", program("NOP")) as terminal:
        for _ in range(300):
            terminal.answer("DBG> ", "abandoned")
            terminal.answer("abandoned", "\x03")
        terminal.answer("DBG> ", "\x04")
        terminal.finish()
