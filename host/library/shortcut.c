#include "host/library/shortcut.h"

#include "host/library/arguments.h"
#include "host/library/control_blocks.h"
#include "host/library/descriptors.h"
#include "host/library/launch.h"

enum {
    ROOM_FOR_COPY = 16, /* of a descriptor, or twice of a number */
};

typedef enum {
    STEP_UNUSUAL,
    STEP_NUMBER,
    STEP_ADDRESS,
    STEP_DESCRIPTOR,
    STEP_CHARACTER,
    STEP_FLOAT,
    STEP_BLOCK,
} Step;

static Step step_for(const Argument *argument, bool is_from_c)
{
    switch (argument->kind->passing) {
    case PASS_NUMBER:
        return STEP_NUMBER;
    case PASS_ADDRESS:
    case PASS_REFERENCE:
        return STEP_ADDRESS;
    case PASS_BLOCK:
        return is_from_c ? STEP_BLOCK : STEP_ADDRESS;
    case PASS_STRING:
        return is_from_c ? STEP_DESCRIPTOR : STEP_CHARACTER;
    case PASS_FLOAT:
        return argument->is_array || argument->kind->size > sizeof(double) ||
                       kind_parts(argument->kind) > 1
                   ? STEP_UNUSUAL
                   : STEP_FLOAT;
    default:
        return STEP_UNUSUAL;
    }
}

void shortcut_prepare(Entry *entry)
{
    const Signature *signature = &entry->line.signature;
    Plan *plan = &entry->plan;
    plan->count = signature_is_fixed(signature) ? signature->count : UINT8_MAX;
    if (signature->is_jsb || signature->result->passing == PASS_STRING || entry->sets_handler) {
        plan->count = UINT8_MAX;
        return;
    }
    plan->takes_count = true;
    for (unsigned i = 0; i < signature->count && i < PLAN_MOST_STEPS; i++)
        plan->steps[i] = step_for(&signature->arguments[i], entry->caller == CALLER_C);
}

static inline bool pass_descriptor(Crossing *crossing, const Argument *argument, Address address,
                                   uint8_t *copy)
{
    const uint8_t *host = host_pointer(address);
    if (!vm_within_read_limit(program.vm, address, sizeof(HostDescriptor)))
        return false;
    uint64_t pointer = bytes_load64(host + offsetof(HostDescriptor, pointer));
    uint64_t fields = bytes_load32(host) | pointer << 32;
    bytes_store64(copy, fields);
    if (argument->is_output)
        crossing->returns[crossing->return_count++] =
            (Return){RETURN_DESCRIPTOR, .host = address, (uintptr_t)copy, fields};
    return host[DSC$B_CLASS] <= DSC$K_CLASS_D && pointer <= INT32_MAX;
}

static inline bool pass_float(Crossing *crossing, const Argument *argument, Address address,
                              uint8_t *copy)
{
    if (!(argument->is_output ? vm_within_write_limit(program.vm, address, argument->kind->size)
                              : vm_within_read_limit(program.vm, address, argument->kind->size)))
        return false;
    Return *item = &crossing->returns[crossing->return_count];
    *item = (Return){RETURN_FLOATS,
                     .floats = {argument->kind->number, true, 1, host_pointer(address), copy}};
    floats_lend(&item->floats);
    crossing->return_count += argument->is_output;
    return argument->is_output || bytes_load16(copy) != FLOAT_SIGN;
}

/* `copies` has room for each argument. */
static inline bool pass_all(Crossing *crossing, const HostWords *words, unsigned count,
                            uint32_t *list, uint8_t *copies)
{
    const Entry *entry = crossing->entry;
    unsigned next_length = count;
    for (unsigned i = 0; i < count; i++) {
        uint64_t word = words_at(words, i);
        Step step = entry->plan.steps[i];
        list[i] = (uint32_t)word;
        if (word > INT32_MAX ? step != STEP_NUMBER || !fits_longword(word) : step == STEP_UNUSUAL)
            return false;
        if (step <= STEP_ADDRESS)
            continue;
        if (step == STEP_BLOCK) {
            control_blocks_pass(crossing, word);
            continue;
        }
        const Argument *argument = &entry->line.signature.arguments[i];
        uint8_t *copy = copies + i * ROOM_FOR_COPY;
        list[i] = (uintptr_t)copy;
        if (step == STEP_CHARACTER) {
            uint64_t length = words_at(words, next_length++);
            bytes_store64(copy, descriptors_fixed(word, length));
            if (!word || length > UINT16_MAX)
                return false;
        } else if (!(step == STEP_DESCRIPTOR ? pass_descriptor(crossing, argument, word, copy)
                                             : pass_float(crossing, argument, word, copy))) {
            return false;
        }
    }
    return true;
}

bool shortcut_call(Crossing *crossing, const HostWords *words)
{
    const Plan *plan = &crossing->entry->plan;
    unsigned count =
        words->first && plan->takes_count ? (uint8_t)words->registers->integers[0] : plan->count;
    if (count > PLAN_MOST_STEPS)
        return false;
    Return returns[PLAN_MOST_STEPS];
    crossing->returns = returns;
    size_t list_size = (count + 4) / 4 * 4 * sizeof(uint32_t);
    uint32_t *list = host_pointer(memory_push(list_size + count * ROOM_FOR_COPY));
    bool is_usual = pass_all(crossing, words, count, list + 1, (uint8_t *)list + list_size);
    if (is_usual) {
        list[0] = count;
        launch(crossing, list);
        if (crossing->return_count)
            arguments_return(crossing);
    }
    crossing->return_count = 0;
    crossing->returns = NULL;
    return is_usual;
}
