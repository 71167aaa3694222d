"""CSV and JSON as people and spreadsheets save them, and SQLite tables."""
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import pytest

from fields.records import load, loaded, read, refusal, rms, show, write

LAYOUT = "id:word part_name:ascii(6) price:packed(7,2)"
TABLE = "id,part_name,price\n1,Café,1234.50\n2,bolt,-0.05\n"
RECORDS = [b"\1\0Caf\xE9  \x01\x23\x45\x0C", b"\2\0bolt  \0\0\0\x5D"]
INDEXED = "FILE; ORGANIZATION indexed; RECORD; FORMAT fixed; SIZE 12; KEY 0; TYPE int2; LENGTH 2"


@pytest.mark.parametrize("text", [
    TABLE, TABLE.rstrip(), TABLE.replace("\n", "\r\n"), TABLE.replace("\n", "\r"), TABLE + "\x1A",
    TABLE.encode("utf-8-sig"), TABLE.encode("utf-16"), TABLE.encode("utf-16-be"),
    TABLE.replace("é", "e\u0301"), TABLE.replace("bolt", '"bolt"  '),
    TABLE.replace(",", "\t"), TABLE.replace(",", "|"), TABLE.replace(",", ", "),
    "sep=;\n" + TABLE.replace(",", ";").replace(".", ","),
    "Parts in stock,,\n,,\n" + TABLE + ",,\n\n", TABLE.replace("\n", ",,\n"),
    '"Price","ID","Part Name"\n"$1,234.5","1","Café"\n(0.05),+2.0,"bolt"\n',
    "id;part-name;price\n1;Café;1.234,50 €\n2;bolt;\u22120,05\n",
    "id;part_name;price\n1;Café;1\u202F234,5\n2;bolt;0,05-\n",
    '{"id": 1, "part_name": "Caf\\u00e9", "price": 1.2345e3}\n'
    '{"price": "-0.05", "ID": 2, "part_name": "bolt"}',
    '[\r\n {"id": 1, "part_name": "Café",\r\n  "price": 1234.5},\r\n'
    ' {"id": 2, "part_name": "bolt", "price": -0.05}\r\n]'.encode("utf-16"),
], ids=range(21))
def test_ways_to_save_a_table(text):
    assert loaded(text, LAYOUT) == RECORDS


def test_a_code_page_must_be_stated():
    assert "--encoding" in refusal(TABLE.encode("cp1252"), LAYOUT)
    assert loaded(TABLE.encode("cp1252"), LAYOUT, "--encoding", "windows-1252") == RECORDS
    assert "iconv" in refusal(TABLE, LAYOUT, "--encoding", "nonesuch")
    assert "encoding" in refusal(TABLE.encode("utf-16")[:-3], LAYOUT)


def test_columns_without_names():
    body = TABLE.split("\n", 1)[1].replace(",", ";")
    assert "--no-header" in refusal(body, LAYOUT)
    assert loaded(body, LAYOUT, "--no-header") == RECORDS


def test_what_is_left_out_gets_a_warning():
    heading = "id,note,part_name,price\n"
    done = load(f"{heading}1,x,Café,1234.50\n{heading}2,,bolt,-0.05\n", LAYOUT)
    assert 'no field "note"' in done.stderr and "heading is repeated" in done.stderr
    assert read() == RECORDS
    assert 'no field "x"' in load('{"a": 1, "x": {"a": [2]}}', "a:byte").stderr \
        and read() == [b"\1"]
    assert "empty rows" in load('a,b\n,\n"",\n', "a:ascii(1) b:ascii(1)").stderr \
        and read() == [b"  "]


def test_long_lines_and_line_ends_cross_reads():
    rows = 20000
    assert loaded("n\r\n" + "7\r\n" * rows, "n:byte") == [b"\7"] * rows
    assert loaded(("[" + '{"t": "é"},' * rows + '{"t": "é"}]').encode("utf-16"), "t:ascii(1)") \
        == [b"\xE9"] * (rows + 1)
    assert f"table:{rows + 2}: " in refusal("n\r\n" + "7\r\n" * rows + "x\r\n", "n:byte")


@pytest.mark.parametrize("text, message", [
    ("", "empty"),
    ("id,part_nme,price\n", 'no column is called part_name, though one is called "part_nme"'),
    ("id,id,part_name,price\n", "two columns"),
    (TABLE + "3,nut\n", "table:4: error: the row has 2 cells, not 3"),
    (TABLE + "3,nut,1,50\n", "4 cells"),
    (TABLE + '3,"nut,1\n4,pin,2\n', "table:4: error: a quote is never closed"),
    (TABLE + '3,"5" x,1\n', "table:4: error: text follows a closing quote"),
    (TABLE + '3,"a" "b",1\n', "text follows"), (TABLE + '3,"a,1\n4,"b",2\n', "text follows"),
    ("SQLite format 3\0id", "an indexed file or an SQLite database"),
    (TABLE + '3,nut,"1,5"\n', "decimal comma, in a table with decimal points"),
    ("id;part_name;price\n1;a;1.230\n", "--decimal"),
    ('id,part_name,price\n1,a,"1,230"\n', "--decimal"),
    (TABLE + '3,nut,"1,23,4"\n', "not a number"), ("PK\3\4", "workbook"),
    ('{"id": 1, "price": 2}', 'no "part_name"'), ('{"id": 1, "id": 2}', "twice"),
    ('{"id": [1]}', "array"),
    ("[[1, 2, 3]]", "must be an object"),
    ('[{"id": 1,\n"price"', "table:2: error: this is not JSON"),
])
def test_doubt_and_damage_are_named(text, message):
    assert message in refusal(text, LAYOUT)


def test_options_settle_doubt():
    assert loaded("n;m\n1.230;\n", "n:word m:word", "--decimal", "comma", "--empty-as-zero") \
        == [struct.pack("<2h", 1230, 0)]
    assert loaded("n;m\n1.000;2\n", "n:word m:word", "--decimal", "point") \
        == [struct.pack("<2h", 1, 2)]
    assert "--date-order" in refusal("at\n3/4/1994\n", "at:time")
    assert loaded("at\n3/4/1994\n", "at:time", "--date-order", "dmy") \
        == loaded("at\n1994-04-03\n", "at:time")
    assert loaded("at\n3/15/1994\n3/4/1994\n", "at:time") \
        == loaded("at\n1994-03-15\n1994-03-04\n", "at:time")
    assert "another order" in refusal("at\n3/15/1994\n15/3/1994\n", "at:time")


def test_ways_to_write_a_time():
    ways = ["1994-03-15T22:30", "1994/03/15 22:30:00.000", "15-MAR-1994 22:30:00.00",
            "15-mar-1994:22:30",
            "15.03.1994 22:30", "19940315 22:30", '"March 15, 1994 10:30 PM"',
            "15 Mar 1994 10:30:00 pm"]
    assert len(set(loaded("at\n1994-03-15 22:30:00\n" + "\n".join(ways), "at:time"))) == 1


def test_refused_rows_can_be_mended_and_merged():
    dirty = TABLE + '3,"two\nlines",1\n1,again,2\n4,nut,x\n5,pin,5\n'
    done = load(dirty, LAYOUT, "--fdl", INDEXED, "--exceptions", "bad.csv")
    assert [record[0] for record in read()] == [1, 2, 5]
    assert "line 6 of table" in done.stderr and "table:7: warning: price" in done.stderr
    assert Path("bad.csv").read_text() \
        == 'id,part_name,price\n3,"two\nlines",1\n1,again,2\n4,nut,x\n'
    Path("bad.csv").write_text("id,part_name,price\n4,nut,1\n")
    rms("convert", "bad.csv", "out.dat", "--merge", "--layout", LAYOUT)
    assert [record[0] for record in read()] == [1, 2, 4, 5]
    load('[{"a": 1}, {"a":\n 300}]', "a:byte", "--exceptions", "bad.json")
    assert Path("bad.json").read_text() == '{"a":\n 300}\n'


def test_through_pipes():
    done = rms("convert", "-", "-", "--layout", "t:ascii(3) n:numeric(2)", "--to", "stream_lf",
               stdin="n,t\n7,a\n")
    assert done.stdout == "a  07\n"


def export(*more, **options):
    return rms("convert", "in.dat", *more, "--format", "variable", **options)


def query(sql):
    with closing(sqlite3.connect("out.db")) as database:
        return database.execute(sql).fetchall()


def test_the_outputs_type_chooses_the_table():
    write(*RECORDS)
    export("out.CSV", "--layout", LAYOUT)
    export("out.txt", "--layout", LAYOUT, "--to", "json")
    assert Path("out.CSV").read_text("utf-8") == TABLE
    assert Path("out.txt").read_text("utf-8") == show(LAYOUT, style="json").stdout
    assert "exists" in export("out.CSV", "--layout", LAYOUT, status=1).stderr
    assert "--layout" in export("x", "--to", "csv", status=2).stderr
    assert "--to csv" in rms("convert", "in.dat", "x", "--layout", LAYOUT, status=1).stderr
    assert "both tables" in rms("convert", "out.CSV", "x.db", "--layout", LAYOUT, status=2).stderr


def test_records_under_a_tables_name_get_a_warning():
    load(TABLE, LAYOUT)
    assert "for csv, give --layout" in rms("convert", "out.dat", "records.csv").stderr
    assert rms("convert", "table", "copy.csv").stderr == ""


def test_an_sqlite_table_has_typed_columns():
    layout = ("select:long t:ascii(4) p:packed(5,2) big:packed(19,2) u:uquad f:float at:time "
              "ok:logical raw:hex(2)")
    write(struct.pack("<i", -5) + b"007 " + bytes.fromhex(
        "12345D 1234567890123456789C FFFFFFFFFFFFFFFF CC3ECDCC 00C4BDB776B79700 01 00FF"),
        b"\1\0\0\0")
    assert "record 2, field t" in export("out.db", "--layout", layout, status=1).stderr
    assert query('SELECT * FROM "in"') == [
        (-5, "007", -123.45, "12345678901234567.89", str(2**64 - 1), 0.1, "1994-03-15 10:30:00",
         1, b"\0\xFF"),
        (1, *[None] * 8)]
    assert [row[2] for row in query('PRAGMA table_info("in")')] == [
        "INTEGER", "TEXT", "REAL", "TEXT", "", "REAL", "TEXT", "INTEGER", "BLOB"]


def test_adding_to_a_database():
    write(*RECORDS, b"short")
    export("out.db", "--layout", LAYOUT, "--table", 'a"b', "--exceptions", "bad.dat")
    assert read("bad.dat") == [b"short"]
    write(*RECORDS)
    export("out.db", "--layout", LAYOUT, "--table", 'a"b', "--append")
    assert query('SELECT id FROM "a""b"') == [(1,), (2,), (1,), (2,)]
    assert "no column" \
        in export("out.db", "--layout", "x:hex(12)", "--table", 'a"b', "--append", status=1).stderr
    load(TABLE, LAYOUT, "--fdl", INDEXED)
    assert "indexed file" \
        in export("out.dat", "--layout", LAYOUT, "--to", "sqlite", "--append", status=1).stderr
