"""What the content of a file without attributes is taken for."""
import json
import random
import struct
from pathlib import Path

import pytest

from rmslib.tool import counted, rms

CHANCE = random.Random(14)
SEGMENTS = [b"\3\0" + struct.pack("<2i", 1, 2), b"\1\0" + struct.pack("<i", 3), b"\2\0\4\0\0\0"]
LINES = CHANCE.choices(["TOP:    CLRL    R0", "        MOVAB   TABLE, R1", "        RET"], k=20)


def run(content, *arguments):
    Path("a.dat").write_bytes(content)
    return rms(arguments[0], "a.dat", *arguments[1:])


@pytest.mark.parametrize("records", [
    [b"\0" + CHANCE.randbytes(CHANCE.randrange(4, 90)) for _ in range(200)],
    [b"\0" + CHANCE.randbytes(CHANCE.randrange(4, 900)) for _ in range(300)],
    SEGMENTS,
], ids=["short", "beyond the sample", "segments"])
def test_counted_binary_records_of_several_sizes(records):
    done = run(counted(*records), "check")
    assert f"ok, sequential, {len(records)} variable records" in done.stdout


@pytest.mark.parametrize("content", [
    struct.pack("<40000H", *(CHANCE.randrange(8, 200) for _ in range(40000))),
    b"".join(struct.pack("<2H", CHANCE.choice([2, 6, 10]), 0x9000 + n) for n in range(20000)),
], ids=["small numbers", "a column"])
def test_numbers_that_could_be_counts_stay_in_doubt(content):
    assert "in doubt" in run(content, "check").stdout


def numbered(lines, step):
    return counted(*(struct.pack("<H", step * number) + line.encode()
                     for number, line in enumerate(lines, 1)))


@pytest.mark.parametrize("lines, step", [(LINES, 100), (LINES, 0), (LINES * 30 + [""], 100)])
def test_a_source_with_line_numbers_is_vfc(lines, step):
    assert f"ok, sequential, {len(lines)} vfc records" in run(numbered(lines, step), "check").stdout
    assert rms("type", "a.dat").stdout.splitlines() == lines


@pytest.mark.parametrize("names", [["Ada", "Grace", "Barbara"] * 9, ["  12", " 345"] * 9])
def test_records_of_a_key_and_a_text_keep_their_key(names):
    assert "vfc" not in run(numbered(names, 1), "check").stdout


def test_a_bare_file_of_segments_is_joined():
    done = run(counted(*SEGMENTS), "type", "--segmented", "--as=json", "--layout=a:long b:long")
    assert [json.loads(line) for line in done.stdout.splitlines()] == [
        {"a": 1, "b": 2}, {"a": 3, "b": 4}]
    assert "give --segmented" in rms("type", "a.dat", "--layout", "a:long").stderr


@pytest.mark.parametrize("content, advice", [
    ("".join(line.ljust(80) for line in LINES).encode(), "try --format fixed --size 80,"),
    (counted(*map(str.encode, LINES))[:-5], "cut short; try --format variable"),
    ("\r\n".join(LINES).encode("utf-16-le"), "UTF-16; --text"),
    ("\n".join(LINES).encode("utf-16-be"), "UTF-16; --text"),
], ids=["cards", "cut short", "UTF-16", "UTF-16, big-endian"])
def test_the_advice_fits_the_content(content, advice):
    assert advice in run(content, "check").stderr
