"""Indexed files beside GnuCOBOL's, how they scale, a text copy beside cat, and start-up."""
import filecmp
import tempfile
from pathlib import Path

from bench import MACRO32, ROOT, peak_megabytes, print_table
from bench.rms.indexed import compare_with_cobol, show_scaling
from bench.rms.running import HERE, Command, best, build

TEXT_LINES = 2_000_000


def compare_with_cat(folder: Path) -> None:
    with open(folder / "source.txt", "w") as source:
        source.writelines(f"{number} {'text ' * (number % 23)}\n" for number in range(TEXT_LINES))
    megabytes = (folder / "source.txt").stat().st_size / 1e6
    commands: dict[str, Command] = {
        "$GET and $PUT": build(HERE / "copy.mar", folder),
        "cat, then sync": ["sh", "-c", "cat source.txt > copy.txt && sync copy.txt"],
        "cat": ["sh", "-c", "cat source.txt > copy.txt"]}
    results = {}
    for name, command in commands.items():
        results[name] = best(command, folder, "copy.txt")
        if not filecmp.cmp(folder / "source.txt", folder / "copy.txt", shallow=False):
            raise SystemExit(f"the copy by {name} differs")
    print_table(f"Copying {TEXT_LINES:,} lines ({megabytes:.0f} MB); $CLOSE syncs", [
        ["By", "Time", "Against cat", "Processor time"],
        *([name, f"{result.seconds:.3f} s", f"{result.seconds / results['cat'].seconds:.1f}x",
           f"{result.processor_seconds:.3f} s"] for name, result in results.items())])


def show_start(folder: Path) -> None:
    path = ROOT / "examples/phonebook.mar"
    command: Command = [MACRO32, "run", path]
    result = best(command, folder, "phonebook.*", 20)
    print(f"\nexamples/phonebook.mar ({len(path.read_text().splitlines())} lines) runs from source "
          f"in {result.processor_seconds * 1000:.1f} ms of processor time "
          f"({result.seconds * 1000:.1f} ms with disk syncs) and "
          f"{peak_megabytes(command, folder):.1f} MB.")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        compare_with_cobol(folder)
        compare_with_cat(folder)
        show_start(folder)
        show_scaling(folder)


main()
