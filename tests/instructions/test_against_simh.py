"""Random single instructions, in every addressing mode, on our VM and on SIMH.

    MACRO32_CASES=1000000 MACRO32_SEED=1 ./dev test tests/instructions/test_against_simh.py -s
"""
import os
from collections import Counter
from random import Random

from instructions import string_recipes  # noqa: F401 (it registers its recipes)
from instructions.differences import unexplained
from instructions.machine import OPCODES, T, run_ours
from instructions.recipes import make_case
from instructions.simh import MOST_CASES, run_simh

CASE_COUNT = int(os.environ.get("MACRO32_CASES", 3 * MOST_CASES))
SEED = os.environ.get("MACRO32_SEED", "0")

# These enter modes that the driver does not set up. test_by_the_manual.py has them.
UNDER_TEST = [opcode for name, opcode in OPCODES.items() if name not in ("CHME", "CHMS", "CHMU")]

# An instruction gets more cases if it has more ways to go wrong.
WEIGHTED = [opcode for opcode in UNDER_TEST for _ in range(max(len(opcode.operands) - 1, 1))]


def is_untouched(case, outcome):
    """EDITPC may have begun its output, which it writes again when it is restarted."""
    return (outcome.registers == case.registers and outcome.psl == case.psl | T
            and (not outcome.changes or case.name == "EDITPC"))


def complaints(case, ours, simh, rules_used):
    if unexplained(case, ours.traced, simh, rules_used):
        yield f"{case}\nours: {ours.traced}\nSIMH: {simh}"
    if ours.traced.is_fault and not is_untouched(case, ours.traced):
        yield f"{case}\na fault changed the state: {ours.traced}"
    for engine in "threaded", "native":
        if getattr(ours, engine) != ours.plain:
            yield f"{case}\nplain path: {ours.plain}\n{engine} code: {getattr(ours, engine)}"
    if ours.restarted != ours.plain and not case.name.startswith("PROBE"):
        yield f"{case}\nat once: {ours.plain}\nafter access faults: {ours.restarted}"


def test_instructions_agree_with_simh():
    found, rules_used, endings = [], Counter(), Counter()
    for first in range(0, CASE_COUNT, MOST_CASES):
        random = Random(f"{SEED} {first}")
        numbers = range(first, min(first + MOST_CASES, CASE_COUNT))
        cases = [make_case(random, WEIGHTED[number % len(WEIGHTED)]) for number in numbers]
        for case, ours, simh in zip(cases, run_ours(cases), run_simh(cases), strict=True):
            found += complaints(case, ours, simh, rules_used)
            endings[ours.traced.exception] += 1
    print(f"\n{CASE_COUNT} cases ended in {dict(endings)}\nexplained: {dict(+rules_used)}")
    assert not found, f"{len(found)} differences, among them:\n\n" + "\n\n".join(found[:10])
