"""macro32 rms on indexed files in VMS's own layout."""
import json
import os
import random
import re
import struct
from pathlib import Path

import pytest

from rms.programs import run
from rmslib.tool import rms
from rmslib.vms_layout import (
    BLOCK, CHANGES, COMPRESSED, DATA_COMPRESSION, DELETED, DUPLICATES, KEY_COMPRESSION, NULL_KEY,
    RRV, Entry, Key, Layout, sealed)

FRUIT = [b"apple   red", b"apricot orange", b"banana  yellow", b"cherry  dark red",
         b"damson  blue", b"fig     green"]
EVEN = [record.ljust(17) for record in FRUIT]
FIXED = "--format=fixed", "--size=17"
STORAGE = [(1, 0), (2, 0), (3, 0), (3, KEY_COMPRESSION), (3, DATA_COMPRESSION), (3, COMPRESSED)]


def layout(flags=0, **options):
    return Layout([Key([(0, 8)], flags)], **options)


def write(contents):
    Path("old").write_bytes(contents)


def in_pairs(records):
    """Three buckets, which a layout with one key puts in blocks 5, 4 and 3."""
    return records[:2], records[2:4], records[4:]


def records_in(output):
    return [bytes.fromhex(line["hex"]) if "hex" in line else line["text"].encode("latin-1")
            for line in map(json.loads, output.split("\n")[:-1])]


def read(name, *options):
    return records_in(rms("type", name, "--as=json", *options).stdout)


def failure(*options):
    """The records that come first, and the message. No command succeeds, or leaves a file."""
    rms("check", "old", *options, status=1)
    rms("convert", "old", "new", *options, status=1)
    assert os.listdir() == ["old"]
    done = rms("type", "old", "--as=json", *options, status=1)
    return records_in(done.stdout), done.stderr


def patched(contents, block, offset, patch):
    at = (block - 1) * BLOCK + offset
    return contents[:at] + patch + contents[at + len(patch):]


def resealed(contents, block, offset, patch):
    changed = patched(contents, block, offset, patch)
    return patched(changed, block, 0, sealed(changed[(block - 1) * BLOCK:]))


def fdl(name, *options):
    return " ".join(rms("info", name, *options).stdout.split("\n\n", 1)[1].split())


@pytest.mark.parametrize("is_fixed", [False, True])
@pytest.mark.parametrize("version, flags", STORAGE)
def test_every_way_of_storing_records(version, flags, is_fixed):
    records, options = (EVEN, FIXED) if is_fixed else (FRUIT, ["--format=variable"])
    forward = Entry(control=RRV, address=(3, 1))
    write(layout(flags, version=version, is_fixed=is_fixed).file(
        [records[0], Entry(records[1], DELETED), forward], [forward], [],
        [Entry(records[2], address=(6, 3)), forward, *records[3:]]))
    expected = records[:1] + records[2:]
    assert read("old", *options) == read("old") == expected
    assert "ok, indexed, 5 " in rms("check", "old", *options).stdout
    addresses = re.findall(r"RFA \D?(\d+), ?(\d+)", rms("type", "old", "--as=hex").stdout)
    assert addresses == [("6", "1"), ("6", "3"), ("3", "3"), ("3", "4"), ("3", "5")]
    rms("convert", "old", "new", *options)
    assert read("new") == expected
    assert ("FORMAT fixed SIZE 17" if is_fixed else "FORMAT variable SIZE 0") in fdl("new")


def test_compression_spelled_out():
    bodies = [b"\3\0AB " b"\2\0x-\5\1\0y\0", b"\0\x08" b"\1\0.\xFF\0\0\4", b"\2\3CD"]
    write(layout(COMPRESSED | DUPLICATES).file([Entry(body=body) for body in bodies]))
    assert read("old") == [b"AB      x------y", b"AB      " + b"." * 260, b"AB CDDDD"]


def test_a_key_may_borrow_from_a_deleted_record():
    write(layout(COMPRESSED).file([b"aaaaaaaa", Entry(b"bcdefgh1 gone", DELETED), b"bcdefgh2!"]))
    assert read("old") == [b"aaaaaaaa", b"bcdefgh2!"]


@pytest.mark.parametrize("seed", range(24))
def test_random_files(seed):
    chance = random.Random(seed)
    version, flags = STORAGE[seed % len(STORAGE)]
    segments = [(at, chance.randint(1, 5)) for at in chance.sample(range(0, 40, 5), seed % 8 + 1)]
    key = Key(segments, flags | DUPLICATES)
    runs = b"".join(chance.choice([b"\0", b"\2", b" ", b"\xFF"]) * chance.choice([1, 2, 9, 300])
                    for _ in range(300))
    starts = chance.choices(range(len(runs) - 700), k=60)
    records = sorted((runs[at:at + chance.randint(40, 700)] for at in starts), key=key.value)
    write(Layout([key], version, bucket_size=9).file(
        *(records[at:at + 5] for at in range(0, 60, 5))))
    rms("convert", "old", "new")
    assert read("old") == read("new") == records


@pytest.mark.parametrize("key_type, values", [
    (0x01, [struct.pack("<h", number) for number in (-300, -1, 2, 256)]),
    (0x24, [struct.pack("<I", number) for number in (2 ** 31, 256, 2, 0)]),
    (0x05, [b"\x12\x3D", b"\x00\x1D", b"\x00\x0C", b"\x10\x0F"]),
    (0x20, [b"zz", b"za", b"az"]),
])
def test_key_0_has_the_order_of_its_type(key_type, values):
    records = [b"<" + value + b">" * extra for extra, value in enumerate(values)]
    write(Layout([Key([(1, len(values[0]))], DATA_COMPRESSION, key_type)]).file(records))
    assert read("old") == records


def test_segments_overlap_only_before_prologue_3():
    key = Key([(0, 4), (2, 4)])
    write(Layout([key], version=1).file(FRUIT))
    assert read("old") == FRUIT
    write(Layout([key], version=3).file(FRUIT))
    records, text = failure()
    assert not records and "block 3: a record has no room for its key" in text


def test_keys_and_areas_are_carried_over():
    colour = Key([(8, 1)], DUPLICATES | CHANGES | NULL_KEY, 0x20, b"COLOUR".ljust(32), ord("y"), 9)
    others = [Key([(size, 1), (0, 8)]) for size in range(1, 7)]
    write(Layout([Key([(0, 8)], COMPRESSED), colour, *others], bucket_size=2,
                 areas=[(0, 7)] + [(1, number) for number in range(1, 10)]).file(FRUIT))
    assert "AREA 9 ALLOCATION 1 BUCKET_SIZE 2 EXTENSION 9" in fdl("old")
    assert "order of the input's key 0" in rms("convert", "old", "new").stderr
    keys = fdl("new").partition("KEY 0")[2]
    assert keys == fdl("old").partition("KEY 0")[2]
    assert ('KEY 1 CHANGES yes DATA_AREA 9 DUPLICATES yes INDEX_AREA 9 LEVEL1_INDEX_AREA 9 '
            'NAME "COLOUR" NULL_KEY yes NULL_VALUE 121 SEG0_LENGTH 1 SEG0_POSITION 8 TYPE dstring '
            'KEY 2') in keys
    assert keys.endswith("KEY 7 CHANGES no DUPLICATES no NULL_KEY no SEG0_LENGTH 1 "
                         "SEG0_POSITION 6 SEG1_LENGTH 8 SEG1_POSITION 0 TYPE string")
    assert read("new", "--key=1") == [FRUIT[number] for number in (0, 1, 5, 3, 4)]
    assert read("old", "--key=1") == read("new", "--key=1")


@pytest.mark.parametrize("buckets", [[], [[]], [[Entry(FRUIT[0], DELETED)]]])
def test_a_file_without_records(buckets):
    write(layout().file(*buckets))
    rms("convert", "old", "new")
    assert "ok, indexed, 0 " in rms("check", "new").stdout


def test_a_record_that_all_but_fills_a_bucket():
    write(layout(version=1, is_fixed=True).file([b"x" * 490]))
    rms("convert", "old", "new", "--format=fixed", "--size=490")
    assert read("new") == [b"x" * 490]


def test_fixed_records_get_the_size_of_the_longest():
    write(layout(COMPRESSED).file(FRUIT))
    rms("convert", "old", "cards", "--to", "fixed", "--pad")
    assert read("cards") == [record.ljust(16) for record in FRUIT]


def test_standard_input():
    contents = layout(COMPRESSED).file(FRUIT).decode("latin-1")
    assert records_in(rms("type", "-", "--as=json", stdin=contents).stdout) == FRUIT


def test_a_program_that_would_write_is_told_to_convert_it():
    write(layout().file(FRUIT))
    done = run("NAME FILE, <OLD.>\nDO OPEN, FILE, SUPPORT\n"
               "$FAB_STORE FAB=FILE, FAC=BIO\nDO OPEN, FILE")
    assert "an indexed file in VMS's own layout" in done.stderr
    assert "'macro32 rms convert OLD NEW'" in done.stderr
    assert "3 undefined" in rms("check", "old", "--format=undefined").stdout


def test_a_file_that_only_resembles_a_prologue_is_sequential():
    for contents in layout(version=4).file(), patched(layout().file(), 1, 300, b"!"), bytes(BLOCK):
        write(contents)
        assert "in doubt, sequential" in rms("check", "old").stdout
        indexed = "FILE; ORGANIZATION indexed; KEY 0; LENGTH 8; POSITION 0"
        assert "block 1: this is not the prologue" in failure("--input-fdl", indexed)[1]


# The record format

def test_fixed_records_are_inferred_only_without_compression():
    write(layout(is_fixed=True).file(EVEN[:1], EVEN[1:]))
    assert "FORMAT fixed SIZE 17" in fdl("old") and not rms("check", "old").stderr
    write(layout(COMPRESSED, is_fixed=True).file(EVEN))
    assert "FORMAT variable" in fdl("old")
    assert "--format fixed --size 17" in rms("convert", "old", "new").stderr
    assert not rms("check", "old", *FIXED).stderr
    write(layout(COMPRESSED).file(FRUIT))
    assert not rms("check", "old").stderr


def test_records_of_one_size_may_or_may_not_have_a_size_word():
    write(layout(DUPLICATES).file(*in_pairs(EVEN)))
    records, message = failure()
    assert not records and "variable records of 17 bytes, and fixed ones of 19" in message
    assert read("old", "--format=variable") == EVEN
    assert read("old", "--format=fixed", "--size=19") == [b"\x11\0" + record for record in EVEN]


def test_one_record_in_each_bucket_proves_no_size():
    write(layout(is_fixed=True).file(*([record] for record in EVEN)))
    records, message = failure()
    assert not records and "perhaps of 17 bytes" in message and "--format fixed" in message
    assert read("old", *FIXED) == EVEN


@pytest.mark.parametrize("sizes", [(9, 9, 9, 9), (9, 12, 9, 12), (9, 10, 30, 30), (9, 12)])
def test_a_damaged_size_word_is_not_taken_for_fixed_records(sizes):
    records = [bytes([65 + number]) * size for number, size in enumerate(sizes)]
    write(patched(layout(DUPLICATES).file(records), 3, 23, b"\xFF"))
    records, message = failure()
    assert not records and "block 3: the bucket is damaged" in message


def test_fdl_states_the_record_attributes():
    write(layout(COMPRESSED, is_fixed=True).file(EVEN))
    record = "RECORD; FORMAT fixed; SIZE 17; CARRIAGE_CONTROL fortran"
    for stated in record, f"FILE; ORGANIZATION indexed; {record}; KEY 0; POSITION 0; LENGTH 8":
        assert "CARRIAGE_CONTROL fortran FORMAT fixed SIZE 17" in fdl("old", "--input-fdl", stated)


@pytest.mark.parametrize("flags, is_fixed, options, message", [
    (0, True, ["--format=variable"], "block 3: a record runs past"),
    (0, True, ["--format=fixed", "--size=16"], "block 3: no record starts"),
    (0, False, FIXED, "block 3: no record starts"),
    (COMPRESSED, True, ["--format=fixed", "--size=18"], "block 3: a record has 17 bytes, not 18"),
    (COMPRESSED, False, ["--format=variable", "--size=9"], "17 bytes, more than 9"),
    (0, True, ["--format=fixed", "--size=7"], "key 0 does not fit in a record of 7 bytes"),
    (0, True, ["--format=vfc"], "FORMAT is fixed or variable"),
])
def test_a_wrong_format_gives_no_record(flags, is_fixed, options, message):
    write(layout(flags, is_fixed=is_fixed).file([record.replace(b" ", b"_") for record in EVEN]))
    records, text = failure(*options)
    assert not records and message in text


# Damage, and what is not implemented

@pytest.mark.parametrize("block, offset, patch, count, message", [
    (4, 511, b"\x08", 2, "block 4: the bucket's first and last bytes differ"),
    (4, 2, b"\x09", 2, "block 4: no bucket starts here"),
    (4, 12, b"\1", 2, "block 4: this is not a data bucket of key 0"),
    (4, 1, b"\1", 2, "block 4: this is not a data bucket of key 0"),
    (4, 4, b"\0\2", 2, "block 4: the bucket's count of used bytes"),
    (4, 4, b"\x0D\0", 2, "block 4: the bucket's count of used bytes"),
    (4, 4, b"\x12\0", 2, "block 4: a record runs past the end"),
    (4, 8, b"\x09", 4, "block 9: the file has only 5 whole blocks"),
    (4, 8, b"\0", 4, "block 4: the link to the next bucket"),
    (4, 8, b"\5", 4, "block 4: the link to the next bucket"),
    (4, 13, b"\1", 4, "block 4: the link to the next bucket"),
    (4, 8, b"\4", 4, "block 4: the chain of buckets runs back to block 4"),
    (4, 14, b"\x83", 2, "block 4: no record starts"),
    (4, 23, b"\x0D", 2, "block 4: no record starts"),
    (4, 25, b"a", 2, "block 4: a record is out of key 0's order"),
    (4, 25, b"apricot ", 2, "block 4: a record is out of key 0's order"),
    (4, 14, b"\x22", 2, "block 4: a record is marked as changed in a recovery unit"),
    (4, 14, b"\x42", 2, "block 4: a record is marked as changed in a recovery unit"),
    (4, 14, b"\x1C", 2, "block 4: reading a deleted RRV without a pointer is not implemented"),
])
def test_a_bad_bucket_ends_the_records(block, offset, patch, count, message):
    write(patched(layout().file(*in_pairs(FRUIT)), block, offset, patch))
    records, text = failure()
    assert records == FRUIT[:count] and f"record {count + 1}: {message}" in text


@pytest.mark.parametrize("body, message", [
    (b"\1", "a record's key"), (b"\2\0z", "a record's key"), (b"\2\7zz", "a record's key"),
    (b"\0\0", "a record's key"), (b"\0\3", "a record's key"),
    (b"\1\0z\1", "a compressed record"), (b"\1\0z\2\0a", "a compressed record"),
    (b"\1\0z\1\0a", "a compressed record"), (b"\1\0z\0\0\1", "a compressed record"),
    (b"\1\0z\1\0a\0", "a record has no room for its key"),
    pytest.param(b"\1\0z" + b"\1\0a\xFF" * 128, "a record has 32776 bytes", id="too long"),
])
def test_bad_compression_is_found_in_its_own_block(body, message):
    first = bytes(range(250)) * 2
    write(Layout([Key([(2, 8)], COMPRESSED)], bucket_size=3).file([first, Entry(body=body)]))
    records, text = failure()
    assert records == [first] and f"block 4: {message}" in text


def test_the_first_key_of_a_bucket_borrows_nothing():
    write(layout(COMPRESSED).file(FRUIT[:2], [Entry(body=b"\1\1z")]))
    records, text = failure()
    assert records == FRUIT[:2] and "block 3: a record's key is damaged" in text


def test_a_record_too_short_for_its_key():
    write(layout(version=1).file(FRUIT + [b"kiwi"]))
    records, text = failure()
    assert records == FRUIT and "block 3: a record has no valid key 0" in text


@pytest.mark.parametrize("block, offset, patch, message", [
    (2, 17, b"\x08", "block 2: key 1 is collated"),
    (2, 17, b"\x09", "block 2: the descriptor of key 1 is damaged"),
    (2, 20, b"\x09", "block 2: the descriptor of key 1 is damaged"),
    (2, 0, b"\2", "block 2: the descriptor of key 2 is damaged"),
    (2, 8, b"\1", "block 1: the prologue describes an impossible key"),
    (1, 4, b"\xF0\1", "block 1: the link to the next key"),
    (1, 84, b"\0", "block 1: key 0 has an index but no first data bucket"),
    (1, 102, b"\x09", "block 9: the file has only 4 whole blocks"),
])
def test_a_bad_descriptor(block, offset, patch, message):
    contents = Layout([Key([(0, 8)]), Key([(8, 3)])]).file(FRUIT)
    write(resealed(contents, block, offset, patch))
    assert message in failure()[1]


def test_a_bad_checksum_and_a_short_copy():
    contents = layout().file(FRUIT)
    write(patched(contents, 2, 100, b"!"))
    assert "block 2: the prologue's checksum is wrong" in failure()[1]
    write(contents[:-1])
    assert "block 3: the file has only 2 whole blocks" in failure()[1]
