"""Follows docs/tutorial.md: saves its program, types each command, and compares what is shown."""
import os
import re
from pathlib import Path

from harness import BUILD, ROOT, execute

TUTORIAL = (ROOT / "docs/tutorial.md").read_text()


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", TUTORIAL, re.MULTILINE | re.DOTALL)


def as_pattern(shown):
    """A line of three dots stands for any lines, and blanks at the end of a line do not show."""
    return "".join(r"(.*\n)*" if line == "..." else re.escape(line) + r" *\n"
                   for line in shown.splitlines())


def test_every_command_shows_what_the_tutorial_says():
    [source] = blocks("macro")
    Path("stock.mar").write_text(source)
    steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks("console")), re.MULTILINE)
    assert len(steps) == TUTORIAL.count("\n$ ") > 0
    environment = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}", "LC_ALL": "C"}
    for command, shown in steps:
        output = execute("sh", "-c", f"{command} 2>&1", status=None, env=environment).stdout
        assert re.fullmatch(as_pattern(shown), output), f"$ {command}\n{output}"
