"""Writes savesets, tape images and zips, as docs/archives.md describes them."""
import io
import struct
import zipfile
import zlib
from dataclasses import dataclass
from datetime import datetime, timedelta

UNDEFINED, FIXED, VARIABLE, VFC, STREAM, STREAM_LF, STREAM_CR = range(7)
RELATIVE, INDEXED = 0x10, 0x20
FORTRAN, TEXT, PRINT = 1, 2, 4
WHEN = datetime(1994, 3, 15, 10, 30)


def ticks(time):
    return (time - datetime(1858, 11, 17)) // timedelta(seconds=1) * 10**7


def counted(*records):
    return b"".join(struct.pack("<H", len(one)) + one + b"\0" * (len(one) % 2) for one in records)


@dataclass
class File:
    name: str
    data: bytes = b""
    type: int = VARIABLE
    control: int = TEXT
    size: int = 0
    created: datetime = WHEN
    protection: int = 0xAA00
    characteristics: int = 0
    bucket: int = 0

    @property
    def end(self):
        return len(self.data) // 512 + 1, len(self.data) % 512

    @property
    def blocks(self):
        """What lies past the end of file is not zeros."""
        return self.data + b"?" * (-len(self.data) % 512)

    @property
    def record_attributes(self):
        block, byte = self.end
        return struct.pack("<2B6H2BH14x", self.type, self.control, self.size or 80, 0, 0,
                           block >> 16, block & 0xFFFF, byte, self.bucket, 2, self.size)


def text_file(name, *lines, **options):
    return File(name, counted(*(line.encode("latin-1") for line in lines)), **options)


def attribute(kind, value):
    return struct.pack("<2H", len(value), kind) + value


def record(kind, body, address=0, flags=0):
    return struct.pack("<2H3I", len(body), kind, flags, address, 0) + body


def crc_16(data):
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return crc


def sealed(block, number, application):
    block = bytearray(block)
    block[:12] = struct.pack("<4HI", 256, 0x400, 1, application, number)
    block[36:40], block[254:256] = bytes(4), bytes(2)
    checks = zlib.crc32(block), crc_16(block[:256])
    block[36:40], block[254:256] = struct.pack("<I", checks[0]), struct.pack("<H", checks[1])
    return bytes(block)


def file_record(file):
    return record(3, b"\1\1" + b"".join(attribute(*pair) for pair in [
        (0x2A, file.name.encode("latin-1")), (0x34, file.record_attributes),
        (0x30, struct.pack("<H", file.protection)), (0x33, struct.pack("<I", file.characteristics)),
        (0x36, struct.pack("<q", ticks(file.created))), (0x37, struct.pack("<q", ticks(WHEN)))]))


def data_blocks(files, size, group):
    def header(file):
        name = file.name.encode("latin-1")[:127] if file else b""
        types = file.record_attributes if file else bytes(32)
        return (bytes(32) + struct.pack("<2H3I", 0x101, 1, 0, size, 0) + bytes(44)
                + bytes([len(name)]) + name.ljust(127, b"\0") + types[:4] + types[14:18]
                + bytes(28))

    blocks = [header(None) + record(1, b"\1\1" + attribute(0x0E, struct.pack("<H", group)))]
    for file in files:
        if len(blocks[-1] + file_record(file)) > size:
            blocks.append(header(file))
        blocks[-1] += file_record(file)
        data, done = file.blocks, 0
        while done < len(data) and not file.characteristics & 2:
            room = (size - len(blocks[-1]) - 16) // 512 * 512
            if room <= 0:
                blocks.append(header(file))
                continue
            blocks[-1] += record(4, data[done:done + room], done // 512 + 1)
            done += room
    return [block.ljust(size, b"\0") for block in blocks]


def saveset(files, size=2048, group=0):
    """A list of its blocks."""
    plain, blocks = data_blocks(files, size, group), []
    for start in range(0, len(plain), group or len(plain)):
        parity = 0
        for block in plain[start:start + (group or len(plain))]:
            blocks.append(sealed(block, len(blocks) + 1, 1))
            parity ^= int.from_bytes(block, "little")
        if group:
            blocks.append(sealed(parity.to_bytes(size, "little"), len(blocks) + 1, 2))
    return blocks


def tape(*files):
    """Each file is a pair of a name and its blocks."""
    def framed(*records):
        lengths = (struct.pack("<I", len(one)) for one in records)
        return b"".join(length + one + b"\0" * (len(one) % 2) + length
                        for length, one in zip(lengths, records)) + bytes(4)

    def labels(*texts):
        return framed(*(text.encode().ljust(80) for text in texts))

    return b"".join(labels(*["VOL1TAPE"][number:], "HDR1" + name, "HDR2") + framed(*blocks)
                    + labels("EOF1" + name, "EOF2")
                    for number, (name, blocks) in enumerate(files)) + bytes(4)


def field(tag, body):
    return struct.pack("<2H", tag, len(body)) + body


def pkware_fields(file):
    body = (field(4, file.record_attributes) + field(17, struct.pack("<q", ticks(file.created)))
            + field(18, struct.pack("<q", ticks(WHEN)))
            + field(22, struct.pack("<H", file.protection)))
    return field(0x0C, struct.pack("<I", zlib.crc32(body)) + body)


def info_zip_fields(file):
    """Uses all three ways to pack a block."""
    def without_zeros(block):
        bits = "".join(f"{byte:08b}1" if byte else "0" for byte in reversed(block))
        return int(bits, 2).to_bytes((len(bits) + 7) // 8, "little")

    def deflated(block):
        packer = zlib.compressobj(wbits=-15)
        return struct.pack("<HI", 8, zlib.crc32(block)) + packer.compress(block) + packer.flush()

    def one(name, method, block):
        packed = [bytes, without_zeros, deflated][method](block)
        return field(0x4D49, name + struct.pack("<2HI", method, len(block), 0) + packed)

    fab = struct.pack("<2B27x3B22xH6x2B16x", 3, 80, file.type & 0xF0, file.control, file.type & 15,
                      file.size, file.bucket, 2)
    return (one(b"VMSV", 0, b"V5.5") + one(b"VFAB", 1, fab)
            + one(b"VFHC", 2, struct.pack("<10xH4xIH22x", file.size, *file.end))
            + one(b"VDAT", 1, struct.pack("<12x2q16x", ticks(WHEN), ticks(file.created)))
            + one(b"VPRO", 0, struct.pack("<8xH78x", file.protection)))


def zip_name(file):
    folder, _, name = file.name.lower().lstrip("[").rpartition("]")
    return "/".join(filter(None, [*folder.split("."), name]))


def vms_zip(files, fields=pkware_fields, method=zipfile.ZIP_DEFLATED, out=None):
    out = out or io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for file in files:
            entry = zipfile.ZipInfo(zip_name(file))
            entry.create_system, entry.extra = 2, fields(file)
            archive.writestr(entry, file.blocks, method)
    return out.getvalue()
