"""The fault tests reach every host call of the engine, and `lib create` syncs."""
import re
from pathlib import Path

from harness import MACRO32, ROOT, execute, macro32

# They do not touch files, or their failure only costs time, or leaves a harmless default.
HARMLESS = """
    clock_gettime close closedir dirfd getegid geteuid gethostname getpid getrandom getrlimit64
    group_member fstatfs64 inotify_add_watch inotify_init1 ioctl madvise munmap raise read sigaction
    usleep
""".split()
# It makes the private copy of an indexed file, which no changing service uses.
UNCHANGING = ["mkostemp64"]
HOST_HEADERS = """
    unistd.h fcntl.h dirent.h stdio.h sys/stat.h sys/statvfs.h sys/xattr.h sys/file.h sys/mman.h
    sys/uio.h sys/sendfile.h
""".split()


def test_every_host_call_is_hooked():
    declared = execute("cc", "-D_GNU_SOURCE", "-E", "-xc", "-",
                       stdin="".join(f"#include <{name}>\n" for name in HOST_HEADERS)).stdout
    host_calls = {name for name in re.findall(r"\b([a-z]\w+) \(", declared) if "printf" not in name}
    objects = sorted((Path(MACRO32).parent / "libstages.a.p").glob("rmslib_*.o"))
    sources = {str(path.relative_to(ROOT)).replace("/", "_") + ".o"
               for path in (ROOT / "rmslib").rglob("*.c")}
    objects = [path for path in objects if path.name in sources]
    used = set(execute("nm", "-uj", *objects).stdout.split())
    hooked = re.findall(r"(?m)^(?:HOOK|DECLARE)\([^,]+, (\w+)",
                        (ROOT / "tests/rmslib/host_calls.h").read_text())
    assert {"pwrite64", "renameat2"} <= used
    assert used & host_calls <= {*hooked, *HARMLESS, *UNCHANGING, "getpagesize"}


def test_a_library_is_synced_before_it_replaces_the_old_one():
    Path("spy.c").write_text(r"""
        #include <stdio.h>
        #include <fcntl.h>
        int fsync(int descriptor) { return puts("sync") < 0; }
        int rename(const char *a, const char *b)
        { return puts("rename"), renameat(AT_FDCWD, a, AT_FDCWD, b); }
    """)
    execute("cc", "-shared", "-fPIC", "spy.c", "-o", "spy.so")
    Path("a.mar").write_text("A:: .LONG 1\n.END\n")
    done = macro32("lib", "create", "a.olb", "a.mar",
                   env={"LD_PRELOAD": "./spy.so", "ASAN_OPTIONS": "verify_asan_link_order=0"})
    assert done.stdout.split() == ["sync", "rename"]
