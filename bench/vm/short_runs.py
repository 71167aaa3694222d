"""What compiling costs a run that ends before it has paid: the default engine against threaded
code, in runs of growing length."""
import tempfile
from pathlib import Path
from statistics import median

from bench import MACRO32, measure, print_table
from bench.vm.images import HERE, link

PROGRAMS = {
    "sieve": (HERE / "kernels/sieve.mar", 10),
    "packed": (HERE / "kernels/packed.mar", 150),
    "compiler": (HERE / "kernels/compiler.mar", 1),
    "flat": (HERE / "flat.mar", 20),
}  # each with the rounds of its shortest run
PAIRS = 21
LONGEST_SECONDS = 0.1


def compare(image: Path) -> tuple[float, float]:
    """Gives the median of threaded code's times, and that of the default engine's ratios to it."""
    pairs = [[measure([MACRO32, "run", f"--engine={engine}", image]).processor_seconds
              for engine in ("threaded", "native")] for _ in range(PAIRS)]
    return median(a for a, _ in pairs), median(b / a for a, b in pairs)


def row(name: str, source: Path, rounds: int) -> list[str]:
    results: list[tuple[float, float]] = []
    with tempfile.TemporaryDirectory() as folder:
        while not results or results[-1][0] < LONGEST_SECONDS:
            results.append(compare(link(source, rounds, Path(folder))))
            rounds += (rounds + 1) // 2
    worst = max(results, key=lambda result: result[1])
    return [name, *(text for seconds, ratio in (worst, results[-1])
                    for text in (f"{ratio:.2f}", f"{seconds * 1e3:.0f}"))]


def print_short_runs() -> None:
    print_table("Short runs: the time of the default engine, against threaded code's", [
        ["Program", "Worst", "at threaded ms", "Longest run", "at threaded ms"],
        *(row(name, *program) for name, program in PROGRAMS.items())])
