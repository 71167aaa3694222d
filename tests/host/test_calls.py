"""C and Fortran programs that call MACRO-32 routines."""
import re
import signal
import subprocess
from pathlib import Path

import pytest

from harness import execute
from harness.host import (DATA, built, cases_of, compile_program, installed_macro32, needs_x86_64,
                          skip_if_sanitized)

pytestmark = needs_x86_64


def c_program(*options):
    return built("calls.c", *options, "-lm", modules=("routines", "second"))


def fortran_program():
    return built("calls.f", "-fdec", "-fno-align-commons", modules=("fortran:routines",))


def together(*command, status=0):
    """Standard output and error, as they arrive in one file."""
    return execute("sh", "-c", '"$@" >both 2>&1; status=$?; cat both; exit $status', "sh", *command,
                   status=status).stdout


@pytest.mark.parametrize("optimization", ["-O0", "-O2"])
@pytest.mark.parametrize("case", cases_of("calls.c"))
def test_from_c(case, optimization):
    if case.startswith("malloc"):
        skip_if_sanitized()
    done = execute(c_program(optimization), case)
    assert done.stdout + done.stderr == ""


@pytest.mark.parametrize("case", ["routines", "heap", "implicit", "included"])
def test_from_fortran(case):
    if case == "heap":
        skip_if_sanitized()
    assert together(fortran_program(), case) == "done\n"


def test_fortran_passes_text_among_fao_values_by_a_line_of_its_own():
    Path("fao.def").write_text(
        "SYS$FAO=FAO_NAME control:string length:>word result:>string number name:string\n"
        "LIB$SIGNAL=SIGNAL_NAME condition count name:string\n")
    Path("m.f").write_text("""\
      CHARACTER*20 TEXT
      INTEGER*2 LENGTH
      CALL FAO_NAME('!UL !AS', LENGTH, TEXT, %VAL(12), 'bolts')
      PRINT '(A)', TEXT(:LENGTH)
      CALL SIGNAL_NAME(%VAL(INT(Z'31098')), %VAL(1), 'parts')
      END
""")
    installed_macro32("link", "--host", "fao.def", "-o", "fao.o")
    assert re.match(r"12 bolts\n%\S+ error opening parts as input",
                    together(compile_program("m.f", "fao.o")))


def test_rms_from_fortran():
    execute(fortran_program(), "rms")
    assert Path("out.dat").read_text() == "hello\n"


def test_fortran_must_not_leave_the_count_to_a_guess():
    output = together(fortran_program(), "uncounted", status=1)
    assert "LIB$INIT_TIMER has optional arguments" in output


def test_junk_for_an_optional_argument_gets_advice():
    output = together(c_program("-O0"), "ends_with_junk_for_an_optional_argument", status=1)
    assert "0x7f0012345678, which does not fit" in output and "pass 0 or %VAL(0)" in output


def test_output_stays_in_order():
    assert together(c_program("-O0"), "ends_with_output_in_order") == \
        "C 0\nVAX\nC 1\nVAX\n%SYSTEM-I-BADPARAM, bad parameter value\nlast\n"
    assert together(fortran_program(), "order") == \
        "Fortran 1\nVAX 2\nFortran 3\nVAX 4\nFortran 5\nFortran 6\nVAX 7\nexit handler: 00000001\n"
    assert Path("unit.txt").read_text() == "kept\n"


@pytest.mark.parametrize("case, status, output", [
    ("by_return", 0, "atexit\nexit handler: 00000001\n"),
    ("by_exit", 7, "atexit\nexit handler: 1000002C\n"),
    ("by_sys_exit", 1, "exit handler: 00000014\n%SYSTEM-F-BADPARAM, bad parameter value\natexit\n"),
    ("after_a_fork", 0, "atexit\natexit\nexit handler: 00000001\n"),
])
def test_endings(case, status, output):
    assert together(c_program("-O0"), f"ends_{case}", status=status) == "ready\n" + output
    assert Path("kept.dat").read_text() == "abc\n"


def line_of(label):
    lines = (DATA / "routines.mar").read_text().splitlines()
    return next(number for number, line in enumerate(lines, 1) if label in line)


def test_a_fault_has_a_traceback_through_both_sides():
    lines = together(c_program("-O0"), "ends_by_a_fault", status=1).splitlines()
    assert lines[1].startswith("%SYSTEM-F-ACCVIO") and "address=50000000" in lines[1]
    assert [re.sub(r" [0-9A-F]{8} ", "", line).split() for line in lines[4:]] == [
        ["ROUTINES", "READ_AT", f"routines.mar:{line_of('READ_AT') + 1}"],
        "(a host routine)".split(),
        ["ROUTINES", "APPLY_RAW", f"routines.mar:{line_of('APPLY_RAW') + 3}"],
        "(the host's main program)".split(),
        ["exit", "handler:", "1000000C"], ["atexit"]]
    assert Path("kept.dat").read_text() == "abc\n"


@pytest.mark.parametrize("doing, number", [
    ("computing", signal.SIGINT), ("reading", signal.SIGTERM), ("spinning", signal.SIGHUP),
    ("printing", signal.SIGTERM), ("printing", signal.SIGPIPE)])
def test_a_signal_closes_the_files(doing, number):
    with subprocess.Popen([c_program("-O0"), "ends_by_a_signal", doing], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        assert process.stdout.readline() == b"ready\n"
        if number == signal.SIGPIPE:
            process.stdout.close()
        else:
            process.send_signal(number)
        try:
            assert process.wait(60) == -number
        finally:
            process.kill()
    assert Path("kept.dat").read_text() == "abc\n"


@pytest.mark.parametrize("case, message", [
    ("with_a_high_address", r"KEEP: where is 0x7\w{11}, which does not fit in the VAX's 32 bits"),
    ("with_a_high_string", r"SAY: text is 0x7\w{11}, which does not fit"),
    ("with_a_high_optional_value", r"COUNTED: third is 0x7\w{11}, which does not fit"),
    ("with_a_number_too_large", "BITS_OF_D: x is too large for D floating"),
    ("with_an_infinity_in_an_array", "%SYSTEM-F-ROPRAND"),
    ("with_an_array_too_long", r"ADD_F: the \d+ bytes of a, at 0x\w+, cannot all be read"),
    ("with_endless_recursion", "nested more than 1000 deep"),
    ("with_a_second_thread", "TWICE was called from a second thread"),
    ("with_a_call_from_a_signal_handler", "TWICE was called from a signal handler"),
    ("when_a_handler_has_gone_with_its_function", "%SYSTEM-F-BADPARAM"),
])
def test_mistakes(case, message):
    assert re.search(message, execute(c_program("-O0"), f"ends_{case}", status=1).stderr)


def link_module(source, interface):
    Path("m.mar").write_text(source)
    Path("m.def").write_text(interface)
    installed_macro32("link", "--host", "m.def", "m.mar")


def test_initialization_and_large_static_data():
    """With 1.2 GB of arrays most positions of the break leave no room."""
    skip_if_sanitized()
    link_module("""
        .PSECT  LIB$INITIALIZE, NOEXE, NOWRT, GBL, LONG
        .ADDRESS FIRST
        .PSECT  CODE
VALUE:  .LONG   0
        .ENTRY  FIRST, ^M<>
        MOVL    #9, VALUE
        RET
        .ENTRY  FETCH, ^M<>
        MOVL    VALUE, @4(AP)
        RET
        .END""", "FETCH place:>long")
    Path("m.c").write_text("""#include <stdlib.h>
        int fetch(int *), large[300000000];
        int main(void) {
            int *last = &large[299999999], *more = malloc(100000000);
            return fetch(last), fetch(more + 24999999), *last + more[24999999];
        }""")
    program = compile_program("m.c", "m.o")
    for _ in range(4):
        execute(program, status=18)


def test_a_common_block_too_far_for_a_word_displacement():
    link_module("""
        .PSECT  NEAR, OVR, GBL
THERE:  .BLKL   1
        .PSECT  NEARBY
        .ENTRY  GO, ^M<>
        INCL    W^THERE
        RET
        .END""", "GO")
    Path("m.c").write_text("int near_ = 1, gap[100000] = {1}; int main(void) { return 0; }")
    assert "m.mar:6: a COMMON block is" in execute(compile_program("m.c", "m.o"), status=1).stderr


def test_a_common_block_that_the_host_makes_too_small():
    link_module(".PSECT BLOCK, OVR, GBL\n.BLKL 2\n.END", "")
    Path("m.c").write_text("int block_ = 1; int main(void) { return 0; }")
    assert "defines the COMMON block BLOCK with 4 bytes, and the VAX needs 8" in \
        execute(compile_program("m.c", "m.o"), status=1).stderr


def test_a_nested_function_is_called_back():
    link_module(".ENTRY GO, ^M<>\nCALLS #0, @4(AP)\nRET\nLIMIT == 3\n.END", "GO function:routine")
    Path("m.c").write_text("""extern char LIMIT[]; int go(int (*)(void));
        int main(int count, char **words) { int inner(void) { return count + (long)LIMIT; }
                                            return go(inner); }""")
    execute(compile_program("m.c", "m.o"), status=4)


def test_a_call_before_main():
    link_module(".ENTRY GO, ^M<>\nRET\n.END", "GO")
    Path("m.c").write_text("""int go(void);
        __attribute__((constructor)) static void early(void) { go(); }
        int main(void) { return 0; }""")
    assert "GO was called before main" in execute(compile_program("m.c", "m.o"), status=1).stderr
