"""Typed CSV beside a Python script, and unpack beside unzip."""
import csv
import math
import shutil
import struct
import sys
import tempfile
import zipfile
import zlib
from pathlib import Path
from random import Random
from typing import Callable, Iterator, Sequence

from bench import MACRO32, ROOT, measure, peak_megabytes, print_table

RUNS = 3
RECORDS = 400_000
LAYOUT = "id:long name:ascii(10) price:packed(7,2) f:float d:d_float g:g_float at:time n:word"
WORDS = "bolt washer anchor spring bracket rivet gasket pin".split()

Command = Sequence[str | Path]
Member = tuple[str, bytes, bool]  # a name, the bytes, and whether it is text


def make_ledger(path: Path, count: int) -> None:
    random = Random(1)
    rows = "".join(
        f"{number},{random.choice(WORDS)},{random.uniform(-9999, 9999):.2f},"
        f"{random.uniform(0, 100):.4f},{random.uniform(0, 1e6):.5f},{random.gauss(0, 1):.12f},"
        f"{random.randint(1980, 1999)}-0{random.randint(1, 9)}-{random.randint(10, 28)} "
        f"{random.randint(10, 23)}:30:00,{random.randint(-999, 999)}\n" for number in range(10_000))
    path.with_suffix(".txt").write_text(rows * (count // 10_000))
    measure([MACRO32, "rms", "convert", path.with_suffix(".txt"), path, "--layout", LAYOUT,
             "--no-header"])


def in_turns(commands: Sequence[Command], folder: Path, prepare: Callable[[], None]) -> list[float]:
    best = [math.inf] * len(commands)
    for _ in range(RUNS):
        for number, command in enumerate(commands):
            prepare()
            best[number] = min(best[number], measure(command, folder).seconds)
    return best


def check_agreement(ours: Path, theirs: Path) -> None:
    with ours.open() as first, theirs.open() as second:
        for _, left, right in zip(range(10_000), csv.reader(first), csv.reader(second)):
            for a, b in zip(left, right, strict=True):
                assert a == b or math.isclose(float(a), float(b), rel_tol=1e-6), (left, right)


def typed_csv(folder: Path) -> None:
    def into(name: str, command: Command) -> Command:
        return ["sh", "-c", f'exec "$@" > {name}', "sh", *command]

    def ours(name: str) -> Command:
        return into("ours.csv", [MACRO32, "rms", "type", name, "--as", "csv", "--layout", LAYOUT])

    def clear() -> None:
        (folder / "ours.csv").unlink(missing_ok=True)

    make_ledger(folder / "large.dat", RECORDS)
    make_ledger(folder / "small.dat", RECORDS // 10)
    peer = into("peer.csv", [sys.executable, ROOT / "bench/data/peer.py", "large.dat"])
    theirs, mine = in_turns([peer, ours("large.dat")], folder, clear)
    check_agreement(folder / "ours.csv", folder / "peer.csv")
    memory = [f"{peak_megabytes(ours(name), folder):.1f}" for name in ("small.dat", "large.dat")]
    print_table(f"Typed CSV: {RECORDS:,} records of 8 fields, into a file", [
        ["macro32, s", "Python, s", "Times as fast", "MB for a tenth", "MB for all"],
        [f"{mine:.3f}", f"{theirs:.3f}", f"{theirs / mine:.1f}", *memory]])


def write_zip(path: Path, members: Iterator[Member]) -> None:
    """With PKWARE's attributes: variable text records, or fixed blocks."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, data, is_text in members:
            block = len(data) // 512 + 1
            area = struct.pack("<2B6H2xH14x", 1 + is_text, 2 * is_text, 512, 0, 0, block >> 16,
                               block & 0xFFFF, len(data) % 512, 0 if is_text else 512)
            body = struct.pack("<2H", 4, len(area)) + area
            entry = zipfile.ZipInfo(name, (1994, 3, 15, 10, 30, 0))
            entry.create_system = 2
            entry.extra = struct.pack("<2HI", 12, 4 + len(body), zlib.crc32(body)) + body
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED, 4)


def unpacking(folder: Path) -> None:
    lines = [line for path in sorted(ROOT.glob("[a-z]*/*.c"))
             for line in path.read_bytes().splitlines()]
    records = [struct.pack("<H", len(line)) + line + b"\0" * (len(line) % 2) for line in lines]
    ledger = (folder / "large.dat").read_bytes()

    def kit() -> Iterator[Member]:
        random = Random(2)
        for number in range(1500):
            start, is_text = random.randrange(len(records) - 600), number % 5 > 0
            yield (f"d{number // 50}/f{number}.dat",
                   b"".join(records[start:start + random.randint(20, 600)]) if is_text
                   else ledger[start * 512:(start + random.randint(1, 80)) * 512], is_text)

    def large(megabytes: int) -> Iterator[Member]:
        text = b"".join(records)
        yield "text.txt", text * ((megabytes << 19) // len(text)), True
        yield "ledger.dat", (ledger * 2)[:megabytes << 19], False

    def clear() -> None:
        shutil.rmtree(folder / "out", ignore_errors=True)
        (folder / "out").mkdir()

    rows = [["Zip", "macro32, s", "unzip, s", "Times as fast", "macro32, MB"]]
    for label, members in [("1,200 texts and 300 binary files, 15 MB", kit()),
                           ("A text and a binary file, 6 MB", large(6)),
                           ("A text and a binary file, 60 MB", large(60))]:
        write_zip(folder / "kit.zip", members)
        ours: Command = [MACRO32, "unpack", "../kit.zip"]
        mine, theirs = in_turns([ours, ["unzip", "-q", "../kit.zip"]], folder / "out", clear)
        clear()
        rows.append([label, f"{mine:.3f}", f"{theirs:.3f}", f"{theirs / mine:.2f}",
                     f"{peak_megabytes(ours, folder / 'out'):.1f}"])
    print_table("Unpacking", rows)


with tempfile.TemporaryDirectory() as scratch:
    typed_csv(Path(scratch))
    unpacking(Path(scratch))
