"""Keeps the folders in the layers that docs/architecture.md gives."""
import graphlib
import re
from collections import defaultdict

import pytest

from harness import ROOT

# A folder may include from itself and from those before it.
ORDER = [
    "base",
    "vax",
    "dump",
    "lexer",
    "macros",
    "parser",
    "codegen",
    "linker",
    "project",
    "vm",
    "rmslib",
    "fields",
    "archives",
    "runtime",
    "debugger",
    "host",
    "cli",
]
# These know nothing of the other stages.
INDEPENDENT = {"vm", "rmslib", "fields"}
# The same order within runtime/, whose own files come last.
RUNTIME_LAYERS = [
    "core",
    "host",
    "text",
    "conditions",
    "events",
    "information",
    "keyboard",
    "io",
    "cli",
    "images",
    "sys",
    "rms",
    "rtl",
    "utilities",
]
# Elsewhere a sub-folder may share headers with its parent. Here that too counts as a circle.
STRICTLY_LAYERED = {"rmslib", "runtime"}


def includes(folder):
    """Each file under the folder with each header that it includes, as tuples of names."""
    for path in sorted((ROOT / folder).rglob("*.[chly]")):
        for header in re.findall(r'#include "(\w+/.*)"', path.read_text()):
            yield path.relative_to(ROOT).parts, tuple(header.split("/"))


@pytest.mark.parametrize("folder", ORDER)
def test_includes_follow_the_order(folder):
    earlier = ["base", "vax"] if folder in INDEPENDENT else ORDER[:ORDER.index(folder)]
    for file, header in includes(folder):
        assert header[0] in earlier + [folder], f"{'/'.join(file)} includes {'/'.join(header)}"


def test_runtime_is_in_layers():
    def level(path):
        return len(RUNTIME_LAYERS) if len(path) == 2 else RUNTIME_LAYERS.index(path[1])

    for file, header in includes("runtime"):
        if header[0] == "runtime":
            assert level(header) <= level(file), f"{'/'.join(file)} includes {'/'.join(header)}"
    assert len(list((ROOT / "runtime").glob("*.c"))) <= 6


@pytest.mark.parametrize("folder", ORDER)
def test_no_sub_folders_include_each_other_in_a_circle(folder):
    uses = defaultdict(set)
    for file, header in includes(folder):
        user, used = file[:-1], header[:-1]
        shared = min(len(user), len(used))
        is_own_line = user[:shared] == used[:shared]
        if user != used and (folder in STRICTLY_LAYERED or not is_own_line):
            uses["/".join(user)].add("/".join(used))
    graphlib.TopologicalSorter(uses).prepare()
