"""Files that version 1 of each format wrote must go on working. They are never made again."""
import shutil
from pathlib import Path

import pytest

from harness import macro32
from linker.formats import write

DATA = Path(__file__).with_name("data")


def with_checksum(data):
    total = 2166136261
    for byte in data:
        total = (total ^ byte) * 16777619 % 2**32
    return data + total.to_bytes(4, "little")


@pytest.mark.parametrize("files", ["main.exe", "main.obj speech.olb",
                                   "main.mar speech.mar --library macros.mlb"])
def test_a_sample_runs_and_has_its_lines(files):
    shutil.copytree(DATA, ".", dirs_exist_ok=True)
    done = macro32("run", *files.split(), status=1)
    assert done.stdout == "one\none\ntwo\n"
    assert "START" in done.stderr and "main.mar:12" in done.stderr


@pytest.mark.parametrize("change, message", [
    (lambda data: b"\3" + data[1:], "its format is not version 1 or 2"),
    (lambda data: data[:-40], "it is cut short"),
    (lambda data: data.replace(b"two", b"TWO"), "its checksum is wrong"),
    (lambda data: data + b"\0", "its checksum is wrong"),
    (lambda data: with_checksum(data[:32] + b"\1" + data[33:-4]), "its segments are damaged"),
    (lambda data: bytes(512), "not an image for VAX/VMS, or one that 'macro32 link' made"),
])
def test_an_image_that_has_changed_is_refused(change, message):
    write(a_exe=change((DATA / "main.exe").read_bytes()))
    for command in "run", "dump":
        assert message in macro32(command, "a.exe", status=1).stderr


def test_an_image_is_not_linked_again():
    assert "cannot be linked again" in \
        macro32("run", DATA / "main.exe", DATA / "main.obj", status=1).stderr
