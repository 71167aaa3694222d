"""The debugger on a program that uses a shareable image and the run-time routines."""
import shutil

import pytest

from harness import ROOT, macro32


@pytest.fixture(params=["macro32", "vms"])
def debug(request):
    shutil.copytree(ROOT / "examples/shareable", ".", dirs_exist_ok=True)
    macro32("link", "--shareable", "sums.mar", "sums.opt")
    macro32("link", f"--format={request.param}", "squares.mar", "sums.exe")

    def run(*commands, status=0):
        done = macro32("debug", "squares.exe", "sums.exe", stdin="\n".join(commands) + "\n",
                       status=status)
        return done.stdout + done.stderr
    return run


def test_a_shareable_image_has_symbols_and_lines(debug):
    said = debug("break/after:3 sums_add", "go", "examine total", "delete", "break sums:36",
                 "restart", "go", "examine sums\\total")
    assert "Breakpoint 1 at SUMS_ADD, sums.mar:28\n>   28          ADDL2" in said
    assert f"TOTAL: {10 * 10 + 9 * 9} " in said
    assert "Breakpoint 2 at SUMS_SHOW, sums.mar:36\n" in said and "TOTAL: 385 " in said


def test_its_symbols_are_known_after_the_end(debug):
    assert "TOTAL: 385 " in debug("go", "examine total")


def test_a_breakpoint_on_a_service_or_a_library_routine(debug):
    said = debug("break sys$fao, LIB$PUT_OUTPUT", "go", "examine 16(ap)", "finish", "go",
                 "examine/string @4(ap)")
    assert "Breakpoint 1 in SYS$FAO, called at SUMS_SHOW, sums.mar:34\n" in said
    assert ": 385 " in said and "Stopped at SUMS_SHOW, sums.mar:35\n" in said
    assert "Breakpoint 2 in LIB$PUT_OUTPUT, called at SUMS_SHOW, sums.mar:36\n" in said
    assert ': "The total is 385"\n' in said


def test_what_a_built_in_routine_lacks_is_said(debug):
    said = debug("break lib$get_input", "disassemble sys$fao", status=1)
    assert "the program does not refer to lib$get_input" in said
    assert "SYS$FAO is built in, and has no VAX code" in said
