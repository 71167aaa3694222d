"""Builds and times the programs of this benchmark."""
from pathlib import Path
from typing import Sequence

from bench import MACRO32, Measurement, measure

HERE = Path(__file__).parent
RUNS = 3

Command = Sequence[str | Path]


def build(source: Path, folder: Path, **symbols: int) -> Command:
    flags = [f"-D{name}={value}" for name, value in symbols.items()]
    measure([MACRO32, "asm", source, "-o", "bench.obj", *flags], folder)
    measure([MACRO32, "link", "bench.obj", "-o", "bench.exe"], folder)
    return [MACRO32, "run", "bench.exe"]


def remove(folder: Path, pattern: str) -> None:
    for path in folder.glob(pattern):
        path.unlink()


def least(results: Sequence[Measurement]) -> Measurement:
    return Measurement(min(result.seconds for result in results),
                       min(result.processor_seconds for result in results), results[0].output)


def best(command: Command, folder: Path, made: str, runs: int = RUNS) -> Measurement:
    """The least of each time. Files that match `made` are removed before each run."""
    results = []
    for _ in range(runs):
        remove(folder, made)
        results.append(measure(command, folder))
    return least(results)
