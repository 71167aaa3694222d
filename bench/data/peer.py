"""The script that one would write without macro32: peer.py LEDGER, with CSV on standard output."""
import csv
import math
import struct
import sys
from datetime import datetime, timedelta

RECORD = struct.Struct("<i10s4s2H4H4Hqh")
BEGINNING = datetime(1858, 11, 17)


def floating(top: int, rest: int, exponent_bits: int, rest_bits: int) -> float:
    top_bits = 15 - exponent_bits
    exponent = (top & 0x7FFF) >> top_bits
    if not exponent:
        return 0.0
    fraction = (1 << top_bits | top & (1 << top_bits) - 1) << rest_bits | rest
    value = math.ldexp(fraction, exponent - (1 << exponent_bits - 1) - top_bits - rest_bits - 1)
    return -value if top & 0x8000 else value


def main() -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow("id name price f d g at n".split())
    with open(sys.argv[1], "rb") as file:
        while data := file.read(RECORD.size * 4096):
            for (number, name, price, f0, f1, d0, d1, d2, d3, g0, g1, g2, g3, time,
                 count) in RECORD.iter_unpack(data):
                digits = price.hex()
                writer.writerow((
                    number, name.decode("latin-1").rstrip(),
                    f"{'-' if digits[7] == 'd' else ''}{int(digits[:5])}.{digits[5:7]}",
                    f"{floating(f0, f1, 8, 16):.7g}",
                    floating(d0, d1 << 32 | d2 << 16 | d3, 8, 48),
                    floating(g0, g1 << 32 | g2 << 16 | g3, 11, 48),
                    BEGINNING + timedelta(microseconds=time // 10), count))


if __name__ == "__main__":
    main()
