"""Appending, merging, exceptions, segments and carriage control."""
import os
import pty
import subprocess
from pathlib import Path

import pytest

from harness import MACRO32
from rmslib.tool import DATA, PARTS, RELATIVE, counted, make_parts, rms, typed

FORTRAN = "RECORD; CARRIAGE_CONTROL fortran"


def lines(name, *records):
    Path(name).write_text("".join(f"{record}\n" for record in records))
    return name


@pytest.mark.parametrize("output", [("--to", "stream_lf"), ("--to", "variable"), ("--to", "fixed"),
                                    ("--fdl", RELATIVE)])
def test_append(output):
    rms("convert", lines("a.txt", "one", "two"), "out.dat", *output)
    rms("convert", lines("b.txt", "six"), "OUT", "--append")
    assert typed("out.dat") == ["one", "two", "six"]


def test_merge():
    make_parts()
    rms("convert", lines("new.txt", "0009 nut", "0000 pin"), "parts.idx", "--merge")
    assert typed("parts.idx") == sorted(PARTS + ["0009 nut", "0000 pin"])


def test_relative_records_keep_their_numbers_in_a_merge_but_not_in_an_append():
    rms("convert", lines("a.txt", "one"), "a.rel", "--fdl", RELATIVE)
    rms("convert", "a.rel", "b.rel")
    assert "[REX]" in rms("convert", "a.rel", "b.rel", "--merge", status=1).stderr
    rms("convert", "a.rel", "b.rel", "--append")
    assert typed("b.rel") == ["one", "one"]


@pytest.mark.parametrize("fdl", [DATA / "parts.fdl", RELATIVE, "RECORD; SIZE 20"])
def test_a_failure_takes_out_what_was_added(fdl):
    rms("convert", lines("a.txt", *PARTS), "out.dat", "--fdl", fdl)
    before = typed("out.dat")
    done = rms("convert", lines("b.txt", "0007 a", "0008 b", "x" * 40000), "out.dat", "--append",
               status=1)
    assert "record 3 of b.txt" in done.stderr and "--exceptions" in done.stderr
    assert typed("out.dat") == before
    rms("check", "out.dat")


def test_dirty_data_takes_one_run():
    dirty = ["0002 a", "0001 b", "0002 again", "01", "0003 c"]
    done = rms("convert", lines("in.txt", *dirty), "out.idx", "--fdl", DATA / "parts.fdl",
               "--exceptions", "bad.txt")
    assert typed("out.idx") == ["0001 b", "0002 a", "0003 c"]
    assert Path("bad.txt").read_text() == "0002 again\n01\n"
    assert "record 3 of in.txt" in done.stderr and "[DUP]" in done.stderr
    assert "2 records are here" in done.stderr


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    subprocess.run([MACRO32, "rms", "convert", *arguments], stderr=theirs, check=True)
    os.write(theirs, b"END")
    shown = b""
    while not shown.endswith(b"END"):
        shown += os.read(ours, 9999)
    os.close(ours)
    os.close(theirs)
    return shown.decode()


def test_a_terminal_gets_progress_and_only_the_first_warnings():
    lines("in", *["1"] * 20000, *["x"] * 21)
    shown = on_a_terminal("in", "out.csv", "--layout", "n:numeric(1)", "--exceptions", "bad")
    assert "20000 records converted" in shown and "21 records are here" in shown
    assert shown.count("wrong digit") == 20 and "there are more" in shown


def test_no_file_is_replaced_or_left_half_made():
    lines("in.txt", "a")
    lines("bad.txt", "mine")
    assert "bad.txt" in rms("convert", "in.txt", "out", "--exceptions", "bad.txt", status=1).stderr
    Path("cut.dat").write_bytes(counted(b"whole") + b"\x09\0cut")
    rms("convert", "cut.dat", "out", "--format", "variable", "--exceptions", "new.txt", status=1)
    assert "[FNF]" in rms("convert", "in.txt", "out", "--append", status=1).stderr
    assert "itself" in rms("convert", "in.txt", "./in.txt", "--append", status=2).stderr
    assert "--to" \
        in rms("convert", "in.txt", "bad.txt", "--append", "--to", "fixed", status=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["bad.txt", "cut.dat", "in.txt"]
    assert Path("bad.txt").read_text() == "mine\n"


def test_control_bytes_become_data_and_back():
    Path("in.dat").write_bytes(counted(b"ABone"))
    assert not rms("convert", "in.dat", "plain", "--format", "vfc", "--to", "stream_lf",
                   "--fixed-control").stderr
    assert Path("plain").read_text() == "ABone\n"
    rms("convert", "plain", "again", "--to", "vfc", "--fixed-control")
    assert Path("again").read_bytes() == counted(b"ABone")


def test_segments_are_joined():
    Path("in.dat").write_bytes(counted(b"\3\0only", b"\1\0fi", b"\0\0rs", b"\2\0t", b"\3\0"))
    rms("convert", "in.dat", "out.dat", "--format", "variable", "--segmented")
    assert Path("out.dat").read_bytes() == counted(b"only", b"first", b"")


def test_a_joined_record_may_be_longer_than_any_of_rms():
    Path("in.dat").write_bytes(counted(b"\1\0" + bytes(30000), b"\2\0" + bytes(30000) + b"\7"))
    assert typed("in.dat", "--format", "variable", "--segmented", "--layout", "n:byte@60000") \
        == ["n", "7"]


@pytest.mark.parametrize("segments, cause", [
    ([b"\1\0a"], "ends before its last segment"), ([b"\2\0a"], "first segment is missing"),
    ([b"\1\0a", b"\3\0b"], "last segment is missing"), ([b"text"], "control word")])
def test_broken_segments(segments, cause):
    Path("in.dat").write_bytes(counted(b"\3\0good", *segments))
    done = rms("type", "in.dat", "--format", "variable", "--segmented", status=1)
    assert done.stdout == "good\n" and "record 2: " in done.stderr and cause in done.stderr


@pytest.mark.parametrize("records, text", [
    ([" one", "0two", "", "xthree"], "one\n\ntwo\n\nthree\n"), (["0a"], "\na\n"),
    (["1title", " a", "1", " b"], "\ftitle\na\n\f\nb\n"), ([" bold", "+____"], "bold\r____\n"),
    (["$Name: ", "+Ann", " next"], "Name: Ann\nnext\n"), ([" a", " "], "a\n\n"), ([], "")])
def test_fortran_carriage_control(records, text):
    rms("convert", lines("in.txt", *records), "in.lis", "--fdl", FORTRAN)
    assert rms("type", "in.lis", "--render").stdout == text
    assert rms("type", "in.txt", "--render=fortran").stdout == text
    assert not rms("convert", "in.lis", "out.txt", "--render").stderr
    assert Path("out.txt").read_bytes() == text.encode()


@pytest.mark.parametrize("records, text", [
    ([b"\1\x8Done", b"\3\x8Dtwo"], "one\n\n\ntwo\n"), ([b"\1\0$ ", b"\0\x8Ddir"], "$ dir\n"),
    ([b"\0\1a", b"\0\2b", b"\x8C\1c"], "a\nb\n\n\fc\n"), ([b"\x87\x8Dbell"], "\abell\n")])
def test_print_carriage_control(records, text):
    Path("in.log").write_bytes(counted(*records))
    assert rms("type", "in.log", "--format", "vfc", "--render").stdout == text


def test_rendering_needs_a_kind():
    assert "--render=fortran" in rms("type", lines("in.txt", "1a"), "--render", status=2).stderr
