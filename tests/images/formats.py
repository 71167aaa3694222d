"""Takes a VMS image apart, without the product's reader; and short ways to make images."""
import struct
from pathlib import Path

from harness import macro32

SAY = """
        .MACRO  SAY TEXT
        .SAVE_PSECT LOCAL_BLOCK
        .PSECT  TEXTS, NOWRT, NOEXE
STRING = .
        .ASCID  /TEXT/
        .RESTORE_PSECT
        PUSHAQ  STRING
        CALLS   #1, G^LIB$PUT_OUTPUT
        .ENDM
"""


def source(name, text, end=""):
    Path(f"{name}.mar").write_text(f"\t.TITLE {name}\n{SAY}{text}\n\t.END {end}\n")
    return f"{name}.mar"


def program(body, data="", name="main"):
    return source(name, f"\t.PSECT DATA, WRT, NOEXE, LONG\n{data}\n\t.PSECT CODE, NOWRT, EXE\n"
                        f"\t.ENTRY START, ^M<R2,R3>\n{body}\n\tMOVL #1, R0\n\tRET", "START")


def vms_program(body, data="", *inputs):
    macro32("link", "--format=vms", program(body, data), *inputs)
    return "main.exe"


def shareable(name, text, options="UNIVERSAL=*", *inputs, **expected):
    Path(f"{name}.opt").write_text(f"GSMATCH=LEQUAL,1,0\n{options}\n")
    return macro32("link", "--shareable", source(name, text), f"{name}.opt", *inputs, **expected)


def field(data, kinds, offset):
    return struct.unpack_from("<" + kinds, data, offset)


def sections(data):
    """Each as pages, address, flags with the type on top, and block; a reference has more."""
    found, offset = [], field(data, "H", 0)[0]
    while size := field(data, "H", offset)[0]:
        if size == 0xFFFF:
            offset += 512 - offset % 512
            continue
        pages, page, flags = field(data, "HII", offset + 2)
        block = field(data, "I", offset + 12)[0] if size > 12 else None
        more = (field(data, "I", offset + 16)[0], data[offset + 21:offset + size]) * (size > 16)
        found.append((pages, page << 9, flags, block, *more))
        offset += size
    return found


def changed(data, offset, kinds, *values):
    new = struct.pack("<" + kinds, *values)
    return data[:offset] + new + data[offset + len(new):]
