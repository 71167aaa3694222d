"""The macros that lay out RMS control blocks, and their _STORE forms.

Each case gives a macro's arguments and the fields that they must set, by symbol. A program writes
the block to a file, and every other byte must be 0.
"""
import csv
from pathlib import Path

import pytest

from harness import ROOT, macro32

with open(ROOT / "vax/symbols.tsv") as table:
    SYMBOLS = {row[1]: row[2] for row in csv.reader(table, delimiter="\t") if len(row) == 4}
SIZES = {"B": 1, "W": 2, "L": 4, "Q": 8, "PQ": 8}

# Each block's code and length, from the RMS manual and from VMS 7.3.
HEADS = {"FAB": (3, 80), "RAB": (1, 68), "RAB64": (1, 144), "NAM": (2, 96), "NAML": (4, 248),
         "XABALL": (20, 32), "XABDAT": (18, 60), "XABFHC": (29, 44), "XABITM": (36, 32),
         "XABKEY": (21, 100), "XABPRO": (19, 88), "XABRDT": (30, 20), "XABSUM": (22, 12),
         "XABTRM": (31, 36), "XABCXF": (32, 60), "XABCXR": (33, 84), "XABJNL": (34, 80)}
DEFAULTS = {"FAB": {"FAB$B_RFM": 2}, "XABITM": {"XAB$B_MODE": 1}, "XABPRO": {"XAB$W_PRO": 0xFFFF},
            "RAB64": {f"RAB$L_{name}": -1 for name in ("KBF", "RHB", "RBF", "UBF")}}

# Keywords that set the field of their own name to a number (#) or an address (@).
NAM_FIELDS = "@L_RSA #B_RSS @L_ESA #B_ESS @L_RLF"
RAB_FIELDS = "#L_BKT @L_FAB @L_XAB #B_KRF #B_KSZ #B_MBC #B_MBF #B_TMO"
PLAIN = {
    "FAB": "#L_ALQ #B_BKS #W_BLS #L_CTX #W_DEQ @L_DNA #B_DNS @L_FNA #B_FNS #B_FSZ #W_GBC #L_MRN "
           "#W_MRS @L_NAM #B_RTV @L_XAB @L_JNL",
    "RAB": RAB_FIELDS + " #L_CTX @L_KBF @L_RBF @L_RHB #W_RSZ @L_UBF #W_USZ",
    "RAB64": RAB_FIELDS + " #Q_CTX @PQ_KBF @PQ_RBF @PQ_RHB #Q_RSZ @PQ_UBF #Q_USZ",
    "NAM": NAM_FIELDS,
    "NAML": f"{NAM_FIELDS} @L_FILESYS_NAME #L_FILESYS_NAME_ALLOC @L_LONG_DEFNAME "
            "#L_LONG_DEFNAME_SIZE @L_LONG_FILENAME #L_LONG_FILENAME_SIZE @L_LONG_EXPAND "
            "#L_LONG_EXPAND_ALLOC @L_LONG_RESULT #L_LONG_RESULT_ALLOC #Q_USER_CONTEXT",
    "XABALL": "@L_NXT #B_AID #L_ALQ #B_BKZ #W_DEQ #L_LOC #W_VOL",
    "XABCXF": "@L_NXT",
    "XABCXR": "@L_NXT @L_CXRBUF #W_CXRBFZ",
    "XABJNL": "@L_NXT #B_BIS #B_AIS #B_ATS @L_BIA @L_AIA @L_ATA",
    "XABDAT": "@L_NXT #Q_EDT",
    "XABFHC": "@L_NXT",
    "XABITM": "@L_NXT @L_ITEMLIST",
    "XABKEY": "@L_NXT @L_COLTBL #B_DAN #W_DFL #B_IAN #W_IFL @L_KNM #B_LAN #B_NUL #B_PROLOG",
    "XABPRO": "@L_NXT @L_ACLBUF #L_ACLCTX #W_ACLSIZ #B_MTACC",
    "XABRDT": "@L_NXT",
    "XABSUM": "@L_NXT",
    "XABTRM": "@L_NXT @L_ITMLST #W_ITMLST_LEN",
}

# Arguments that mean the same to a macro and to its _STORE form.
KEYWORDS = [
    ("FAB", "FAC=<GET, PUT> SHR=<get upd,MSE,NQL>, FOP=<CIF,DFW>, ORG=IDX, RAT=<BLK,CR>, RFM=FIX",
     {"FAB$B_FAC": 3, "FAB$B_SHR": 0x9A, "FAB$L_FOP": 0x2000020, "FAB$B_ORG": 32, "FAB$B_RAT": 10,
      "FAB$B_RFM": 1}),
    ("RAB", "RAC=KEY, ROP=<EQNXT,CCO>, ROP_2=<NQL,NODLCKBLK>",
     {"RAB$B_RAC": 1, "RAB$L_ROP": 0x80200000, "RAB$W_ROP_2": 5}),
    ("RAB", "RAC=< KEY >, ROP=< NLK >", {"RAB$B_RAC": 1, "RAB$L_ROP": 0x100000}),
    ("RAB64", "RAC=RFA, ROP=NXT, ROP_2=NODLCKWT",
     {"RAB$B_RAC": 2, "RAB$L_ROP": 0x400000, "RAB$W_ROP_2": 2}),
    ("NAM", "NOP=<SYNCHK,NO_SHORT_UPCASE>", {"NAM$B_NOP": 0x88}),
    ("NAML", "NOP=PWD, INPUT_FLAGS=NO_SHORT_OUTPUT", {"NAM$B_NOP": 1, "NAML$L_INPUT_FLAGS": 1}),
    ("XABALL", "ALN=RFI, AOP=<CTG,HRD>", {"XAB$B_ALN": 4, "XAB$B_AOP": 0x81}),
    ("XABJNL", "JOP=<AI,NEVER_RU>", {"XAB$W_JOP": 40}),
    ("XABITM", "MODE=setmode", {"XAB$B_MODE": 2}),
    ("XABKEY", "DTP=DPAC, FLG=<DUP,NUL>", {"XAB$B_DTP": 37, "XAB$B_FLG": 5}),
    ("XABPRO", "PRO=<RWED,DEWR,R,R>, UIC=<377,10>, PROT_OPT=PROPAGATE",
     {"XAB$W_PRO": 0xEE00, "XAB$L_UIC": 0xFF0008, "XAB$B_PROT_OPT": 1}),
    ("XABPRO", "PRO=<RW,,R>", {"XAB$W_PRO": 0xFEFC}),
    ("XABPRO", "PRO=<RWE>", {"XAB$W_PRO": 0xFFF8}),
]

INITIAL = [
    ("FAB", "LNM_MODE=1, CHAN_MODE=3", {"FAB$B_ACMODES": 13}),
    ("FAB", "BSZ=8", {}),
    ("XABPRO", "PROT_MODE=3", {"XAB$B_PROT_MODE": 3}),
    ("RAB", "PBF=77, PSZ=5", {"RAB$L_KBF": 77, "RAB$B_KSZ": 5}),
    ("XABALL", "RFI=<1,2,3>", {"XAB$W_RFI0": 1, "XAB$W_RFI2": 2, "XAB$W_RFI4": 3}),
    ("XABKEY", "REF=1, POS=3, SIZ=10",
     {"XAB$B_REF": 1, "XAB$W_POS0": 3, "XAB$B_SIZ0": 10, "XAB$B_FLG": 3}),
    ("XABKEY", "REF=1, SIZ=10, FLG=CHG", {"XAB$B_REF": 1, "XAB$B_SIZ0": 10, "XAB$B_FLG": 2}),
    ("XABKEY", "POS=<1,2,3,4,5,6,7,300>, SIZ=<9 8 7 6 5 4 3 1+1>",
     {**{f"XAB$W_POS{n}": n + 1 for n in range(7)}, "XAB$W_POS7": 300,
      **{f"XAB$B_SIZ{n}": 9 - n for n in range(8)}}),
    ("XABKEY", "POS=<FOUR * 2>, SIZ=<<FOUR+1>*2>", {"XAB$W_POS0": 8, "XAB$B_SIZ0": 10}),
    ("XABKEY", "POS=<^X10, FOUR + 1>, SIZ=<1 2>",
     {"XAB$W_POS0": 16, "XAB$W_POS1": 5, "XAB$B_SIZ0": 1, "XAB$B_SIZ1": 2}),
    ("XABKEY", "REF=LATER, SIZ=LATER", {"XAB$B_REF": 2, "XAB$B_SIZ0": 2, "XAB$B_FLG": 3}),
    ("XABKEY", "REF=LATER-2", {}),
    ("XABKEY", "POS=6, SIZ=0, DTP=IN4", {"XAB$W_POS0": 6, "XAB$B_DTP": 3}),
    ("XABKEY", "REF=LATER, FLG=CHG", {"XAB$B_REF": 2, "XAB$B_FLG": 2}),
    ("XABKEY", "REF=254", {"XAB$B_REF": 254, "XAB$B_FLG": 3}),
    ("XABPRO", "UIC=<LATER,177776>", {"XAB$L_UIC": 0x2FFFE}),
    ("XABPRO", "MTACC=^A/Z/", {"XAB$B_MTACC": ord("Z")}),
]

# WORDS holds the words 1 to 8 and R4 points to it; R6 and R7 hold the words 1 to 4.
RFA = {"RAB$L_RFA0": 0x20001, "RAB$W_RFA4": 3}
QUADWORD = 0x0004000300020001
STORED = [
    ("FAB", "LNM_MODE=#1, CHAN_MODE=#3", {"FAB$B_ACMODES": 13}),
    ("FAB", "FILE_MODE=#2, STS=#5, STV=R6, BID=#9, BLN=WORDS",
     {"FAB$B_ACMODES": 32, "FAB$L_STS": 5, "FAB$L_STV": 0x20001, "FAB$B_BID": 9, "FAB$B_BLN": 1}),
    ("RAB", "STS=#5, STV=#6, BID=#0, BLN=<7>",
     {"RAB$L_STS": 5, "RAB$L_STV": 6, "RAB$B_BID": 0, "RAB$B_BLN": 7}),
    *((kind, "RSL=#4, ESL=#3, WCC=#9, FNB=<EXP_VER,WILDCARD>, BID=BID, BLN=bln",
       {"NAM$B_RSL": 4, "NAM$B_ESL": 3, "NAM$L_WCC": 9, "NAM$L_FNB": 0x101})
      for kind in ("NAM", "NAML")),
    *((kind, "COD=#1, BLN=2(R4)", {"XAB$B_COD": 1, "XAB$B_BLN": 2})
      for kind in HEADS if kind.startswith("XAB")),
    ("XABDAT", "COD=DAT, BLN=DATLEN_V2", {"XAB$B_BLN": 36}),
    ("XABPRO", "PROT_MODE=R6, ACLLEN=#5, ACLSTS=#6",
     {"XAB$Q_PROT_MODE": QUADWORD, "XAB$W_ACLLEN": 5, "XAB$L_ACLSTS": 6}),
    ("FAB", "RFM=#0, FOP=R6, FAC=WORDS, SHR=2(R4), XAB=R6",
     {"FAB$B_RFM": 0, "FAB$L_FOP": 0x20001, "FAB$B_FAC": 1, "FAB$B_SHR": 2, "FAB$L_XAB": 0x20001}),
    *(("RAB", f"RFA={source}", RFA) for source in ("WORDS", "R6", "(R4)", "B^0(R4)", "(R4)+")),
    # B.2.3: a literal in angle brackets needs no number sign.
    ("RAB", "RSZ=<5>, USZ=<FOUR * 100>, BKT=<^X1234>, TMO=<FOUR>, RFA=<9>, KSZ=L^WORDS",
     {"RAB$W_RSZ": 5, "RAB$W_USZ": 400, "RAB$L_BKT": 0x1234, "RAB$B_TMO": 4, "RAB$L_RFA0": 9,
      "RAB$B_KSZ": 1}),
    ("RAB64", "RSZ=<70000>, CTX=<7>", {"RAB64$Q_RSZ": 70000, "RAB64$Q_CTX": 7}),
    ("FAB", "LNM_MODE=<1>, RFM=0, ORG=<FAB$C_IDX>, FAC=<#FAB$M_GET ! FAB$M_PUT>",
     {"FAB$B_ACMODES": 1, "FAB$B_RFM": 0, "FAB$B_ORG": 32, "FAB$B_FAC": 3}),
    ("FAB", "FAC=G^WORDS", {"FAB$B_FAC": 1}),
    ("FAB", "FAC=<FAB$M_GET!FAB$M_UPD>", {"FAB$B_FAC": 10}),
    ("XABKEY", "POS=<6>, SIZ=<FOUR>", {"XAB$W_POS0": 6, "XAB$B_SIZ0": 4}),
    ("XABKEY", "POS=<6,7>, SIZ=<1,2>",
     {"XAB$W_POS0": 6, "XAB$W_POS1": 7, "XAB$B_SIZ0": 1, "XAB$B_SIZ1": 2}),
    *(("XABALL", f"RFI=<{words}>", {"XAB$W_RFI0": 1, "XAB$W_RFI2": 2, "XAB$W_RFI4": 3})
      for words in ("1,2,3", "#1, #LATER, 4(R4)")),
    ("RAB", "RAC=RFA, RFA=#9", {"RAB$B_RAC": 2, "RAB$L_RFA0": 9}),
    ("RAB64", "UBF=@#^X80000000, CTX=R6", {"RAB64$PQ_UBF": -1 << 31, "RAB64$Q_CTX": QUADWORD}),
    ("NAM", "FID=R6, DID=WORDS+2",
     {"NAM$W_FID_NUM": 1, "NAM$W_FID_SEQ": 2, "NAM$W_FID_RVN": 3,
      "NAM$W_DID_NUM": 2, "NAM$W_DID_SEQ": 3, "NAM$W_DID_RVN": 4}),
    ("NAML", "DVI=WORDS", {"NAM$T_DVI": bytes(b for n in range(1, 9) for b in (n, 0))}),
    ("XABALL", "RFI=WORDS", {"XAB$W_RFI0": 1, "XAB$W_RFI2": 2, "XAB$W_RFI4": 3}),
    ("XABDAT", "CDT=WORDS, RDT=R6, RVN=#5",
     {"XAB$Q_CDT": QUADWORD, "XAB$Q_RDT": QUADWORD, "XAB$W_RVN": 5}),
    ("XABRDT", "RDT=(R4), RVN=#5", {"XAB$Q_RDT": QUADWORD, "XAB$W_RVN": 5}),
    ("XABKEY", "REF=#2, POS=<#4,#300>, SIZ=<#1,#2>, COLTBL=#99",
     {"XAB$B_REF": 2, "XAB$W_POS0": 4, "XAB$W_POS1": 300, "XAB$B_SIZ0": 1, "XAB$B_SIZ1": 2,
      "XAB$L_COLTBL": 99}),
    ("XABKEY", "POS=WORDS, SIZ=WORDS",
     {**{f"XAB$W_POS{n}": n + 1 for n in range(8)},
      **{f"XAB$B_SIZ{2 * n}": n + 1 for n in range(4)}}),
    ("XABKEY", "POS0 = #6, POS7=WORDS, SIZ3=#9",
     {"XAB$W_POS0": 6, "XAB$W_POS7": 1, "XAB$B_SIZ3": 9}),
    ("XABPRO", "PRO=WORDS, UIC=WORDS", {"XAB$W_PRO": 1, "XAB$L_UIC": 0x20001}),
    ("XABPRO", "PRO=<^XFF00>, UIC=<R6,2(R4)>", {"XAB$W_PRO": 0xFF00, "XAB$L_UIC": 0x10002}),
    ("XABPRO", "UIC=<WORDS,#10>", {"XAB$L_UIC": 0x1000A}),
    ("XABPRO", "UIC=<FOUR,10>", {"XAB$L_UIC": 0x40008}),
    ("XABPRO", "PRO=#7, UIC=#8", {"XAB$W_PRO": 7, "XAB$L_UIC": 8}),
]

PROGRAM = """\
        .DISABLE GLOBAL
FOUR = 4
        .PSECT  DATA, WRT, NOEXE, LONG
OUT:    $FAB    FNM=<BLOCK.BIN>, FAC=<PUT,BIO>, RFM=UDF
STREAM: $RAB    FAB=OUT, RBF=BLOCK, RSZ=LENGTH
WORDS:  .WORD   1, 2, 3, 4, 5, 6, 7, 8
BLOCK:  ${kind} {initial}
LENGTH = . - BLOCK
        .PSECT  CODE, NOWRT, EXE
        .ENTRY  MAIN, ^M<>
        MOVAL   WORDS, R4
        MOVQ    WORDS, R6
        MOVAL   BLOCK, R8
        {code}
        $CREATE OUT
        $CONNECT STREAM
        $WRITE  STREAM
        RET
LATER = 2
        .END    MAIN
"""


def check(kind, fields, initial="", code=""):
    Path("block.mar").write_text(PROGRAM.format(kind=kind, initial=initial, code=code))
    assert macro32("run", "block.mar").stderr == ""
    wanted = bytearray(HEADS[kind]).ljust(HEADS[kind][1], b"\0")
    for name, value in {**DEFAULTS.get(kind, {}), **fields}.items():
        if isinstance(value, int):
            size = SIZES[name.split("$")[1].split("_")[0]]
            value = (value % (1 << 8 * size)).to_bytes(size, "little")
        offset = int(SYMBOLS[name])
        wanted[offset:offset + len(value)] = value
    assert Path("block.bin").read_bytes().hex(" ") == wanted.hex(" ")


def store(kind, arguments, block="BLOCK"):
    return f"${kind}_STORE {kind[:3]}={block}, {arguments}"


def plain_arguments(kind, marks):
    prefix = "XAB" if kind.startswith("XAB") else kind
    numbered = list(enumerate(PLAIN[kind].split(), 11))
    return (", ".join(f"{field.split('_', 1)[1]}={marks[field[0]]}{n}" for n, field in numbered),
            {f"{prefix}${field[1:]}": n for n, field in numbered})


@pytest.mark.parametrize("kind", HEADS)
def test_defaults(kind):
    check(kind, {})


@pytest.mark.parametrize("kind", HEADS)
def test_plain_arguments(kind):
    arguments, fields = plain_arguments(kind, {"#": "", "@": ""})
    check(kind, fields, initial=arguments)


@pytest.mark.parametrize("kind", HEADS)
def test_plain_arguments_are_stored(kind):
    arguments, fields = plain_arguments(kind, {"#": "#", "@": "@#"})
    check(kind, fields, code=store(kind, arguments))


@pytest.mark.parametrize("kind, arguments, fields", KEYWORDS + INITIAL)
def test_initial_values(kind, arguments, fields):
    check(kind, fields, initial=arguments)


@pytest.mark.parametrize("kind, arguments, fields", KEYWORDS + STORED)
def test_stored_values(kind, arguments, fields):
    check(kind, fields, code=store(kind, arguments))


@pytest.mark.parametrize("setup, block", [("", "R8"), ("", "(R8)"), ("", "#BLOCK"),
                                          ("MOVL R8, R0", ""), ("MOVL R8, AP", "R12"),
                                          ("PUSHL R8", "@(SP)+")])
def test_ways_to_name_the_block(setup, block):
    check("FAB", {"FAB$W_MRS": 80}, code=setup + "\n" + store("FAB", "MRS=#80", block))


def test_an_option_list_replaces_the_field():
    check("FAB", {"FAB$B_FAC": 8, "FAB$W_MRS": 9}, initial="FAC=<GET,PUT>, MRS=9",
          code=store("FAB", "FAC=UPD"))


@pytest.mark.parametrize("statement, message", [
    ("$FAB FAC=<GET,GTE>", "UNDEFINED BIT VALUE CODE: GTE"),
    ("$FAB FAC=CR", "UNDEFINED BIT VALUE CODE: CR"),
    ("$FAB ORG=INDEXED", "UNDEFINED VALUE FOR FIELD : INDEXED (the choices are IDX REL SEQ)"),
    ("$FAB BSZ=7", "the byte size must be 8"),
    ("$FAB_STORE FAB=R2, BSZ=#8", "no field for the byte size"),
    ("$XABJNL JOP=<AI,XX>", "UNDEFINED BIT VALUE CODE: XX"),
    ("$HIBER_S EFN=#1", "$HIBER_S has no keyword EFN"),
    ("$RAB_STORE RAB=R2, ROP=KGX", "UNDEFINED BIT VALUE CODE: KGX"),
    ("$RAB_STORE RAB=R2, RFA=R12", "ILLEGAL USE OF REGISTER : R12"),
    ("$RAB_STORE RAB=R2, RFA=@4(R3)", "** @4(R3) ** -- ILLEGAL ADDRESSING MODE FOR _RFA"),
    ("$RAB_STORE RAB=R2, RFA=(R3)[R4]", "ILLEGAL ADDRESSING MODE FOR _RFA"),
    ("$NAM_STORE NAM=R2, DVI=<5>", "ILLEGAL ADDRESSING MODE FOR _DVI"),
    ("$NAM_STORE NAM=R2, DVI=R4", "ILLEGAL ADDRESSING MODE FOR _DVI"),
    ("$XABDAT_STORE XAB=R2, CDT=R12", "ILLEGAL USE OF REGISTER : R12"),
    ("$XABKEY REF=0, FLG=CHG", "PRIMARY KEY MAY NOT CHANGE"),
    ("$XABKEY POS=<1,2>, SIZ=3", "UNBALANCED _POS AND _SIZ FIELDS"),
    ("$XABKEY_STORE XAB=R2, POS=<#1,#2>, SIZ=#3", "UNBALANCED _POS AND _SIZ FIELDS"),
    ("$XABKEY_STORE XAB=R2, POS=<R3,R4>, SIZ=R5", "UNBALANCED _POS AND _SIZ FIELDS"),
    ("$XABKEY_STORE XAB=R2, SIZ=<#1,#1,#1,#1,#1,#1,#1,#1,#1>", "MAXIMUM OF 8 SEGMENTS EXCEEDED"),
    ("$XABKEY SIZ=<1,1,1,1,1,1,1,1,1>", "MAXIMUM OF 8 SEGMENTS EXCEEDED"),
    ("$XABKEY POS=0, SIZ=0", "SIZE OF KEY FIELD MUST BE NON ZERO"),
    ("$XABKEY POS=<0,4>, SIZ=<2,2>, DTP=IN4", "SEGMENTED KEYS ONLY ALLOWED FOR STG DATA TYPE"),
    ("$XABPRO UIC=<1>", "INVALID UIC_FIELD"),
    ("$XABPRO PRO=<RWX>", "UNDEFINED BIT VALUE CODE: RWX"),
    ("$XABPRO PRO=<R,R,R,R,R>", "UNDEFINED BIT VALUE CODE: R,R,R,R,R"),
    ("$RAB RAC=<KEY,SEQ>", "UNDEFINED VALUE FOR FIELD : KEY,SEQ"),
    ("$XABALL_STORE XAB=R2, RFI=<1,2,3,4>", "RFI has only three words"),
    ("$XABALL RFI=<1,2,3,4>", "a file ID has three words"),
    ("$XABPRO_STORE XAB=R2, UIC=<1,2,3>", "INVALID UIC_FIELD"),
    ("$RAB_STORE RAB=R2, ROP=KGE!NLK", "UNDEFINED BIT VALUE CODE: KGE!NLK"),
    ("$RENAME OLDFAB=R2", "$RENAME needs the argument NEWFAB"),
    ("$OPEN ERR=TROUBLE", "$OPEN needs the address of its FAB or RAB"),
    ("$ASSIGN_S CHAN=(R2)", "$ASSIGN_S needs the argument DEVNAM"),
    ("ASSUME 3 LT 2", 'the assumption "3 LT 2" is false'),
])
def test_mistakes_are_named(statement, message):
    Path("wrong.mar").write_text(f"        {statement}\n        .END\n")
    errors = macro32("asm", "wrong.mar", status=1).stderr
    assert message in errors and errors.startswith("wrong.mar:1:") and errors.count("error:") == 1


def test_a_misaligned_block_only_informs():
    Path("odd.mar").write_text("        .BYTE 1\n        $RAB\n        .END\n")
    assert "RMS BLOCK NOT LONGWORD ALIGNED" in macro32("asm", "odd.mar").stderr


def test_an_unknown_keyword_takes_a_position_and_is_dropped():
    Path("block.mar").write_text(PROGRAM.format(kind="FAB", initial="LCH=2, GET", code=""))
    assert "warning: $FAB has no keyword LCH" in macro32("run", "block.mar").stderr
    block = Path("block.bin").read_bytes()
    assert (block[int(SYMBOLS["FAB$B_FAC"])], block[int(SYMBOLS["FAB$B_SHR"])]) == (0, 2)


def test_a_journal_name_sets_its_size_and_address():
    code = "MOVL BLOCK+XAB$L_AIA, R0\nMOVL (R0), BLOCK+XAB$L_AIA"
    check("XABJNL", {"XAB$B_AIS": 5, "XAB$L_AIA": b"AFTE"}, initial="AIN=<AFTER>", code=code)
