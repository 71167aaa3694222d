"""A routine that has no meaning here links, and then fails with a message that names it."""
from pathlib import Path

from harness import CHECK_MACROS, macro32

REFUSED = {
    "LIB$_NOCLI": "ATTACH DO_COMMAND PAUSE RUN_PROGRAM SPAWN",
    "SS$_UNSUPPORTED": """
        GETQUI BUILD_NODESPEC COMPARE_NODENAME COMPRESS_NODENAME EXPAND_NODENAME
        FIT_NODENAME GET_FULLNAME_OFFSET GET_HOSTNAME TRIM_FULLNAME DECODE_FAULT FIXUP_FLT SIM_TRAP
        CRF_INS_KEY CRF_INS_REF CRF_OUTPUT FORMAT_SOGW_PROT GET_ACCNAM GET_ACCNAM_BY_CONTEXT
        PARSE_ACCESS_CODE PARSE_SOGW_PROT""",
}


def test_each_fails_and_says_so():
    statuses = {f"LIB${name}": status
                for status, names in REFUSED.items() for name in names.split()}
    Path("refused.mar").write_text(
        " .ENTRY MAIN, 0\n"
        + "".join(f' CALL {name}, <"CREATE X.TXT">\n EXPECT_STATUS {status}\n'
                  for name, status in statuses.items())
        + " MOVL #1, R0\n RET\n .END MAIN\n")
    lines = macro32("run", "--library", CHECK_MACROS, "refused.mar").stderr.splitlines()
    assert [line.split()[1] for line in lines] == list(statuses)
    assert [path.name for path in Path().iterdir()] == ["refused.mar"]
