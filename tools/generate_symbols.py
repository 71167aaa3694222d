"""Turns the symbol and message tables into C.

usage: generate_symbols.py SYMBOLS.tsv MESSAGES.tsv vms.h vms_all.h symbol_table.inc
                           message_table.inc
"""
import sys
from pathlib import Path

from tables import c_string, read_table

FACILITY_NAMES = {"SS": "SYSTEM", "SHR": "SYSTEM", "CONV": "CONVERT"}
MESSAGE_BITS = 0x0FFFFFF8
FACILITY_SPECIFIC = 0x8000

# Names in $SSDEF that mark the ends of ranges.
NOT_STATUSES = {"SS$_NOPRIVEND", "SS$_SYSAPMIN", "SS$_SYSAPMAX"}

# The families of vax/vms.h, which most C files include. The others are only in vax/vms_all.h.
COMMON_FAMILIES = set("""
    AREADEF ARGDEF ATRDEF BKTDEF BRKDEF CHFDEF CLIDEF CLIMSGDEF CLISERVDEF CLIVERBDEF CREDEF
    DATADEF DCDEF DEVDEF DIBDEF DLCDEF DSCDEF DVIDEF EFNDEF ENVDEF EOMDEF EOMWDEF EPMDEF EPMWDEF
    FABDEF FATDEF FCHDEF FIBDEF FIDDEF FMLDEF FSCNDEF GPSDEF GSDEF GSYDEF IAFDEF ICPDEF IDCDEF
    IDDDEF IDXDEF IHADEF IHDDEF IHIDEF IHPDEF IHSDEF IHVNDEF IHXDEF ILEDEF INDEXDEF IODEF IRCDEF
    ISDDEF JPIDEF KEYDEF LBRDEF LCKDEF LEPMDEF LHDDEF LHIDEF LIBCLIDEF LIBDEF LIBDTDEF LIBFILDEF
    LIBVMDEF LIBWAITDEF LKIDEF LNKDEF LNMDEF LPRODEF LSDFDEF LSRFDEF LSYDEF LUHDEF MHDDEF MHDEF
    MSGDEF MTDEF MTHDEF NAMDEF NAMLDEF OBJRECDEF OTSDEF PLGDEF PQLDEF PRCDEF PRODEF PROWDEF
    PRTDEF PRVDEF PSCANDEF PSLDEF PSWDEF RAB64DEF RABDEF RFADEF RMEDEF RMSDEF RSNDEF SBKDEF
    SDFDEF SDFWDEF SECDEF SFDEF SGPSDEF SHRDEF SRFDEF SRMDEF SSDEF STATEDEF STRDEF STSDEF SYIDEF
    TIRDEF TPADEF TRMDEF TT2DEF TTDEF UICDEF XABALLDEF XABCXFDEF XABCXRDEF XABDATDEF XABDEF
    XABFHCDEF XABITMDEF XABJNLDEF XABKEYDEF XABPRODEF XABRDTDEF XABRUDEF XABSUMDEF XABTRMDEF
""".split())


def constants(values: dict[str, int], *includes: str) -> str:
    lines = ["/* Generated from vax/symbols.tsv. */", "#pragma once",
             *(f'#include "{header}"' for header in includes)]
    for name, value in values.items():
        lines.append(f"#define {name} ({value}{'u' if value >= 1 << 31 else ''})")
    return "\n".join(lines) + "\n"


def symbol_table(values: dict[str, int]) -> str:
    return "".join(f'{{"{name}", {values[name] & 0xFFFFFFFF}u}},\n' for name in sorted(values))


def message_table(values: dict[str, int], texts: dict[str, str]) -> str:
    """In order of message number. Where two names share one, the first in the table wins."""
    later = {name: "status of a later VMS; its text is unknown" for name, value in values.items()
             if name.startswith("SS$_") or (name.startswith("RMS$_") and value & FACILITY_SPECIFIC)
             if name not in NOT_STATUSES}
    messages: dict[int, str] = {}
    for name, text in [*texts.items(), *later.items()]:
        prefix, ident = name.split("$_")
        facility = FACILITY_NAMES.get(prefix, prefix)
        messages.setdefault(values[name] & MESSAGE_BITS,
                            f'{{{values[name]}u, "{facility}", "{ident}", {c_string(text)}}},\n')
    return "".join(messages[number] for number in sorted(messages))


def main(symbols: str, messages: str, *outputs: str) -> None:
    rows = read_table(symbols)
    values = {row["name"]: int(row["value"]) for row in rows}
    common = {row["name"]: values[row["name"]] for row in rows if row["family"] in COMMON_FAMILIES}
    rare = {name: value for name, value in values.items() if name not in common}
    texts = {row["name"]: row["text"] for row in read_table(messages)}
    contents = (constants(common), constants(rare, "vax/vms.h"), symbol_table(values),
                message_table(values, texts))
    for output, content in zip(outputs, contents, strict=True):
        Path(output).write_text(content)


if __name__ == "__main__":
    main(*sys.argv[1:])
