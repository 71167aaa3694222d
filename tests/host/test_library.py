"""The installed library and its headers."""
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import ROOT, execute, macro32
from harness.host import (DATA, built, cases_of, compile_program, environment, flags,
                          installed_macro32, library, needs_x86_64, prefix)

pytestmark = needs_x86_64

CALC_OUTPUT = """\
total: 3999999993
twice 21: 42
upper: MACRO
price 2 is 16.00
price 4 is 8.00
5 calls; largest 16.00
"""


def example(name):
    return prefix() / "share/doc/macro32/examples/host" / name


@pytest.mark.parametrize("main", ["main.f", "main.c"])
def test_examples_that_call_macro32(main):
    installed_macro32("link", "--host", example("calc.def"), example("calc.mar"))
    installed_macro32("interface", "header", example("calc.def"), "-o", "calc.h")
    assert execute(compile_program(example(main), "calc.o")).stdout == CALC_OUTPUT


def test_an_object_of_version_1():
    shutil.copy(DATA / "calc-1.o", "calc.o")
    installed_macro32("interface", "header", DATA / "calc-1.def", "-o", "calc.h")
    assert execute(compile_program(example("main.c"), "calc.o")).stdout == CALC_OUTPUT


def test_an_object_of_a_later_version():
    data = (DATA / "calc-1.o").read_bytes()
    start = bytes([1, 0, 0, 0, 0, 2, 0, 0])
    assert data.count(start) >= 1
    Path("calc.o").write_bytes(data.replace(start, b"\2" + start[1:], 1))
    Path("m.c").write_text("int main(void) { return 0; }")
    program = compile_program("m.c", "calc.o")
    assert "has version 2 of the format" in execute(program, status=1).stderr


def test_the_indexed_example_shares_its_file_and_locks_with_macro32():
    assert execute(compile_program(example("parts.c"))).stdout == """\
By number:
  0042 on A1: bolt
  0107 on B2: nut
  0310 on B2: washer
The first on shelf B2:
  0310 on B2: washer
"""
    Path("get.mar").write_text("""
FILE:   $FAB    FNM=<PARTS.IDX>, FAC=<GET,UPD>, SHR=<GET,UPD>
STREAM: $RAB    FAB=FILE, UBF=RECORD, USZ=16
RECORD: .BLKB   16
        .ENTRY  MAIN, ^M<>
        $OPEN   FILE
        $CONNECT STREAM
        $GET    STREAM
        RET
        .END    MAIN""")
    with subprocess.Popen([built("library.c"), "ends_after_holding_a_lock"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"ready\n"
        assert "%RMS-E-RLK" in macro32("run", "get.mar", status=1).stderr
    macro32("run", "get.mar")


@pytest.mark.parametrize("case", cases_of("library.c"))
def test_from_c(case):
    done = execute(built("library.c"), case, env=environment(MACRO32_DEFINE_INFILE=ROOT / "dev"))
    assert done.stdout + done.stderr == ""


@pytest.mark.parametrize("case, status, output", [
    ("an_exit_handler_and_qio", 0, "^C, QIO\nexit handler: 1\n$"),
    ("a_high_pointer_in_a_fab", 1, r"SYS\$OPEN: FAB\$L_FNA is 0x7\w{11}, which does not fit"),
    ("a_call_that_has_no_count", 1, r"LIB\$DAY has optional arguments"),
    ("a_refused_routine", 0, r"LIB\$SPAWN"),
])
def test_endings(case, status, output):
    done = execute(built("library.c"), f"ends_with_{case}", status=status)
    assert re.search(output, done.stdout + done.stderr)


def test_a_function_that_establishes_a_handler_is_not_inlined():
    Path("m.c").write_text("""
        #include <lib$routines.h>
        #include <stdio.h>
        static int signals(void)
        {
            lib$establish(lib$sig_to_ret);
            return lib$signal(20);
        }
        int main(void) { printf("%d\\n", signals()); return 0; }""")
    assert execute(compile_program("m.c", "-O2")).stdout == "20\n"


def test_prototypes_have_the_bytes_of_the_macros():
    names = "FAB RAB NAM XABALL XABDAT XABFHC XABKEY XABPRO XABRDT XABSUM XABTRM NAML RAB64".split()
    Path("m.mar").write_text("FIRST:\n" + "".join(f"${name}\n" for name in names) + """
LAST:   .LONG   LAST-FIRST, FIRST
        .ENTRY  MAIN, ^M<>
        PUSHAQ  LAST
        CALLS   #1, G^LIB$PUT_OUTPUT
        RET
        .END    MAIN""")
    execute(built("library.c"), "prototypes")
    wanted = macro32("run", "m.mar").stdout.encode("latin-1")
    assert Path("prototypes").read_bytes() + b"\n" == wanted


def table_of_routines():
    return re.findall(r"^\| `(\w+\$\w+)`", (ROOT / "docs/routines.md").read_text(), re.MULTILINE)


def test_the_library_exports_what_is_documented():
    exported = set(execute("nm", "-D", "--defined-only", "-j", library()).stdout.split())
    routines = set(table_of_routines())
    manual = (ROOT / "docs/host.md").read_text()
    for name in routines:
        assert {name, name.lower()} <= exported
        assert {f"{name.lower()}_", f"{name.lower()}$_"} & exported
    others = {name for name in exported
              if re.sub(r"(_|\$_|\$0)$", "", name).upper() not in routines}
    assert {name for name in others if f"`{name}`" not in manual} == set()


def test_every_header_compiles_and_hides_none_of_the_hosts():
    headers = sorted(path.name for path in (prefix() / "include/macro32").glob("*.h"))
    assert {"rms.h", "fab.h", "rab.h", "nam.h", "xab.h", "starlet.h", "descrip.h", "ssdef.h",
            "lib$routines.h", "smgdef.h"} <= set(headers)
    assert not [name for name in headers if Path("/usr/include", name).exists()]
    Path("all.c").write_text("".join(f"#include <{name}>\n" for name in ["vms/ssdef.h", *headers]) +
                             "void *all[] = {" + ", ".join(f"(void *){name.lower()}" for name in
                                                           table_of_routines()) + "};\n"
                             "int main(void) { long n; return !(lib$day(&n) & 1); }\n")
    execute(compile_program("all.c", "-Wextra", "-Wsystem-headers", "-std=gnu89"))


def test_include_files_compile_in_both_forms():
    """All that have more than constants, and a few of the others."""
    names = sorted(path.name for path in (prefix() / "include/macro32/fortran").iterdir()
                   if re.search(r"ROUTINES|SRVNAM|[FRX]AB|NAML?DEF|\$(STS|RMS|PRV)DEF", path.name))
    text = "".join(f"      SUBROUTINE S{number}\n      IMPLICIT NONE\n      INCLUDE '{name}'\n"
                   "      END\n" for number, name in enumerate(names))
    Path("all.f").write_text(text)
    includes = [flag for flag in flags() if flag.startswith("-I")]
    for form in "-ffixed-form", "-ffree-form":
        assert execute("gfortran", "-fdec", form, "-fsyntax-only", "all.f", *includes).stderr == ""


def test_messages_and_a_command_definition_serve_a_fortran_program():
    Path("own.msg").write_text("\t.FACILITY OWN,9\n\tSEEN <saw !AS>/FAO=1/INFORMATIONAL\n\t.END\n")
    Path("own.cld").write_text("define verb look\n parameter p1\n")
    Path("own.def").write_text("LIB$SIGNAL condition count text:string\n")
    Path("m.f").write_text("""\
      EXTERNAL OWN_SEEN, SS$_BADPARAM
      CHARACTER*5 WORD
      CALL CLI$GET_VALUE('P1', WORD)
      CALL LIB$SIGNAL(%VAL(%LOC(OWN_SEEN)), %VAL(1), WORD)
      PRINT '(I0)', %LOC(SS$_BADPARAM)
      END
""")
    installed_macro32("link", "--host", "own.def", "own.msg", "own.cld")
    done = execute(compile_program("m.f", "own.o", "-fdec"), "apple")
    assert (done.stdout, done.stderr) == ("20\n", "%OWN-I-SEEN, saw APPLE\n")
