"""Names and files that could be taken for something else: text stays text."""
import os
import resource
import subprocess
from pathlib import Path

import pytest

from harness import MACRO32, ROOT, macro32

PROGRAM = ".TITLE T\n.ENTRY GO, 0\nCLRL @#0\nRET\n.END GO\n"


@pytest.mark.parametrize("control", ["\033", "\r", "\x7f", "\u009b", "\udc9b"])
def test_control_characters_in_a_name_are_not_printed(control):
    name = f"é€{control}[31m"
    Path(f"{name}.mar").write_text(PROGRAM)
    for command in (["asm", f"{name}.mar", "--list=-", "--library", name], ["run", f"{name}.mar"],
                    ["link", f"{name}.mar", "--map=-"], ["rms", "check", f"{name}.mar"],
                    ["dump", name]):
        done = subprocess.run([MACRO32, *command], capture_output=True)
        printed = done.stdout + done.stderr
        assert os.fsencode(f"{control}[31m") not in printed
        assert "é€?[31m".encode() in printed or command[0] == "run"


@pytest.mark.parametrize("library", ["macros.mlb", "speech.olb"])
@pytest.mark.parametrize("damage", [
    lambda blocks: [block + b"\r\n" for block in blocks],
    lambda blocks: [block + b"\n" for block in blocks],
    lambda blocks: [blocks[0], bytes(512), *blocks[2:]],
    lambda blocks: [*blocks[:2], bytes(512), *blocks[3:]],
])
def test_a_damaged_library_is_not_listed_as_empty(library, damage):
    whole = (ROOT / "tests/linker/data" / library).read_bytes()
    blocks = [whole[at:at + 512] for at in range(0, len(whole), 512)]
    Path(library).write_bytes(b"".join(damage(blocks)))
    assert "damaged" in macro32("lib", "list", library, status=1).stderr


@pytest.mark.parametrize("command", [["asm"], ["run"], ["dump"], ["lib", "list"],
                                     ["asm", "/dev/null", "--library"]])
def test_a_huge_input_names_the_limit(command):
    with open("huge.mar", "wb") as huge:
        huge.truncate(1 << 32)
    assert "limit of 512 MB" in macro32(*command, "huge.mar", status=1).stderr


def test_an_endless_input_takes_no_more_memory_than_the_limit():
    is_sanitized = b"__asan_init" in Path(MACRO32).read_bytes()  # which reserves terabytes
    most = resource.RLIM_INFINITY if is_sanitized else 700 << 20
    done = subprocess.run([MACRO32, "asm", "/dev/zero"], capture_output=True, text=True,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (most, most)))
    assert "limit of 512 MB" in done.stderr
