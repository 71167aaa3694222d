/* Finds and writes subroutines. */
#include "vm/native/subroutine.h"

#include <assert.h>

static unsigned number_of(Depot *depot, const void *writer, const void *argument)
{
    for (unsigned i = 0; i < depot->subroutine_count; i++)
        if (depot->subroutines[i].writer == writer && depot->subroutines[i].argument == argument)
            return i;
    assert(depot->subroutine_count < DEPOT_MOST_SUBROUTINES);
    depot->subroutines[depot->subroutine_count] = (Subroutine){writer, argument};
    return depot->subroutine_count++;
}

void subroutine_call(Jit *jit, SubroutineWriter *writer, const void *argument)
{
    unsigned number = number_of(jit->depot, writer, argument);
    const void *code = jit->depot->subroutines[number].code;
    Label *label = &jit->subroutine_labels[number];
    if (!*label)
        *label = code ? x86_label_for(&jit->assembly, code) : label_new(jit);
    x86_call(&jit->assembly, *label);
    jit->state.conditions.is_in_flags = false;
}

void subroutines_write(Jit *jit)
{
    for (unsigned i = 0; i < jit->depot->subroutine_count; i++) {
        const Subroutine *subroutine = &jit->depot->subroutines[i];
        if (!subroutine->code) {
            label_bind(jit, jit->subroutine_labels[i]);
            ((SubroutineWriter *)subroutine->writer)(jit, subroutine->argument);
        }
    }
}

void subroutines_keep(Jit *jit, const uint8_t *start)
{
    for (unsigned i = 0; i < jit->depot->subroutine_count; i++)
        if (jit->subroutine_labels[i])
            jit->depot->subroutines[i].code =
                x86_address_of(&jit->assembly, jit->subroutine_labels[i], start);
}

void subroutine_write_helper_call(Jit *jit, const void *helper)
{
    emit_save_registers(jit, UNSAVED_REGISTERS);
    emit_address(jit, place_register(HOST_DI, 8), vm_place(0, 1));
    EMIT(MOV, place_register(HOST_SI, 8), RAX);
    EMIT(CALL, quadword_constant(jit, (uintptr_t)helper));
    emit_load_registers(jit, UNSAVED_REGISTERS);
    EMIT(CMP, EDX, NUMBER(HELPER_DECLINES));
    EMIT_ALONE(RET);
}

void subroutine_call_helper(Jit *jit, Helper *helper)
{
    subroutine_call_helper_by(jit, subroutine_write_helper_call, helper);
}

void subroutine_call_helper_by(Jit *jit, SubroutineWriter *writer, Helper *helper)
{
    subroutine_call(jit, writer, helper);
    for (unsigned number = 0; UNSAVED_REGISTERS >> number; number++)
        jit->state.readable[number] = jit->state.writable[number] = (Span){0};
}
