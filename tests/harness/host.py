"""Builds C and Fortran programs against an installed copy of macro32, as a user would."""
import atexit
import functools
import os
import platform
import re
import shutil
import tempfile
from pathlib import Path

import pytest

from harness import BUILD, ROOT, execute

DATA = ROOT / "tests/host/data"

needs_x86_64 = pytest.mark.skipif(platform.machine() != "x86_64", reason="libmacro32 needs x86-64")


@functools.cache
def workshop():
    folder = Path(tempfile.mkdtemp(prefix="macro32-host-"))
    atexit.register(shutil.rmtree, folder)
    return folder


@functools.cache
def prefix():
    root = workshop() / "root"
    execute("meson", "install", "--quiet", "--no-rebuild", "-C", BUILD, "--destdir", root)
    (program,) = root.rglob("bin/macro32")
    return program.parents[1]


def library():
    (path,) = prefix().rglob("libmacro32.so")
    return path


@functools.cache
def is_sanitized():
    return "libasan" in execute("readelf", "-d", BUILD / "host/library/libmacro32.so").stdout


def skip_if_sanitized():
    if is_sanitized():
        pytest.skip("ASan's malloc lies above 2 GiB")


def flags_of(installed):
    (description,) = installed.rglob("macro32.pc")
    return execute("pkg-config", f"--define-variable=prefix={installed}", "--cflags", "--libs",
                   description).stdout.split() + ["-fsanitize=address,undefined"] * is_sanitized()


@functools.cache
def flags():
    return flags_of(prefix())


def installed_macro32(*arguments, **options):
    return execute(prefix() / "bin/macro32", *arguments, **options)


def compile_program(*arguments, output="program", **options):
    """The compiler is that of the first file."""
    compiler = ["gfortran"] if str(arguments[0]).endswith(".f") else ["cc", "-Wall", "-Werror"]
    execute(*compiler, *arguments, "-I.", *flags(), "-o", output, **options)
    return Path(options.get("cwd", ".")).resolve() / output


@functools.cache
def built(source, *options, modules=()):
    """A program of tests/host/data. Each module is a .mar file there, with the .def file of
    that name, or else is given as INTERFACE:SOURCE."""
    folder = Path(tempfile.mkdtemp(dir=workshop()))
    names = [module.split(":")[-1] for module in modules]
    for module, name in zip(modules, names):
        interface = DATA / f"{module.split(':')[0]}.def"
        installed_macro32("link", "--host", interface, DATA / f"{name}.mar", cwd=folder)
        installed_macro32("interface", "header", interface, "-o", f"{name}.h", cwd=folder)
    return compile_program(DATA / source, *(f"{name}.o" for name in names), *options, cwd=folder)


def cases_of(source):
    """Those that check themselves."""
    return re.findall(r"^CASE\((?!ends_)(\w+)\)", (DATA / source).read_text(), re.MULTILINE)


def environment(**more):
    return {**os.environ, **more}
