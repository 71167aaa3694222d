"""The engines as a user chooses them, on the benchmark's kernels."""
import re
import resource
from pathlib import Path

import pytest

from harness import BUILD, ROOT, macro32

BENCH = ROOT / "bench/vm"
KERNELS = sorted(path.stem for path in (BENCH / "kernels").glob("*.mar"))
SIEVE_RESULT = f"{1028 * 200:08X} 00000000\n"


@pytest.fixture
def encoder():
    """The name of the library that the native tier loads."""
    features = (BUILD / "vm/native/features.h").read_text()
    if "#define VM_HAS_NATIVE_TIER" not in features:
        pytest.skip("built without the native tier")
    return re.search('ZYDIS_LIBRARY "(.*)"', features)[1]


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


def test_only_a_program_that_runs_long_loads_the_encoder(encoder, monkeypatch):
    monkeypatch.setenv("LD_DEBUG", "files")
    for rounds, engine, is_loaded in (1, "native", False), (200, "native", True), (
            200, "threaded", False):
        link("sieve", rounds)
        loader_log = macro32("run", f"--engine={engine}", "kernel.exe").stderr
        assert (encoder in loader_log) == is_loaded


def test_threaded_code_goes_on_without_the_encoder(encoder, monkeypatch):
    link("sieve", 200)
    Path(encoder).write_text("not a library")
    monkeypatch.setenv("LD_LIBRARY_PATH", str(Path.cwd()))
    monkeypatch.setenv("LD_DEBUG", "files")
    result = macro32("run", "kernel.exe")
    assert result.stdout == SIEVE_RESULT
    assert not re.search(f"calling init: .*{encoder}", result.stderr)


@pytest.mark.parametrize("limit, enough, advice", [
    (resource.RLIMIT_DATA, 128 << 20, "128 MiB under 'ulimit -d'"),
    (resource.RLIMIT_AS, 9 << 30, "9 GiB under 'ulimit -v'")])
def test_a_program_starts_under_the_limit_that_a_refusal_names(limit, enough, advice):
    def run(size, status):
        return macro32("run", "kernel.exe", status=status,
                       preexec_fn=lambda: resource.setrlimit(limit, (size, size)))

    if "libasan" in Path(BUILD / "macro32").read_text("latin-1"):
        pytest.skip("ASan's shadow memory passes any limit")
    link("sieve", 200)
    assert advice in run(enough // 2, 1).stderr
    assert run(enough, 0).stdout == SIEVE_RESULT
