"""The service macros and the $xxxDEF macros."""
import csv
import re
from pathlib import Path

import pytest

from harness import ROOT, macro32


def rows(table):
    lines = (ROOT / "vax" / table).read_text().splitlines()
    return list(csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"))


def code_of(statements):
    """The lines of a listing that store bytes, without their source text."""
    Path("a.mar").write_text(f"A: .LONG 0\nB: .LONG 0\nC: .LONG 0\n{statements}\n.END\n")
    macro32("asm", "a.mar", "--list=a.lis", "--show=binary")
    listing = Path("a.lis").read_text().split("Symbol table")[0]
    stored = re.findall(r"^([ 0-9A-G']{36}) [0-9A-F]{4} (.*)", listing, re.M)
    return [code.strip() for code, text in stored if code.strip() and "=" not in text]


# The expansions are the RMS manual's (B.2.4) and those seen on VMS 7.3.
@pytest.mark.parametrize("call, expansion", [
    ("$OPEN", "CALLG (AP),G^SYS$OPEN"),
    ("$OPEN FAB=A", "PUSHAL A|CALLS #1,G^SYS$OPEN"),
    ("$GET RAB=R3 ERR=B", "PUSHAL B|PUSHL R3|CALLS #2,G^SYS$GET"),
    ("$PUT SUC=C, RAB=(R3)", "PUSHAL C|PUSHL #0|PUSHAL (R3)|CALLS #3,G^SYS$PUT"),
    ("$CLOSE FAB=#A, ERR=#0, SUC=@#B", "PUSHAL @#B|PUSHL #0|PUSHL #A|CALLS #3,G^SYS$CLOSE"),
    ("$RENAME OLDFAB=A, NEWFAB=B", "PUSHAL B|PUSHL #0|PUSHL #0|PUSHAL A|CALLS #4,G^SYS$RENAME"),
    ("$RENAME #A, , C, R3", "PUSHL R3|PUSHAL C|PUSHL #0|PUSHL #A|CALLS #4,G^SYS$RENAME"),
    ("$WAIT RAB=A", "PUSHAL A|CALLS #1,G^SYS$WAIT"),
    ("$EXIT_S", "PUSHL #1|CALLS #1,G^SYS$EXIT"),
    ("$DASSGN_S CHAN=A", "MOVZWL A,-(SP)|CALLS #1,G^SYS$DASSGN"),
    ("$QIOW_S CHAN=A, FUNC=#48, IOSB=B, P1=C, P2=#15",
     "CLRQ -(SP)|CLRQ -(SP)|PUSHL #15|PUSHAL C|CLRQ -(SP)|PUSHAQ B|MOVZWL #48,-(SP)|"
     "MOVZWL A,-(SP)|PUSHL #0|CALLS #12,G^SYS$QIOW"),
    ("$FAO_S A, , B, R2, P3=#7",
     "PUSHL #7|PUSHL R2|PUSHAQ B|PUSHL #0|PUSHAQ A|CALLS #5,G^SYS$FAO"),
    # One CLRQ pushes certain neighbours, when a value is spelled #0 and an address 0.
    ("$CANTIM_S", "CLRQ -(SP)|CALLS #2,G^SYS$CANTIM"),
    ("$CANTIM_S #0, #1-1", "PUSHL #0|PUSHL #0|CALLS #2,G^SYS$CANTIM"),
    ("$SYNCH_S #0, 0", "CLRQ -(SP)|CALLS #2,G^SYS$SYNCH"),
    ("$SYNCH_S IOSB=A", "PUSHAQ A|PUSHL #0|CALLS #2,G^SYS$SYNCH"),
    ("$DCLAST_S A", "CLRQ -(SP)|PUSHAL A|CALLS #3,G^SYS$DCLAST"),
    ("$SETIMR_S DAYTIM=A, ASTADR=#0",
     "CLRQ -(SP)|PUSHL #0|PUSHAQ A|PUSHL #0|CALLS #5,G^SYS$SETIMR"),
    ("$SETPRV_S", "PUSHL #0|PUSHL #0|PUSHL #0|PUSHL #0|CALLS #4,G^SYS$SETPRV"),
    ("$ASSIGN_S A, B, MBXNAM=C",
     "PUSHL #0|PUSHAQ C|PUSHL #0|PUSHAW B|PUSHAQ A|CALLS #5,G^SYS$ASSIGN"),
    ("$ADJSTK_S , A, B", "PUSHAL B|CVTWL A,-(SP)|PUSHL #0|CALLS #3,G^SYS$ADJSTK"),
    ("$HASH_PASSWORD_S A, #3, , B, C",
     "PUSHAQ C|PUSHAQ B|MOVZWL #0,-(SP)|MOVZBL #3,-(SP)|PUSHAQ A|CALLS #5,G^SYS$HASH_PASSWORD"),
    # A keyword of VMS 4.3 still names its argument.
    *((f"$ENQ_S LKMODE=#1, LKSB=A, {keyword}=#5",
       "CLRQ -(SP)|PUSHL #5|PUSHL #0|PUSHL #0|CLRQ -(SP)|PUSHL #0|CLRQ -(SP)|PUSHAL A|PUSHL #1|"
       "PUSHL #0|CALLS #13,G^SYS$ENQ") for keyword in ("RSDM_ID", "PROT")),
    ("$GETQUI 1, 2, NULLARG=3\n.LONG GETQUI$_NULLARG, GETQUI$_CONTEXT",
     ".LONG 7|.LONG 1|.LONG 2|.LONG 3|.LONG 0|.LONG 0|.LONG 0|.LONG 0|.LONG 12,12"),
    ("$QIOW_G A", "CALLG A,G^SYS$QIOW"),
    ("$GETMSG 5, A, B", ".LONG 5|.ADDRESS 5|.ADDRESS A|.ADDRESS B|.ADDRESS 15|.ADDRESS 0"),
    ("$FAO A, P1=B", ".LONG 4|.ADDRESS A|.ADDRESS 0|.ADDRESS 0|.ADDRESS B"),
    ("$RAB_STORE RAB=A, RSZ=#0, RAC=KEY, RBF=B",
     "MOVAL A,R0|MOVB #1,30(R0)|MOVAL B,40(R0)|CLRW 34(R0)"),
])
def test_expansion(call, expansion):
    assert code_of(call) == code_of(expansion.replace("|", "\n"))


def test_every_service_has_its_four_macros_and_links():
    lines = [".DISABLE GLOBAL", ".ENTRY MAIN, 0", "RET"]
    services = rows("services.tsv")
    for name in dict.fromkeys(row["service"] for row in services):
        keywords = ",".join(f"{row['keyword'].split('/')[0]}=MAIN" for row in services
                            if row["service"] == name and row["position"] != "0")
        lines += [f"{name}DEF", f"{name} {keywords}", f"{name}_S {keywords}", f"{name}_G MAIN"]
    Path("all.mar").write_text("\n".join([*lines, ".END MAIN\n"]))
    assert macro32("link", "all.mar", "-o", "all.exe").stderr == ""


def test_every_family_defines_its_symbols():
    symbols = rows("symbols.tsv")
    lines = [f"${family}" for family in dict.fromkeys(row["family"] for row in symbols)]
    lines += [f"ASSUME {row['name']} EQ {row['value']}" for row in symbols]
    Path("all.mar").write_text("\n".join([*lines, ".END\n"]))
    assert macro32("asm", "all.mar").stderr == ""


@pytest.mark.parametrize("scope, is_global", [("GLOBAL", True), ("", False)])
def test_scope(scope, is_global):
    Path("a.mar").write_text(f"$CHFDEF {scope}\n.END\n")
    macro32("asm", "a.mar", "-o", "a.obj")
    Path("b.mar").write_text("CHF$L_SIG_NAME == 99\n.ENTRY MAIN, 0\nRET\n.END MAIN\n")
    clash = macro32("link", "b.mar", "a.obj", "-o", "b.exe", status=None).stderr
    assert ("CHF$L_SIG_NAME" in clash) == is_global


def test_a_service_that_cannot_be_performed_fails_by_name():
    Path("a.mar").write_text("A: .LONG 0\n.ENTRY MAIN, 0\n$GETUAI_S USRNAM=A, ITMLST=A\nRET\n"
                             ".END MAIN\n")
    assert "SYS$GETUAI is not supported" in macro32("run", "a.mar", status=1).stderr


def test_macros_that_define_several_families():
    Path("a.mar").write_text("$RMSALLDEF GLOBAL\n$RMSALLDEF\n$RMSDEFEND\n$OBJDEF GLOBAL\n"
                             "ASSUME RMS$_FNF EQ 98962\n.END\n")
    macro32("asm", "a.mar")
    names = set(re.findall(r"\w+\$\w+", macro32("dump", "a.obj").stdout))
    assert {"FAB$C_BLN", "RAB$C_BLN", "NAM$C_BLN", "XAB$L_NXT", "OBJ$C_HDR",
            "TIR$C_STA_GBL"} <= names
    assert not names & {"RMS$_EOF", "XAB$C_KEYLEN"}


@pytest.mark.parametrize("name, hint", [
    ("$irpdef", "$IRPDEF is a macro of LIB.MLB"), ("DSBINT", "--library"),
    ("$PERSONA_CREATE_S", "a system service that macro32 does not have"),
    ("$SBXDEF", "if it is in LIB.MLB or another library, give that with --library"),
    ("$FBADEF", "did you mean $FABDEF?"),
])
def test_a_macro_that_is_not_built_in(name, hint):
    Path("a.mar").write_text(f".LIBRARY /SYS$LIBRARY:LIB/\n{name}\n.END\n")
    errors = macro32("asm", "a.mar", status=1).stderr
    assert hint in errors and ("did you mean" in errors) == ("did you mean" in hint)
