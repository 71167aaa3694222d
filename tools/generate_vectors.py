"""Turns the table of entry points into a C array for each image.

usage: generate_vectors.py VECTORS.tsv vector_table.inc
"""
import sys
from collections import defaultdict
from pathlib import Path

from tables import read_table


def main(table: str, output: str) -> None:
    images: dict[str, list[str]] = defaultdict(list)
    for row in read_table(table):
        images[row["image"]].append(f'{{0x{row["address"]}, "{row["name"]}"}},\n')
    Path(output).write_text("".join(
        f"static const Vector {image.lower()}_vectors[] = {{\n{''.join(rows)}}};\n"
        for image, rows in images.items()))


if __name__ == "__main__":
    main(*sys.argv[1:])
