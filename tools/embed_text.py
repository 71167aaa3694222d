"""Turns text files into C strings, each named after its file: commands.mar gives commands_mar.

usage: embed_text.py FILE... OUTPUT.inc
"""
import sys
from pathlib import Path

from tables import c_string


def main(*paths: str) -> None:
    Path(paths[-1]).write_text("".join(
        f"static const char {Path(path).name.replace('.', '_')}[] = "
        f"{c_string(Path(path).read_text())};\n" for path in paths[:-1]))


if __name__ == "__main__":
    main(*sys.argv[1:])
