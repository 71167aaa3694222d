"""The routines of the table as C declarations, Fortran declarations and thunks."""
from dataclasses import dataclass, field
from typing import Any

INTEGER_REGISTERS = 6
MOST_C_ARGUMENTS = 64
INTERFACE_REPEATS = 10  # as host/library/words.c expects
# Fortran cannot CALL a function, and programs always CALL these.
SUBROUTINES = {"LIB$SIGNAL", "LIB$STOP", "LIB$ESTABLISH", "LIB$REVERT", "SYS$EXIT"}
# The values of Caller, in host/stored.h.
CALLER_C, CALLER_FORTRAN, CALLER_FORTRAN_INTERFACE, CALLER_C_WITHOUT_ARGUMENTS = range(4)


@dataclass(frozen=True)
class Routine:
    name: str
    table: list[int] = field(default_factory=list)
    line: str = ""
    required: int = 0
    repeats: bool = False
    c_result: str = ""
    fortran_result: str = ""
    arguments: list[dict[str, Any]] = field(default_factory=list)

    @property
    def facility(self) -> str:
        return self.name.split("$")[0]

    @property
    def c_names(self) -> list[str]:
        return [self.name.lower(), self.name]

    @property
    def has_options(self) -> bool:
        return self.repeats or self.required < len(self.arguments)

    @property
    def takes_floats(self) -> bool:
        return any(argument["kind"].endswith("_value") for argument in self.arguments)

    @property
    def written_longwords(self) -> int:
        """As a mask of positions."""
        return sum(1 << position for position, argument in enumerate(self.arguments)
                   if argument["kind"] in ("long", "block_pointer") and argument["is_output"])

    @property
    def has_macro(self) -> bool:
        """A compiler may leave junk beside an int that it passes on the stack."""
        return not self.takes_floats and (self.has_options or self.written_longwords != 0 or
                                          len(self.arguments) > INTEGER_REGISTERS)

    @property
    def may_have_none(self) -> bool:
        return self.has_options and self.required == 0

    @property
    def has_interface(self) -> bool:
        """A system service is given all its arguments, and its declaration accepts any."""
        return self.has_options and (self.facility != "SYS" or self.repeats)


def c_declaration(routine: Routine) -> str:
    if routine.table:
        return "".join(f"extern const unsigned char {name}[{len(routine.table)}];\n"
                       for name in routine.c_names)
    result = {"int32_t": "int", "int16_t": "short"}.get(routine.c_result, routine.c_result)
    parameters = "MACRO32_ANY"
    if routine.takes_floats:
        parameters = ", ".join(argument["c_type"].replace("int32_t", "int") +
                               " *" * argument["is_output"] for argument in routine.arguments)
    names = routine.c_names + [f"{routine.name.lower()}$0"] * routine.may_have_none
    return f"/* {routine.line} */\n{result} {', '.join(f'({n})({parameters})' for n in names)};\n"


def c_macros(routine: Routine) -> str:
    """With no arguments, the name may be part of a program's own declaration."""
    lines = ""
    for name in routine.c_names if routine.has_macro else []:
        without = f"{name.lower()}$0" if routine.may_have_none else name
        words = "MACRO32_TAGGED" if routine.written_longwords else "MACRO32_PLAIN"
        lines += (f"#define {name}(...) MACRO32_CALL({without}, {name}, {words}, "
                  f"{routine.written_longwords:#x}, __VA_ARGS__)\n")
    return lines


def c_counting_macros() -> str:
    numbers = range(1, MOST_C_ARGUMENTS + 1)
    lines = [f"#define MACRO32_PICK({', '.join(f'_{n}' for n in numbers)}, count, ...) count",
             "#define MACRO32_COUNT(...) "
             f"MACRO32_PICK(__VA_ARGS__, {', '.join(map(str, reversed(numbers)))}, 0)",
             "#define MACRO32_EACH_1(word, mask, a) word(mask, a)"]
    lines += [f"#define MACRO32_EACH_{n}(word, mask, a, ...) word(mask, a), "
              f"MACRO32_EACH_{n - 1}(word, mask >> 1, __VA_ARGS__)" for n in numbers[1:]]
    return "\n".join(lines) + "\n"


def fortran_interface(routine: Routine) -> list[str]:
    """Arguments are named A, B, C and so on, so that no statement needs a second line."""
    kinds = [argument["kind"] for argument in routine.arguments]
    kinds += kinds[-1:] * (INTERFACE_REPEATS - 1) * routine.repeats
    letters = [chr(ord("A") + position) for position in range(len(kinds))]
    unit = "SUBROUTINE" if routine.name in SUBROUTINES else "FUNCTION"
    lines = [f"INTERFACE {routine.name}", f"{unit} {routine.name}$({','.join(letters)})"]
    if unit == "FUNCTION":
        lines.append(f"{routine.fortran_result} {routine.name}$")
    strings = ",".join(letter for letter, kind in zip(letters, kinds) if kind == "string")
    actions = ",".join(letter for letter, kind in zip(letters, kinds) if kind == "routine")
    others = ",".join(letter for letter in letters if letter not in strings + actions)
    lines += [f"CHARACTER*(*) {strings}"] * bool(strings) + [f"EXTERNAL {actions}"] * bool(actions)
    lines += [f"!GCC$ ATTRIBUTES NO_ARG_CHECK::{others}", f"INTEGER {others}"] * bool(others)
    return lines + [f"OPTIONAL {','.join(letters)}", f"END {unit}", "END INTERFACE"]


def fortran_declaration(routine: Routine) -> list[str]:
    if routine.table:
        return [f"INTEGER*1 {routine.name}(0:{len(routine.table) - 1})",
                f"COMMON /{routine.name}$/ {routine.name}"]
    if routine.has_interface:
        return fortran_interface(routine)
    has_type = routine.name not in SUBROUTINES and routine.fortran_result
    return [f"{routine.fortran_result} {routine.name}"] * bool(has_type) + [
        f"EXTERNAL {routine.name}"]


def assembly_data(names: list[str], data: bytes) -> str:
    labels = "".join(f'    object "{name}", {len(data)}\n' for name in names)
    return f"    .data\n    .p2align 5\n{labels}    .byte {', '.join(map(str, data))}\n"


def assembly(routine: Routine) -> str:
    lower = routine.name.lower()
    if routine.table:
        return assembly_data(routine.c_names + [f"{lower}$_"], bytes(routine.table))
    ways = {CALLER_C: routine.c_names, CALLER_FORTRAN: [f"{lower}_"]}
    if routine.has_interface:
        ways[CALLER_FORTRAN_INTERFACE] = [f"{lower}$_"]
    if routine.may_have_none:
        ways[CALLER_C_WITHOUT_ARGUMENTS] = [f"{lower}$0"]
    return "".join(f'    thunk "{routine.name}", {caller}, {", ".join(names)}\n'
                   for caller, names in ways.items())
