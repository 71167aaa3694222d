"""Every entry point of MTH$ and of OTS$'s powers gives the value that Python computes.

This checks each one's function, types and linkage; mth_exact.mar checks last bits and errors. A
type is F, D, G or H, W or L for an integer, or a lower-case floating type for a complex number."""
import cmath
import math
import operator
from pathlib import Path

import pytest

from harness import macro32

# bytes, bits of exponent
FLOATS = {"F": (4, 8), "D": (8, 8), "G": (8, 11), "H": (16, 15)}


def size(kind):
    return FLOATS[kind.upper()][0] * (1 + kind.islower()) if kind.upper() in FLOATS else 4


def decode(kind, data):
    if kind.islower():
        return complex(decode(kind.upper(), data), decode(kind.upper(), data[size(kind) // 2:]))
    if kind in "WL":
        return int.from_bytes(data[:2 if kind == "W" else 4], "little", signed=True)
    length, exponent_bits = FLOATS[kind]
    bits = int.from_bytes(bytes(data[i ^ 1] for i in range(length)), "big")
    places = 8 * length - 1 - exponent_bits
    exponent = bits >> places & (1 << exponent_bits) - 1
    fraction = (bits % (1 << places) / (1 << places) + 1) / 2 if exponent else 0
    return math.ldexp(fraction, exponent - (1 << exponent_bits - 1)) * (-1) ** (data[1] >> 7)


def constant(kind, value):
    if kind.islower():
        return f".{kind.upper()}_FLOATING {float(value.real)}, {float(value.imag)}"
    return f".LONG {value}" if kind in "WL" else f".{kind}_FLOATING {float(value)}"


def by_reference(name, labels, _, result):
    outputs = ["RESULT"] if result in "Hdg" else []
    return ([f"PUSHAB {label}" for label in reversed(outputs + labels)]
            + [f"CALLS #{len(outputs + labels)}, G^{name}"] + ["MOVQ R0, RESULT"] * (not outputs))


def by_value(name, labels, kinds, _):
    pushes = [f"PUSHL {label}+{offset}" for label, kind in zip(labels, kinds)
              for offset in range(0, size(kind), 4)]
    return [*reversed(pushes), f"CALLS #{len(pushes)}, G^{name}", "MOVO R0, RESULT"]


def by_jump(name, labels, *_):
    return [f"MOVO {labels[0]}, R0", f"JSB G^{name}", "MOVO R0, RESULT", "MOVO R4, RESULT+16"]


def to_two_results(name, labels, kinds, _):
    return [f"PUSHAB RESULT+{size(kinds)}", "PUSHAB RESULT", f"PUSHAB {labels[0]}",
            f"CALLS #3, G^{name}"]


def cases(names, function, *arguments, linkage=by_reference, prefix="MTH$"):
    """Each name is NAME:RESULT:ARGUMENTS, by type. The last type serves any further arguments."""
    for name, result, kinds in (entry.split(":") for entry in names.split()):
        kinds = kinds.ljust(len(arguments), kinds[-1])
        yield prefix + name, linkage, result, kinds, arguments, function(*arguments)


def floats(f_name, stem, suffixes=("",) * 4):
    return " ".join(f"{name}{suffix}:{kind}:{kind}" for name, suffix, kind
                    in zip([f_name, "D" + stem, "G" + stem, "H" + stem], suffixes, FLOATS))


def jumps(f_name, stem, highest):
    return floats(f_name, stem, [f"_R{highest[i]}" for i in (0, 1, 1, 2)])


def integers(stem):
    return f"I{stem}:W:W J{stem}:L:L"


def of_degrees(function):
    return lambda angle: function(math.radians(angle))


def in_degrees(function):
    return lambda *arguments: math.degrees(function(*arguments))


def elementary():
    table = [
        ("ACOS", math.acos, "478"), ("ASIN", math.asin, "478"), ("ATAN", math.atan, "478"),
        ("ACOSD", in_degrees(math.acos), "478"), ("ASIND", in_degrees(math.asin), "478"),
        ("ATAND", in_degrees(math.atan), "478"), ("ATANH", math.atanh, ""),
        ("COS", math.cos, "475"), ("SIN", math.sin, "475"), ("TAN", math.tan, "475"),
        ("COSD", of_degrees(math.cos), "475"), ("SIND", of_degrees(math.sin), "475"),
        ("TAND", of_degrees(math.tan), "475"), ("COSH", math.cosh, ""), ("SINH", math.sinh, ""),
        ("TANH", math.tanh, ""), ("EXP", math.exp, "466"), ("SQRT", math.sqrt, "358"),
        ("LOG", math.log, "588"), ("LOG10", math.log10, "588"), ("LOG2", math.log2, "")]
    for stem, function, highest in table:
        f_name = "A" + stem if stem.startswith("LOG") else stem
        yield from cases(floats(f_name, stem), function, 0.625)
        if highest:
            yield from cases(jumps(f_name, stem, highest), function, 0.375, linkage=by_jump)
    yield from cases("SQRT_R2:F:F", math.sqrt, 2, linkage=by_jump)
    for names, function in [("ACOS_R5:F:F DACOS_R9:D:D GACOS_R9:G:G", math.acos),
                            ("ASIN_R5:F:F DASIN_R9:D:D GASIN_R9:G:G", math.asin),
                            ("DEXP_R7:D:D GEXP_R7:G:G", math.exp),
                            ("TAN_R5:F:F HTAN_R7:H:H", math.tan),
                            ("TAND_R5:F:F HTAND_R7:H:H", of_degrees(math.tan))]:
        yield from cases(names, function, 0.375, linkage=by_jump)
    yield from cases(floats("ATAN2", "ATAN2"), math.atan2, 1, -2)
    yield from cases(floats("ATAND2", "ATAND2"), in_degrees(math.atan2), -1, -2)
    for stem, unit in ("SINCOS", 1), ("SINCOSD", math.pi / 180):
        for names, linkage in ((floats(stem, stem), to_two_results),
                               (jumps(stem, stem, "577"), by_jump)):
            for name, *middle, kinds, arguments, angle in cases(names, float, 2, linkage=linkage):
                pair = complex(math.sin(angle * unit), math.cos(angle * unit))
                yield name, linkage, middle[1].lower(), kinds, arguments, pair


def intrinsics():
    def to_integers(*stems):
        return " ".join(f"I{stem}:W:{kind} J{stem}:L:{kind}" for stem, kind in zip(stems, "FDGHF"))

    yield from cases(floats("ABS", "ABS") + " " + integers("IABS"), abs, -3)
    yield from cases(floats("SIGN", "SIGN") + " " + integers("ISIGN"), math.copysign, 3, -1)
    yield from cases("SGN:L:F", lambda x: -1, -2.5)
    yield from cases(floats("DIM", "DIM") + " " + integers("IDIM"), operator.sub, 7, 3)
    yield from cases(floats("AMOD", "MOD") + " " + integers("MOD"), math.fmod, -7, 3)
    yield from cases("DPROD:D:F GPROD:G:F", operator.mul, 16777215, 16777213)
    for stem, function in ("MAX", max), ("MIN", min):
        yield from cases(f"{floats(f'A{stem}1', f'{stem}1')} {integers(f'{stem}0')} AI{stem}0:F:W "
                         f"AJ{stem}0:F:L I{stem}1:W:F J{stem}1:L:F", function, 2, -5, 9, 3)
    yield from cases(floats("FLOOR", "FLOOR"), math.floor, -2.25)
    yield from cases(jumps("FLOOR", "FLOOR", "137"), math.floor, -2.25, linkage=by_jump)
    yield from cases(jumps("AINT", "INT", "248"), math.trunc, -2.75, linkage=by_jump)
    yield from cases(floats("AINT", "INT") + " "
                     + to_integers("INT", "IDINT", "IGINT", "IHINT", "IFIX"), math.trunc, -2.75)
    yield from cases(floats("ANINT", "NINT") + " "
                     + to_integers("NINT", "IDNNT", "IGNNT", "IHNNT"), lambda x: -3, -2.5)
    yield from cases("FLOATI:F:W DFLOTI:D:W GFLOTI:G:W FLOATJ:F:L DFLOTJ:D:L GFLOTJ:G:L DBLE:D:F "
                     "GDBLE:G:F SNGL:F:D SNGLG:F:G CVT_D_G:G:D CVT_G_D:D:G", float, -1234)
    for stem, function in ("IAND", operator.and_), ("IOR", operator.or_), ("IEOR", operator.xor):
        yield from cases(integers(stem), function, 12, -6)
    yield from cases(integers("NOT"), operator.invert, 12)
    yield from cases(integers("ISHFT"), lambda bits, count: bits >> -count, 100, -2)


def complex_numbers():
    z = 1.5 - 2j
    yield from cases("AIMAG:F:f DIMAG:D:d GIMAG:G:g", lambda z: z.imag, z)
    yield from cases("REAL:F:f DREAL:D:d GREAL:G:g", lambda z: z.real, z)
    yield from cases("CABS:F:f CDABS:D:d CGABS:G:g", abs, z)
    yield from cases("CMPLX:f:F DCMPLX:d:D GCMPLX:g:G", complex, 3, 4)
    yield from cases("CONJG:f:f DCONJG:d:d GCONJG:g:g", complex.conjugate, z)
    for stem in "COS", "EXP", "LOG", "SIN", "SQRT":
        yield from cases(f"C{stem}:f:f CD{stem}:d:d CG{stem}:g:g", getattr(cmath, stem.lower()), z)


def powers():
    table = [
        ("DIVC:f:f DIVCD_R3:d:d DIVCG_R3:g:g", operator.truediv, 1.5 - 2j, 3 + 1j),
        ("MULCD_R3:d:d MULCG_R3:g:g", operator.mul, 1.5 - 2j, 3 + 1j),
        ("POWCC:f:f POWCDCD_R3:d:d POWCGCG_R3:g:g", pow, 1.5 - 2j, 3 + 1j),
        ("POWCJ:f:fL POWCDJ_R3:d:dL POWCGJ_R3:g:gL", pow, 1.5 - 2j, -3),
        ("POWRR:F:F POWRD:D:FD POWDR:D:DF POWDD:D:D POWGG:G:G POWHH_R3:H:H", pow, 2.5, -1.25),
        ("POWRJ:F:FL POWDJ:D:DL POWGJ:G:GL POWHJ_R3:H:HL", pow, -2.5, -3),
        ("POWRLU:F:FL POWDLU:D:DL POWGLU:G:GL POWHLU_R3:H:HL", pow, -2.5, 7),
        ("POWII:W:W POWJJ:L:L POWLULU:L:L", pow, -3, 9)]
    for row in table:
        yield from cases(*row, linkage=by_value, prefix="OTS$")


PRINT = """
RESULT: .BLKB   32
LINE:   .ASCID  /{}/
PRINT:  PUSHL   #32
        PUSHL   #64
        PUSHAQ  LINE
        PUSHAB  RESULT
        CALLS   #4, G^OTS$CVT_L_TZ
        PUSHAQ  LINE
        CALLS   #1, G^LIB$PUT_OUTPUT
        RSB
""".format(" " * 64)


@pytest.mark.parametrize("family", [elementary, intrinsics, complex_numbers, powers])
def test_values(family):
    data, code = [], []
    for number, (name, linkage, result, kinds, arguments, _) in enumerate(family()):
        labels = [f"X{number}_{position}" for position in range(len(arguments))]
        data += [f"{label}: {constant(*pair)}" for label, *pair in zip(labels, kinds, arguments)]
        code += [*linkage(name, labels, kinds, result), "JSB PRINT"]
    Path("values.mar").write_text(
        "\n".join([*data, PRINT, ".ENTRY MAIN, ^X1FC", *code, "RET", ".END MAIN\n"]))
    lines = macro32("run", "values.mar").stdout.split()
    assert len(lines) == len(list(family()))
    for line, (name, _, result, *_, wanted) in zip(lines, family()):
        tolerance = 2 ** -22 if result in "Ff" else 2 ** -48
        assert decode(result, bytes.fromhex(line)[::-1]) == pytest.approx(wanted, tolerance), name
