"""The command line of macro32 run, and the ways in which a program ends."""
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest

from harness import CHECK_MACROS, MACRO32, macro32

RUN = ["run", "--library", CHECK_MACROS, "test.mar"]
COPY = """
10$:    CALL    LIB$GET_INPUT, LINE
        BLBC    R0, 20$
        CALL    LIB$PUT_OUTPUT, LINE
        BRB     10$
20$:    EXPECT_STATUS RMS$_EOF"""


def write(body):
    Path("test.mar").write_text(f"""\
LINE:   .LONG   ^X020E0000, 0
        .ENTRY  MAIN, ^M<>
{body}
        MOVL    #1, R0
        RET
        .END    MAIN
""")


def run(body, *options, **expected):
    write(body)
    done = macro32(*RUN, *options, **expected)
    assert not re.search(r"\.mar:[\d:]+ error", done.stderr), done.stderr
    return done


def start(body, *options):
    write(body)
    return subprocess.Popen([MACRO32, *RUN, *options], stdin=subprocess.PIPE,
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


@pytest.mark.parametrize("final, status, message", [
    ("1", 0, ""),
    ("RMS$_NORMAL", 0, ""),
    ("SS$_ABORT", 1, "%SYSTEM-F-ABORT, abort\n"),
    ("SS$_ABORT!^X10000000", 1, ""),
    ("0", 1, "%NONAME-W-NOMSG, Message number 00000000\n"),
])
def test_the_final_status(final, status, message):
    assert run(f"MOVL #{final}, R0\n RET", status=status).stderr == message


def test_the_arguments_follow_two_hyphens():
    done = run("CALL LIB$GET_FOREIGN, LINE\n CALL LIB$PUT_OUTPUT, LINE", "--", "A", "--B", "C")
    assert done.stdout == "A --B C\n"


def test_the_limit_on_instructions_says_where_the_program_was():
    done = run("10$: BRB 10$", "--max-instructions", "1000", status=1)
    assert re.search(r"limit of 1000 instructions\n.*test.mar:3\n", done.stderr, re.DOTALL)
    run("", "--max-instructions", "1000")


@pytest.mark.parametrize("limit", ["0", "-1", "ten", "1x", "", "9" * 30])
def test_a_wrong_limit(limit):
    assert "--max-instructions" in run("", f"--max-instructions={limit}", status=2).stderr


def test_a_folder_to_allow_must_exist():
    assert "--allow absent: No such file" in run("", "--allow", "absent", status=1).stderr


def test_a_program_needs_a_start():
    Path("test.mar").write_text(".LONG 1\n.END\n")
    assert ".END" in macro32(*RUN, status=1).stderr


@pytest.mark.parametrize("use", ["CALLS #0, G^ABSENT", "JSB G^ABSENT", "TSTL G^ABSENT+4"])
def test_an_undefined_symbol_traps_by_name(use):
    done = run(f'CALL LIB$PUT_OUTPUT, <"before">\n {use}', "--allow-undefined", status=1)
    assert done.stdout == "before\n"
    assert "has used ABSENT, which is undefined" in done.stderr


def test_the_stack_grows_for_instructions_and_for_services():
    run("""
        SUBL2   #10000000, SP
        MOVL    #7, (SP)
        MOVL    SP, R2
        $GETTIM_S -20000000(R2)
        EXPECT_STATUS SS$_NORMAL
        EXPECT  (SP), #7""")


def test_endless_recursion_has_a_short_traceback():
    done = run("SUBL2 #300, SP\n CALLS #0, MAIN", status=1)
    assert "the stack, of 64 MB, is full" in done.stderr
    assert re.search(r"^----- \d{6} more$", done.stderr, re.MULTILINE)
    assert len(done.stderr.splitlines()) < 50


@pytest.mark.parametrize("damage", [
    "CLRL SP\n PUSHL R0", "CLRL FP\n RET", "MOVL FP, 12(FP)\n HALT", "MOVL #4, (FP)\n HALT",
    "MOVAB MAIN, (FP)\n HALT", "JMP @#^X7FFE0004", "JMP @#^X7FFE0014",
    "$DCLAST_S 4", "$SETEXV_S #0, MAIN\n HALT",
])
def test_a_damaged_program_ends_with_a_message(damage):
    assert run(f"CLRL R0\n {damage}", status=1).stderr


@pytest.mark.parametrize("code, hint", [
    ("RSB", "ended with RSB"),
    ("NOP", "past the end of its code, after test.mar:2"),
    ("NOP\n.ENTRY NEXT, ^M<>\nRET", "into the entry mask of NEXT"),
])
def test_a_slip_at_the_end_of_a_procedure_gets_a_hint(code, hint):
    Path("test.mar").write_text(f".ENTRY MAIN, ^M<>\n{code}\n.END MAIN\n")
    messages = macro32(*RUN, status=1).stderr
    assert hint in messages and messages.count("macro32:") == 1


@pytest.mark.parametrize("code, hint", [
    ("JSB G^LIB$PUT_OUTPUT", "LIB$PUT_OUTPUT is a procedure: call it with CALLS"),
    ("CALLS #0, G^STR$COPY_DX_R8", "STR$COPY_DX_R8 is a subroutine: call it with JSB"),
])
def test_the_wrong_linkage_gets_a_hint_and_the_line(code, hint):
    Path("test.mar").write_text(f".ENTRY MAIN, ^M<>\nNOP\n{code}\nRET\n.END MAIN\n")
    messages = macro32(*RUN, status=1).stderr
    assert hint in messages and messages.count("test.mar:") == messages.count("test.mar:3") == 1


def test_too_few_arguments_are_reported_with_the_callers_pc():
    assert re.search(r"%MTH-F-WRONUMARG.*\s+user PC 0000", run("CALL MTH$SQRT", status=1).stderr)


def test_lines_may_end_in_any_way():
    assert run(COPY, stdin="one\r\ntwo\n\n\x00\x1a\xff\nlast").stdout == \
        "one\ntwo\n\n\x00\x1a\xff\nlast\n"


def test_the_standard_names_can_lead_to_files():
    Path("in.txt").write_text("one\ntwo\n")
    done = run(COPY, "--define", "SYS$INPUT=./in.txt", "--define", "SYS$OUTPUT=./out.txt")
    assert (done.stdout, Path("out.txt").read_text()) == ("", "one\ntwo\n")


def test_a_program_that_ignores_the_end_of_input_is_ended():
    done = run("10$: CALL LIB$GET_INPUT, LINE\n BRB 10$", status=1)
    assert "standard input has ended" in done.stderr


def test_the_next_reader_of_a_file_gets_the_rest():
    write("CALL LIB$GET_INPUT, LINE")
    Path("in.txt").write_text("one\ntwo\n")
    with open("in.txt", "rb", buffering=0) as file:
        subprocess.run([MACRO32, *RUN], stdin=file, check=True)
        assert file.read() == b"two\n"


def test_output_and_messages_keep_their_order():
    write('CALL LIB$PUT_OUTPUT, <"a">\n CALL LIB$SIGNAL, #1\n CALL LIB$PUT_OUTPUT, <"b">')
    both = subprocess.check_output([MACRO32, *RUN], stderr=subprocess.STDOUT)
    assert both == b"a\n%SYSTEM-S-NORMAL, normal successful completion\nb\n"


def test_a_closed_pipe_ends_quietly():
    with start('10$: CALL LIB$PUT_OUTPUT, <"y">\n BRB 10$') as process:
        assert process.stdout.readline() == b"y\n"
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait() == -signal.SIGPIPE


def test_a_full_disk_is_a_failure():
    write('CALL LIB$PUT_OUTPUT, <"y">')
    with open("/dev/full", "w") as full:
        done = subprocess.run([MACRO32, *RUN], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"No space left" in done.stderr


LEAVE_A_FILE_OPEN = """
        .SAVE_PSECT
        .PSECT  DATA, LONG
FAB:    $FAB    FNM=<OUT.TXT>, RAT=CR
RAB:    $RAB    FAB=FAB, RBF=FAB+FAB$C_BLN+RAB$C_BLN, RSZ=4
        .ASCII  /kept/
READY:  .LONG   1, SS$_NORMAL
        .RESTORE_PSECT
        $CREATE FAB
        $CONNECT RAB
        $PUT    RAB
        $PUTMSG_S READY
"""


@pytest.mark.parametrize("ending, status", [("", 0), ("$EXIT_S #1", 0), ("HALT", 1)])
def test_an_exit_closes_files(ending, status):
    run(LEAVE_A_FILE_OPEN + ending, status=status)
    assert Path("out.txt").read_text() == "kept\n"


def test_output_to_a_closed_stream_does_not_land_in_a_file():
    done = run(LEAVE_A_FILE_OPEN + 'CALL LIB$PUT_OUTPUT, <"stray">\n $PUTMSG_S READY', status=1,
               preexec_fn=lambda: os.close(1))
    assert "cannot write to standard output" in done.stderr
    assert Path("out.txt").read_text() == "kept\n"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("activity", [
    "10$: BRB 10$", "CALL LIB$GET_INPUT, LINE", '10$: CALL LIB$PUT_OUTPUT, <"unread">\n BRB 10$'])
def test_a_signal_closes_files(number, activity):
    with start(LEAVE_A_FILE_OPEN + activity) as process:
        assert b"NORMAL" in process.stderr.readline()
        time.sleep(0.05)
        process.send_signal(number)
        assert process.wait(60) == -number
    assert Path("out.txt").read_text() == "kept\n"


def test_waiting_sleeps():
    hibernate = """
        CALL    LIB$SIGNAL, #1
        PUSHL   #-100
        PUSHL   #0
        MOVL    SP, R2
        $SCHDWK_S DAYTIM=(R2)
        $HIBER_S"""
    with start(hibernate) as process:
        process.stderr.readline()
        status, deadline = Path(f"/proc/{process.pid}/status"), time.monotonic() + 60
        while "sleeping" not in (before := status.read_text()):
            assert time.monotonic() < deadline
        time.sleep(0.2)
        after = status.read_text()
        process.terminate()
    assert re.findall(r"^voluntary.*", before, re.M) == re.findall(r"^voluntary.*", after, re.M)


def test_universal_time_follows_the_hosts_zone():
    # 1970 began 122,192,928,000,000,000 ticks after 15-OCT-1582 (RFC 4122).
    run("""
        CALL    SYS$BINUTC, <"31-DEC-1969 19:00:00.00">, UTC
        EXPECT  UTC, #^X13814000
        EXPECT  UTC+4, #^X01B21DD2
        CALL    SYS$NUMUTC, NUMBERS, UTC
        EXPECT  NUMBERS+6, #19, W
        EXPECT  NUMBERS+24, #-300, W
        CALL    SYS$ASCUTC, LENGTH, RESULT, UTC, #0
        EXPECT_TEXT LENGTH, NUMBERS, <31-DEC-1969 19:00:00.00>
        CALL    SYS$TIMCON, LOCAL, UTC, #0
        CALL    SYS$ASCTIM, LENGTH, RESULT, LOCAL, #1
        EXPECT_TEXT LENGTH, NUMBERS, <19:00:00.00>
        CALL    SYS$GETUTC, UTC
        EXPECT  UTC+14, #^X1ED4, W
        CALL    SYS$TIMCON, LOCAL, UTC, #1
        EXPECT  UTC, #^X13814000
        CALL    SYS$BINUTC, <"0 1:0:0">, UTC
        EXPECT_STATUS SS$_IVTIME
        BRB     DONE
UTC:    .BLKO   1
LOCAL:  .BLKQ   1
RESULT: .LONG   26, NUMBERS
NUMBERS: .BLKW  13
LENGTH: .BLKW   1
DONE:""", env={**os.environ, "TZ": "EST5"})
