"""Input that passes a limit ends with one message that names it, and writes no object."""
import os
from pathlib import Path

import pytest

from harness import macro32

RUNAWAYS = {
    "recursion": (".MACRO A\nA\n.ENDM\nA", "limit of 1000"),
    "doubling argument": (".MACRO A X\nA <X''X>\n.ENDM\nA 1", "limit of 65000 characters"),
    "nested repeats": (".REPT 2000000000\n.REPT 2000000000\n;" + "x" * 200 + "\n.ENDR\n.ENDR",
                       "limit of 100 MB"),
    "200,000 open brackets": (".LONG " + "<" * 200_000, "limit of 65000 characters"),
    "brackets": (".LONG " + "<" * 101 + "1" + ">" * 101, "limit of 100"),
    "unary operators": (".LONG " + "-" * 5000 + "1", "limit of 1000"),
    "continuation": (".LONG " + "1,-\n" * 40_000 + "1", "limit of 65000 characters"),
    "reserved room": (".BLKO 2000000000", "limit of 1024 MB"),
    "repetition factor": (".LONG 0[2000000000]", "limit of 300 MB"),
    "slow conversions": (".REPT 2000000000\n.H_FLOATING 1" + ",1" * 100 + "\n.ENDR", "100 MB"),
    "psects": ("".join(f".PSECT P{n}\n" for n in range(255)), "limit of 254"),
    "saved psects": (".REPT 5000\n.SAVE\n.ENDR", "limit of 1000"),
    "formals": (".MACRO A " + ",".join(f"F{n}" for n in range(1001)) + "\n.ENDM", "limit of 1000"),
    "messages": (".REPT 2000000000\n.WARN\n.ENDR", "limit of 5000"),
}


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_limit_is_named(name):
    source, limit = RUNAWAYS[name]
    Path("a.mar").write_text(source + "\n.END\n")
    done = macro32("asm", "a.mar", status=1)
    [message] = [line for line in done.stderr.splitlines() if line.endswith("[LIMIT]")]
    assert limit in message
    assert os.listdir() == ["a.mar"]


def test_the_stated_limits_can_be_reached():
    Path("a.mar").write_text(
        ".MACRO DOWN N\nLESS = N-1\n.IIF GT LESS, DOWN \\LESS\n.ENDM\nDOWN 1000\n"
        + ".LONG " + "1+<" * 100 + "1" + ">" * 100 + "\n"
        + ".ASCII /" + "x" * (65_000 - len(".ASCII //")) + "/\n"
        + ".MACRO WIDE " + ",".join(f"F{n}" for n in range(1000)) + "\n.ENDM\n"
        + "".join(f".PSECT P{n}\n.LONG .\n" for n in range(254)) + ".END\n")
    assert macro32("asm", "a.mar").stderr == ""
