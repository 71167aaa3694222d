#include "host/library/shortcut.h"

#include "host/library/arguments.h"
#include "host/library/control_blocks.h"
#include "host/library/launch.h"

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
    for (unsigned i = 0; i < PLAN_MOST_STEPS; i++) {
        Step step = i < signature->count
                        ? step_for(&signature->arguments[i], entry->caller == CALLER_C)
                        : STEP_UNUSUAL;
        plan->steps[i] = step;
        plan->numbers |= (step == STEP_NUMBER) << i;
        plan->converted |= (step != STEP_NUMBER && step != STEP_ADDRESS) << i;
        plan->length_count += step == STEP_CHARACTER;
    }
}

static inline bool pass_descriptor(Crossing *crossing, const Argument *argument, Address address,
                                   uint8_t *copy)
{
    if (!shortcut_copy_descriptor(address, copy))
        return false;
    if (argument->is_output)
        crossing->returns[crossing->return_count++] =
            (Return){RETURN_DESCRIPTOR, .host = address, (uintptr_t)copy, bytes_load64(copy)};
    return true;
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
    uint32_t ieee = bytes_load32(host_pointer(address));
    if (argument->kind->number == TYPE_F && floats_is_usual_float(ieee)) {
        bytes_store32(copy, floats_usual_to_f(ieee));
        bytes_store32(copy + sizeof ieee, floats_usual_to_f(ieee));
    } else {
        floats_lend(&item->floats);
    }
    crossing->return_count += argument->is_output;
    return argument->is_output || bytes_load16(copy) != FLOAT_SIGN;
}

bool shortcut_convert(Crossing *crossing, uint32_t *list, const uint64_t *lengths, uint8_t *copies)
{
    const Entry *entry = crossing->entry;
    for (unsigned left = entry->plan.converted & ((1u << *list) - 1); left; left &= left - 1) {
        unsigned i = __builtin_ctz(left);
        Step step = entry->plan.steps[i];
        Address address = list[1 + i];
        if (step == STEP_UNUSUAL)
            return false;
        if (step == STEP_BLOCK) {
            control_blocks_pass(crossing, address);
            continue;
        }
        const Argument *argument = &entry->line.signature.arguments[i];
        uint8_t *copy = copies + i * SHORTCUT_ROOM;
        list[1 + i] = (uintptr_t)copy;
        if (step == STEP_CHARACTER) {
            if (!shortcut_describe(address, *lengths++, copy))
                return false;
        } else if (!(step == STEP_DESCRIPTOR ? pass_descriptor(crossing, argument, address, copy)
                                             : pass_float(crossing, argument, address, copy))) {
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
    uint32_t *list = host_pointer(memory_push(list_size + count * SHORTCUT_ROOM));
    bool is_usual = true;
    list[0] = count;
    for (unsigned i = 0; i < count; i++) {
        uint64_t word = words_at(words, i);
        list[1 + i] = (uint32_t)word;
        is_usual &= plan->numbers >> i & 1 ? fits_longword(word) : word <= INT32_MAX;
    }
    uint64_t lengths[PLAN_MOST_STEPS];
    for (unsigned i = 0; i < plan->length_count; i++)
        lengths[i] = words_at(words, count + i);
    is_usual = is_usual && shortcut_convert(crossing, list, lengths, (uint8_t *)list + list_size);
    if (is_usual) {
        launch(crossing, list);
        if (crossing->return_count)
            arguments_return(crossing);
    }
    crossing->return_count = 0;
    crossing->returns = NULL;
    return is_usual;
}
