"""What an object tells the linker beside its code."""
import re
from pathlib import Path

import pytest

from harness import macro32


def dump(source):
    Path("a.mar").write_text(source + "\n.END\n")
    macro32("asm", "a.mar")
    return macro32("dump", "a.obj").stdout


@pytest.mark.parametrize("source, ident", [("", b"0"), (".IDENT", b"0"), (".IDENT /v1/ x", b"V1")])
def test_the_ident(source, ident):
    dump(source)
    assert b"\x06.MAIN." + bytes([len(ident)]) + ident in Path("a.obj").read_bytes()


@pytest.mark.parametrize("before, is_kept", [("", True), ("$CHFDEF", True), (".PSECT CODE", True),
                                             (".PSECT OFFSETS, ABS", False)])
def test_an_unused_external(before, is_kept):
    assert ("WANTED" in dump(f"{before}\n.EXTERNAL WANTED")) == is_kept


def test_an_unused_external_takes_its_module_from_a_library():
    Path("extra.mar").write_text(".TITLE EXTRA\nWANTED:: .LONG 1\n.END\n")
    Path("a.mar").write_text(".EXTERNAL WANTED, NOWHERE\n.ENTRY GO, 0\nRET\n.END GO\n")
    macro32("lib", "create", "x.olb", "extra.mar")
    assert re.search(r"^EXTRA ", macro32("link", "a.mar", "x.olb", "--map=-").stdout, re.M)


@pytest.mark.parametrize("source", [".MACRO M\nNOP\n.END\n", ".MACRO M\nGO: NOP\n.END GO\n;\n",
                                    ".REPEAT 2\nGO: NOP\n.END GO\n;\n"])
def test_the_end_of_the_source_does_not_hide_a_forgotten_endm(source):
    Path("a.mar").write_text(source)
    assert "[UNTERMMAC]" in macro32("asm", "a.mar", status=1).stderr


@pytest.mark.parametrize("source, code", [("NOP", 0), (".BYTE 256", 1)])
def test_the_last_record_tells_of_warnings(source, code):
    dump(source)
    assert Path("a.obj").read_bytes()[-2:] == bytes([3, code])


@pytest.mark.parametrize("directive, is_cut", [(".BYTE", False), (".SIGNED_BYTE", True)])
def test_the_linker_checks_a_signed_field(directive, is_cut):
    Path("a.mar").write_text(f"{directive} SS$_ACCVIO+116\n.ENTRY GO, 0\nRET\n.END GO\n")
    assert ("[TRUNC]" in macro32("link", "a.mar").stderr) == is_cut


def test_a_string_counts_its_bytes_in_brackets():
    dump(".ASCIC /a/<10>/b/\n.ASCID <1><2>")
    assert b"\x03a\nb\x02\x00\x0e\x01" in Path("a.obj").read_bytes()
