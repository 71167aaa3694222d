"""A source gives the same object however it has travelled."""
import os
import struct
from pathlib import Path

import pytest

from harness import macro32

CLEAN = """\
\t.TITLE\tTRAVEL
; Caf\xe9 cr\xe8me

\t.MACRO\tSAY WHAT
\t.ASCID\t/123/ -
\t\t<WHAT>
\t.ENDM
TEXT:\tSAY\t^A/!/
\t.ENTRY\tSTART,^M<R2>
\tPUSHAQ\tTEXT
\tCALLS\t#1,G^LIB$PUT_OUTPUT
\tRET
\t.END\tSTART
"""


def counted_records(text, control=lambda number: b""):
    records = [control(number) + line.encode("latin-1")
               for number, line in enumerate(text.splitlines(), 1)]
    return b"".join(struct.pack("<H", len(r)) + r + b"\0" * (len(r) % 2) for r in records)


def cards(text, sequence=lambda number: ""):
    return "".join(f"{line.expandtabs():72}{sequence(number):>8}"
                   for number, line in enumerate(text.splitlines(), 1)).encode("latin-1")


LATIN1 = CLEAN.encode("latin-1")
DOS = CLEAN.replace("\n", "\r\n")
ARRIVALS = {
    "Latin-1": LATIN1,
    "CR LF": DOS.encode(),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n").encode(),
    "lone CR": CLEAN.replace("\n", "\r").encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": DOS.encode("utf-16"),
    "UTF-16, big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "form feeds": CLEAN.replace("\nTEXT", "\n\fTEXT").replace("\tRET", "\tRET\f").encode(),
    "Ctrl-Z": DOS.encode() + b"\x1a",
    "Ctrl-Z on the last line": LATIN1.rstrip() + b"\x1a",
    "NUL padding": LATIN1.ljust(1024, b"\0"),
    "counted records": counted_records(CLEAN),
    "counted records in a block": (counted_records(CLEAN) + b"\xff\xff").ljust(512, b"\0"),
    "VFC records from DCL": counted_records(CLEAN, lambda number: b"\x01\x8d"),
    "VFC records with no carriage control": counted_records(CLEAN, lambda number: b"\0\0"),
    "VFC records with line numbers":
        counted_records(CLEAN, lambda number: struct.pack("<H", 1000 * number)).ljust(512, b"\0"),
    "cards": cards(CLEAN),
    "cards in blocks": cards(CLEAN).ljust(1536, b"\0"),
    "numbered cards": cards(CLEAN, lambda number: f"TRAV{10 * number:04}"),
    "lower case": CLEAN.lower().encode(),
    "no last newline": LATIN1.rstrip(),
}


def object_of(source, name="a.mar", operand="a.mar"):
    Path(name).write_bytes(source)
    done = macro32("asm", operand, "-o", "-", env={**os.environ, "SOURCE_DATE_EPOCH": "0"})
    assert done.stderr == "" and "LIB$PUT_OUTPUT" in done.stdout
    return done.stdout


@pytest.mark.parametrize("arrival", ARRIVALS)
def test_the_object_is_that_of_the_clean_source(arrival):
    assert object_of(ARRIVALS[arrival]) == object_of(CLEAN.encode())


def test_vfc_records_that_start_as_an_object_does_are_run_as_a_source():
    Path("a.mar").write_bytes(counted_records("; a first line as long as a header\n" + CLEAN,
                                              lambda number: b"\0\0"))
    assert macro32("run", "a.mar").stdout == "123!\n"


def test_multinational_bytes_in_a_string_are_kept():
    assert "\xe9\xd7\xa8" in object_of(LATIN1.replace(b"123", b"\xe9\xd7\xa8"))


@pytest.mark.parametrize("operand", ["PROG.MAR;12", "prog.mar", "PROG"])
def test_a_name_from_vms(operand):
    Path("PROG.MAR;12").write_bytes(LATIN1)
    macro32("asm", operand)
    assert sorted(os.listdir()) == ["PROG.MAR;12", "prog.obj"]


def test_a_missing_end_is_a_warning():
    Path("a.mar").write_text("\tNOP\n")
    assert "warning: the source ends without .END" in macro32("asm", "a.mar").stderr
    assert Path("a.obj").exists()


def test_a_binary_file_is_refused():
    Path("a.mar").write_bytes(bytes(range(32)) * 40)
    assert "a.mar: error: this is not a text file" in macro32("asm", "a.mar", status=1).stderr


def test_one_long_line_is_not_taken_for_cards():
    Path("a.mar").write_text(f".ASCII /{'x' * 151}/")
    macro32("asm", "a.mar")
    assert b"x" * 100 in Path("a.obj").read_bytes()
