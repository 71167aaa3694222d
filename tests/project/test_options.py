"""Options files: their lists of files, their options, and their mistakes."""
import os
import re
from pathlib import Path

import pytest

from harness import macro32
from linker.formats import write

MAIN = ".TITLE MAIN\n.ENTRY GO,0\nCALLS #0,G^SHOW\nRET\n.END GO\n"
SHOW = """.TITLE SHOW
T: .ASCID /abcdefgh/
.ENTRY SHOW,0
MOVW #WIDTH,T
PUSHAQ T
CALLS #1,G^LIB$PUT_OUTPUT
RET
.END
"""


def module(name, *lines):
    Path(f"{name}.mar").write_text("\n".join([f".TITLE {name}", *lines, ".END\n"]))


def link_map(options, *operands):
    write(prog_opt=options)
    return macro32("link", *operands, "prog.opt", "--map=-", "-o", "/dev/null").stdout


def symbols(options, *operands):
    by_value = link_map(options, *operands).split("Symbols By Value")[1]
    rows = re.findall(r"^(\w{8})\S* +(\S+)$", by_value, re.M)
    return {name: int(value, 16) for value, name in rows}


def test_it_names_the_modules_and_defines_a_symbol():
    macro32("asm", *write(main_mar=MAIN, show_mar=SHOW))
    os.remove("main.mar")
    write(prog_opt='! The build\nMAIN,- ! more\n! old,-\n  sh-\n !\now\n'
          'IDENT="V1.0"\nNAME=demo\nSYMBOL=width,%X3\n')
    assert macro32("link", "prog.opt").stderr == ""
    assert macro32("run", "prog.exe").stdout == "abc\n"
    assert re.search(r"Module DEMO, .*V1\.0", macro32("dump", "prog.exe").stdout)


def test_a_missing_or_older_object_is_made_from_its_source():
    write(main_mar=MAIN, show_mar=SHOW, prog_opt="main.obj,show\nsymbol=width,2\n")
    assert macro32("run", "prog.opt").stdout == "ab\n"
    macro32("asm", "show.mar")
    os.utime("show.obj", (0, 0))
    write(show_mar=SHOW.replace("abc", "xyz"))
    done = macro32("run", "prog.opt")
    assert done.stdout == "xy\n" and "newer than show.obj" in done.stderr


def test_a_file_on_the_command_line_too_is_linked_once():
    macro32("asm", *write(main_mar=MAIN, show_mar=SHOW))
    write(prog_opt="main,show\nsymbol=width,1\n")
    done = macro32("run", "main.mar", "show.obj", "prog.opt")
    assert (done.stdout, done.stderr) == ("a\n", "")


def test_the_options_qualifier_marks_any_file():
    write(main_mar=MAIN, show_mar=SHOW, prog_opt="show\nsymbol=width,1\n",
          link_txt="symbol=width,2")
    assert macro32("run", "main.mar", "prog/OPT").stdout == "a\n"
    assert macro32("run", "main.mar", "show.mar", "link.txt/options").stdout == "ab\n"
    macro32("link", "main.mar", "sys$input/opt", stdin="show\nsymbol=width,4\n")
    assert macro32("run", "main.exe").stdout == "abcd\n"


def test_where_files_are_found():
    os.mkdir("far")
    os.mkdir("near")
    for name in "abcd":
        module(name, f"{name}==1")
        os.rename(f"{name}.mar", f"{'near' if name == 'd' else 'far'}/{name}.mar")
    Path("near/prog.opt").write_text('SRC:A,B\n"far/c.mar"\nD\n')
    done = macro32("link", "near/prog.opt", "--define", "SRC=far/", "--map=-")
    assert re.findall(r"^00000001 +(\w)$", done.stdout, re.M) == list("ABCD")


@pytest.mark.parametrize("qualifiers, linked", [
    ("/LIBRARY", {"NEEDED"}), ("/INCLUDE=(EXTRA)", {"EXTRA"}),
    ("/lib/inc=extra", {"NEEDED", "EXTRA"})])
def test_libraries(qualifiers, linked):
    module("needed", "NEEDED==1")
    module("extra", "EXTRA==2")
    module("main", ".LONG NEEDED")
    macro32("lib", "create", "tools.olb", "needed.mar", "extra.mar")
    assert set(symbols(f"tools{qualifiers}\n", "main.mar", "--allow-undefined")) == linked


def test_a_selective_search_takes_only_what_is_needed():
    module("main", "BOTH==1", ".LONG WANTED")
    module("table", "BOTH==2", "WANTED==3", "UNWANTED==4", "LATER==5")
    module("last", ".LONG LATER")
    assert symbols("main,table/selective_search,last\n") == {"BOTH": 1, "WANTED": 3, "LATER": 5}


def test_the_files_of_vms_are_built_in():
    write(main_mar=MAIN, show_mar=SHOW, prog_opt="symbol=width,1\nSYS$SHARE:LIBRTL.EXE/SHARE\n"
          "sys$library:starlet/lib/inc=sys$ssdef,imagelib/lib\nsys$system:sys.stb/sel\n")
    done = macro32("run", "main.mar", "show.mar", "prog.opt")
    assert (done.stdout, done.stderr) == ("a\n", "")
    write(prog_opt="symbol=width,1\nsys$share:smgshr/share\n")
    assert re.match(r"prog.opt:2:1: warning: .*smgshr",
                    macro32("run", "main.mar", "show.mar", "prog.opt").stderr)


def two_modules(attributes=""):
    for name in "ab":
        module(name, f".PSECT DATA,NOEXE{attributes}", f"{name}_DATA::.LONG 0",
               ".PSECT CODE,NOWRT", f"{name}_CODE::.LONG 0")


@pytest.mark.parametrize("options, attributes, addresses", [
    ("a,b", "", (0x200, 0x400, 0x204, 0x404)),
    ("a\ncluster=first,,,b", "", (0x600, 0x800, 0x200, 0x400)),
    ("a\ncluster=first,,,b", ",GBL", (0x204, 0x600, 0x200, 0x400)),
    ("a,b\ncollect=first,code", "", (0x400, 0x200, 0x404, 0x204)),
    ("cluster=one,%X4000,,a\ncluster=two,4000,,b", "", (0x4000, 0x4200, 0x1000, 0x1200)),
    ("a,b\nbase=%x10001", "", (0x10200, 0x10400, 0x10204, 0x10404)),
    ("a,b\npsect_attr=data,ovr", "", (0x200, 0x400, 0x200, 0x404)),
    ("a,b\npsect=data,exe,nowrt", "", (0x208, 0x200, 0x20C, 0x204)),
    ("a,b\npsect=data,exe,nowrt,octa", "", (0x210, 0x200, 0x214, 0x204)),
    ("a,b\npsect=data,exe,nowrt\npsect=code,solitary", "", (0x200, 0x400, 0x204, 0x404)),
])
def test_addresses(options, attributes, addresses):
    two_modules(attributes)
    found = symbols(options + "\n")
    assert tuple(found[name] for name in ("A_DATA", "A_CODE", "B_DATA", "B_CODE")) == addresses


def test_a_based_program_runs():
    write(main_mar=MAIN, show_mar=SHOW,
          prog_opt="cluster=one,%x100000,,show\nbase=%x200000\nstack=100\nsymbol=width,1\n")
    macro32("link", "main.mar", "prog.opt")
    assert macro32("run", "main.exe").stdout == "a\n"


def test_a_symbol_option_overrides_a_module():
    module("a", "LIMIT==1", "LABEL::.LONG 0")
    assert symbols("a\nsymbol=limit,7\nsymbol=label,-1\n") == {"LIMIT": 7, "LABEL": 0xFFFFFFFF}
    warnings = macro32("link", "prog.opt").stderr
    assert "LABEL" in warnings and "LIMIT" not in warnings


def test_a_universal_symbol_is_marked_and_taken_from_a_library():
    two_modules()
    macro32("lib", "create", "tools.olb", "b.mar")
    listed = link_map("a,tools/lib\nuniversal=a_code,b_data\n")
    marked = re.findall(r"^(\w+) +\w{8}-RU", listed, re.M)
    assert marked == ["A_CODE", "B_DATA"]


def test_options_that_mean_nothing_here_are_accepted():
    write(main_mar=MAIN, show_mar=SHOW, prog_opt="symbol=width,1\ndzro_min=1\nisd_max=200\n"
          "iosegment=100,nop0bufs\nprotect=yes\ngsmatch=lequal,1,1000\nunsupported=1\n"
          "symbol_table=globals\nsymbol_vector=(a=procedure,-\n b/c=data)\ncase_sensitive=NO\n")
    done = macro32("run", "main.mar", "show.mar", "prog.opt")
    assert (done.stdout, done.stderr) == ("a\n", "")


@pytest.mark.parametrize("text, place, message", [
    ("a\nclustr=x", "2:1", "did you mean CLUSTER"),
    ("a,missing", "1:3", "cannot find the object or source missing"),
    ("a/library", "1:1", "cannot find the library a"),
    ("a.mar/library", "1:1", "a.mar is not a library"),
    ("src/a", "1:5", "put a host path in quotes"),
    ("a b", "1:3", "not 'b'"),
    ("a,", "1:3", "not the end of the line"),
    ("a,-", "1:4", "not the end of the file"),
    ("other/options", "1:7", "cannot name another"),
    ("prog.opt", "1:1", "cannot name another"),
    ("symbol=x", "1:1", "SYMBOL=name,value"),
    ("symbol=x,12z", "1:10", "expected a decimal number"),
    ("symbol=x,99999999999", "1:10", "does not fit"),
    ("symbol=x,1\nsymbol=x,2", "2:8", "another value"),
    ("psect_attr=a,nowrit", "1:14", "did you mean NOWRT"),
    ("base=%x80000000", "1:6", "cannot be based"),
    ("cluster=x,512,,a\ncluster=y,512,,b", "2:9", "cluster Y cannot start"),
    ("name=" + "(" * 500, r"1:\d+", "nested too deeply"),
    ("".join(f"cluster=c{i}\n" for i in range(251)), "251:9", "at most 250 clusters"),
])
def test_mistakes(text, place, message):
    two_modules()
    write(prog_opt=text + "\n")
    errors = macro32("link", "prog.opt", status=1).stderr
    assert re.match(rf"prog.opt:{place}: error: .*{message}.*\n.*\n *\^\n", errors), errors
    assert not Path("prog.exe").exists()
