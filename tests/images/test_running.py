"""run, debug and dump on an executable image in VMS's format."""
import os
import struct
from pathlib import Path

import pytest

from harness import macro32
from images.formats import changed, field, program, sections, vms_program

HEX = """
        .MACRO  HEX VALUE
        PUSHL   VALUE
        PUSHAQ  LINE
        PUSHL   #0
        PUSHAQ  FORM
        CALLS   #4, G^SYS$FAO
        PUSHAQ  LINE
        CALLS   #1, G^LIB$PUT_OUTPUT
        .ENDM
FORM:   .ASCID  /!XL/
LINE:   .ASCID  /12345678/
"""


def numbers(*arguments):
    return [int(line, 16) for line in macro32("run", *arguments).stdout.split()]


def test_the_main_procedure_gets_six_arguments():
    image = vms_program("HEX (AP)\n HEX @4(AP)\n MOVL 12(AP), R2\n HEX 12(R2)\n HEX 20(AP)", HEX)
    assert numbers(image) == [6, 0x400, int.from_bytes(b"0205", "little"), 0x010000A8]


def test_an_image_without_traceback_and_one_of_format_0204():
    data = Path(vms_program("SAY hello")).read_bytes()
    names = sections(data)[2][3] * 512 - 512 + 0xB4
    older = changed(changed(data, 12, "4s", b"0204"), names, "7s", b"")
    Path("older.exe").write_bytes(changed(older, 48, "2I", field(data, "I", 52)[0], 0))
    assert macro32("run", "older.exe").stdout == "hello\n"


def test_sys_imgsta_calls_the_next_transfer_address():
    image = vms_program("PUSHAL ARRAY\n CALLS #1, G^SYS$IMGSTA",
                        HEX + "ARRAY: .ADDRESS 0, NEXT\n.ENTRY NEXT, 0\n HEX @4(AP)\n"
                        " HEX #NEXT\n RET")
    first, second = numbers(image)
    assert first == second


@pytest.mark.parametrize("kind", ["macro32", "vms"])
def test_initialization_procedures_run_first_and_may_wrap_the_program(kind):
    macro32("link", f"--format={kind}", program("SAY main", """
        .ENTRY  FIRST, 0
        SAY     first
        RET
        .ENTRY  AROUND, 0
        SAY     before
        CALLS   #0, @4(AP)
        SAY     after
        RET
        .PSECT  LIB$INITIALIZE, GBL, NOEXE, NOWRT, LONG
        .ADDRESS FIRST, 0, AROUND"""))
    assert macro32("run", "main.exe").stdout.split() == ["first", "before", "main", "after"]


def test_the_debug_table_serves_tracebacks_and_the_debugger():
    image = vms_program("HERE: CLRL @#0")
    line = Path("main.mar").read_text().splitlines().index("HERE: CLRL @#0") + 1
    trace = macro32("run", image, status=1).stderr.splitlines()[-1].split()
    assert trace == ["MAIN", "START", "00000202", f"main.mar:{line}"]
    assert "HERE: CLRL" in macro32("debug", image, stdin="step\nquit\n", status=None).stdout


def test_read_only_sections_are_protected_after_their_fix_ups():
    image = vms_program("PUSHAQ EMPTY\n CALLS #1, @CELL\n CLRL CELL\n RET\n"
                        "CELL: .ADDRESS LIB$PUT_OUTPUT", "EMPTY: .ASCID //")
    done = macro32("run", image, status=1)
    assert done.stdout == "\n" and "ACCVIO" in done.stderr


def test_a_table_of_a_built_in_library_may_be_indexed():
    assert numbers(vms_program("MOVZBL G^LIB$AB_UPCASE+97, R2\n HEX R2", HEX)) == [ord("A")]


@pytest.mark.parametrize("call, message", [
    ("JSB G^OTS$$CVT_G_T_R8", "OTS$$CVT_G_T_R8, which the built-in LIBRTL lacks; --define LIBRTL="),
    ("CALLS #0, G^SYS$POSIX_SERVICE", "SYS$POSIX_SERVICE, which is not supported"),
])
def test_an_entry_that_is_missing_fails_by_name_when_it_is_called(call, message):
    done = macro32("run", vms_program(f"SAY started\n {call}"), status=1)
    assert done.stdout == "started\n" and message in done.stderr


def test_an_unknown_offset_is_named_too():
    data = Path(vms_program("SAY a")).read_bytes()
    Path("main.exe").write_bytes(changed(data, sections(data)[2][3] * 512 - 512 + 0x48, "I", 0xFF8))
    assert "LIBRTL+^XFF8" in macro32("run", "main.exe", status=1).stderr


def test_sys_cli_gives_the_command_line_and_refuses_what_it_lacks():
    image = vms_program("""
        PUSHAB  BLOCK
        CALLS   #1, @8(AP)
        PUSHAQ  BLOCK+8
        CALLS   #1, G^LIB$PUT_OUTPUT
        MOVZBL  BLOCK+3, R2
        HEX     R2
        CLRB    BLOCK
        PUSHAB  BLOCK
        CALLS   #1, G^SYS$CLI
        SUBL3   #CLI$_INVREQTYP, R0, R2
        HEX     R2""", HEX + "BLOCK: .BYTE 1\n.BLKB 27")
    done = macro32("run", image, "--", "two", "words")
    assert done.stdout.splitlines() == ["two words", "000000FF", "00000000"]
    assert "a request of type 0 is not supported" in done.stderr


GET_NAME = """
        PUSHAW  VALUE
        PUSHAQ  VALUE
        PUSHAQ  NAME
        CALLS   #3, G^CLI$GET_VALUE
        PUSHAQ  VALUE
        CALLS   #1, G^LIB$PUT_OUTPUT"""
NAME = "NAME: .ASCID /NAME/\nVALUE: .ASCID /..........      /\n"


def test_a_command_definition_beside_the_image_parses_its_line():
    Path("greet.cld").write_text("DEFINE VERB GREET\n QUALIFIER NAME, VALUE(REQUIRED)\n")
    image = vms_program(GET_NAME, NAME)
    assert macro32("run", image, "greet.cld", "--", "/na=ada").stdout == "ADA\n"
    assert "%DCL-W-IVQUAL" in macro32("run", image, "greet.cld", "--", "/x", status=1).stderr
    assert "cannot be linked again" in macro32("run", image, "main.mar", status=1).stderr


def test_an_image_parses_and_dispatches_its_own_commands():
    Path("t.cld").write_text("MODULE TABLE\nDEFINE VERB GO\n ROUTINE GO\n QUALIFIER NAME, VALUE\n")
    image = vms_program("PUSHAB TABLE\n PUSHAQ TEXT\n CALLS #2, G^CLI$DCL_PARSE\n"
                        " CALLS #0, G^CLI$DISPATCH",
                        f'{NAME}TEXT: .ASCID "GO/NAME=X"\n.ENTRY GO, 0\n{GET_NAME}\n RET', "t.cld")
    assert macro32("run", image).stdout == "X\n"


def test_dump_lists_what_the_image_needs_and_names_its_calls():
    text = macro32("dump", vms_program("SAY a\n CALLS #0, G^SYS$HIBER")).stdout
    for line in ("Needs LIBRTL, GSMATCH=LEQUAL,1,14 (built in)", "CALLS   #1,@LIB$PUT_OUTPUT",
                 "CALLS   #0,@#SYS$HIBER", "Import LIB$PUT_OUTPUT, at 00000478 in LIBRTL"):
        assert line in text


@pytest.mark.parametrize("change, message", [
    (lambda data: data[:300], "it is cut short"),
    (lambda data: data[:1100], "it is cut short"),
    (lambda data: changed(data, 12, "4s", b"0202"), "not 0204 or 0205"),
    (lambda data: changed(data, 17, "B", 9), "its header is damaged"),
    (lambda data: data[:400] + b"\r\n" * 100 + data[400:], "copied as text"),
    (lambda data: changed(data, 176, "H", 5), "list of sections is damaged"),
    (lambda data: changed(data, 180, "I", 2), "sections overlap"),
    (lambda data: changed(data, 180, "I", 0x400000), "above 512 MiB"),
    (lambda data: changed(data, 1536 + 0x44, "I", 7), "fix-up section is damaged"),
    (lambda data: changed(data, 1536 + 0x40, "I", 9999), "fix-up section is damaged"),
    (lambda data: struct.pack("<I48xI456x", 3, 1), "it is for Alpha"),
    (lambda data: struct.pack("<4s14xH44x", b"\x7FELF", 50), "it is for Itanium"),
    (lambda data: b"\x51\x7E" + bytes(1022), "PDP-11"),
])
def test_a_damaged_or_foreign_image_is_named_as_such(change, message):
    Path("a.exe").write_bytes(change(Path(vms_program("SAY a")).read_bytes()))
    for command in "run", "dump":
        assert message in macro32(command, "a.exe", status=1).stderr


# What DEC C's run-time library asks of the system, when an image has that linked in.

def test_the_thread_services_are_found_by_name():
    names = {name[8:]: name for name in ("CMA$TIS_KEY_CREATE", "CMA$TIS_KEY_GET_CONTEXT",
                                         "CMA$TIS_KEY_SET_CONTEXT", "CMA$TIS_ONCE")}
    finds = "".join(f"PUSHAL {cell}\n PUSHAQ N_{cell}\n PUSHAQ IMAGE\n"
                    " CALLS #3, G^LIB$FIND_IMAGE_SYMBOL\n" for cell in names)
    data = "".join(f"{cell}: .LONG 0\nN_{cell}: .ASCID /{name}/\n" for cell, name in names.items())
    image = vms_program(finds + """
        .REPEAT 2
        PUSHL   #7
        PUSHAB  SET_UP
        PUSHAB  BLOCK
        CALLS   #3, @ONCE
        .ENDR
        PUSHAL  BLOCK+4
        PUSHL   KEY
        CALLS   #2, @KEY_GET_CONTEXT
        HEX     BLOCK+4""", HEX + data + """
IMAGE:  .ASCID  /cma$tis_shr/
BLOCK:  .BLKL   3
KEY:    .LONG   0
        .ENTRY  SET_UP, 0
        HEX     4(AP)
        PUSHAL  KEY
        CALLS   #1, @KEY_CREATE
        PUSHL   #9
        PUSHL   KEY
        CALLS   #2, @KEY_SET_CONTEXT
        RET""")
    assert numbers(image) == [7, 9]


def test_a_file_is_accessed_by_its_id():
    Path("in.txt").write_text("ABCD" * 200)
    image = vms_program("""
        $PARSE  FAB
        $SEARCH FAB
        MOVC3   #6, NAM+NAM$W_FID, FIB+FIB$W_FID
        $ASSIGN_S DISK, CHANNEL
        .REPEAT 2
        $QIOW_S CHAN=CHANNEL, FUNC=#IO$_ACCESS!IO$M_ACCESS, IOSB=IOSB, P1=FIB_D, P5=#LIST
        HEX     R0
        .ENDR
        HEX     RECORD+8
        HEX     DATE+4
        $QIOW_S CHAN=CHANNEL, FUNC=#IO$_READVBLK, P1=RECORD, P2=#4, P3=#2
        HEX     RECORD
        $QIOW_S CHAN=CHANNEL, FUNC=#IO$_DEACCESS
        $ERASE  FAB
        $QIOW_S CHAN=CHANNEL, FUNC=#IO$_ACCESS, IOSB=IOSB, P1=FIB_D
        HEX     IOSB""", HEX + """
        .ALIGN  LONG
FAB:    $FAB    FNM=<IN.TXT>, NAM=NAM
NAM:    $NAM    ESA=NAMES, ESS=100, RSA=NAMES+100, RSS=100
NAMES:  .BLKB   200
DISK:   .ASCID  /SYS$DISK:/
CHANNEL: .LONG  0
IOSB:   .QUAD   0
FIB:    .BLKB   22
FIB_D:  .LONG   22, FIB
LIST:   .WORD   32, ATR$C_RECATTR
        .LONG   RECORD
        .WORD   8, ATR$C_REVDATE
        .LONG   DATE, 0
RECORD: .BLKB   32
DATE:   .QUAD   0""")
    os.utime("in.txt", (0, 0))
    done = macro32("run", image, env={**os.environ, "TZ": "UTC"})
    normal, already_accessed, no_such_file, high_half_of_1970 = 1, 0xA4, 0x910, 0x007C9567
    assert [int(line, 16) for line in done.stdout.split()] == [
        normal, already_accessed, 2 << 16, high_half_of_1970, 0x44434241, no_such_file]


def test_a_line_that_the_program_frames_itself_is_a_line():
    puts = "".join(f"$RAB_STORE RAB, RBF=TEXT+{start}, RSZ=#{size}\n $PUT RAB\n"
                   for start, size in [(0, 3), (0, 3), (1, 1), (0, 3)])
    image = vms_program(f"$CREATE FAB\n $CONNECT RAB\n {puts}",
                        "FAB: $FAB FNM=<SYS$OUTPUT>, RFM=VAR\nRAB: $RAB FAB=FAB\n"
                        "TEXT: .ASCII <10>/a/<13>")
    assert macro32("run", image).stdout == "a\na\na\na\n"
