"""The small machine that both VAXes imitate, what goes into it and what comes out.

Memory is one read-only page, with the instruction at its start and room for a table, and then two
writable pages. Nothing else is mapped. A case is 16 registers, the PSL and those three pages.
"""
import re
import struct
from array import array
from collections import namedtuple
from pathlib import Path

from harness import ROOT, execute, program

PAGE = 512
CODE = 0x1000
TABLE = CODE + 256
DATA = CODE + PAGE
END = DATA + 2 * PAGE
LONG = 0xFFFFFFFF

AP, FP, SP, PC = range(12, 16)
C, V, Z, N, T, IV, FU, DV = (1 << bit for bit in range(8))
USER, FPD, TP = 0x03C00000, 1 << 27, 1 << 30

SIZES = dict(b=1, w=2, l=4, q=8, o=16, f=4, d=8, g=8, h=16)

Opcode = namedtuple("Opcode", "name code operands")
OPCODES = {
    name: Opcode(name, bytes.fromhex(code), operands.split())
    for name, code, operands in re.findall(r'^OPCODE\((\w+), 0x(\w+), "(.*)"\)',
                                           (ROOT / "vax/opcodes.def").read_text(), re.MULTILINE)}

# The names of VmExceptionKind, such as FAULT_ACCESS.
KINDS = dict(enumerate(re.findall(r"^ +VM_((?:FAULT|TRAP)_\w+),", (ROOT / "vm/vm.h").read_text(),
                                  re.MULTILINE)))
COMPLETED = "FAULT_TRACE"  # the T bit ends a case after its one instruction


def shown(registers):
    return " ".join(f"{value:X}" for value in registers)


class Case:
    def __init__(self, name, registers, psl, memory):
        self.name, self.registers, self.psl, self.memory = name, registers, psl, memory
        self.operands = []  # the value or address that each was given
        self.results = []  # the register or address of each write operand
        self.has_reserved_mode = False

    def write(self, address, content):
        """Whatever falls outside memory is dropped."""
        first, end = max(address, CODE), min(address + len(content), END)
        if first < end:
            self.memory[first - CODE:end - CODE] = content[first - address:end - address]

    def read(self, address, size):
        return bytes(self.memory[address - CODE:address - CODE + size])

    def __str__(self):
        code = self.read(CODE, TABLE - CODE).rstrip(b"\0").hex(" ")
        return (f"{self.name} {self.operands}: {code} psl={self.psl:08X}\n"
                f"    {shown(self.registers)}")

    def __bytes__(self):
        return struct.pack("<17I", *self.registers, self.psl) + self.memory


class Outcome(namedtuple("Outcome", "registers psl exception is_write parameter changes")):
    """`changes` alternates the index of a longword of data and its new value."""

    @property
    def is_fault(self):
        return self.exception.startswith("FAULT") and self.exception != COMPLETED

    def state_after(self, case):
        after = Case(case.name, list(self.registers), self.psl, bytearray(case.memory))
        for index, value in zip(self.changes[::2], self.changes[1::2]):
            after.write(DATA + 4 * index, value.to_bytes(4, "little"))
        return after

    def with_longword(self, case, place, value):
        """This outcome, but for one register or longword of memory."""
        after = self.state_after(case)
        if place < PC:
            after.registers[place] = value & LONG
        else:
            after.write(place, (value & LONG).to_bytes(4, "little"))
        old, new = (array("I", state.read(DATA, END - DATA)) for state in (case, after))
        changes = [word for i in range(len(new)) if new[i] != old[i] for word in (i, new[i])]
        return self._replace(registers=after.registers, changes=tuple(changes))

    def __str__(self):
        changes = " ".join(f"{DATA + 4 * index:X}={value:08X}"
                           for index, value in zip(self.changes[::2], self.changes[1::2]))
        return (f"{self.exception} {self.parameter:X} write={self.is_write} psl={self.psl:08X}\n"
                f"    {shown(self.registers)}\n    {changes}")


def records(longwords, count):
    """Splits outcomes as they are written: 20 longwords, the changes, and a longword of ones."""
    start = 0
    for _ in range(count):
        end = start + 20
        while longwords[end] != LONG:
            end += 2
        yield longwords[start:start + 20], tuple(longwords[start + 20:end])
        start = end + 1


Runs = namedtuple("Runs", "traced plain threaded native restarted")
WAYS = len(Runs._fields)


def run_ours(cases):
    """For each case: its one instruction, and then four runs that go on to the first exception."""
    Path("cases").write_bytes(b"".join(map(bytes, cases)))
    execute(program("instructions/run_cases"), "cases", "outcomes")
    longwords = array("I", Path("outcomes").read_bytes()).tolist()
    outcomes = [Outcome(head[:16], head[16], KINDS.get(head[17], "none"), *head[18:], changes)
                for head, changes in records(longwords, WAYS * len(cases))]
    return [Runs(*outcomes[i:i + WAYS]) for i in range(0, len(outcomes), WAYS)]
