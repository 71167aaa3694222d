"""Messages give the place, the line, a caret and the macro calls that led there."""
import os
import re
from pathlib import Path

from harness import macro32


def messages(source):
    Path("a.mar").write_text(source + "\t.END\n", "utf-8")
    done = macro32("asm", "a.mar", status=1)
    assert os.listdir() == ["a.mar"] and done.stdout == ""
    return done.stderr


def test_the_mistakes_of_both_passes_come_in_source_order():
    assert messages("\tBRB\t10$\n\tMOVL\tR0,#1\n  MOLV R0,R1\n") == """\
a.mar:1:6: error: 10$ is not defined in this block, which ends at the next ordinary label or \
.PSECT [UNDEFSYM]
\tBRB\t10$
\t   \t^
a.mar:2:10: error: this operand is written to, so it cannot be a constant [ILLMODE]
\tMOVL\tR0,#1
\t    \t   ^
a.mar:3:3: error: MOLV is not an instruction or a macro; did you mean MOVL? [UNRECSTMT]
  MOLV R0,R1
  ^
"""


def test_the_chain_of_calls():
    assert messages("""\
.MACRO INNER X
 CLRL X
.ENDM
.MACRO OUTER Y
  INNER #Y
.ENDM
   OUTER 5
""") == """\
a.mar:2:7: error: this operand is written to, so it cannot be a constant [ILLMODE]
 CLRL #5
      ^
a.mar:5:3: note: in the expansion of INNER, called here
  INNER #5
  ^
a.mar:7:4: note: in the expansion of OUTER, called here
   OUTER 5
   ^
"""


def test_a_continuation_line_is_named():
    assert messages(" MOVL R0,-\n; between\n   R1+\n").startswith("a.mar:3:6: error:")


def test_a_mistake_inside_a_system_macro_points_first_at_the_call():
    lines = messages(" NOP\n $OPEN FAB=#\n").splitlines()
    assert lines[0].startswith("a.mar:2:2: error:") and lines[1] == " $OPEN FAB=#"
    assert len(lines) == 6
    assert lines[3].endswith("note: in the expansion of the system macro $OPEN")


def test_a_long_chain_is_cut():
    stderr = messages(".MACRO A\n A\n.ENDM\n A\n")
    assert "992 more calls are not shown" in stderr and len(stderr.splitlines()) < 40


def test_characters_from_a_web_page_are_named():
    stderr = messages(" CLRL\u00a0R0\n .ASCID \u201cHi\u201d\n MOVL R0,\u2013(SP)\n")
    assert stderr.count("note: this is not ASCII") == 3


def headings(source):
    return [line for line in messages(source).splitlines() if line.startswith("a.mar:")]


def test_a_slip_in_a_body_is_reported_once():
    calls = "".join(f"COPY R{number}\n" for number in range(12))
    found = headings(f".MACRO COPY FROM\nMOLV FROM,R1\nMOVL FROM,#1\n.ENDM\n{calls}CLRL #2\n")
    assert [line.split(":")[1] for line in found if " error: " in line] == ["2", "3", "17"]
    again = ", ".join(f"a.mar:{line}" for line in range(6, 16))
    assert found[2] == found[5] == f"a.mar: note: the same comes of the calls at {again} and 1 more"


def test_a_slip_in_a_repeat_block_is_reported_once():
    assert len(headings(".REPT 100\nMOLV R0,R1\n.BYTE 300[5]\n.ENDR\n")) == 2


def test_wrong_arguments_are_mistakes_of_their_own():
    found = headings(".MACRO A X\nCLRL X\n.ERROR ;no\n.ENDM\nA #1\nA #2\n.BYTE 300,300\n")
    assert [line.split(":")[1] for line in found] == list("2535263677")


def test_a_missing_library_is_one_mistake():
    assert headings("""\
.LIBRARY /GONE/
.MCALL FIELDS_OF
FIELDS_OF RECORD
.BLKB RECORD_SIZE
FIELDS_OF HEADER
MOLV R0,R1
MOLV R0,R2
CLRL #1
""") == [
        "a.mar:1:11: error: cannot find the macro library GONE [MLBOPNERR]",
        "a.mar:1:11: note: these unknown names may come from it: FIELDS_OF, RECORD_SIZE, MOLV",
        "a.mar:6:1: error: MOLV is not an instruction or a macro; did you mean MOVL? [UNRECSTMT]",
        "a.mar:8:6: error: this operand is written to, so it cannot be a constant [ILLMODE]"]


def test_the_advice_about_an_unclosed_macro_in_a_library_source_leads_to_it():
    Path("mine.mar").write_text(".MACRO OPEN\nNOP\n.END OPEN\n.MACRO SHUT\n.ENDM\n")
    Path("a.mar").write_text("SHUT\n.END\n")
    assert "'macro32 lib create'" in macro32("asm", "a.mar", "--library=mine.mar", status=1).stderr
    assert "mine.mar:1:8: error: the macro OPEN has no .ENDM" in \
        macro32("lib", "create", "mine.mlb", "mine.mar", status=1).stderr


def test_the_helpers_of_system_macros_are_never_suggested():
    assert "$$" not in messages("$FAB\n$XBEGIN\n$XMOVE\n")


def test_each_round_of_a_repeat_block_reports_the_line_of_its_body():
    Path("a.mar").write_text(".IRP N, <1, 256>\n.BYTE N\n.ENDR\n.END\n")
    assert macro32("asm", "a.mar").stderr.startswith("a.mar:2:7: warning: 256")


def test_a_late_value_in_a_message():
    Path("a.mar").write_text(".PRINT N ; a\n.PRINT N-3 ; b\n.PRINT N\nN = 3\n.END\n")
    assert re.findall("info: (.*)", macro32("asm", "a.mar").stderr) == ["3 a", "b", "3"]
