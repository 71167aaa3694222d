"""Our notation, COBOL copybooks and Fortran STRUCTUREs."""
import struct
from pathlib import Path

import pytest

from fields.records import loaded, refusal, rows, show, write

COUNTING = bytes(range(100))


def fields(layout, *more):
    names, values = rows(layout, *more)
    return dict(zip(names, values, strict=True))


def from_file(text, *more):
    Path("layout.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
    return fields("layout.txt", *more)


def test_gaps_offsets_repeats_and_groups():
    write(COUNTING)
    assert from_file("! a comment\r\na:byte, gap(2); _:word\r\nb : byte[2]  # another\r\n"
                     "p:(x:byte y:byte@2)[2] c:byte@0x20 d:byte e:byte@1") == {
        "a": "0", "b_1": "5", "b_2": "6", "p_x_1": "7", "p_y_1": "9", "p_x_2": "10", "p_y_2": "12",
        "c": "32", "d": "33", "e": "1"}


def test_bits_start_at_the_lowest_and_other_fields_at_a_byte():
    write("B5 03 07")
    layout = "a:bit b:bits(2) _:bit c:signed_bits(6) d:byte"
    assert fields(layout) == {"a": "1", "b": "2", "c": "-5", "d": "7"}
    assert loaded(show(layout).stdout, layout) == [bytes.fromhex("B5 03 07")]


def test_fields_follow_a_string_whose_size_varies():
    write(b"\2ab\7xyz\0\x08")
    assert fields("s:ascic n:byte z:asciz m:byte") == {"s": "ab", "n": "7", "z": "xyz", "m": "8"}


def test_overlapping_fields_make_no_records():
    assert "b overlaps" in refusal("a,b\n1,2\n", "a:word b:byte@1")


@pytest.mark.parametrize("layout, message", [
    ("id:lnog", "layout:1:4: error: there is no type 'lnog'; did you mean long?"),
    ("id long", "expected NAME:TYPE"), ("t:ascii", "needs a length"), ("n:long(4)", "long[4]"),
    ("p:packed(32)", "from 1 to 31"), ("a:byte A:word", "two fields are called A"),
    ("g:(a:byte", "no ')'"), ("s:string", "ascii(LENGTH)"), ("gap(4) ", "no fields"),
    ("t:ascii(*) n:byte", "no field can follow t"), ("t:ascic n:byte@9", "no offset can follow t"),
    ("n:long/3", "divided"), ("a:(b:(c:gap(9)[9999])[9999])[9999]", "16 MiB"),
    ("a:(b:byte[9999])[9999]", "more than 100000 fields"), ("missing.cpy", "No such file"),
    ("01 R. 05 A PIC X 05 B PIC X.", "no period"),
    ("01 R. 05 A PIC X VALUE 'a' 05 B PIC X.", "no period"),
    ("01 R. 05 A PIC Q.", "no PICTURE that"), ("01 R. 05 A.", "no PICTURE, and nothing"),
    ("01 R. 05 A PIC X COMP.", "numeric PICTURE"),
    ("01 R. 05 A PIC 9 COMP-X.", "COMP-X is not implemented"),
    ("01 R. COPY OTHER.", "COPY is not implemented"),
    ("01 R. 05 A PIC X. 05 B PIC X. 05 C REDEFINES A PIC X.", "REDEFINES must name"),
    ("01 R. 05 T PIC X OCCURS 1 TO 3 DEPENDING ON N.", "depends on N"),
    ("STRUCTURE /R/; INTEGER*3 A; END STRUCTURE", "no INTEGER*3"),
    ("STRUCTURE /R/; REAL A(N); END STRUCTURE", "PARAMETER"),
    ("STRUCTURE /R/; REAL A", "no END STRUCTURE"),
    ("STRUCTURE /R/; RECORD /R/ A; END STRUCTURE", "no STRUCTURE /R/ comes before"),
    ("CDEC$ OPTIONS /ALIGN=(RECORDS=NATURAL)\n\tSTRUCTURE /R/\n", "a directive aligns"),
    ("  !dec$ pack:4\nSTRUCTURE /R/\n", "a directive aligns"),
    ("STRUCTURE /R/\n!DEC$ IF DEFINED (A)\nBYTE B\nEND STRUCTURE", "conditional directives"),
])
def test_a_wrong_layout_is_explained(layout, message):
    write("00")
    done = show(layout, status=1)
    assert message in done.stderr and not done.stdout


COPYBOOK = """\
* A customer.
01  CUSTOMER.
    05  CUST-ID      PIC 9(4) COMP.
    05  NAME         PICTURE IS X(4) VALUE "A. B".
        88  IS-NOBODY VALUES ARE SPACES, "NONE".
    05  FILLER       PIC XX.
    05  BALANCE      PIC S9(3)V99 USAGE IS COMPUTATIONAL-3.
    05  COUNTS       COMP.
        10  SMALL    PIC S9(5).
        10  LARGE    PIC S9(8)V99.
    05  RATE         COMP-1.
    05  OWED         PIC S99V9.
    05  PAID         PIC S99 SIGN LEADING SEPARATE.
    05  MONTHLY      PIC 9 COMP-3 OCCURS 2 TIMES INDEXED BY I.
    05  SHOWN        PIC $Z9.99CR.
    05  THOUSANDS    PIC 9PPP.
    05  TINY         PIC VPP9.
"""
CUSTOMER = (b"\x39\x30Ann   \x12\x34\x5D" + struct.pack("<iq", -70000, 123456)
            + bytes.fromhex("C0400000")
            + b"12L-42\x1F\x2F$ 1.50CR78")
CUSTOMER_FIELDS = {
    "CUST-ID": "12345", "NAME": "Ann", "BALANCE": "-123.45", "SMALL": "-70000", "LARGE": "1234.56",
    "RATE": "1.5", "OWED": "-12.3", "PAID": "-42", "MONTHLY_1": "1", "MONTHLY_2": "2",
    "SHOWN": "$ 1.50CR", "THOUSANDS": "7000", "TINY": "0.008"}


def as_cards(text):
    return "".join(f"{100 * number:06}{line if line[0] == '*' else ' ' + line}".ljust(72)
                   + "CUST0001\n"
                   for number, line in enumerate(text.splitlines()))


@pytest.mark.parametrize("text", [
    COPYBOOK, COPYBOOK.replace("    ", "\t"), as_cards(COPYBOOK), COPYBOOK.encode("utf-16"),
    COPYBOOK.replace("01  CUSTOMER.\n", ""), COPYBOOK.replace("05  BALANCE", "05  BAL\n-   ANCE"),
    "IDENTIFICATION DIVISION.\nPROGRAM-ID. X.\nDATA DIVISION.\nFILE SECTION.\nFD  F\n  RECORD 9.\n"
    + COPYBOOK + "WORKING-STORAGE SECTION.\n01 W PIC X.\nPROCEDURE DIVISION.\nA. STOP RUN.\n",
    as_cards(COPYBOOK).replace("000200", "V5    ").replace("000300", "FIX-12"),
], ids=["terminal", "tabs", "cards", "utf-16", "lower levels", "continued", "program", "tags"])
def test_copybook(text):
    write(CUSTOMER)
    assert from_file(text) == CUSTOMER_FIELDS
    assert loaded(show("layout.txt").stdout, "layout.txt") == [CUSTOMER]


def test_synchronized_items():
    """The User Manual's example of alignment on a VAX: 6-77 88-- 9999 ---- 0000 0000."""
    write(b"x-" + struct.pack("<hh2xi4xq", 7, 8, 9, 10))
    layout = ("01 g. 02 a pic x. 02 b pic 9 comp sync. 02 c pic 9(3) comp synchronized. "
              "02 d pic 9(7) comp sync right. 02 e pic 9(12) comp sync.")
    assert fields(layout) == {"a": "x", "b": "7", "c": "8", "d": "9", "e": "10"}
    assert not show(layout).stderr


def test_a_group_with_a_synchronized_item_is_aligned_too():
    write(b"a-b-\1\0c-d-\2\0e-")
    layout = "01 r. 02 a pic x. 02 g occurs 2. 03 b pic x. 03 n pic 9 comp sync. 03 c pic x."
    assert "".join(fields(layout).values()) == "ab1cd2e"


def test_redefines_and_records_are_chosen_by_name():
    write(b"1234z")
    layout = ("01 ONE. 05 A PIC X(2). 05 B REDEFINES A. 10 C PIC 9. 10 D PIC 999. 05 E PIC X. "
              "01 TWO PIC X(5).")
    assert fields(layout) == {"A": "12", "E": "z"}
    assert "--variant B" in show(layout).stderr and "--variant TWO" in show(layout).stderr
    assert fields(layout, "--variant", "b") == {"C": "1", "D": "234", "E": "z"}
    assert fields(layout, "--variant", "two") == {"TWO": "1234z"}
    assert "'three'" in show(layout, "--variant", "three", status=1).stderr


def test_cobol_names_are_qualified_only_if_they_must_be():
    write(b"123")
    assert list(fields("01 R. 05 A. 10 Y PIC 9. 05 B. 10 Y PIC 9. 10 M PIC 9.")) \
        == ["A_Y", "B_Y", "M"]


def test_occurs_depending_on():
    layout = "01 R. 05 N PIC 9. 05 T OCCURS 0 TO 2 DEPENDING ON N. 10 FILLER PIC X. 10 V PIC 99."
    records = [b"0", b"1 11", b"2 21 22"]
    write(*records)
    assert show(layout).stdout == "N,V_1,V_2\n0,,\n1,11,\n2,21,22\n"
    assert loaded(show(layout).stdout, layout) \
        == loaded(show(layout, style="json").stdout, layout) == records
    assert "past the count" in refusal("N,V_1,V_2\n1,5,6\n", layout)
    assert "does not fit its table" in refusal("N,V_1,V_2\n3,5,6\n", layout)
    write(b"3 11 22 33")
    assert "field N: the count does not fit" in show(layout, status=1).stderr


STRUCTURE = """\
C     A sample.
      PARAMETER (PI = 3.14, N = 2, WIDE = (N+1)*N-2)
      STRUCTURE /POINT/
          INTEGER*2 X, Y
      END STRUCTURE
      STRUCTURE /SAMPLE/
          BYTE          FLAG /1/   ! it's set
          CHARACTER*(WIDE) NAME /'a/!b'/, %FILL*1,
     1                  CODE*1
          LOGICAL*1     OK
          RECORD /POINT/ AT(N)
          INTEGER*1     GRID(0:1, N)
          STRUCTURE WHEN
              INTEGER   DAY
          END STRUCTURE
          UNION
              MAP
                  DOUBLE PRECISION MEAN
              END MAP
              MAP
                  INTEGER*2 RAW(5)
              END MAP
          END UNION
          COMPLEX       Z
      END STRUCTURE
      RECORD /SAMPLE/ S
"""
SAMPLE = (b"\1Mars Q\xFF" + struct.pack("<4h4bi", 1, 2, 3, 4, 5, 6, 7, 8, 9) + b"\x20\x41"
          + bytes(8)
          + bytes.fromhex("80400000 00C10000"))


@pytest.mark.parametrize("text", [
    STRUCTURE, STRUCTURE.replace("\n      ", "\n\t").replace("     1 ", "\t1"),
    STRUCTURE.replace("\n      ", "\n").replace("\n     1", " &\n").replace("C  ", "!"),
], ids=["fixed", "tabs", "free"])
def test_structure(text):
    write(SAMPLE)
    assert from_file(text) == {
        "FLAG": "1", "NAME": "Mars", "CODE": "Q", "OK": "true", "AT_X_1": "1", "AT_Y_1": "2",
        "AT_X_2": "3", "AT_Y_2": "4", "GRID_0_1": "5", "GRID_1_1": "6", "GRID_0_2": "7",
        "GRID_1_2": "8", "WHEN_DAY": "9", "MEAN": "2.5", "Z_re": "1.0", "Z_im": "-2.0"}
    assert loaded(show("layout.txt").stdout, "layout.txt") == [SAMPLE]


def test_choices_in_a_structure():
    write(SAMPLE)
    assert from_file(STRUCTURE, "--variant", "raw")["RAW_1"] == str(0x4120)
    assert from_file(STRUCTURE, "--g-float")["MEAN"] == str(2.0 ** 17)
    assert list(from_file(STRUCTURE, "--variant", "point")) == ["X", "Y"]


@pytest.mark.parametrize("before, values", [
    ("", ["2.5", "131073"]),
    ("\tOPTIONS /G_FLOAT /NOI4", [str(2.0 ** 17), "1"]),
    ("\tOPTIONS /G_FLOAT /NOI4\n\tEND", ["2.5", "131073"]),
    ("CDEC$ OPTIONS /ALIGN=(COMMONS=NATURAL, RECORDS=PACKED) /WARN=NOALIGN", ["2.5", "131073"]),
    ("CDEC$ OPTIONS /ALIGN\nCDEC$ END OPTIONS", ["2.5", "131073"]),
])
def test_options_before_a_structure(before, values):
    write("2041 0000 0000 0000 0100 0200")
    text = before + "\n\tSTRUCTURE /R/\n\tREAL*8 A\n\tINTEGER B\n\tEND STRUCTURE\n"
    assert list(from_file(text).values()) == values


def test_parameters_in_other_radixes_and_defined_again():
    write(b"abcdefghijklmnopqrstuvwxyz")
    assert fields("PARAMETER N = 1; END; PARAMETER (N = '0a'X, M = '10'O); "
                  "STRUCTURE /R/; CHARACTER A*(N), B*(M); END STRUCTURE") == {
        "A": "abcdefghij", "B": "klmnopqr"}
