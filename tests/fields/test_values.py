"""Each type's bytes and text. The bytes follow the VAX architecture's definitions."""
import json
import os
import struct
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

import pytest

from fields.records import load, loaded, read, refusal, rms, rows, show, write

COUNT = int(os.environ.get("MACRO32_CASES", 300))
BEGINNING = datetime(1858, 11, 17)

# These go both ways.
VALUES = [
    ("byte", "80", "-128"), ("ubyte", "FF", "255"), ("word", "F9FF", "-7"),
    ("uword", "F9FF", "65529"), ("long", "00000080", "-2147483648"),
    ("ulong", "FFFFFFFF", "4294967295"), ("quad", "FFFFFFFFFFFFFF7F", str(2**63 - 1)),
    ("uquad", "FF" * 8, str(2**64 - 1)), ("octa", "00" * 15 + "80", str(-2**127)),
    ("uocta", "FF" * 16, str(2**128 - 1)), ("longword_unsigned", "01000000", "1"),
    ("long/100", "FBFFFFFF", "-0.05"), ("word/10", "0000", "0.0"),
    ("float", "80400000", "1.0"), ("float", "F64379E9", "123.456"), ("float", "00000000", "0.0"),
    ("float", "FF7FFFFF", "1.7014117E+38"), ("d_float", "9A452B52E76A67D5", "1234.5678"),
    ("g_float", "70BF4D62F1D2FCA9", "-0.001"), ("h_float", "01400080" + "00" * 12, "1.5"),
    ("packed(3)", "123C", "123"), ("packed(2)", "012D", "-12"),
    ("packed(7,2)", "0000005D", "-0.05"),
    ("packed(3,5)", "123C", "0.00123"), ("packed(3,-2)", "123C", "12300"),
    ("packed(31,2)", "99" * 15 + "9D", "-" + "9" * 29 + ".99"), ("upacked(3)", "123F", "123"),
    ("numeric(4,1)", b"0123", "12.3"), ("overpunch(3)", b"12C", "123"),
    ("overpunch(3)", b"12L", "-123"), ("overpunch(2)", b"1}", "-10"), ("overpunch(2)", b"1{", "10"),
    ("left_overpunch(3)", b"J23", "-123"), ("zoned(3)", b"12s", "-123"),
    ("zoned(3)", b"123", "123"),
    ("left_separate(3)", b"-123", "-123"), ("right_separate(3,3)", b"123+", "0.123"),
    ("ascii(6)", b" a b  ", " a b"), ("ascii(5)", "D7F7A8DDFD", "Œœ¤Ÿÿ"), ("ascii(2)", b"  ", ""),
    ("ascii(5)", b'a,"b"', 'a,"b"'), ("ascii(3)", b"a\nb", "a\nb"),
    ("ascii(4)", "1B00A4FF", r"\x1B\x00\xA4\xFF"), ("ascii(9)", b"\\x00\\x41\\", "\\x5Cx00\\x41\\"),
    ("ascii(*)", b"all of it", "all of it"), ("ascic", b"\3ab ", "ab "),
    ("ascic(4)", b"\2ab\0\0", "ab"),
    ("asciw", b"\2\0ab", "ab"), ("asciz", b"ab\0", "ab"), ("asciz(2)", b"ab", "ab"),
    ("hex(2)", "00FE", "00FE"), ("logical(2)", "FFFF", "true"), ("logical", "00", "false"),
    ("time", "00C4BDB776B79700", "1994-03-15 10:30:00"), ("time", "00" * 8, "1858-11-17 00:00:00"),
    ("time", "0140EB4B67957C00", "1970-01-01 00:00:00.0000001"),
    ("time", struct.pack("<q", -864015000000), "1 00:00:01.5"),
]


@pytest.mark.parametrize("kind, data, text", VALUES)
def test_out_and_back(kind, data, text):
    write(data)
    assert rows(f"v:{kind}") == [["v"], [text]]
    wanted = bytes.fromhex(data) if isinstance(data, str) else data
    for style in ("csv", "json"):
        assert loaded(show(f"v:{kind}", style=style).stdout, f"v:{kind}") == [wanted]


def test_other_spellings_in_records():
    write(bytes.fromhex("123F 123B 000D 7F001234 FE") + b"123" + b"1[" + b"1!" + b" 12" + b"  7")
    layout = ("a:packed(3) b:packed(3) c:packed(3) d:float e:logical f:overpunch(3) g:overpunch(2) "
              "h:overpunch(2) i:left_separate(2) j:numeric(3)")
    assert rows(layout)[1] == "123 -123 0 0.0 false 123 10 -10 12 7".split()


@pytest.mark.parametrize("kind, data, cause", [
    ("float", "00800000", "reserved operand"), ("g_float", "0F80" + "00" * 6, "reserved operand"),
    ("packed(3)", "1A3C", "wrong digit"), ("packed(17)", "A0" + "00" * 7 + "0C", "wrong digit"),
    ("packed(3)", "1234", "no sign"), ("packed(2)", "123C", "too many"),
    ("overpunch(3)", b"1xC", "wrong digit"), ("overpunch(2)", b"1Z", "wrong digit"),
    ("numeric(2)", b"  ", "wrong digit"), ("left_separate(1)", b"12", "no sign"),
    ("ascic(2)", b"\3ab", "count"), ("ascic", b"\3ab", "too short"), ("asciz", b"ab", "too short"),
    ("long", "0102", "too short"), ("ascii(3)", b"ab", "too short"),
    ("time", "FF" * 7 + "7F", "9999"), ("time", "00" * 7 + "80", "9999 days"),
])
def test_a_bad_field_is_empty_and_reported(kind, data, cause):
    write(b"\7" + (bytes.fromhex(data) if isinstance(data, str) else data))
    done = show(f"n:byte v:{kind}", status=1)
    assert done.stdout == "n,v\n7,\n"
    assert "record 1, field v: " in done.stderr and cause in done.stderr
    assert json.loads(show(f"n:byte v:{kind}", style="json", status=1).stdout) \
        == {"n": 7, "v": None}


def test_formulas_stay_text_and_negative_numbers_stay_numbers():
    texts = ["=1+1", "-5", "+x", "@a", " =1", "\t=1", "'=1", "'tis", "a;=1"]
    write(*(b"\xFB" + text.encode().ljust(5) for text in texts))
    assert rows("n:byte t:ascii(5)")[1:] == [["-5", text] for text in [
        "'=1+1", "'-5", "'+x", "'@a", "' =1", "'\t=1", "''=1", "'tis", "a;=1"]]
    table = show("n:byte t:ascii(5)").stdout
    assert '"a;=1"' in table
    assert [record[1:].rstrip().decode() for record in loaded(table, "n:byte t:ascii(5)")] == texts


def test_json_has_numbers_strings_and_real_control_characters():
    write(b"\xFF007\0\xE9" + bytes.fromhex("012D"))
    assert show("n:byte t:ascii(5) p:packed(3,2)", style="json").stdout == \
        '{"n": -1, "t": "007\\u0000é", "p": -0.12}\n'


def test_aligned_table():
    write(b"\x01\0\xE9t\xE9   \1", b"\x30\xF8a\tb\x1B  \0")
    assert show("id:word name:ascii(6) ok:logical", style="table").stdout.splitlines() == [
        "   id  name        ok", "    1  été         true", r"-2000  a\x09b\x1B  false"]


@pytest.mark.parametrize("charset, data, text", [
    ("latin-1", "D7A4", "×¤"), ("utf-8", "E282ACFF", "€\\xFF"), ("IBM037", "C1824040", "Ab")])
def test_other_character_sets(charset, data, text):
    write(data)
    layout = f"t:ascii({len(data) // 2})"
    assert rows(layout, "--charset", charset)[1] == [text]
    assert loaded(f"t\n{text}\n", layout, "--charset", charset) == [bytes.fromhex(data)]


def test_an_unknown_character_set_is_refused():
    write("00")
    for name in ("nonesuch", "utf-16"):
        assert name in show("t:ascii(1)", "--charset", name, status=2).stderr


def test_times_agree_with_the_calendar():
    random = Random(1)
    times = [BEGINNING + timedelta(seconds=random.randrange(8141 * 365 * 86400))
             for _ in range(COUNT)]
    times += [datetime(year, 3, 1) - timedelta(seconds=1) for year in (1900, 2000, 2100, 1996)]
    records = [struct.pack("<q", (time - BEGINNING) // timedelta(seconds=1) * 10**7)
               for time in times]
    write(*records)
    assert rows("at:time")[1:] == [[str(time)] for time in times]
    assert loaded(show("at:time").stdout, "at:time") == records


@pytest.mark.parametrize("style", ["csv", "json"])
def test_random_records_come_back_the_same(style):
    random = Random(2)
    layout = ("a:bits(3) b:signed_bits(13) f:float d:d_float g:g_float q:quad/1000 t:ascii(12) "
              "c:ascic w:uword")

    def floating(size):
        return bytes([random.randrange(256),
                      random.randrange(1, 128) | random.getrandbits(1) << 7]) \
            + random.randbytes(size - 2)

    def text(size):
        return bytes(random.choice([random.randrange(256), *b"\\x0A'=\" \r\n,"])
                     for _ in range(size))

    records = [random.randbytes(2) + floating(4) + floating(8) + floating(8) + random.randbytes(8)
               + text(12) + bytes([size]) + text(size) + random.randbytes(2)
               for size in (random.randrange(9) for _ in range(COUNT))]
    write(*records)
    assert loaded(show(layout, style=style).stdout, layout) == records


@pytest.mark.parametrize("kind, text, cause", [
    ("byte", "128", "does not fit"), ("byte", "-129", "does not fit"), ("ubyte", "-1", "no sign"),
    ("uocta", str(2**128), "does not fit"), ("bits(3)", "8", "does not fit"),
    ("packed(3,1)", "100", "does not fit"), ("packed(5,2)", "0.125", "more decimal places"),
    ("long", "1.5", "not a whole number"), ("long", "12a", "not a number"),
    ("long", "5%", "not a number"),
    ("quad", "1.23457E+11", "lost digits"), ("float", "1E39", "too large"),
    ("float", "1E-40", "near zero"),
    ("float", "NaN", "not a number"), ("ascii(2)", "abc", "longer"), ("ascii(2)", "€", "--charset"),
    ("asciz", r"a\x00b", "zero byte"), ("hex(2)", "ABC", "hexadecimal"),
    ("logical", "2", "neither"),
    ("time", "1994-02-29", "no day"), ("time", "1858-11-16", "before"),
    ("time", "3/15/94", "four digits"),
    ("time", "1994-03-15 24:00", "time of day"), ("time", "1994-03-15T10:30:00Z", "time zone"),
    ("time", "34408.4375", "not a date"), ("long", "", "--empty-as-zero"),
])
def test_a_value_that_would_change_is_refused(kind, text, cause):
    said = refusal(f"n,v\n1,{text}\n", f"n:byte v:{kind}")
    assert "table:2: error: v: '" in said and cause in said


def test_a_bare_file_is_read_by_the_layouts_size():
    Path("bare.dat").write_bytes(struct.pack("<6h", 1, 10, 3, 4, 10, 6))
    done = rms("type", "bare.dat", "--layout", "a:word b:word", "--as", "csv")
    assert done.stdout == "a,b\n1,10\n3,4\n10,6\n" and "--format fixed --size 4" in done.stderr
    Path("lines.dat").write_bytes(b"\1a\n\2b\n")
    assert rms("type", "lines.dat", "--layout", "a:byte b:ascii(1)", "--as", "csv").stdout \
        == "a,b\n1,a\n2,b\n"


def test_bytes_past_the_layout_get_one_warning():
    write("010203", "040506")
    assert show("a:byte").stderr.count("the layout ends 2 before") == 1


def test_relative_records_keep_their_numbers():
    load("n,v\n7,1\n3,2\n", "n:record_number v:byte", "--fdl",
         "FILE; ORGANIZATION relative; RECORD; FORMAT fixed; SIZE 1")
    assert rms("type", "out.dat", "--layout", "n:record_number v:byte", "--as", "csv").stdout \
        == "n,v\n3,2\n7,1\n"
    assert read() == [b"\2", b"\1"]
