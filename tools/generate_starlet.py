"""Gathers the system macro library into a C table.

usage: generate_starlet.py SYMBOLS.tsv SERVICES.tsv MACROS.mar... macro_table.inc
"""
import re
import sys
from pathlib import Path
from typing import Iterator

from service_macros import Service, call_macros, macro, offsets, read_services
from tables import Row, c_string, read_table

# A family whose names match the pattern brings this other one with it.
SHARED_FAMILIES = {r"XAB\w+DEF": "XABDEF", "RAB64DEF": "RABDEF", "NAMLDEF": "NAMDEF"}

# The RMS manual has $RABDEF define the symbols of a RAB64 too.
DEFINED_BY = {"RAB64DEF": "RABDEF"}


def definitions(family: str, values: dict[str, int]) -> str:
    """The macro $xxxDEF, and the list of assignments that it calls with = or ==."""
    structure, suffix = family[:-3], family[-3:]
    assignments = macro(f"$${family}", ["$$IS"],
                        [f"{name} $$IS {value}" for name, value in values.items()], indent=0)
    return assignments + macro(f"${family}", ["$GBL=LOCAL"], [
        *(f"${other} $GBL" for pattern, other in SHARED_FAMILIES.items()
          if re.fullmatch(pattern, family)),
        f"$DEFINI {structure}, $GBL",
        f".IIF IDENTICAL $GBL, GLOBAL, $${family} <==>",
        f".IIF DIFFERENT $GBL, GLOBAL, $${family} <=>",
        f"$DEFEND {structure}, $GBL, {suffix}"])


def symbol_macros(rows: list[Row]) -> str:
    families: dict[str, dict[str, int]] = {}
    for row in rows:
        families.setdefault(row["family"], {})
        family = DEFINED_BY.get(row["family"], row["family"])
        families.setdefault(family, {})[row["name"]] = int(row["value"])
    return "".join(definitions(family, values) for family, values in families.items())


def offset_macros(services: list[Service]) -> str:
    return "".join(definitions(f"{service.name[1:]}DEF", offsets(service)) for service in services)


def split_macros(source: str) -> Iterator[tuple[str, int, str]]:
    """The name, first line and text of each outermost macro."""
    lines = source.splitlines(keepends=True)
    depth = first = 0
    for number, line in enumerate(lines):
        directive = line.split()[:1]
        if directive == [".MACRO"]:
            first = first if depth else number
            depth += 1
        elif directive == [".ENDM"]:
            depth -= 1
            if not depth:
                yield lines[first].split()[1], first + 1, "".join(lines[first:number + 1])


def c_table(sources: dict[str, str]) -> str:
    """The table holds offsets into one string, so that the loader has no pointers to relocate."""
    texts: list[str] = []
    size = 0
    entries: dict[str, str] = {}
    for file, source in sources.items():
        for name, line, text in split_macros(source):
            if name in entries:
                sys.exit(f"{file}:{line}: {name} is defined twice")
            entries[name] = f'{{"{name}", "starlet/{file}", {line}, {size}, {len(text)}}},\n'
            texts.append(c_string(text) + "\n")
            size += len(text)
    return (f"static const char sources[] =\n{''.join(texts)};\n"
            "const StarletMacro starlet_macros[] = {\n"
            f"{''.join(entries[name] for name in sorted(entries))}}};\n")


def main(symbols: str, service_table: str, *paths: str) -> None:
    *written, output = map(Path, paths)
    services = list(read_services(read_table(service_table)))
    sources = {path.name: path.read_text("ascii") for path in written}
    sources["(symbols)"] = symbol_macros(read_table(symbols)) + offset_macros(services)
    sources["(services)"] = "".join(text for service in services for text in call_macros(service))
    output.write_text(c_table(sources))


if __name__ == "__main__":
    main(*sys.argv[1:])
