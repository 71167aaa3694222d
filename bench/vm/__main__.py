"""The same machine code under `macro32 run` and on SIMH's VAX-11/780, beside the same work in C.
The VM runs with its default engine, and on threaded code alone.

    python3 -m bench.vm [KERNEL]...

Times are of the processor, less those of a run with one round, which is all start-up.
"""
import re
import sys
import tempfile
from dataclasses import astuple, dataclass
from pathlib import Path
from statistics import geometric_mean

from bench import BUILD, MACRO32, Measurement, measure, print_table
from bench.vm.images import HERE, link
from bench.vm.short_runs import print_short_runs

TOOLS = BUILD / "bench/vm"

# SIMH takes about a second over each kernel, and ten over the compiler, which is a whole program.
ROUNDS = {
    "sieve": 500, "matrix": 200, "sort": 250, "recursion": 300, "dispatch": 40_000, "fields": 4000,
    "strings": 200_000, "float_f": 6000, "float_d": 3000, "packed": 10_000, "pointers": 16_000,
    "variables": 2500, "text": 9000, "hash": 4000, "digits": 600, "queens": 500,
    "compiler": 250,
}
REPEATS = 3
WHOLE_PROGRAMS = {"compiler"}  # SIMH runs these once, and the mean leaves them out

Command = list[str | Path]


@dataclass
class Times:
    simh: float
    threaded: float
    ours: float
    in_c: float


def prepare(kernel: str, rounds: int, folder: Path) -> list[Command]:
    """Gives the commands in the order of Times."""
    image = link(HERE / f"kernels/{kernel}.mar", rounds, folder)
    memory, script = image.with_suffix(".bin"), image.with_suffix(".sim")
    start = measure([TOOLS / "flatten", image, "BARE", memory]).output.strip()
    script.write_text(f"load -o {memory.name} 0\ngo {start}\nexamine R0\nexamine R1\nexit\n")
    return [["vax780", script], [MACRO32, "run", "--engine=threaded", image],
            [MACRO32, "run", image], [TOOLS / "in_c", kernel, str(rounds)]]


def check_agreement(kernel: str, runs: list[Measurement]) -> None:
    simh = re.findall(r"^R[01]:\s+(\w+)", runs[0].output, re.MULTILINE)
    threaded, ours, in_c = (run.output.split() for run in runs[1:])
    if "HALT instruction" not in runs[0].output or not ours == threaded == simh or in_c != simh[:1]:
        raise SystemExit(
            f"{kernel}: SIMH gives {simh}, threaded code {threaded}, macro32 {ours} and C {in_c}")


def best_times(kernel: str, rounds: int, folder: Path) -> list[float]:
    """The commands take turns, so that a busy spell does not fall on one alone."""
    simh, *others = prepare(kernel, rounds, folder)
    turns: list[list[Measurement]] = []
    for _ in range(REPEATS):
        peer = turns[0][0] if turns and kernel in WHOLE_PROGRAMS else measure(simh, folder)
        turns.append([peer, *(measure(command, folder) for command in others)])
        check_agreement(kernel, turns[-1])
    return [min(run.processor_seconds for run in runs) for runs in zip(*turns)]


def time_kernel(kernel: str) -> Times:
    with tempfile.TemporaryDirectory() as folder:
        whole, start_up = (best_times(kernel, rounds, Path(folder))
                           for rounds in (ROUNDS[kernel] + 1, 1))
    return Times(*(max(a - b, 1e-5) for a, b in zip(whole, start_up)))


def row(name: str, times: Times) -> list[str]:
    return [name, *(f"{seconds * 1e3:.1f}" for seconds in astuple(times)),
            f"{times.simh / times.ours:.1f}", f"{times.threaded / times.ours:.1f}",
            f"{times.in_c / times.ours:.2f}", f"{times.simh / times.in_c:.0f}"]


def main() -> None:
    kernels = sys.argv[1:] or list(ROUNDS)
    if not set(kernels) <= set(ROUNDS):
        raise SystemExit(f"the kernels are: {' '.join(ROUNDS)}")
    times = {kernel: time_kernel(kernel) for kernel in kernels}
    small = {kernel: one for kernel, one in times.items() if kernel not in WHOLE_PROGRAMS}
    if small:
        small["geometric mean"] = Times(*map(geometric_mean, zip(*map(astuple, small.values()))))
    print_table("The VM beside SIMH, with C as the limit", [
        ["Kernel", "SIMH ms", "threaded ms", "macro32 ms", "C ms", "x SIMH", "x threaded", "x C",
         "C, x SIMH"],
        *(row(kernel, one) for kernel, one in (small | times).items())])
    if not sys.argv[1:]:
        print_short_runs()


main()
