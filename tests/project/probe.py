"""Talks to data/probe.mar, which passes each line of its input to a CLI$ routine."""
from pathlib import Path

from harness import ROOT, macro32

DATA = Path(__file__).parent / "data"
PROBE = DATA / "probe.mar"
DEPOT = DATA / "depot.cld"
NAMES = {int(value): name.split("$_")[1] for name, value in
         (row.split("\t")[1:3] for row in (ROOT / "vax/symbols.tsv").read_text().splitlines()
          if "\tCLI$_" in row or "\tRMS$_EOF\t" in row)} | {1: "OK"}


def answers(done):
    """Each line of output, with its status by name."""
    lines = []
    for line in done.stdout.splitlines():
        status, _, value = line.partition(" ")
        lines.append(line if status == "asked" else
                     f"{NAMES.get(int(status, 16), status)} {value}".rstrip())
    return lines


def converse(*lines, definition=DEPOT, **options):
    return macro32("run", "-DPARSES", PROBE, definition, stdin="\n".join(lines) + "\n", **options)
