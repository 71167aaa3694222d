"""The utility routines, where a test needs files or options from outside the program."""
from pathlib import Path

from harness import CHECK_MACROS, macro32


def run(*lines, options=()):
    Path("p.mar").write_text("\n".join([".ENTRY MAIN, 0", *lines, "MOVL #1, R0", "RET",
                                        ".END MAIN", ""]))
    return macro32("run", f"--library={CHECK_MACROS}", *options, "p.mar")


def test_an_fdl_file_has_a_limit():
    remarks = ("!" * 1023 + "\n") * 1024
    Path("fits.fdl").write_text(remarks)
    Path("long.fdl").write_text(remarks + "FILE\n")
    run('CALL FDL$CREATE, <"fits">, <"a.dat">', "EXPECT_STATUS RMS$_NORMAL",
        'CALL FDL$CREATE, <"long">, <"b.dat">', "BICL2 #7, R0", "EXPECT R0, <#FDL$_OPENFDL&^C7>")


def test_fixed_control_takes_the_control_bytes_from_the_data():
    Path("in.txt").write_text("12abc\n")
    Path("vfc.fdl").write_text("RECORD\nFORMAT vfc\n")
    run('CALL CONV$PASS_FILES, <"in.txt">, <"out.dat">, <"vfc">',
        "PUSHL #1", *["PUSHL #0"] * 11, "PUSHL #1", "PUSHL #CONV$K_FIXED_CONTROL", "MOVL SP, R2",
        "CALL CONV$PASS_OPTIONS, (R2)", "CALL CONV$CONVERT", "EXPECT_STATUS")
    assert Path("out.dat").read_bytes().startswith(b"\x05\x0012abc")


def test_a_file_gets_the_screen_s_texts_without_its_sequences():
    run("CALL LIB$ERASE_PAGE, &1, &1", 'CALL LIB$PUT_SCREEN, <"plain">, &2, &3, &1',
        options=["--define", "SYS$OUTPUT=screen.txt"])
    assert macro32("rms", "type", "screen.txt").stdout == "plain\n"
