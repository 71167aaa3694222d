"""Indexed files beside GnuCOBOL's, and beside smaller ones."""
import math
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from bench import Measurement, measure, print_table
from bench.rms.running import HERE, RUNS, Command, build, least, remove

RECORDS = 200_000
DEFERRED_WRITE = 32  # FAB$M_DFW
ALL_SHARING = 15  # FAB$M_SHRPUT, SHRGET, SHRDEL and SHRUPD


@dataclass(frozen=True)
class Operation:
    title: str
    symbol: str  # as indexed.mar and indexed.cob know it
    floor: float | None = None  # the least speed that will do, as a multiple of GnuCOBOL's
    options: int = 0
    sharing: int = 0

    def writes(self) -> bool:
        return self.symbol not in ("GET", "SCAN")


LOAD = Operation("bulk load, FOP=DFW", "LOAD", 2, options=DEFERRED_WRITE)
UNSHARED = [Operation("add", "ADD", 1), Operation("get and update", "UPDATE", 1.5),
            Operation("get", "GET", 2), Operation("scan", "SCAN"), LOAD]
SHARED = [Operation("shared get", "GET", 1, sharing=ALL_SHARING),
          Operation("shared get and update", "UPDATE", 0.5, sharing=ALL_SHARING),
          Operation("shared add", "ADD", 0.4, sharing=ALL_SHARING)]


class Subject:
    """A folder with a loaded file, on which a program works. Each run starts from the same file."""

    def __init__(self, folder: Path, records: int, groups: int) -> None:
        self.folder, self.records, self.groups = folder, records, groups
        self.loaded = folder / "loaded"
        self.loaded.mkdir(parents=True)
        self.is_changed = True
        measure(self.command(LOAD), folder)
        for path in folder.glob("*.idx*"):
            path.rename(self.loaded / path.name)

    def step(self, operation: Operation) -> int:
        """It visits every number once, scattered, and in another order than the load did."""
        step = int(self.records * (0.618034 if operation is LOAD else 0.414214))
        while math.gcd(step, self.records) != 1:
            step += 1
        return step

    def command(self, operation: Operation) -> Command:
        return build(HERE / "indexed.mar", self.folder, RECORDS=self.records, GROUPS=self.groups,
                     STEP=self.step(operation), OPTIONS=operation.options,
                     SHARING=operation.sharing, **{operation.symbol: 1})

    def prepare(self, operation: Operation) -> Command:
        """The copy is synced, so that the run does not pay for writing it."""
        if self.is_changed or operation is LOAD:
            remove(self.folder, "*.idx*")
        for path in self.loaded.iterdir() if self.is_changed and operation is not LOAD else []:
            with open(shutil.copy(path, self.folder), "rb") as copy:
                os.fsync(copy.fileno())
        self.is_changed = operation.writes()
        return self.command(operation)

    def time(self, operation: Operation) -> Measurement:
        """In microseconds for each record, with the open and the close."""
        result = measure(["/usr/bin/time", "-o", "peak", "-f", "%M", *self.prepare(operation)],
                         self.folder)
        expected = f"{self.records * (self.records - 1) // 2 % 10 ** 9:010}\n"
        if result.output != expected:
            raise SystemExit(f"{operation.title} printed {result.output!r}, not {expected!r}")
        scale = 1e6 / self.records
        return Measurement(result.seconds * scale, result.processor_seconds * scale, result.output)

    def peak_megabytes(self) -> float:
        """Of the last run."""
        return int((self.folder / "peak").read_text()) / 1024


class Peer(Subject):
    def command(self, operation: Operation) -> Command:
        program = self.folder / "peer"
        if not program.exists():
            measure(["cobc", "-x", "-free", "-O2", "-o", program, HERE / "indexed.cob"])
        return [program, operation.symbol,
                *map(str, [self.records, self.step(operation), self.groups])]


def take_turns(first: Subject, second: Subject, operation: Operation,
               runs: int = RUNS) -> tuple[Measurement, Measurement]:
    """The best of each. They alternate, as a shared machine's speed drifts."""
    turns = [(first.time(operation), second.time(operation)) for _ in range(runs)]
    return least([turn[0] for turn in turns]), least([turn[1] for turn in turns])


def compare_with_cobol(folder: Path) -> None:
    ours, theirs = (kind(folder / kind.__name__, RECORDS, RECORDS // 4) for kind in (Subject, Peer))
    rows = [["Operation", "macro32", "GnuCOBOL", "Speed", "Speed in processor time", "Floor"]]
    peer = {}
    for operation in UNSHARED + SHARED:
        if operation.sharing:
            our = least([ours.time(operation) for _ in range(RUNS)])
        else:
            our, peer[operation.symbol] = take_turns(ours, theirs, operation)
        their = peer[operation.symbol]
        rows.append([operation.title, f"{our.seconds:.2f} us", f"{their.seconds:.2f} us",
                     f"{their.seconds / our.seconds:.1f}x",
                     f"{their.processor_seconds / our.processor_seconds:.1f}x",
                     f"{operation.floor}x" if operation.floor else ""])
    print_table(f"{RECORDS:,} records of 100 bytes with two keys, in scattered order. RMS's "
                "default options unless named; GnuCOBOL's file is always unshared", rows)


def show_scaling(folder: Path) -> None:
    """Each does as many operations as its file has records. The long ones are run once."""
    usual = Subject(folder / "usual", RECORDS, RECORDS // 4)
    files = [("2,000,000 records", 10 * RECORDS, 10 * RECORDS // 4, UNSHARED),
             ("1,000,000 duplicates of one key", 5 * RECORDS, 1, UNSHARED[:1])]
    rows = [["File", "Operation", "Time", "Cost", "Cost in processor time", "Memory"]]
    for name, records, groups, operations in files:
        large = Subject(folder / "large", records, groups)
        for operation in operations:
            small, our = take_turns(usual, large, operation, 1 if operation.writes() else RUNS)
            rows.append([name, operation.title, f"{our.seconds:.2f} us",
                         f"{our.seconds / small.seconds:.1f}x",
                         f"{our.processor_seconds / small.processor_seconds:.1f}x",
                         f"{large.peak_megabytes():.0f} MB"])
        shutil.rmtree(large.folder)
    print_table(f"The cost of an operation, against {RECORDS:,} records", rows)
