"""What is installed works away from the checkout."""
import platform
import re
import shutil
from pathlib import Path

import pytest

from harness import BUILD, ROOT, execute, macro32
from harness.host import flags_of


def completions(*words):
    script = 'source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _macro32; echo ${COMPREPLY[*]}'
    return execute("bash", "-c", script, BUILD / "packaging/macro32", "macro32",
                   *words).stdout.split()


def check_installed(root):
    (program,) = Path(root).resolve().rglob("bin/macro32")
    share = program.parents[1] / "share"
    assert list(share.glob("man/man1/macro32.1*"))
    assert (share / "bash-completion/completions/macro32").is_file()
    example = "examples/phonebook.mar"
    assert execute(program, "run", share / "doc/macro32" / example).stdout == \
        macro32("run", ROOT / example).stdout
    if platform.machine() == "x86_64":
        execute("cc", share / "doc/macro32/examples/host/parts.c", *flags_of(program.parents[1]))
        assert "bolt" in execute("./a.out").stdout


def test_meson_install():
    execute("meson", "install", "--no-rebuild", "-C", BUILD, "--destdir", Path("root").resolve())
    check_installed("root")


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's tools")
def test_debian_package():
    package = execute(ROOT / "packaging/build-deb.sh", BUILD, ".").stdout.strip()
    depends = execute("dpkg-deb", "--field", package, "Depends").stdout
    assert "libsqlite3-0" in depends and "libedit2" in depends
    execute("dpkg-deb", "--extract", package, "root")
    assert bool(list(Path("root").rglob("notices/libelf"))) == \
        Path("/usr/share/doc/libelf-dev/copyright").exists()
    check_installed("root")


def test_the_manual_page_has_every_command_and_option():
    page = re.sub(r"\\(&|f[BIR])", "", (BUILD / "packaging/macro32.1").read_text())
    sections = page.replace("\\-", "-").split(".SS macro32 ")
    for command in (["run"], ["asm"], ["debug"], ["lib", "create"], ["rms", "convert"]):
        (section,) = [text for text in sections if text.startswith(" ".join(command) + " ")]
        options = set(re.findall(r"--[a-z-]+", macro32(*command, "--help").stdout)) - {"--help"}
        assert options <= set(re.findall(r"--[a-z-]+", section))


@pytest.mark.parametrize("words, wanted", [
    (["r"], ["run", "rms"]),
    (["--v"], ["--version"]),
    (["rms", "c"], ["check", "create", "convert"]),
    (["asm", "a.mar", "--cro"], ["--cross-reference"]),
    (["run", ""], []),
    (["run", "a.mar", "--", "--"], []),
])
def test_completion(words, wanted):
    assert completions(*words) == wanted
