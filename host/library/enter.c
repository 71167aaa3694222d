/* A call from the host, from its thunk to its result. */
#include "host/library/arguments.h"
#include "host/library/callbacks.h"
#include "host/library/control_blocks.h"
#include "host/library/entries.h"
#include "host/library/handlers.h"
#include "host/library/memory.h"
#include "runtime/core/callback.h"
#include "runtime/core/gates.h"

enum {
    LONGWORD = 4,
    RETURN_GATE = STUB_CALLS + GATE_CALL_SIZE,
};

static _Noreturn void refuse_call(const StoredEntry *stored)
{
    const char *why = !program.thread ? "before main, or the program was linked without the flags "
                                        "that 'pkg-config --libs macro32' gives"
                      : !program_is_this_thread()
                          ? "from a second thread; only the main thread can call the VAX"
                      : !program.runtime ? "after the program's files were closed"
                                         : "from a signal handler, while the VAX was running";
    const char *name = stored->line + strspn(stored->line, " \t");
    if (strncasecmp(name, "jsb:", strlen("jsb:")) == 0)
        name += strlen("jsb:") + strspn(name + strlen("jsb:"), " \t");
    program_die("%.*s was called %s", (int)strcspn(name, " \t="), name, why);
}

/* The stub takes the count and the procedure from the stack, which then has the arguments. */
static inline uint32_t *push_for_stub(const Entry *entry, unsigned count)
{
    uint32_t *stack = host_pointer(memory_push((2 + count) * LONGWORD));
    stack[0] = count;
    stack[1] = entry->address;
    return stack + 2;
}

static inline void call_plainly(Crossing *crossing, const HostRegisters *host)
{
    const Signature *signature = &crossing->entry->line.signature;
    uint32_t *list = push_for_stub(crossing->entry, signature->count);
    for (unsigned i = 0; i < signature->count; i++) {
        const Argument *argument = &signature->arguments[i];
        list[i] = (uint32_t)host->integers[i];
        if (host->integers[i] >> 32 && argument->kind->passing != PASS_NUMBER)
            crossing_narrow(crossing, host->integers[i], argument->name);
    }
    floats_cross(true);
    call_guest_at(crossing->call, STUB_CALLS, crossing->stack);
    floats_cross(false);
}

static void call_routine_of(Crossing *crossing, const uint32_t *list, unsigned count)
{
    const Entry *entry = crossing->entry;
    Call *call = crossing->call;
    if (entry->line.signature.is_jsb) {
        *(Address *)host_pointer(memory_push(LONGWORD)) = RETURN_GATE;
        call_guest_at(call, entry->address, crossing->stack);
        return;
    }
    uint32_t *arguments = push_for_stub(entry, count);
    for (unsigned i = 0; i < count; i++)
        arguments[i] = list[i];
    if (!entry->gate.routine) {
        call_guest_at(call, STUB_CALLS, crossing->stack);
        return;
    }
    arguments[-1] = count;
    handlers_push_frame(call->registers, 0, RETURN_GATE);
    call->registers[VM_AP] = (uintptr_t)&arguments[-1];
    call_gate_at(call, &entry->gate, crossing->stack);
}

static __attribute__((noinline)) void call_with_conversions(Crossing *crossing, HostWords words)
{
    Return returns[MOST_VAX_ARGUMENTS];
    uint32_t list[MOST_VAX_ARGUMENTS + sizeof(Uint128) / LONGWORD * VECTOR_REGISTERS];
    crossing->returns = returns;
    unsigned count = arguments_pass(crossing, &words, list);
    if (crossing->entry->sets_handler) {
        crossing->call->registers[0] =
            handlers_set(crossing->call, count ? list[0] : 0, words.stack);
        return;
    }
    floats_cross(true);
    call_routine_of(crossing, list, count);
    floats_cross(false);
    arguments_return(crossing);
    crossing->return_count = 0;
    crossing->returns = NULL;
}

static void give_floats(const Kind *kind, const uint32_t *registers, HostRegisters *host)
{
    size_t size = kind->size / kind_parts(kind);
    for (unsigned part = 0; part < kind_parts(kind); part++) {
        FloatBits value = 0;
        memcpy(&value, (const char *)registers + part * size, size);
        host->vectors[part] = floats_to_host(kind->number, value);
    }
    if (kind_parts(kind) == 2 && size == sizeof(float)) /* these two parts share a register */
        host->vectors[0] |= host->vectors[1] << 32;
}

static inline void give_result(const Kind *kind, const uint32_t *registers, HostRegisters *host)
{
    if (kind->passing == PASS_FLOAT)
        give_floats(kind, registers, host);
    else if (kind->size == sizeof(uint64_t))
        host->integers[0] = registers[0] | (uint64_t)registers[1] << 32;
    else
        host->integers[0] = kind->size == 1   ? (int8_t)registers[0]
                            : kind->size == 2 ? (int16_t)registers[0]
                                              : (int32_t)registers[0];
}

void enter_from_host(StoredEntry *stored, HostRegisters *host, const uint64_t *stack)
{
    Call *call = program.call;
    if (__builtin_expect(!call || !program_is_this_thread(), false))
        refuse_call(stored);
    program.call = NULL;
    uint32_t *registers = call->registers;
    Crossing crossing = {entries_get(stored), call,
                         program.crossing,    registers[VM_SP],
                         registers[VM_FP],    registers[VM_AP]};
    program.crossing = &crossing;
    memory_follow(host);
    if (__builtin_expect(handlers_established, false))
        handlers_push_frames(&crossing, stack);

    bool has_count = words_have_count(host) && crossing.entry->caller == CALLER_C;
    if (crossing.entry->is_plain && !has_count)
        call_plainly(&crossing, host);
    else
        call_with_conversions(&crossing, (HostWords){host, stack, has_count});
    if (__builtin_expect(control_blocks_watched, false))
        control_blocks_update_watched(&crossing);
    give_result(crossing.entry->line.signature.result, registers, host);
    arguments_finish(&crossing);
    if (__builtin_expect(crossing.unwound_frame, false))
        handlers_resume(&crossing, (int32_t)registers[0]);
    program.call = call;
}
