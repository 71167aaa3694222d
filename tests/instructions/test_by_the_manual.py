"""What SIMH cannot show: cases whose outcome is taken from the MACRO manual."""
import zlib

import pytest

from instructions.encoding import (DECREMENT, DEFERRED, absolute, immediate, instruction, literal,
                                   little, register, specifier)
from instructions.machine import (CODE, DATA, END, FPD, LONG, OPCODES, PAGE, PC, SP, TABLE, USER,
                                  Case, N, Z, run_ours)

STACK = DATA + 256
STOP = instruction("BPT")


def case_of(code, memory=(), stack=STACK):
    case = Case("", [0] * SP + [stack, CODE], USER, bytearray(END - CODE))
    for address, content in {CODE: code + STOP, **dict(memory)}.items():
        case.write(address, content)
    return case


def run(*arguments, **options):
    """The outcome, which must be the same on every engine and after access faults."""
    [runs] = run_ours([case_of(*arguments, **options)])
    assert runs.plain == runs.threaded == runs.native == runs.restarted
    return runs.plain


def word(value):
    return immediate(value, 2)


@pytest.mark.parametrize("name", ["CHMK", "CHME", "CHMS", "CHMU"])
def test_change_mode_traps_with_its_code(name):
    outcome = run(instruction(name, word(-2)))
    assert (outcome.exception, outcome.parameter) == ("TRAP_" + name, 0xFFFFFFFE)
    assert outcome.registers[PC] == CODE + 4


def test_every_other_opcode_is_reserved():
    codes = {bytes([byte]) for byte in range(256)} | {bytes([0xFD, byte]) for byte in range(256)}
    codes -= {b"\xFD", *(opcode.code for opcode in OPCODES.values())}
    outcomes = {(runs.native.exception, runs.native.registers[PC])
                for runs in run_ours([case_of(code) for code in sorted(codes)])}
    assert outcomes == {("FAULT_RESERVED_OPCODE", CODE)}


@pytest.mark.parametrize("code", [
    instruction("TSTL", register(PC)),
    instruction("TSTL", specifier(DEFERRED, PC)),
    instruction("TSTL", specifier(DECREMENT, PC)),
    instruction("CLRQ", register(SP)),
    instruction("CLRO", register(12)),
    instruction("INSV", literal(0), literal(31), literal(2), register(SP)),
], ids=bytes.hex)
def test_unpredictable_uses_of_the_pc_fault(code):
    assert run(code).exception == "FAULT_RESERVED_MODE"


def test_rei_drops_fpd_and_refuses_compatibility_mode():
    def returning_with(psl):
        return run(instruction("REI"), {STACK: little(CODE + 1, 4) + little(psl, 4)})

    assert returning_with(USER | FPD | N).psl == USER | N
    assert returning_with(USER | 1 << 31).exception == "FAULT_RESERVED_OPERAND"


@pytest.mark.parametrize("code, address, is_write", [
    (instruction("CLRO", absolute(END - 15)), END, True),
    (instruction("MOVQ", absolute(END - 1), register(0)), END, False),
    (instruction("INCL", absolute(TABLE)), TABLE, True),
    (instruction("EDIV", literal(1), literal(9), absolute(DATA), absolute(4)), 4, True),
    (instruction("EMODF", literal(20), literal(0), literal(9), absolute(DATA), absolute(4)),
     4, True),
    (instruction("MOVC5", literal(0), absolute(0), literal(1), word(2000), absolute(DATA)),
     END, True),
    (instruction("LOCC", literal(1), word(2000), absolute(DATA)), END, False),
    (instruction("INSV", literal(63), literal(30), literal(4), absolute(END - 4)), END, True),
    (instruction("CVTLP", literal(9), literal(9), absolute(END - 2)), END, True),
], ids=lambda value: value.hex() if isinstance(value, bytes) else "")
def test_an_access_fault_names_the_address_and_stores_nothing(code, address, is_write):
    outcome = run(code)
    assert outcome == (case_of(code).registers, USER, "FAULT_ACCESS", is_write, address, ())


@pytest.mark.parametrize("code", [instruction("PUSHR", word(0x7FFF)),
                                  instruction("CALLS", literal(1), absolute(TABLE))], ids=bytes.hex)
def test_stack_overflow_leaves_the_stack_untouched(code):
    outcome = run(code, {DATA: b"\xEE" * 16}, stack=DATA + 16)
    assert (outcome.exception, outcome.changes) == ("FAULT_ACCESS", ())
    assert outcome.registers[SP] == DATA + 16


def test_a_search_may_be_given_a_length_that_runs_out_of_memory():
    outcome = run(instruction("LOCC", literal(7), word(0xFFFF), absolute(CODE + 16)),
                  {END - 1: b"\7"})
    assert outcome.registers[:2] == [0xFFFF - (END - 1 - CODE - 16), END - 1]


def test_a_comparison_crosses_pages():
    length = 2 * PAGE + 100
    first, second = END - length - 1, END - length
    outcome = run(instruction("CMPC3", word(length), absolute(first), absolute(second)),
                  {END - 2: b"\1"})
    assert outcome.registers[:4] == [2, END - 3, 2, END - 2]


def test_only_the_entries_in_use_of_a_table_need_exist():
    code = instruction("MOVTC", literal(2), absolute(TABLE), literal(0), absolute(END - 2),
                       literal(2), absolute(DATA))
    outcome = run(code, {TABLE: b"\1\0", END - 2: b"ab"})
    assert (outcome.changes, outcome.psl) == ((0, int.from_bytes(b"ba", "little")), USER | Z)


def test_crc_of_a_long_string_is_that_of_zlib():
    text = bytes(range(7, 250)) * 4
    table = b"".join(little(zlib.crc32(bytes([i << 4]), LONG) ^ LONG, 4) for i in range(16))
    code = instruction("CRC", absolute(TABLE), immediate(-1), word(len(text)), absolute(DATA))
    outcome = run(code, {TABLE: table, DATA: text})
    assert outcome.registers[0] ^ LONG == zlib.crc32(text)


def test_crc_follows_a_table_that_is_no_polynomials():
    entries, text, expected = [3 ** (i + 5) for i in range(16)], bytes(range(40)), 0
    for byte in text:
        expected ^= byte
        for _ in range(2):
            expected = expected >> 4 ^ entries[expected & 0xF]
    code = instruction("CRC", absolute(TABLE), literal(0), literal(len(text)), absolute(DATA))
    outcome = run(code, {TABLE: b"".join(little(entry, 4) for entry in entries), DATA: text})
    assert outcome.registers[0] == expected
