/* A call from the host, from its thunk to its result. */
#include "host/library/arguments.h"
#include "host/library/control_blocks.h"
#include "host/library/entries.h"
#include "host/library/handlers.h"
#include "host/library/launch.h"
#include "host/library/shortcut.h"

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

static __attribute__((noinline)) void call_with_conversions(Crossing *crossing,
                                                            const HostWords *words)
{
    Return returns[MOST_VAX_ARGUMENTS + SIGNATURE_MOST_ARGUMENTS];
    uint32_t longwords[MOST_VAX_ARGUMENTS + sizeof(Uint128) / sizeof(uint32_t) * VECTOR_REGISTERS];
    crossing->returns = returns;
    unsigned count = arguments_pass(crossing, words, longwords);
    if (count > MOST_VAX_ARGUMENTS)
        runtime_abort(program.runtime, "%s has too many arguments",
                      crossing->entry->line.name.start);
    if (crossing->entry->sets_handler) {
        crossing->call->registers[0] =
            handlers_set(crossing->call, count ? longwords[0] : 0, words->stack);
    } else if (crossing->entry->line.signature.is_jsb) {
        launch(crossing, NULL);
    } else {
        uint32_t *list = host_pointer(memory_push((1 + count) * sizeof *list));
        list[0] = count;
        memcpy(list + 1, longwords, count * sizeof *list);
        launch(crossing, list);
    }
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

    HostWords words = {host, stack, words_have_count(host) && crossing.entry->caller == CALLER_C};
    if (!shortcut_call(&crossing, &words))
        call_with_conversions(&crossing, &words);
    if (__builtin_expect(control_blocks_watched, false))
        control_blocks_update_watched(&crossing);
    give_result(crossing.entry->line.signature.result, registers, host);
    arguments_finish(&crossing);
    if (__builtin_expect(crossing.unwound_frame, false))
        handlers_resume(&crossing, (int32_t)registers[0]);
    program.call = call;
}
