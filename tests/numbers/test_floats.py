"""Floating text and arithmetic against exact fractions."""
import operator
import os
import sys
from decimal import Context, Decimal
from fractions import Fraction
from random import Random

import pytest

from harness import execute, program
from instructions.floats import bias, bits_of, precision, unpack, value_of
from instructions.values import floating, near

COUNT = int(os.environ.get("MACRO32_CASES", 500))
SEED = os.environ.get("MACRO32_SEED", "0")
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

each_type = pytest.mark.parametrize("kind", "fdgh")

if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)


def check(expectations):
    """Takes pairs of a request to float_tool.c and its answer."""
    requests, expected = zip(*expectations)
    said = execute(program("numbers/float_tool"), stdin="\n".join(requests) + "\n").stdout
    for request, wanted, line in zip(requests, expected, said.splitlines(), strict=True):
        assert (int(line, 16) if line.startswith("0x") else line) == wanted, request[:200]


def parsings(kind, text):
    for rounding in ("round", "truncate"):
        yield f"parse {kind} {rounding} {text}", bits_of(kind, Fraction(text), rounding != "round")


def test_values_from_real_listings():
    check([("parse f round 123.456", 0xE97943F6), ("parse f round 1", 0x4080),
           ("parse f round 1.5", 0x40C0), ("parse f round 3.75", 0x4170)])


def test_syntax():
    same = ("2.5", "+2.5", "25E-1", ".25e1", "0.025E+2", "0002.500", "25.e-1")
    bad = ("", ".", "-", "E5", "1E", "1E+", "1.2.3", "--1", "+-1", "1x", "1E2.0", "0x10", "inf")
    check([*((f"parse f round {text}", 0x4120) for text in same),
           *((f"parse f round {text}", "bad") for text in bad)])


@each_type
def test_extremes(kind):
    huge = "9" * 30
    check((f"parse {kind} round {text}", answer) for text, answer in [
        ("-0.0", 0), (f"0E{huge}", 0), (f"1E{huge}", "overflow"), (f"-1E-{huge}", "underflow"),
        ("1" * 50000, "overflow"), ("." + "0" * 50000 + "1", "underflow"),
        ("." + "0" * 50000 + "1E50001", bits_of(kind, Fraction(1))),
        ("." + "3" * 50000, bits_of(kind, Fraction(1, 3)))])


@each_type
def test_random_text(kind):
    random, reach = Random(SEED), bias(kind) * 31 // 100
    texts = [f"{random.choice('+-')}{random.getrandbits(random.randrange(1, 140))}."
             f"{random.randrange(1000)}E{random.randrange(-limit - 40, limit)}"
             for limit in random.choices((5, 40, reach), k=COUNT)]
    check(pair for text in texts for pair in parsings(kind, text))


@each_type
def test_text_on_and_beside_ties(kind):
    """Only the very last of up to 11,000 digits decides these."""
    random, bits, texts = Random(SEED), precision(kind), []
    for exponent in (-bias(kind), 1 - bias(kind), -20, 0, 1, 70, bias(kind) - 1):
        for fraction in ((1 << bits) - 1, 1 << bits - 1 | random.getrandbits(bits)):
            places = max(bits + 1 - exponent, 0) + 1
            tie = int((2 * fraction + 1) * Fraction(2) ** (exponent - bits - 1) * 10 ** places)
            texts += [f"{tie + nudge}E-{places}" for nudge in (-1, 0, 1)]
    check(pair for text in texts for pair in parsings(kind, text))


def digits_of(value, count, truncate):
    if not value:
        return "0" * count + " 0"
    exponent = (value.numerator.bit_length() - value.denominator.bit_length()) * 30103 // 100000 - 1
    while value >= Fraction(10) ** exponent:
        exponent += 1
    digits = str(int(value * Fraction(10) ** (count - exponent) + Fraction(not truncate, 2)))
    return f"{digits[:count]} {exponent + len(digits) - count}"


def any_value(random, kind):
    while unpack(kind, bits := floating(random, kind))[:2] == (-1, 0):
        pass
    return bits


@each_type
def test_digits(kind):
    random = Random(SEED)
    trials = [(any_value(random, kind), random.choice((1, 2, 7, 16, 33, 80)),
               random.choice(("round", "truncate"))) for _ in range(COUNT)]
    check((f"digits {kind} {rounding} {bits:x} {count}",
           digits_of(abs(value_of(kind, bits)), count, rounding != "round"))
          for bits, count, rounding in trials)


@each_type
def test_arithmetic(kind):
    random, expectations = Random(SEED), []
    for _ in range(COUNT):
        a, b = any_value(random, kind), any_value(random, kind)
        if value_of(kind, a) and random.random() < 0.3:
            b = near(random, a, kind)
        x, y = value_of(kind, a), value_of(kind, b)
        if y or unpack(kind, b)[0] > 0:
            expectations += [(f"compute {kind} {symbol} {a:x} {b:x}",
                              bits_of(kind, function(x, y)) if y or symbol != "/" else "divide")
                             for symbol, function in OPERATORS.items()]
    check(expectations)


@each_type
def test_shortest_digits(kind):
    """They read back, no shorter number does, and no other of their length is nearer."""
    random = Random(SEED + kind)
    powers = range(1 - bias(kind), bias(kind) - 1, 1499 if kind == "h" else 1)
    exact = [Fraction(2) ** power for power in powers]
    exact += [Fraction(random.getrandbits(random.randint(1, 60)) + 1)
              * Fraction(10) ** random.randint(-20, 19) for _ in range(COUNT)]
    exact += [(random.getrandbits(120) | 1 << 120) * Fraction(2) ** (power - 120)
              for power in powers]
    values = [bits_of(kind, number) for number in exact]
    values = [bits for bits in values if isinstance(bits, int)]
    said = execute(program("numbers/float_tool"),
                   stdin="".join(f"shortest {kind} {bits:x}\n" for bits in values)).stdout
    for bits, text in zip(values, said.split(), strict=True):
        number, value = Fraction(text), value_of(kind, bits)
        assert bits_of(kind, number) == bits, text
        unit = Fraction(10) ** Decimal(text).normalize(Context(prec=50)).as_tuple().exponent
        shorter = value // (10 * unit) * 10 * unit
        assert bits not in (bits_of(kind, shorter), bits_of(kind, shorter + 10 * unit)), text
        for other in (number - unit, number + unit):
            assert abs(other - value) >= abs(number - value) or bits_of(kind, other) != bits, text


def test_shortest_spelling():
    check((f"shortest d {bits_of('d', Fraction(text)):x}", text) for text in [
        "0.0", "3.0", "-12.5", "100000000.0", "1.0E+9", "0.0001", "-1.25E-5", "0.1"])
