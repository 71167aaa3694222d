"""Indexed files that a killed writer has left, as samples and through the tool."""
import contextlib
import os
import shutil
import sqlite3

import pytest

from rmslib.tool import DATA, rms, typed

# In each sample the last three were put by a program that was then killed.
RECORDS = ["0001z", "0002y", "0003x", "0004w", "0005v"]


def copy_sample(*names):
    for name in names:
        shutil.copyfile(DATA / "version1" / name, name)


def run_sql(path, sql):
    with contextlib.closing(sqlite3.connect(path)) as database:
        return database.execute(sql).fetchall()


@pytest.mark.parametrize("names", [
    ["killed.idx", "killed.idx-wal", "killed.idx-shm"],  # by version 0.1.0
    ["killed.idx", "killed.idx-wal"],
    ["logging.idx"],
    ["copying.idx"],
])
def test_a_killed_writers_file_opens_whole_and_is_left_plain(names):
    copy_sample(*names)
    assert typed(names[0], "--key", 1) == RECORDS[::-1]
    assert os.listdir() == names[:1]
    assert run_sql(names[0], "SELECT count(*) FROM records") == [(5,)]
    assert run_sql(names[0], "PRAGMA user_version") == [(1,)]
    assert not rms("check", names[0]).stderr


def test_others_cannot_read_a_file_whose_pages_are_half_replaced():
    copy_sample("copying.idx")
    with pytest.raises(sqlite3.DatabaseError, match="not a database"):
        run_sql("copying.idx", "SELECT count(*) FROM records")


def test_a_file_whose_frames_are_cut_off_is_refused():
    copy_sample("copying.idx")
    os.truncate("copying.idx", os.path.getsize("copying.idx") - 1)
    assert "[CHK]" in rms("type", "copying.idx", status=1).stderr


def test_the_remedy_for_a_missing_wal_works():
    copy_sample("killed.idx")
    assert "-wal file is not beside it" in rms("type", "killed.idx").stderr
    assert "PRAGMA journal_mode = DELETE" in rms("check", "killed.idx", status=1).stderr
    run_sql("killed.idx", "PRAGMA journal_mode = DELETE")
    assert not rms("check", "killed.idx").stderr


def test_the_remedy_for_a_dropped_index_works():
    copy_sample("logging.idx")
    rms("check", "logging.idx")
    run_sql("logging.idx", "DROP INDEX by_key_1")
    assert "rms convert" in rms("check", "logging.idx", status=1).stderr
    rms("convert", "logging.idx", "sound.idx")
    assert not rms("check", "sound.idx").stderr
    assert typed("sound.idx", "--key", 1) == RECORDS[::-1]


def test_a_later_version_is_refused():
    copy_sample("logging.idx")
    rms("check", "logging.idx")
    run_sql("logging.idx", "PRAGMA user_version = 2")
    assert "PLV" in rms("type", "logging.idx", status=1).stderr
