#include "runtime/text/hints.h"

#include "runtime/core/frames.h"
#include "runtime/core/gates.h"
#include "runtime/core/state.h"
#include "runtime/host/terminal.h"

/* A procedure's stub starts with an empty entry mask, which JSB executes as a HALT. */
static void hint_at_linkage(Runtime *runtime, Address pc)
{
    const Routine *routine = gates_routine_at(runtime, pc);
    if (routine && routine->linkage == LINKAGE_CALL && pc % GATE_STUB_SIZE == 0)
        runtime_note(runtime, "%s is a procedure: call it with CALLS or CALLG, not JSB",
                     routine->name);
    else if (routine && routine->linkage == LINKAGE_JSB && pc % GATE_STUB_SIZE == sizeof(uint16_t))
        runtime_note(runtime, "%s is a subroutine: call it with JSB, not CALLS or CALLG",
                     routine->name);
}

void hint_at_fault(Runtime *runtime)
{
    Address pc = runtime->vm->registers[VM_PC];
    hint_at_linkage(runtime, pc);
    ImagePlace here = runtime_locate(runtime, pc);
    ImagePlace before = runtime_locate(runtime, pc - 1);
    if (!before.part || !before.source || !before.line)
        return;
    if (!here.part)
        runtime_note(runtime,
                     "the program ran past the end of its code, after %.*s:%u: is a RET missing?",
                     TEXT_ARGS(before.source->name), before.line->line);
    else if (here.routine && here.routine->value == pc)
        runtime_note(runtime,
                     "the program ran into the entry mask of %.*s: is a RET missing, or a CALLS?",
                     TEXT_ARGS(here.routine->name));
}

/* An RSB in a procedure pops the frame's handler address, normally 0, and jumps there. */
void hint_at_exception(Runtime *runtime)
{
    uint32_t *registers = runtime->vm->registers;
    if (registers[VM_PC] || registers[VM_SP] != registers[VM_FP] + sizeof(Address))
        return;
    runtime_note(runtime,
                 "a procedure seems to have ended with RSB: one that .ENTRY starts needs RET");
    registers[VM_SP] = registers[VM_FP];
}

static bool note_first_line(void *context, const Activation *activation)
{
    Runtime *runtime = context;
    ImagePlace place = runtime_locate(runtime, activation->instruction);
    if (!place.source || !place.line)
        return true;
    terminal_write_line(runtime, TERMINAL_ERROR, TEXT("")); /* ends the line of the ^C */
    runtime_note(runtime, "interrupted at %.*s:%u", TEXT_ARGS(place.source->name),
                 place.line->line);
    return false;
}

void hint_at_interrupt(Runtime *runtime)
{
    if (terminal_is_interactive(runtime, TERMINAL_ERROR))
        frames_walk(runtime, false, note_first_line, runtime);
}
