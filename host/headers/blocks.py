"""The RMS control blocks as C structures, Fortran structures and cc$rms_ prototypes.

A block's fields are the offset symbols of its family. Fields that overlap go into the layers of a
union. host/interface/blocks.h describes the tail that holds C's pointers.
"""
import re
from dataclasses import dataclass

Symbols = dict[str, int]

SIZES = {"B": 1, "T": 1, "W": 2, "L": 4, "Q": 8, "PQ": 8}
C_TYPES = {"B": "unsigned char", "T": "char", "W": "unsigned short", "L": "unsigned int",
           "Q": "long long", "PQ": "void *"}
# By the end of a pointer's name. The others point to text.
POINTER_TYPES = {"XAB": "void", "NXT": "void", "ITEMLIST": "void", "ITMLST": "void",
                 "COLTBL": "void", "ACLBUF": "void", "FAB": "struct FAB", "NAM": "struct NAM",
                 "RLF": "struct NAM", "NAML": "struct NAML"}
# $XABDEF has the fields that several XABs share.
XAB_HEAD = ["XAB$B_COD", "XAB$B_BLN", "XAB$L_NXT"]
REVISION = ["XAB$W_RVN", "XAB$Q_RDT", "XAB$L_RDT0", "XAB$L_RDT4"]
SHARED_FIELDS = {"XABDAT": REVISION, "XABRDT": REVISION, "XABALL": ["XAB$B_BKZ"],
                 "XABFHC": ["XAB$B_BKZ"]}
XAB_HEAD_SIZE = 8
# What the block's macro stores when it is given no arguments, apart from zeros.
DEFAULTS: dict[str, dict[str, str | int]] = {
    "FAB": {"FAB$B_RFM": "FAB$C_VAR"},
    "RAB64": {f"RAB64$L_{buffer}": 0xFFFFFFFF for buffer in ("UBF", "RBF", "RHB", "KBF")},
    "XABPRO": {"XAB$W_PRO": 0xFFFF},
    "XABITM": {"XAB$B_MODE": "XAB$K_SENSEMODE"},
}


@dataclass(frozen=True)
class Field:
    name: str
    letter: str
    offset: int
    count: int

    @property
    def end(self) -> int:
        return self.offset + SIZES[self.letter] * self.count

    @property
    def is_aligned(self) -> bool:
        return self.offset % SIZES[self.letter] == 0


@dataclass(frozen=True)
class Block:
    name: str
    code: int
    length: int
    tail: int
    mark: int
    pointers: list[int]
    bits: list[tuple[str, int]]

    @property
    def prefix(self) -> str:
        return "XAB" if self.name.startswith("XAB") else self.name

    @property
    def mark_offset(self) -> int:
        return self.tail + 12 * len(self.pointers)

    @property
    def size(self) -> int:
        return (self.mark_offset + 4 + 7) // 8 * 8


def field_of(name: str, symbols: Symbols) -> Field | None:
    match = re.fullmatch(r"(\w+)\$(B|T|W|L|Q|PQ)_(\w+)", name)
    if not match:
        return None
    prefix, letter, stem = match.groups()
    # The size of a bit field, or of a quadword, may have the same stem.
    size = symbols.get(f"{prefix}$S_{stem}", 0)
    bits = symbols.get(f"{prefix}$M_{stem}", 2 ** size - 1).bit_count()
    if f"{prefix}$Q_{stem}" in symbols or (f"{prefix}$V_{stem}" in symbols and bits == size):
        size = 0
    return Field(name, letter, symbols[name], max(size // SIZES[letter], 1))


def in_order(fields: list[Field]) -> list[Field]:
    return sorted(fields, key=lambda field: (field.offset, -field.end, field.name))


def fields_of(block: Block, family: Symbols, symbols: Symbols) -> list[Field]:
    names = list(family)
    if block.prefix == "XAB":
        names = XAB_HEAD + SHARED_FIELDS.get(block.name, []) + [
            name for name in names if symbols[name] >= XAB_HEAD_SIZE]
    fields = [field_of(name, symbols) for name in names if name.startswith(block.prefix + "$")]
    return in_order([field for field in fields if field and field.end <= block.length])


def in_layers(fields: list[Field]) -> list[list[Field]]:
    layers: list[list[Field]] = []
    for field in fields:
        for layer in layers:
            if layer[-1].end <= field.offset:
                layer.append(field)
                break
        else:
            layers.append([field])
    return layers


def c_layer(own: str, number: int, layer: list[Field]) -> list[str]:
    lines, reached = [], 0
    for field in layer:
        if field.offset > reached:
            lines.append(f"char {own}$$fill{number}_{reached}[{field.offset - reached}];")
        kind = C_TYPES[field.letter] if field.is_aligned else f"macro32_unaligned_{field.letter}"
        lines.append(f"{kind} {field.name.lower()}{f'[{field.count}]' if field.count > 1 else ''};")
        reached = field.end
    return lines


def c_bits(block: Block, symbols: Symbols) -> list[list[str]]:
    """FAB$B_SHR repeats the names of FAB$B_FAC, and its bits go by those with SHR before."""
    named: dict[str, int] = {}
    for stem, position in block.bits:
        for name in (f"{block.prefix}$V_{stem}", f"{block.prefix}$V_SHR{stem}"):
            if name in symbols and name not in named:
                named[name] = position
                break
    lines, reached = [], 0
    for name, position in sorted(named.items(), key=lambda item: item[1]):
        while reached < position:
            gap = min(position - reached, 32 - reached % 32)
            lines.append(f"unsigned int : {gap};")
            reached += gap
        if position == reached:
            lines.append(f"unsigned int {name.lower()} : 1;")
            reached += 1
    return [lines] if lines else []


def c_pointer(field: Field) -> str:
    target = POINTER_TYPES.get(field.name.split("_")[-1], "char")
    return f"{target} *{field.name.lower()};"


def c_union(own: str, size: int, fields: list[Field], more: list[list[str]]) -> list[str]:
    """The first layer has the whole size, since an initializer fills only that one."""
    layers = in_layers(fields)
    declarations = [c_layer(own, number, layer) for number, layer in enumerate(layers)]
    if layers[0][-1].end < size:
        declarations[0].append(f"char {own}$$rest[{size - layers[0][-1].end}];")
    lines = ["    union {"]
    for layer in declarations + more:
        lines += ["        struct {", *(" " * 12 + line for line in layer), "        };"]
    return lines + ["    };"]


def c_plain_structure(name: str, family: Symbols, symbols: Symbols) -> str:
    """For any other family that states its size. It is the VAX's, so an address is a number."""
    prefix = name.removesuffix("DEF")
    size = max(family.get(f"{prefix}$S_{name}{variant}", 0) for variant in ("", "1", "2"))
    found = [field_of(symbol, symbols) for symbol in family if symbol.startswith(prefix + "$")]
    fields = in_order([field for field in found if field and 0 <= field.offset < field.end <= size])
    if not fields:
        return ""
    return "\n".join([f"\nstruct {name.lower()} {{",
                      *c_union(prefix.lower(), size, fields, []), "};\n"])


def c_structure(block: Block, family: Symbols, symbols: Symbols) -> str:
    fields = fields_of(block, family, symbols)
    pointers = [[field for field in fields if field.offset == offset and field.letter == "L"]
                for offset in block.pointers]
    plain = [field for field in fields if not any(field in names for names in pointers)]
    own = block.name.lower()
    lines = [f"struct {block.name} {{", *c_union(own, block.tail, plain, c_bits(block, symbols))]
    for names in pointers:
        declarations = " ".join(map(c_pointer, names))
        lines.append("    " + (f"union {{ {declarations} }};" if len(names) > 1 else declarations))
    lines += [f"    unsigned int {own}$$agreed[{len(pointers)}], {own}$$mark;", "};",
              f"typedef char {own}$$check[sizeof(struct {block.name}) == {block.size} ? 1 : -1];",
              f"extern struct {block.name} cc$rms_{own};"]
    return "\n".join(lines) + "\n"


def fortran_structure(block: Block, family: Symbols, symbols: Symbols) -> list[str]:
    """gfortran would pad before a field that is not aligned, so such a field is made of words."""
    lines = [f"STRUCTURE /{block.name}DEF/", "UNION",
             "MAP", f"BYTE FILL({block.length})", "END MAP"]
    for number, layer in enumerate(in_layers(fields_of(block, family, symbols))):
        lines.append("MAP")
        reached = 0
        for field in layer:
            if field.offset > reached:
                lines.append(f"BYTE FILL{number}_{reached}({field.offset - reached})")
            unit = min(SIZES[field.letter], 4 if field.offset % 4 == 0 else 2)
            count = (field.end - field.offset) // unit
            if field.letter == "T":
                lines.append(f"CHARACTER*{count} {field.name}")
            else:
                lines.append(f"INTEGER*{unit} {field.name}{f'({count})' if count > 1 else ''}")
            reached = field.end
        lines.append("END MAP")
    return lines + ["END UNION", "END STRUCTURE"]


def prototype(block: Block, symbols: Symbols) -> bytes:
    data = bytearray(block.size)
    data[0:2] = block.code, block.length
    for name, value in DEFAULTS.get(block.name, {}).items():
        size = SIZES[name.split("$")[1][0]]
        number = symbols[value] if isinstance(value, str) else value
        data[symbols[name]:symbols[name] + size] = number.to_bytes(size, "little")
    for index, offset in enumerate(block.pointers):
        longword = data[offset:offset + 4]
        pointer = block.tail + 8 * index
        agreed = block.tail + 8 * len(block.pointers) + 4 * index
        data[pointer:pointer + 8], data[agreed:agreed + 4] = longword * 2, longword  # 0 or -1
    data[block.mark_offset:block.mark_offset + 4] = block.mark.to_bytes(4, "little")
    return bytes(data)
