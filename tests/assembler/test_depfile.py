"""--depfile writes a name so that make reads it, or refuses it."""
import os
import subprocess
from pathlib import Path

import pytest

from harness import macro32

SPELLED = [*(f"a{mark}b" for mark in " #$%&'()*:;?[]\\|~\"`!é"), "a[z]b", "a(b).mar"]
UNSPELLED = ["a=b", "a\\ b", "a\nb", "a\rb", "a\\", "a\\b*", "a(b)", "~", "./~"]


def is_stale(target):
    return subprocess.run(["make", "-rq", "--", target], capture_output=True).returncode


@pytest.mark.parametrize("is_target", [False, True])
@pytest.mark.parametrize("name", SPELLED)
def test_make_sees_the_dependency(name, is_target):
    source, target = ("s.mar", name) if is_target else (name, "x.obj")
    for path in (source, "azb"):  # a wildcard would match the second
        Path(path).write_text(".END\n")
        os.utime(path, (1000, 1000))
    macro32("asm", f"./{source}", "-o", target, "--depfile", "x.d")
    Path("Makefile").write_text(Path("x.d").read_text() + "\t@true\n")
    os.utime(target, (2000, 2000))
    assert is_stale(target) == 0
    os.utime(source, (3000, 3000))
    assert is_stale(target) == 1


@pytest.mark.parametrize("name", [*UNSPELLED, "a "])
def test_a_name_that_make_cannot_read_is_refused(name):
    Path(name).write_text(".END\n")
    errors = macro32("asm", f"./{name}", "-o", "x.obj", "--depfile", "x.d", status=1).stderr
    assert "cannot be written in a rule for make" in errors
    assert not Path("x.d").exists() and not Path("x.obj").exists()
