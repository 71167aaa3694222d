"""Programs read an indexed file in VMS's own layout, by any key."""
import struct
from pathlib import Path

import pytest

from rms.programs import run
from rmslib.tool import rms, typed
from rmslib.vms_layout import (BLOCK, COMPRESSED, DELETED, DUPLICATES, KEY_COMPRESSION, RRV, Entry,
                               Key, Layout, compress_key, sealed)

# The buckets are in blocks 5 and 4. The fourth record has moved, and the last lacks key 1.
BUCKETS = ([b"aa red", Entry(b"ab old", DELETED), b"ac tan", Entry(control=RRV, address=(4, 1))],
           [Entry(b"ba red", address=(5, 4)), b"bb red", b"ca big", b"d!"])
# As they were written: "bb red" first, then "aa red".
POINTERS = {b"big": [(4, 3)], b"red": [(4, 2), None, (5, 1), (5, 4)], b"tan": [(5, 3)]}
FILES = [(1, 0), (3, 0), (3, COMPRESSED)]


def index_bucket(version, flags, block):
    stored, previous = b"", b""
    for key, pointers in POINTERS.items():
        body = compress_key(key, previous) if flags & KEY_COMPRESSION else key
        for pointer in pointers:
            body += struct.pack("<BHI" if version == 3 else "<BBI", 2 if pointer else 6,
                                *(pointer or (5, 4))[::-1])
        header = b"" if version == 3 else b"\1\1" + bytes(4)
        stored, previous = stored + header + struct.pack("<H", len(body)) + body, key
    header = struct.pack("<2B3HI2B", 7, 1, block, 14 + len(stored), 1, block, 0, 1)
    return (header + stored).ljust(BLOCK - 1, b"\0") + b"\7"


def write(version=3, flags=0, has_index=True):
    keys = [Key([(0, 2)], flags), Key([(3, 3)], DUPLICATES | flags & KEY_COMPRESSION)]
    file = bytearray(Layout(keys, version).file(*BUCKETS))
    block = len(file) // BLOCK + 1
    file[BLOCK + 84:BLOCK + 88] = struct.pack("<I", block)
    file[BLOCK:2 * BLOCK] = sealed(bytes(file[BLOCK:2 * BLOCK]))
    Path("old").write_bytes(file + (index_bucket(version, flags, block) if has_index else b""))


DATA = """
LINE:   .LONG   0, BUFFER
        .MACRO  SHOW STATUS=NORMAL
        DO      GET, STREAM, STATUS
        MOVW    STREAM+RAB$W_RSZ, LINE
        PUSHAQ  LINE
        CALLS   #1, G^LIB$PUT_OUTPUT
        .ENDM
        .MACRO  BY NUMBER, TEXT, OPTIONS=0
        MOVL    #^A/TEXT/, EXPANDED
        MOVL    #OPTIONS, STREAM+RAB$L_ROP
        $RAB_STORE RAB=STREAM, RAC=KEY, KRF=#NUMBER, KBF=EXPANDED, KSZ=#%LENGTH(TEXT)
        .ENDM
        .MACRO  ONWARDS
        $RAB_STORE RAB=STREAM, RAC=SEQ
        .ENDM
"""
OPEN = """
        $FAB_STORE FAB=FILE, FAC=GET, NAM=NAMES
        NAME    FILE, <OLD.>
        DO      OPEN, FILE
        EXPECT  FILE+FAB$B_ORG, #FAB$C_IDX, B
        DO      CONNECT, STREAM
"""


def shown(*lines):
    done = run(OPEN + "\n".join(lines), data=DATA)
    return done.stdout.splitlines(), done.stderr


@pytest.mark.parametrize("version, flags", FILES)
def test_in_the_order_of_each_key(version, flags):
    write(version, flags)
    by_colour = ["ca big", "bb red", "aa red", "ba red", "ac tan"]
    assert shown(*["SHOW"] * 6, "DO GET, STREAM, EOF", "MOVB #1, STREAM+RAB$B_KRF",
                 "DO REWIND, STREAM", *["SHOW"] * 5, "DO GET, STREAM, EOF") == (
        ["aa red", "ac tan", "ba red", "bb red", "ca big", "d!"] + by_colour, "")
    assert typed("old", "--key", "1") == by_colour


@pytest.mark.parametrize("version, flags", FILES)
def test_by_key_and_by_address(version, flags):
    write(version, flags)
    steps = [
        ("BY 0, <bb>", "bb red"), ("BY 0, <b>", "ba red"), ("BY 0, <ab>, RAB$M_KGE", "ac tan"),
        ("BY 0, <b>, RAB$M_KGT", "ca big"), ("BY 1, <sky>, RAB$M_KGE!RAB$M_REV", "bb red"),
        ("ONWARDS", "aa red"), ("BY 1, <red>, RAB$M_KGT!RAB$M_REV", "ca big"),
        ("MOVL #5, STREAM+RAB$W_RFA\nMOVW #4, STREAM+RAB$W_RFA+4\n$RAB_STORE RAB=STREAM, RAC=RFA",
         "ba red"), ("ONWARDS", "bb red")]
    assert shown(*(f"{step}\nSHOW" for step, _ in steps), "BY 0, <ab>", "DO GET, STREAM, RNF",
                 "BY 2, <a>", "DO GET, STREAM, KRF", "DO DELETE, STREAM, FAC",
                 "MOVW #9, STREAM+RAB$W_RFA+4\n$RAB_STORE RAB=STREAM, RAC=RFA",
                 "DO GET, STREAM, RFA")[0] == [record for _, record in steps]


def test_duplicates_and_limits_are_told():
    write()
    shown("BY 1, <red>, RAB$M_CDK", "SHOW OK_DUP", "ONWARDS", "SHOW OK_DUP", "SHOW",
          "MOVL #RAB$M_LIM, STREAM+RAB$L_ROP", "SHOW OK_LIM")


def test_without_its_index_duplicates_come_in_key_0s_order_with_a_warning():
    write(has_index=False)
    records, said = shown("BY 1, <red>", "SHOW", "ONWARDS", "SHOW")
    assert records == ["aa red", "ba red"] and "index of key 1" in said
    assert "index of key 1" in rms("type", "old", "--key", "1").stderr


def test_damage_is_an_error_and_never_the_end_of_the_file():
    write(3, COMPRESSED)
    file = bytearray(Path("old").read_bytes())
    file[3 * BLOCK] ^= 1
    Path("old").write_bytes(file)
    records, said = shown("SHOW", "SHOW", "DO GET, STREAM, CHK", "BY 0, <ca>",
                          "DO GET, STREAM, CHK",
                          "BY 1, <tan>", "DO GET, STREAM, CHK")
    assert records == ["aa red", "ac tan"] and "block 4" in said
