"""Writes records, and shows them by a layout."""
import csv
import io
import struct
from pathlib import Path

from harness import macro32


def rms(*arguments, **options):
    done = macro32("rms", *arguments, **options)
    done.stdout, done.stderr = (text.encode("latin-1").decode()
                                for text in (done.stdout, done.stderr))
    return done


def write(*records, name="in.dat"):
    """As variable records. A text is taken for hexadecimal."""
    records = [bytes.fromhex(record) if isinstance(record, str) else record for record in records]
    Path(name).write_bytes(b"".join(
        struct.pack("<H", len(record)) + record + b"\0" * (len(record) % 2) for record in records))


def read(name="out.dat"):
    rms("convert", name, "counted.dat", "--to", "variable")
    data, records = Path("counted.dat").read_bytes(), []
    Path("counted.dat").unlink()
    while data:
        size, = struct.unpack_from("<H", data)
        records.append(data[2:2 + size])
        data = data[2 + size + size % 2:]
    return records


def show(layout, *more, style="csv", **options):
    return rms("type", "in.dat", "--format", "variable", "--keep-zeros", "--layout", layout, "--as",
               style, *more, **options)


def rows(layout, *more, **options):
    return list(csv.reader(io.StringIO(show(layout, *more, **options).stdout, newline="")))


def load(text, layout, *more, **options):
    """Converts a table into out.dat."""
    Path("table").write_bytes(text if isinstance(text, bytes) else text.encode())
    Path("out.dat").unlink(missing_ok=True)
    return rms("convert", "table", "out.dat", "--layout", layout, *more, **options)


def loaded(text, layout, *more):
    load(text, layout, *more)
    return read()


def refusal(text, layout, *more):
    said = load(text, layout, *more, status=1).stderr
    assert not Path("out.dat").exists()
    return said
