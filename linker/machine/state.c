#include "linker/machine/state.h"

#include "linker/report.h"

uint32_t machine_number(Machine *machine, Value value)
{
    const Relocation *relocation = machine->link->options->relocation;
    if (value.import && value.import->origin == ORIGIN_ROUTINE && !is_in_debug_table(machine) &&
        !(relocation && relocation->imports_all))
        report_field(
            machine->link, complaint(machine, SEVERITY_ERROR, "IMPORTUSE"),
            "%.*s is in %s, so its address needs a longword, as G^ gives, and can only be added to",
            TEXT_ARGS(value.import->name),
            machine->link->image->imports.items[value.import->import].library ? "a shareable image"
            : relocation && relocation_imports(relocation, value.import->name)
                ? "the host program"
                : "the run-time system");
    return value.number;
}

uint32_t machine_pop_number(Machine *machine)
{
    return machine_number(machine, pop(machine));
}
