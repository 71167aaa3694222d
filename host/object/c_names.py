"""Lists the functions and variables of the C library, as a C string with a blank round each name.

usage: c_names.py COMPILER-COMMAND...
"""
import subprocess
import sys


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main(*compiler: str) -> None:
    names = {"main", "atexit", "at_quick_exit"}  # these are in no shared library
    for library in "libc.so.6", "libm.so.6":
        path = output_of(*compiler, f"-print-file-name={library}").strip()
        names |= {line.split()[-1].split("@")[0]
                  for line in output_of("nm", "-D", "--defined-only", path).splitlines()}
    print('" "')
    for name in sorted(name for name in names if name.islower() and not name.startswith("__")):
        print(f'"{name} "')


if __name__ == "__main__":
    main(*sys.argv[1:])
