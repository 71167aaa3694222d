#include "host/library/express.h"

#include "host/interface/blocks.h"
#include "host/library/arguments.h"
#include "host/library/control_blocks.h"
#include "host/library/handlers.h"
#include "host/library/launch.h"
#include "host/library/shortcut.h"

enum {
    RAB_AGREED = RAB_TAIL + RAB_POINTERS * sizeof(uint64_t),
    RAB_MARK = RAB_AGREED + RAB_POINTERS * sizeof(Address),
    MOST_RAB_ARGUMENTS = 3,
    LIST_ROOM = 32,
};

static __attribute__((noinline)) uint64_t enter_slowly(uint64_t a, uint64_t b, uint64_t c,
                                                       uint64_t d, uint64_t e, const Entry *entry)
{
    HostRegisters host = {.integers = {a, b, c, d, e}};
    enter_from_host(entry->stored, &host, __builtin_dwarf_cfa());
    return host.integers[0];
}

static inline bool is_usual_moment(const Call *call, const void *stack)
{
    return call && program_is_this_thread() && !memory_has_grown(stack) &&
           !(handlers_established | control_blocks_watched | floats_need_turning);
}

/* The fields that an express call needs. No handler can unwind to a host function. */
static inline void begin(Crossing *crossing, const Entry *entry, Call *call)
{
    program.call = NULL;
    crossing->entry = entry;
    crossing->call = call;
    crossing->outer = program.crossing;
    crossing->stack = call->registers[VM_SP];
    crossing->frame = call->registers[VM_FP];
    crossing->argument_list = call->registers[VM_AP];
    crossing->allocations.items = NULL;
    crossing->allocations.count = crossing->return_count = 0;
    program.crossing = crossing;
}

static inline uint64_t end(Crossing *crossing, Call *call, uint32_t result)
{
    program.crossing = crossing->outer;
    program.call = call;
    return (int32_t)result;
}

static inline bool is_usual_call(const uint64_t *words, const Entry *entry, const void *stack)
{
    const uint64_t *high = entry->high_bits;
    return !((words[0] & high[0]) | (words[1] & high[1]) | (words[2] & high[2]) |
             (words[3] & high[3]) | (words[4] & high[4])) &&
           is_usual_moment(program.call, stack);
}

/* Begins the call. The argument list has FRAME_ROOM before it, and is followed, at LIST_ROOM, by
 * `room` bytes for copies. */
static inline uint32_t *push_list(Crossing *crossing, const uint64_t *words, const Entry *entry,
                                  size_t room)
{
    begin(crossing, entry, program.call);
    uint32_t *list = host_pointer(memory_push(FRAME_ROOM + LIST_ROOM + room) + FRAME_ROOM);
    list[0] = entry->plan.count;
#pragma GCC unroll 5
    for (unsigned i = 0; i < EXPRESS_WORDS; i++)
        list[1 + i] = words[i];
    return list;
}

/* If nothing has been pushed since push_list. */
static inline __attribute__((always_inline)) uint32_t launch_list(Crossing *crossing,
                                                                  const uint32_t *list)
{
    return launch_procedure_in(crossing, list, (uintptr_t)list - FRAME_ROOM);
}

static inline void cancel(Crossing *crossing)
{
    crossing->call->registers[VM_SP] = crossing->stack;
    end(crossing, crossing->call, 0);
}

static inline uint64_t end_module_call(Crossing *crossing, uint32_t result)
{
    if (__builtin_expect(control_blocks_watched, false))
        control_blocks_update_watched(crossing);
    return end(crossing, crossing->call, result);
}

static uint64_t call_sharing(uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e,
                             const Entry *entry)
{
    const uint64_t words[] = {a, b, c, d, e};
    Crossing crossing;
    if (!is_usual_call(words, entry, &crossing))
        return enter_slowly(a, b, c, d, e, entry);
    uint32_t *list = push_list(&crossing, words, entry, 0);
    return end_module_call(&crossing, launch_list(&crossing, list));
}

static uint64_t call_converting(uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e,
                                const Entry *entry)
{
    const uint64_t words[] = {a, b, c, d, e};
    Crossing crossing;
    if (!is_usual_call(words, entry, &crossing))
        return enter_slowly(a, b, c, d, e, entry);
    uint32_t *list = push_list(&crossing, words, entry, EXPRESS_WORDS * SHORTCUT_ROOM);
    Return returns[EXPRESS_WORDS];
    crossing.returns = returns;
    if (!shortcut_convert(&crossing, list, words + *list, (uint8_t *)list + LIST_ROOM)) {
        cancel(&crossing);
        return enter_slowly(a, b, c, d, e, entry);
    }
    uint32_t result = launch_procedure(&crossing, list);
    if (crossing.return_count)
        arguments_return(&crossing);
    return end_module_call(&crossing, result);
}

/* For a routine whose only conversions are of strings whose descriptors need not be given back. */
static uint64_t call_describing(uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e,
                                const Entry *entry)
{
    const uint64_t words[] = {a, b, c, d, e}, *length = words + entry->plan.count;
    Crossing crossing;
    if (!is_usual_call(words, entry, &crossing))
        return enter_slowly(a, b, c, d, e, entry);
    uint32_t *list = push_list(&crossing, words, entry, EXPRESS_WORDS * sizeof(uint64_t));
    uint8_t *copy = (uint8_t *)list + LIST_ROOM;
    for (unsigned left = entry->strings; left; left &= left - 1, copy += sizeof(uint64_t)) {
        unsigned i = __builtin_ctz(left);
        if (!(entry->caller == CALLER_C ? shortcut_copy_descriptor(words[i], copy)
                                        : shortcut_describe(words[i], *length++, copy))) {
            cancel(&crossing);
            return enter_slowly(a, b, c, d, e, entry);
        }
        list[1 + i] = (uintptr_t)copy;
    }
    return end_module_call(&crossing, launch_list(&crossing, list));
}

/* False unless the host has zero or a usual number there. */
static inline bool read_f(Address address, bool is_output, uint32_t *value)
{
    if (!(is_output ? vm_within_write_limit(program.vm, address, sizeof(float))
                    : vm_within_read_limit(program.vm, address, sizeof(float))))
        return false;
    uint32_t ieee = bytes_load32(host_pointer(address));
    *value = ieee ? floats_usual_to_f(ieee) : 0;
    return !ieee || floats_is_usual_float(ieee);
}

/* For a routine whose only conversions are of single F numbers. */
static uint64_t call_lending_f(uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e,
                               const Entry *entry)
{
    const uint64_t words[] = {a, b, c, d, e};
    Crossing crossing;
    if (!is_usual_call(words, entry, &crossing))
        return enter_slowly(a, b, c, d, e, entry);
    uint32_t lent[EXPRESS_WORDS], *list = push_list(&crossing, words, entry, sizeof lent);
    uint32_t *copies = list + LIST_ROOM / sizeof *list;
    unsigned outputs = entry->f_outputs;
    for (unsigned left = entry->f_inputs | outputs; left; left &= left - 1) {
        unsigned i = __builtin_ctz(left);
        if (!read_f(words[i], outputs >> i & 1, &lent[i])) {
            cancel(&crossing);
            return call_converting(a, b, c, d, e, entry);
        }
        copies[i] = lent[i];
        list[1 + i] = (uintptr_t)&copies[i];
    }
    uint32_t result = launch_list(&crossing, list);
    for (; outputs; outputs &= outputs - 1) {
        unsigned i = __builtin_ctz(outputs);
        uint32_t value = copies[i];
        if (value != lent[i])
            bytes_store32(host_pointer(words[i]), floats_is_usual_f(value)
                                                      ? floats_usual_from_f(value)
                                                      : (uint32_t)floats_to_host(TYPE_F, value));
    }
    return end_module_call(&crossing, result);
}

/* Whether this is C's RAB, without a XAB, and C has changed none of its pointers. */
static inline bool is_as_agreed(uint64_t address)
{
    const uint8_t *rab = host_pointer(address);
    if (address > INT32_MAX ||
        !vm_within_read_limit(program.vm, address, RAB_MARK + sizeof(uint32_t)))
        return false;
    uint64_t changes = (bytes_load32(rab + RAB_MARK) ^ BLOCK_MARK) | bytes_load32(rab + RAB$L_XAB);
#pragma GCC unroll 6
    for (unsigned i = 0; i < RAB_POINTERS; i++)
        changes |= bytes_load64(rab + RAB_TAIL + i * sizeof(uint64_t)) ^
                   bytes_load32(rab + RAB_AGREED + i * sizeof(Address));
    return !changes;
}

static uint64_t call_service_on_rab(uint64_t count, uint64_t rab, uint64_t on_error,
                                    uint64_t on_success, uint64_t unused, const Entry *entry)
{
    Call *call = program.call;
    Crossing crossing;
    if ((count != WORDS_COUNT_MARK + 1 &&
         (count != WORDS_COUNT_MARK + MOST_RAB_ARGUMENTS || on_error || on_success)) ||
        !is_usual_moment(call, &crossing) || !is_as_agreed(rab))
        return enter_slowly(count, rab, on_error, on_success, unused, entry);
    begin(&crossing, entry, call);
    Return block;
    block.kind = RETURN_BLOCK;
    block.host = rab;
    crossing.returns = &block;
    crossing.return_count = 1;
    uint32_t *list = host_pointer(memory_push(2 * sizeof *list));
    list[0] = 1;
    list[1] = rab;
    uint32_t result = launch_gate(&crossing, list);

    /* Of the pointers, a service sets only RBF. */
    const uint8_t *bytes = host_pointer(rab);
    if (bytes_load32(bytes + RAB$L_RBF) != bytes_load32(bytes + RAB_AGREED + sizeof(Address)) ||
        result == RMS$_PENDING)
        arguments_return(&crossing);
    return end(&crossing, call, result);
}

static Express *find_express(Entry *entry)
{
    const Signature *signature = &entry->line.signature;
    if (entry->is_ours)
        return entry->caller == CALLER_C && entry->gate.convention->is_service &&
                       signature->count && signature->count <= MOST_RAB_ARGUMENTS &&
                       signature->arguments[0].kind == kind_find(TEXT("rab"))
                   ? call_service_on_rab
                   : NULL;
    const Plan *plan = &entry->plan;
    const Kind *result = signature->result;
    if (entry->gate.routine || plan->count + plan->length_count > EXPRESS_WORDS ||
        result->passing == PASS_FLOAT ||
        (result->size != sizeof(uint32_t) && result->passing != PASS_NOTHING))
        return NULL;
    for (unsigned i = 0; i < signature->count; i++) {
        const Argument *argument = &signature->arguments[i];
        Passing passing = argument->kind->passing;
        /* These come in other registers, or with a length that the plan does not count. */
        if (passing == PASS_FLOAT_VALUE || passing == PASS_CHARACTERS)
            return NULL;
        entry->high_bits[i] = passing == PASS_NUMBER ? 0 : ~(uint64_t)INT32_MAX;
        if (argument->kind == kind_find(TEXT("f")) && !argument->is_array)
            *(argument->is_output ? &entry->f_outputs : &entry->f_inputs) |= 1u << i;
        if (passing == PASS_STRING && (entry->caller != CALLER_C || !argument->is_output))
            entry->strings |= 1u << i;
    }
    unsigned converted = plan->converted & ((1u << plan->count) - 1);
    return !converted                                          ? call_sharing
           : converted == entry->strings                       ? call_describing
           : converted == (entry->f_inputs | entry->f_outputs) ? call_lending_f
                                                               : call_converting;
}

void express_prepare(Entry *entry)
{
    entry->express = find_express(entry);
}
