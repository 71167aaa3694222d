"""Writes the macros of the system services, in MACRO-32, from vax/services.tsv.

    $name_S    pushes the arguments and calls the service
    $name_G    calls it with an argument list in memory
    $name      lays out such a list; for an RMS service, calls it
    $nameDEF   defines the offsets in the list
"""
from dataclasses import dataclass
from typing import Iterator

from tables import Row

# The most arguments that may stand for the one that repeats, as in $FAO's P1 to P20.
MOST_REPEATS = 20

# The instruction that pushes a value of each size.
VALUE_PUSHES = {"byte": "MOVZBL  {}, -(SP)", "word": "MOVZWL  {}, -(SP)",
                "signed": "CVTWL   {}, -(SP)", "long": "PUSHL   {}"}

# The RMS macros that do not follow the pattern; they are in calls.mar.
IRREGULAR = {"$RENAME", "$WAIT"}


@dataclass
class Argument:
    keyword: str
    by_value: bool
    size: str
    default: str | None  # None if it is required
    joins: bool  # one CLRQ pushes it and the argument before it, if both are zero
    former_keyword: str  # empty if it has had no other

    def formal(self) -> str:
        if self.default is None:
            return self.keyword
        return f"{self.keyword}={'#' if self.by_value else ''}{self.default}"

    def zero(self) -> str:
        return "#0" if self.by_value else "0"

    def push_in_pair(self) -> str:
        return f"$$PUSH_VALUE <{self.keyword}>" if self.by_value else self.push()

    def push(self) -> str:
        if self.keyword == "ASTADR":
            return "$$PUSH_ROUTINE <ASTADR>"
        if not self.by_value:
            return f"$PUSHADR <{self.keyword}>, {self.size[0].upper()}"
        return VALUE_PUSHES[self.size].format(self.keyword)


@dataclass
class Service:
    name: str
    is_rms: bool
    arguments: list[Argument]
    repeats: list[str]


def macro(name: str, formals: list[str], body: list[str], indent: int = 8) -> str:
    """Assignments start in the first column, and other statements after `indent` blanks."""
    lines = [f".MACRO  {name} {', '.join(formals)}".rstrip(), *body, f".ENDM   {name}"]
    return "".join(f"{line}\n" if " = " in line and line[0] != "." else f"{' ' * indent}{line}\n"
                   for line in lines)


def read_argument(row: Row) -> Argument:
    keyword, _, former_keyword = row["keyword"].partition("/")
    default = {"required": None, "omit": "0"}.get(row["default"], row["default"])
    return Argument(keyword, row["passing"] == "value", row["size"], default,
                    row["joins"] == "joins", former_keyword)


def read_services(rows: list[Row]) -> Iterator[Service]:
    for name in dict.fromkeys(row["service"] for row in rows):
        own = [row for row in rows if row["service"] == name]
        arguments = [read_argument(row) for row in own if row["position"] != "0"]
        repeats = []
        if own[0]["list"] == "variable":
            stem = arguments.pop().keyword.rstrip("1")
            repeats = [f"{stem}{number + 1}" for number in range(MOST_REPEATS)]
        yield Service(name, own[0]["list"] == "rms", arguments, repeats)


def pushes(arguments: list[Argument]) -> Iterator[str]:
    left = list(arguments)
    while left:
        last = left.pop()
        if last.joins:
            other = left.pop()
            yield from (f".IF IDENTICAL <{other.keyword} {last.keyword}>, "
                        f"<{other.zero()} {last.zero()}>", "CLRQ    -(SP)",
                        ".IF_FALSE", last.push_in_pair(), other.push_in_pair(), ".ENDC")
        else:
            yield last.push()


def former_keywords(service: Service) -> list[str]:
    return [argument.former_keyword for argument in service.arguments if argument.former_keyword]


def renaming(name: str, service: Service) -> Iterator[str]:
    """If an argument is given by its former keyword, the macro calls itself with it in place."""
    for former in former_keywords(service):
        actuals = ", ".join(f"<{former if argument.former_keyword == former else argument.keyword}>"
                            for argument in service.arguments)
        yield from (f".IF NOT_BLANK <{former}>", f"{name} {actuals}", ".MEXIT", ".ENDC")


def stack_form(service: Service) -> str:
    name = f"{service.name}_S"
    body = [*renaming(name, service), f".GLOBAL SYS{service.name}"]
    for argument in service.arguments:
        if argument.default is None:
            body += [f".IF BLANK <{argument.keyword}>",
                     f"$$MISSING {name}, _{argument.keyword}", ".MEXIT", ".ENDC"]
    count = str(len(service.arguments))
    if service.repeats:
        body += ["$$COUNT = 0", *(f"$$PUSH_EXTRA <{name}>" for name in reversed(service.repeats))]
        count += "+$$COUNT"
    body += [*pushes(service.arguments), f"CALLS   #{count}, G^SYS{service.name}"]
    formals = [argument.formal() for argument in service.arguments]
    return macro(name, formals + service.repeats + former_keywords(service), body)


def general_form(service: Service) -> str:
    return macro(f"{service.name}_G", ["ARGLST=(AP)"],
                 [f".GLOBAL SYS{service.name}", f"CALLG   ARGLST, G^SYS{service.name}"])


def list_form(service: Service) -> str:
    body = [*renaming(service.name, service), f"$$SYMBOLS {service.name}DEF"]
    if service.repeats:
        body += ["$$COUNT = 0", *(f".IIF NOT_BLANK <{name}>, $$COUNT = {number + 1}"
                                  for number, name in enumerate(service.repeats))]
    body += [f".LONG   {len(service.arguments)}{'+$$COUNT' if service.repeats else ''}",
             *(f".ADDRESS {argument.keyword}" for argument in service.arguments),
             *(f".IIF GREATER $$COUNT-{number}, .ADDRESS {name}"
               for number, name in enumerate(service.repeats))]
    formals = [f"{argument.keyword}={argument.default or 0}" for argument in service.arguments]
    return macro(service.name, formals + service.repeats + former_keywords(service), body)


def rms_form(service: Service) -> str:
    block = service.arguments[0].keyword
    return macro(service.name, [block, "ERR", "SUC"],
                 [f"$$RMS_CALL {service.name}, <{block}>, <ERR>, <SUC>"])


def offsets(service: Service) -> dict[str, int]:
    prefix = f"{service.name[1:]}$_"
    keywords = [argument.keyword for argument in service.arguments] + service.repeats
    places = [*enumerate(keywords, 1),
              *enumerate((argument.former_keyword for argument in service.arguments), 1)]
    return {f"{prefix}NARGS": len(service.arguments),
            **{prefix + keyword: 4 * place for place, keyword in places if keyword}}


def call_macros(service: Service) -> Iterator[str]:
    yield stack_form(service)
    yield general_form(service)
    if service.name not in IRREGULAR:
        yield rms_form(service) if service.is_rms else list_form(service)
