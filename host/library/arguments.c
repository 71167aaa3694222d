#include "host/library/arguments.h"

#include "host/library/callbacks.h"
#include "host/library/control_blocks.h"
#include "host/library/descriptors.h"
#include "host/library/lists.h"
#include "host/library/memory.h"
#include "host/library/promotion.h"

enum {
    LARGEST_LOAN_ON_STACK = 1 << 16,
    LARGEST_ARRAY = 1 << 30,
};

/* A call's arguments while they are converted. */
typedef struct {
    Crossing *crossing;
    const Signature *signature;
    const HostWords *words;
    unsigned count;
    unsigned next_length, next_vector;
    unsigned spare_lengths; /* that absent strings may have */
    uint64_t given[MOST_VAX_ARGUMENTS];
    uint32_t values[MOST_VAX_ARGUMENTS]; /* the same as longwords, for the lengths of arrays */
} Incoming;

static uint32_t factor_value(const Argument *counter, uint32_t value)
{
    if (counter->kind->passing == PASS_NUMBER && !counter->is_output)
        return value;
    size_t size = counter->kind->size;
    const uint8_t *bytes = memory_readable(value, size);
    return !bytes ? 0 : size == 1 ? *bytes : size == 2 ? bytes_load16(bytes) : bytes_load32(bytes);
}

size_t arguments_length(const Signature *signature, const Argument *argument,
                        const uint32_t *values, unsigned count)
{
    uint64_t length = 1;
    for (const Factor *factor = argument->factors;
         factor < argument->factors + argument->factor_count; factor++) {
        int64_t value = factor->number;
        if (factor->is_argument && factor->argument < count)
            value += (int32_t)factor_value(&signature->arguments[factor->argument],
                                           values[factor->argument]);
        length = value < 0 ? 0 : length * value;
        length = length < LARGEST_ARRAY ? length : LARGEST_ARRAY;
    }
    return length;
}

static Address room_for_loan(Crossing *crossing, size_t size, Text what)
{
    if (size <= LARGEST_LOAN_ON_STACK)
        return memory_push(size);
    void *room = *ARRAY_PUSH(&crossing->allocations, memory_resize(NULL, size));
    memory_follow(&room);
    if ((uintptr_t)room + size > program.runtime->regions.program)
        runtime_abort(program.runtime,
                      "%s: there is no memory below 2 GiB in which to convert %.*s",
                      crossing->entry->line.name.start, TEXT_ARGS(what));
    return (uintptr_t)room;
}

static void check_float(const Crossing *crossing, const Argument *argument, const void *value)
{
    if (!argument->is_output && !argument->is_array && bytes_load16(value) == FLOAT_SIGN)
        runtime_abort(program.runtime, "%s: %.*s is too large for %c floating, or is not a number",
                      crossing->entry->line.name.start, TEXT_ARGS(argument->name),
                      text_upper((char)argument->kind->number));
}

static Address lend_floats(Incoming *incoming, const Argument *argument, Address address)
{
    Crossing *crossing = incoming->crossing;
    OperandType type = argument->kind->number;
    size_t count =
        arguments_length(incoming->signature, argument, incoming->values, incoming->count) *
        kind_parts(argument->kind);
    size_t size = count * operand_type_size(type);
    if (!(argument->is_output ? memory_writable(address, size) : memory_readable(address, size)))
        runtime_abort(program.runtime, "%s: the %zu bytes of %.*s, at 0x%X, cannot all be %s",
                      crossing->entry->line.name.start, size, TEXT_ARGS(argument->name), address,
                      argument->is_output ? "written" : "read");
    Address copy = room_for_loan(crossing, floats_loan_size(type, count), argument->name);
    FloatLoan loan = {type, true, count, host_pointer(address), host_pointer(copy)};
    floats_lend(&loan);
    check_float(crossing, argument, loan.lent);
    if (argument->is_output)
        crossing->returns[crossing->return_count++] = (Return){RETURN_FLOATS, .floats = loan};
    return copy;
}

/* An absent string has a length of 0 through an explicit interface, but none as %VAL(0). */
static uint64_t take_length(Incoming *incoming, const Argument *argument, Address text)
{
    const Signature *signature = incoming->signature;
    if (argument == signature->arguments && signature->result->passing == PASS_STRING)
        return words_at(incoming->words, 1);
    if (!text && incoming->crossing->entry->caller != CALLER_FORTRAN_INTERFACE) {
        incoming->spare_lengths++;
        return 0;
    }
    for (; incoming->spare_lengths && !words_at(incoming->words, incoming->next_length);
         incoming->spare_lengths--)
        incoming->next_length++;
    incoming->spare_lengths = 0;
    return words_at(incoming->words, incoming->next_length++);
}

static Address pass_reference(Incoming *incoming, const Argument *argument, uint64_t word)
{
    Crossing *crossing = incoming->crossing;
    uint64_t tag = word >> WORDS_TAG_SHIFT, untagged = word ^ tag << WORDS_TAG_SHIFT;
    if (!incoming->words->first || (tag != WORDS_TAG_UNSIGNED && tag != WORDS_TAG_SIGNED))
        return crossing_narrow(crossing, word, argument->name);
    Address address = crossing_narrow(crossing, untagged, argument->name);
    const uint8_t *wide = memory_writable(address, sizeof(uint64_t));
    if (wide)
        crossing->returns[crossing->return_count++] =
            (Return){RETURN_WIDE, .host = address, .copy = bytes_load32(wide + sizeof(uint32_t)),
                     .before = tag};
    return address;
}

static Address pass_block_pointer(Crossing *crossing, const Argument *argument, Address pointer)
{
    const uint8_t *block =
        crossing_is_from_c(crossing) ? memory_readable(pointer, sizeof(Address)) : NULL;
    if (block && argument->is_output)
        crossing->returns[crossing->return_count++] = (Return){RETURN_NEW_BLOCK, .host = pointer};
    else if (block)
        control_blocks_pass(crossing, bytes_load32(block));
    return pointer;
}

static Address pass_from_fortran(Incoming *incoming, const Argument *argument, Address address)
{
    Passing passing = argument->kind->passing;
    if (passing != PASS_STRING && passing != PASS_CHARACTERS)
        return address;
    uint64_t length = take_length(incoming, argument, address);
    return address && passing == PASS_STRING
               ? descriptors_from_fortran(incoming->crossing, address, length, argument->name)
               : address;
}

static Address pass_from_c(Crossing *crossing, const Argument *argument, Address address)
{
    switch (address ? argument->kind->passing : PASS_ADDRESS) {
    case PASS_BLOCK:
        control_blocks_pass(crossing, address);
        return address;
    case PASS_ITEMS:
        return lists_items(crossing, address);
    case PASS_SCAN_ITEMS:
        return lists_scan_items(crossing, address);
    case PASS_STRING:
    case PASS_DESCRIPTOR:
        return descriptors_from_c(crossing, address, argument->name);
    default:
        return address;
    }
}

/* Without a count the upper half of an `int` may be junk, and only a pointer shows by its look. */
static bool may_be_junk(const Incoming *incoming, uint64_t word)
{
    bool looks_like_pointer = word >> 40 >= 0x50 && word >> 40 < 0x80;
    return !incoming->words->first && !(looks_like_pointer && incoming->crossing->entry->is_ours);
}

/* Without a count, an optional argument that the call has left off is whatever was in its place. */
static void check_optional(const Incoming *incoming, const Argument *argument, uint64_t word)
{
    const Line *line = &incoming->crossing->entry->line;
    if (!incoming->words->first && !fits_longword(word) &&
        argument >= line->signature.arguments + line->signature.required &&
        argument->kind->passing != PASS_NUMBER && argument->kind->passing != PASS_ROUTINE)
        runtime_abort(program.runtime,
                      "%s: %.*s is 0x%llx, which does not fit in the VAX's 32 bits. If the call "
                      "leaves this optional argument off, pass 0 or %%VAL(0) for it",
                      line->name.start, TEXT_ARGS(argument->name), (unsigned long long)word);
}

static uint32_t pass_longword(Incoming *incoming, const Argument *argument, uint64_t word)
{
    Crossing *crossing = incoming->crossing;
    if (argument)
        check_optional(incoming, argument, word);
    switch (argument ? argument->kind->passing : PASS_NUMBER) {
    case PASS_NUMBER:
        return fits_longword(word) || may_be_junk(incoming, word)
                   ? (uint32_t)word
                   : crossing_narrow(crossing, word,
                                     argument ? argument->name : TEXT("an argument"));
    case PASS_ROUTINE:
        return callbacks_for_pointer(word, argument->callback, !crossing_is_from_c(crossing));
    case PASS_REFERENCE:
        return pass_reference(incoming, argument, word);
    case PASS_BLOCK_POINTER:
        return pass_block_pointer(crossing, argument, pass_reference(incoming, argument, word));
    default:
        break;
    }
    Address address = crossing_narrow(crossing, word, argument->name);
    if (address && argument->kind->passing == PASS_FLOAT)
        return lend_floats(incoming, argument, address);
    if (address && argument->kind->passing == PASS_EXIT_BLOCK)
        return lists_exit_block(crossing, address);
    return crossing_is_from_c(crossing) ? pass_from_c(crossing, argument, address)
                                        : pass_from_fortran(incoming, argument, address);
}

static bool is_register_output(const Argument *argument)
{
    return argument && argument->is_output &&
           (argument->kind->passing == PASS_NUMBER || argument->kind->passing == PASS_FLOAT_VALUE);
}

/* The value of an argument that a JSB routine gets in registers and leaves there. */
static Uint128 pass_register(Crossing *crossing, const Argument *argument, uint64_t word)
{
    Address address = crossing_narrow(crossing, word, argument->name);
    Uint128 number = 0;
    if (!memory_writable(address, argument->kind->size))
        runtime_abort(program.runtime, "%s: %.*s, at 0x%X, cannot be written",
                      crossing->entry->line.name.start, TEXT_ARGS(argument->name), address);
    memcpy(&number, host_pointer(address), argument->kind->size);
    crossing->returns[crossing->return_count++] =
        (Return){RETURN_REGISTER, .host = address, .argument = argument};
    return argument->kind->number ? floats_to_vax(argument->kind->number, number) : number;
}

/* Returns how many longwords the argument takes. */
static unsigned pass(Incoming *incoming, unsigned index, uint32_t *longwords)
{
    const Argument *argument = signature_argument(incoming->signature, index);
    Uint128 number;
    if (is_register_output(argument)) {
        number = pass_register(incoming->crossing, argument, incoming->given[index]);
    } else if (argument && argument->kind->passing == PASS_FLOAT_VALUE) {
        number = floats_to_vax(argument->kind->number,
                               incoming->words->registers->vectors[incoming->next_vector++]);
        check_float(incoming->crossing, argument, &number);
    } else {
        *longwords = pass_longword(incoming, argument, incoming->given[index]);
        return 1;
    }
    memcpy(longwords, &number, argument->kind->size);
    return argument->kind->size / sizeof *longwords;
}

static void take_words(Incoming *incoming)
{
    bool result_has_length = incoming->signature->result->passing == PASS_STRING &&
                             !crossing_is_from_c(incoming->crossing);
    unsigned next = 0;
    for (unsigned i = 0; i < incoming->count; i++) {
        const Argument *argument = signature_argument(incoming->signature, i);
        bool is_vector =
            argument && argument->kind->passing == PASS_FLOAT_VALUE && !argument->is_output;
        incoming->values[i] = incoming->given[i] =
            is_vector ? 0 : words_at(incoming->words, next++);
        next += result_has_length && i == 0;
    }
    incoming->next_length = next;
}

/* Fortran's interface for a routine such as LIB$SIGNAL or SYS$FAO always passes all its repeats,
 * and a zero among them may be meant. FAO ignores spare parameters. A signal states how many
 * arguments its first message has, unless that is the system's or RMS's. */
static bool is_meant(const Incoming *incoming, unsigned index)
{
    if (incoming->signature->arguments[0].kind != kind_find(TEXT("status")))
        return true;
    return (incoming->given[0] & STS$M_FAC_NO) >> STS$V_FAC_NO > RMS$_FACILITY &&
           incoming->given[1] && index < 2 + incoming->given[1];
}

/* A call without a count leaves an argument out by passing zero. */
static bool is_left_out(const Incoming *incoming, unsigned index)
{
    const Signature *signature = incoming->signature;
    if (incoming->words->first || index < signature->required || incoming->given[index])
        return false;
    if (signature_argument(signature, index)->kind->passing != PASS_NUMBER)
        return true;
    return incoming->crossing->entry->caller == CALLER_FORTRAN_INTERFACE &&
           !(signature->repeats && is_meant(incoming, index));
}

unsigned arguments_pass(Crossing *crossing, const HostWords *words,
                        uint32_t list[MOST_VAX_ARGUMENTS])
{
    const Signature *signature = &crossing->entry->line.signature;
    Incoming incoming;
    incoming.crossing = crossing;
    incoming.signature = signature;
    incoming.words = words;
    incoming.count = words_argument_count(crossing->entry, words);
    incoming.next_vector = incoming.spare_lengths = 0;
    take_words(&incoming);
    while (incoming.count && is_left_out(&incoming, incoming.count - 1))
        incoming.count--;

    unsigned size = 0;
    for (unsigned i = 0; i < incoming.count; i++) {
        if (!signature->is_jsb)
            size += pass(&incoming, i, &list[size]);
        else if (i < signature->count)
            pass(&incoming, i, &crossing->call->registers[signature->arguments[i].first_register]);
    }
    return size;
}

void arguments_update_blocks(Crossing *crossing)
{
    for (unsigned i = 0; i < crossing->return_count; i++)
        if (crossing->returns[i].kind == RETURN_BLOCK)
            control_blocks_update(crossing, crossing->returns[i].host);
    if (control_blocks_watched)
        control_blocks_update_watched(crossing);
}

static void return_register(const Crossing *crossing, const Return *item)
{
    const Kind *kind = item->argument->kind;
    Uint128 number = 0;
    memcpy(&number, &crossing->call->registers[item->argument->first_register], kind->size);
    if (kind->number)
        number = floats_to_host(kind->number, number);
    memcpy(host_pointer(item->host), &number, kind->size);
}

/* Extends the longword, unless the routine has written a quadword. */
static void return_wide(const Return *item)
{
    uint8_t *wide = host_pointer(item->host);
    bool is_negative = item->before == WORDS_TAG_SIGNED && (int32_t)bytes_load32(wide) < 0;
    if (bytes_load32(wide + sizeof(uint32_t)) == item->copy)
        bytes_store32(wide + sizeof(uint32_t), is_negative ? UINT32_MAX : 0);
}

void arguments_return(Crossing *crossing)
{
    for (const Return *item = crossing->returns; item < crossing->returns + crossing->return_count;
         item++) {
        switch (item->kind) {
        case RETURN_FLOATS:
            floats_take_back(&item->floats);
            break;
        case RETURN_DESCRIPTOR:
            descriptors_return(item);
            break;
        case RETURN_BLOCK:
            control_blocks_update(crossing, item->host);
            if (crossing->call->registers[0] == RMS$_PENDING)
                control_blocks_watch(item->host);
            break;
        case RETURN_NEW_BLOCK:
            promotion_replace(crossing, item->host);
            break;
        case RETURN_SCAN_ITEMS:
            lists_return_scan_items(item);
            break;
        case RETURN_REGISTER:
            return_register(crossing, item);
            break;
        case RETURN_WIDE:
            return_wide(item);
            break;
        }
    }
}
