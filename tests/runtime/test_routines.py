"""The table of routines as a whole."""
import re
import shutil
from collections import Counter
from pathlib import Path

import pytest

from harness import MACRO32, ROOT, execute, macro32, program

# It is the last family of the system's own.
REFUSED = "## Services that are refused"


@pytest.fixture(scope="module")
def page():
    return execute(program("runtime/routine_list")).stdout


def names(text):
    return re.findall(r"^\| `(\S+\$\S+)`", text, re.MULTILINE)


def test_the_manual_is_current(page):
    assert (ROOT / "docs/routines.md").read_text() == page, \
        "run: build/tests/runtime-routine_list > docs/routines.md"


def test_no_name_is_there_twice(page):
    assert not [name for name, count in Counter(names(page)).items() if count > 1]


def test_every_service_that_has_a_macro_is_there(page):
    services = re.findall(r"^\$\w+", (ROOT / "vax/services.tsv").read_text(), re.MULTILINE)
    assert not {"SYS" + service for service in services} - set(names(page))


def test_every_system_routine_is_named_in_a_test(page):
    tests = "".join(path.read_text("latin-1") for kind in ("mar", "py")
                    for path in Path(__file__).parent.glob(f"*.{kind}"))
    tests += (Path(__file__).parents[1] / "project/data/probe.mar").read_text()
    tests += "".join(path.read_text() for path in (ROOT / "tests/images").glob("test_*.py"))
    called = set(re.findall(r"(?:\$|ASK +)([A-Z_]+?)(?:_S)?\b", tests))
    working = names(page.split(REFUSED)[0])
    assert working and not [name for name in working if name.split("$")[1] not in called]


def test_a_refused_service_fails_and_is_named(page):
    services = names(page.split(REFUSED)[1].split("##")[0])
    calls = "".join(f"CALLS #0, G^{name}\n BISL2 R0, R2\n" for name in services)
    Path("test.mar").write_text(f".ENTRY MAIN, ^M<R2>\n CLRL R2\n{calls}"
                                "XORL3 #1, R2, R0\n RET\n.END MAIN\n")
    messages = macro32("run", "test.mar").stderr
    assert "SYS$CREPRC" in services
    assert re.findall(r"^macro32: (\S+) is not supported", messages, re.MULTILINE) == services


@pytest.mark.skipif(not shutil.which("nm"), reason="it needs binutils")
def test_nothing_can_start_a_command_or_open_a_socket():
    imports = set(re.findall(r"\bU (\w+)", execute("nm", "-D", MACRO32).stdout))
    assert "write" in imports or "__asan_init" in imports
    assert not [name for name in imports
                if re.fullmatch(r"system|popen|v?fork|clone|f?exec[lv]\w*|posix_spawnp?|"
                                r"socket|socketpair|connect", name)]


def test_only_the_encoder_and_the_line_editor_are_loaded_at_run_time():
    sources = (path for folder in ROOT.iterdir() if (folder / "meson.build").exists()
               and folder.name != "tests" for path in folder.rglob("*.[chly]"))
    calls = {call for path in sources
             for call in re.findall(r"\bdlm?open\b[^,]*", path.read_text())}
    assert calls == {"dlopen(ZYDIS_LIBRARY", "dlopen(libedit_names[i]"}
    assert "libedit" not in execute("readelf", "--dynamic", MACRO32).stdout
