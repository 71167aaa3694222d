"""The engines as a user chooses them, on the benchmark's kernels."""
import resource
from pathlib import Path

import pytest

from harness import BUILD, ROOT, macro32

BENCH = ROOT / "bench/vm"
KERNELS = sorted(path.stem for path in (BENCH / "kernels").glob("*.mar"))


def link(kernel, rounds):
    macro32("asm", "-D", f"ROUNDS={rounds}", BENCH / "driver.mar", "-o", "driver.obj")
    macro32("link", "driver.obj", BENCH / f"kernels/{kernel}.mar", "-o", "kernel.exe")


@pytest.mark.parametrize("kernel", KERNELS)
def test_every_engine_gives_the_plain_result(kernel):
    link(kernel, 2)
    expected = macro32("run", "--engine=plain", "kernel.exe").stdout
    for engine in "threaded", "native", "eager":
        assert macro32("run", f"--engine={engine}", "kernel.exe").stdout == expected


def test_an_unknown_engine_is_refused():
    link("sieve", 1)
    assert "native, threaded, plain or eager" in macro32(
        "run", "--engine=fast", "kernel.exe", status=2).stderr


def test_only_a_program_that_runs_long_loads_the_encoder(monkeypatch):
    if "#define VM_HAS_NATIVE_TIER" not in (BUILD / "vm/native/features.h").read_text():
        pytest.skip("built without the native tier")
    monkeypatch.setenv("LD_DEBUG", "files")
    for rounds, engine, is_loaded in (1, "native", False), (100, "native", True), (
            100, "threaded", False):
        link("sieve", rounds)
        loader_log = macro32("run", f"--engine={engine}", "kernel.exe").stderr
        assert ("libZydis" in loader_log) == is_loaded


def test_a_program_starts_under_a_limit_on_data():
    if "libasan" in Path(BUILD / "macro32").read_text("latin-1"):
        pytest.skip("ASan's shadow memory passes any limit")
    link("sieve", 100)
    assert macro32("run", "kernel.exe", preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_DATA, (1 << 30, 1 << 30))).stdout == f"{1028 * 100:08X} 00000000\n"
