"""link --format=vms lays an image out as DEC's linker does.

The expected numbers are those of images that DEC's linker made of programs of the same shape:
put.exe of tucats/evax, the ANALYZE/IMAGE report addr.ani of tucats/govax, and the map of
tkurtbond/VTIL.
"""
import os
import struct
from pathlib import Path

import pytest

from harness import macro32
from images.formats import field, program, sections, shareable, source, vms_program

STACK = (20, 0x7FFFD800, 0xFD00008C, None)
LIBRTL = (264, 0, 0x03000021, 0, 0x0100000E, b"LIBRTL_001")


def linked(*arguments):
    return Path(vms_program(*arguments)).read_bytes()


def test_the_header():
    data = linked("\tSAY hello")
    assert field(data, "6H", 0) == (176, 48, 68, 96, 0, 0)
    assert data[12:28] == b"0205\1\1\0\0" + b"\xFF" * 8
    assert field(data, "I", 32) == (0x010000A8,)
    assert field(data, "I", 36)[0] == field(data, "Q", 152)[0] >> 16 & 0xFFFFFFFF
    assert field(data, "3I", 48) == (0x7FFEDF68, 0x400, 0)
    assert data[96:101] == b"\4MAIN" and data[510:512] == b"\xFF\xFF" and len(data) % 512 == 0


def test_a_general_operand_goes_through_a_cell_and_an_address_is_fixed_in_place():
    data = linked("\tCALLS #1, G^LIB$PUT_OUTPUT\n\tCALLS #0, G^SYS$EXIT",
                  "\t.ADDRESS LIB$PUT_OUTPUT")
    assert sections(data) == [(1, 0x200, 0x8A, 2), (1, 0x400, 0x80, 3), (1, 0x600, 0x40A, 4),
                              STACK, LIBRTL]
    assert field(data, "I", 512) == (0x478,)
    assert data[1026:1040] == struct.pack("<3Bi3BI", 0xFB, 1, 0xFF, 0x648 - 0x409,
                                          0xFB, 0, 0x9F, 0x7FFEDF40)
    fixups = data[1536:2048]
    assert field(fixups, "2I2H5I", 0) == (0, 0, 64, 0, 0x40, 0xDC, 0x50, 0x5C, 2)
    assert field(fixups, "4I", 0x40) == (1, 1, 0x478, 0)
    assert field(fixups, "2I2H", 0x50) == (1, 0x400, 1, 13)
    assert fixups[0x6C] == 64 and fixups[0xB4:0xBB] == b"\6LIBRTL"
    assert field(fixups, "4I", 0xDC) == (1, 1, 0, 0)


@pytest.mark.parametrize("data, expected", [
    (".BLKB 12*512\n.LONG 1", [(12, 0x200, 0x8C, None), (1, 0x1A00, 0x8A, 2)]),
    (".LONG 1\n.BLKB 5*512+508", [(1, 0x200, 0x8A, 2), (5, 0x400, 0x8C, None)]),
    (".LONG 1\n.BLKB 4*512+508", [(5, 0x200, 0x8A, 2)]),
    (".BLKB 4*512\n.LONG 1", [(5, 0x200, 0x8A, 2)]),
    (".BLKL 1", [(1, 0x200, 0x8C, None)]),
])
def test_five_untouched_pages_become_a_demand_zero_section(data, expected):
    assert sections(linked("", data))[:-3] == expected


def test_many_sections_take_a_longer_header():
    data = linked("\tSAY fine\n\tCMPL LAST, #7\n\tBEQL 1$\n\tHALT\n1$:",
                  ".REPEAT 40\n.LONG 1\n.BLKB 7*512\n.ENDR\nLAST: .LONG 7")
    assert data[16] == 3 and len(sections(data)) == 86
    assert macro32("run", "main.exe").stdout == "fine\n"


def test_a_shareable_image_starts_at_zero_and_has_its_version_and_symbols():
    shareable("lib", "\t.PSECT C, PIC, SHR, NOWRT\n\t.ENTRY F, ^M<R2>\n\tRET\n"
              "\t.PSECT D, PIC, NOEXE, NOWRT\n\t.ADDRESS F+2", "GSMATCH=LEQUAL,2,15\nUNIVERSAL=F")
    data = Path("lib.exe").read_bytes()
    assert data[17] == 2 and field(data, "2I", 32) == (0x020000AA, 0x0200000F)
    assert sections(data) == [(1, 0, 0x03000000, 2), (1, 0x200, 0x0400000A, 3),
                              (1, 0x400, 0x0200040A, 4)]
    fixups = data[1536:2048]
    assert field(fixups, "H", 10) == (1,)
    assert field(fixups, "4I", field(fixups, "I", 16)[0]) == (1, 0, 0x200, 0)
    assert field(fixups, "2I2HI2H", field(fixups, "I", 20)[0]) == (2, 0x400, 1, 13, 0x200, 1, 15)
    symbols = data[field(data, "I", 72)[0] * 512 - 512:]
    assert b"\0\0\x83\0\0\0\0\0\x09.$$ABS$$." in symbols
    assert b"\2\0\x0E\0\0\0\0\0\0\4\0\1F" in symbols


def test_options_give_the_name_the_ident_and_the_stack():
    Path("a.opt").write_text('NAME=OTHER\nIDENTIFICATION="V9"\nSTACK=100\n')
    data = linked("", "", "a.opt")
    assert data[96:102] == b"\5OTHER" and data[136:139] == b"\2V9"
    assert sections(data)[-1] == (100, 0x80000000 - 100 * 512, 0xFD00008C, None)


def test_the_same_sources_give_the_same_bytes():
    environment = {**os.environ, "SOURCE_DATE_EPOCH": "1000000000"}
    images = [macro32("link", "--format=vms", program("\tSAY a"), "-o", "-", env=environment).stdout
              for _ in range(2)]
    assert images[0] == images[1] and images[0][12:16] == "0205"


def test_a_routine_with_no_known_place_on_vms_is_named():
    done = macro32("link", "--format=vms", program("\tCALLS #0, G^CMA$TIS_ONCE"), status=1)
    assert "CMA$TIS_ONCE" in done.stderr and "does not know its place" in done.stderr
    assert not Path("main.exe").exists()


@pytest.mark.parametrize("text, options, message", [
    ("F:: .WORD F", "", "an address in a shareable image needs a longword"),
    ("F:: .LONG F*2", "", "can only be added to"),
    ("F:: JMP L^ELSEWHERE", "SYMBOL=ELSEWHERE,4096", "use G^"),
    ("F:: RSB", "BASE=%X1000", "base address is not supported"),
])
def test_what_a_shareable_image_cannot_hold(text, options, message):
    assert message in shareable("lib", text, options, status=1).stderr


def test_a_shareable_image_without_universal_symbols_gets_a_warning():
    assert "UNIVERSAL" in macro32("link", "--shareable", source("lib", "F:: RSB")).stderr


@pytest.mark.parametrize("options", ["--format=elf", "--format=macro32 --shareable",
                                     "--format=vms --host a.def"])
def test_options_that_do_not_go_together(options):
    macro32("link", *options.split(), program(""), status=2)
