"""Calls between C or Fortran and MACRO-32, and RMS from C beside RMS from MACRO-32."""
import tempfile
from pathlib import Path
from typing import Sequence

from bench import BUILD, MACRO32, measure, print_table

HERE = Path(__file__).parent
CALLS = 5_000_000
RUNS = 5
KINDS = [("C", "peer", "a C function, for comparison"), ("C", "value", "a longword by value"),
         ("C", "references", "three longwords by reference"), ("C", "string", "a string"),
         ("C", "float", "an F number, in and out"),
         ("Fortran", "references", "three longwords by reference"),
         ("Fortran", "string", "a string"), ("C", "back", "MACRO-32 calls C")]
# Whether it puts, whether the file is indexed, and how many records it has.
OPERATIONS = {"sequential put": (1, 0, 2_000_000), "sequential get": (0, 0, 2_000_000),
              "keyed put": (1, 1, 200_000), "keyed get": (0, 1, 200_000)}

Command = Sequence[str | Path]


def install(folder: Path) -> list[str]:
    """Returns the flags of the installed copy."""
    measure(["meson", "install", "--quiet", "--no-rebuild", "-C", BUILD, "--destdir", folder])
    (program,), (description,) = folder.rglob("bin/macro32"), folder.rglob("macro32.pc")
    return measure(["pkg-config", f"--define-variable=prefix={program.parents[1]}", "--cflags",
                    "--libs", description]).output.split()


def least_seconds(commands: Sequence[Command], folder: Path, output: str = "") -> list[float]:
    """Of the processor, for whole runs. The commands take turns."""
    rounds = [[measure(command, folder) for command in commands] for _ in range(RUNS)]
    if any(run.output != output for runs in rounds for run in runs):
        raise SystemExit("a program gave the wrong answer")
    return [min(run.processor_seconds for run in runs) for runs in zip(*rounds)]


def measure_calls(folder: Path, flags: list[str]) -> None:
    measure([MACRO32, "link", "--host", HERE / "calls.def", HERE / "calls.mar"], folder)
    measure([MACRO32, "interface", "header", HERE / "calls.def", "-o", "calls.h"], folder)
    measure(["cc", "-O2", "-I.", HERE / "calls.c", "calls.o", *flags, "-o", "C"], folder)
    measure(["gfortran", "-O2", HERE / "calls.f", "calls.o", *flags, "-o", "Fortran"], folder)
    times = least_seconds([[f"./{language}", kind, str(CALLS)] for language, kind, _ in KINDS],
                          folder, f"{2 * CALLS}\n")
    print_table(f"One call and its return, of {CALLS:,}", [["Program", "Arguments", "ns"]] + [
        [language, title, f"{seconds / CALLS * 1e9:.1f}"]
        for (language, _, title), seconds in zip(KINDS, times)])


def measure_rms(folder: Path, flags: list[str]) -> None:
    measure(["cc", "-O2", HERE / "records.c", *flags, "-o", "records"], folder)
    rows = [["Operation", "From C, ns", "From MACRO-32, ns", "Ratio"]]
    for title, (puts, keyed, records) in OPERATIONS.items():
        measure([MACRO32, "link", HERE / "records.mar", f"-DPUTS={puts}", f"-DKEYED={keyed}",
                 f"-DRECORDS={records}"], folder)
        from_c, from_macro = least_seconds([["./records", str(puts), str(keyed), str(records)],
                                            [MACRO32, "run", "records.exe"]], folder)
        rows.append([title, f"{from_c / records * 1e9:.0f}", f"{from_macro / records * 1e9:.0f}",
                     f"{from_c / from_macro:.2f}"])
    print_table("One record of 64 bytes", rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        flags = install(Path(name) / "root")
        measure_calls(Path(name), flags)
        measure_rms(Path(name), flags)


main()
