#include "host/library/callbacks.h"

#include <pthread.h>

#include "host/library/arguments.h"
#include "host/library/control_blocks.h"
#include "host/library/descriptors.h"
#include "host/library/entries.h"
#include "host/library/memory.h"
#include "host/library/modules.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/dispatch.h"
#include "runtime/core/gates.h"
#include "runtime/core/guest.h"

enum {
    MOST_HOST_ROUTINES = 4096,
    FIRST_SAVED = 2, /* a host routine keeps R2 to R11, whatever the routines that it calls do */
    SAVED_COUNT = 10,
};

typedef struct {
    Routine routine;
    void *function;
    const Signature *signature; /* may be NULL */
    bool is_fortran;
    Address address;
} HostRoutine;

/* An argument that the host gets in a form of its own. */
typedef struct {
    const Argument *argument;
    Address address;
    uint64_t before;
    union {
        FloatLoan floats;
        HostDescriptor descriptor;
        Uint128 number;
    };
} Copy;

/* The arguments of a host routine while they are gathered. */
typedef struct {
    Call *call;
    const HostRoutine *routine;
    HostRegisters registers;
    uint64_t stack[2 * MOST_VAX_ARGUMENTS], lengths[MOST_VAX_ARGUMENTS];
    unsigned word_count, length_count, vector_count, copy_count;
    uint32_t values[SIGNATURE_MOST_ARGUMENTS]; /* the first longword of each argument */
    Copy *copies;
} Outgoing;

static ARRAY(HostRoutine *) routines;

/* glibc runs these handlers when longjmp leaves their frames, and no header declares them. */
void _pthread_cleanup_push(struct _pthread_cleanup_buffer *buffer, void (*routine)(void *),
                           void *argument);
void _pthread_cleanup_pop(struct _pthread_cleanup_buffer *buffer, int runs);

/* If the host's own longjmp leaves a call-back, it also leaves the call that led to that. The
 * run-time system's jumps come while `program.call` is NULL, and end at a Call of its own. */
static void leave_by_jump(void *context)
{
    Crossing *crossing = context;
    for (Crossing *left = program.crossing; left != crossing; left = left->outer)
        ARRAY_FREE_WITH_ITEMS(&left->allocations);
    program.crossing = crossing;
    if (!program.call || !crossing)
        return;
    Runtime *runtime = program.runtime;
    dispatch_end_within(crossing->call);
    runtime->guest_depth -= crossing->call->is_in_guest;
    crossing->call->is_in_guest = false;
    runtime->vm->registers[VM_PC] = crossing->call->interrupted_pc;
    arguments_finish(crossing);
    program.call = crossing->call;
}

/* What is kept while host code runs. */
typedef struct {
    uint32_t saved[SAVED_COUNT], psl;
    Crossing *crossing;
    bool has_blocks;
    struct _pthread_cleanup_buffer cleanup;
} Visit;

static inline __attribute__((always_inline)) void enter_host(Visit *visit, Call *call)
{
    Crossing *crossing = visit->crossing = program.crossing;
    visit->psl = program.vm->psl;
    _pthread_cleanup_push(&visit->cleanup, leave_by_jump, crossing);
    floats_cross(false);
    visit->has_blocks = crossing && (crossing->return_count || control_blocks_watched);
    if (visit->has_blocks)
        arguments_update_blocks(crossing);
    memcpy(visit->saved, call->registers + FIRST_SAVED, sizeof visit->saved);
    program.call = call;
}

static inline __attribute__((always_inline)) void leave_host(Visit *visit, Call *call)
{
    program.call = NULL;
    _pthread_cleanup_pop(&visit->cleanup, false);
    memory_follow(visit);
    if (visit->has_blocks)
        arguments_update_blocks(visit->crossing);
    floats_cross(true);
    memcpy(call->registers + FIRST_SAVED, visit->saved, sizeof visit->saved);
    program.vm->psl = visit->psl;
}

void callbacks_run(Call *call, void *function, HostRegisters *registers, const uint64_t *stack,
                   size_t count)
{
    Visit visit;
    enter_host(&visit, call);
    registers_call(function, registers, stack, count);
    leave_host(&visit, call);
}

static inline void add_word(Outgoing *outgoing, uint64_t word)
{
    unsigned place = outgoing->word_count++;
    if (place < INTEGER_REGISTERS)
        outgoing->registers.integers[place] = word;
    else
        outgoing->stack[place - INTEGER_REGISTERS] = word;
}

static Copy *new_copy(Outgoing *outgoing, const Argument *argument, Address address)
{
    if (!outgoing->copies)
        outgoing->copies =
            call_scratch(outgoing->call, (outgoing->call->count + VM_AP) * sizeof(Copy));
    Copy *copy = &outgoing->copies[outgoing->copy_count++];
    *copy = (Copy){argument, address};
    return copy;
}

static uint64_t lend_floats(Outgoing *outgoing, const Argument *argument, Address address)
{
    const Signature *signature = outgoing->routine->signature;
    OperandType type = argument->kind->number;
    size_t count = arguments_length(signature, argument, outgoing->values, signature->count) *
                   kind_parts(argument->kind);
    void *numbers =
        (void *)guest_readable(outgoing->call, address, count * operand_type_size(type));
    FloatLoan *loan = &new_copy(outgoing, argument, address)->floats;
    *loan = (FloatLoan){type, false, count, numbers,
                        call_scratch(outgoing->call, floats_loan_size(type, count))};
    floats_lend(loan);
    return (uintptr_t)loan->lent;
}

static uint64_t pass_descriptor(Outgoing *outgoing, const Argument *argument, Address address)
{
    Copy *copy = new_copy(outgoing, argument, address);
    copy->before = guest_quad(outgoing->call, address);
    copy->descriptor = (HostDescriptor){(uint32_t)copy->before, copy->before >> 32};
    return (uintptr_t)&copy->descriptor;
}

/* A Fortran routine gets the length of each CHARACTER after all the arguments, but that of its
 * result at once. */
static uint64_t pass_characters(Outgoing *outgoing, const Argument *argument, Address address)
{
    const Signature *signature = outgoing->routine->signature;
    Text text = {host_pointer(address)};
    if (address && argument->kind->passing == PASS_CHARACTERS)
        text.length = arguments_length(signature, argument, outgoing->values, signature->count);
    else if (address)
        text = guest_string(outgoing->call, address);
    if (address && argument->is_output)
        guest_writable(outgoing->call, (uintptr_t)text.start, text.length);
    if (argument == signature->arguments && signature->result->passing == PASS_STRING) {
        add_word(outgoing, (uintptr_t)text.start);
        return text.length;
    }
    outgoing->lengths[outgoing->length_count++] = text.length;
    return (uintptr_t)text.start;
}

static void pass(Outgoing *outgoing, const Argument *argument, const uint32_t *longwords)
{
    const Kind *kind = argument->kind;
    bool is_fortran = outgoing->routine->is_fortran;
    Address address = *longwords;
    uint64_t word = kind->passing == PASS_NUMBER ? (uint64_t)(int32_t)address : address;
    Uint128 number = 0;
    if (kind_is_by_value(kind))
        memcpy(&number, longwords, kind->size);
    if (kind->passing == PASS_FLOAT_VALUE)
        number = floats_to_host(kind->number, number);

    if (kind_is_by_value(kind) && argument->is_output && kind->passing != PASS_ADDRESS) {
        Copy *copy = new_copy(outgoing, argument, 0);
        copy->number = number;
        word = (uintptr_t)&copy->number;
    } else if (kind->passing == PASS_FLOAT_VALUE) {
        outgoing->registers.vectors[outgoing->vector_count++] = number;
        return;
    } else if (is_fortran && (kind->passing == PASS_STRING || kind->passing == PASS_CHARACTERS)) {
        word = pass_characters(outgoing, argument, address);
    } else if (address && !is_fortran && kind->passing >= PASS_STRING) {
        word = pass_descriptor(outgoing, argument, address);
    } else if (address && kind->passing == PASS_FLOAT) {
        word = lend_floats(outgoing, argument, address);
    } else if (address && kind->passing == PASS_REFERENCE && !argument->is_array) {
        (void)(argument->is_output ? guest_writable(outgoing->call, address, kind->size)
                                   : guest_readable(outgoing->call, address, kind->size));
    }
    add_word(outgoing, word);
}

static void gather(Outgoing *outgoing, const Signature *signature)
{
    const Call *call = outgoing->call;
    uint32_t list[MOST_VAX_ARGUMENTS + 4 * SIGNATURE_MOST_ARGUMENTS];
    unsigned places[MOST_VAX_ARGUMENTS], count = 0;
    for (unsigned used = 0; count < signature->count || (signature->repeats && used < call->count);
         count++) {
        const Argument *argument = signature_argument(signature, count);
        unsigned size = kind_is_by_value(argument->kind) ? argument->kind->size / 4 : 1;
        places[count] = used;
        for (unsigned i = 0; i < size; i++, used++)
            list[used] = signature->is_jsb ? call->registers[argument->first_register + i]
                                           : call_argument(call, used + 1);
        if (count < signature->count)
            outgoing->values[count] = list[places[count]];
    }
    for (unsigned i = 0; i < count; i++)
        pass(outgoing, signature_argument(signature, i), &list[places[i]]);
    for (unsigned i = 0; i < outgoing->length_count; i++)
        add_word(outgoing, outgoing->lengths[i]);
}

static void take_back(Outgoing *outgoing, Copy *copy)
{
    Call *call = outgoing->call;
    const Argument *argument = copy->argument;
    const Kind *kind = argument->kind;
    if (kind_is_by_value(kind)) {
        Uint128 number = kind->number ? floats_to_vax(kind->number, copy->number) : copy->number;
        memcpy(&call->registers[argument->first_register], &number, kind->size);
    } else if (kind->passing == PASS_FLOAT && argument->is_output) {
        guest_writable(call, copy->address, floats_loan_size(kind->number, copy->floats.count) / 2);
        floats_take_back(&copy->floats);
    } else if (kind->passing != PASS_FLOAT) {
        if (!fits_longword(copy->descriptor.pointer))
            program_refuse_address(call->routine->name, argument->name, copy->descriptor.pointer);
        uint64_t now = copy->descriptor.head | copy->descriptor.pointer << 32;
        if (now != copy->before)
            guest_set_quad(call, copy->address, now);
    }
}

/* Sets R0 and up. */
static void give_result(Call *call, const Kind *kind, const HostRegisters *registers)
{
    uint64_t word = registers->integers[0];
    if (kind->passing == PASS_ADDRESS && !fits_longword(word))
        program_refuse_address(call->routine->name, TEXT("the result"), word);
    if (kind->passing == PASS_NOTHING || kind->passing == PASS_STRING) {
        call->registers[0] = SS$_NORMAL;
    } else if (kind->passing != PASS_FLOAT) {
        call->registers[0] = kind->size == 1   ? (int8_t)word
                             : kind->size == 2 ? (int16_t)word
                                               : (int32_t)word;
        if (kind->size == sizeof word)
            call->registers[1] = word >> 32;
    }
    size_t size = kind->size / kind_parts(kind);
    for (unsigned part = 0; kind->passing == PASS_FLOAT && part < kind_parts(kind); part++) {
        /* The two parts of a single-precision complex number share a register. */
        FloatBits value = floats_to_vax(kind->number, size == 4 ? registers->vectors[0] >> 32 * part
                                                                : registers->vectors[part]);
        memcpy((char *)call->registers + part * size, &value, size);
    }
}

static VmsStatus call_host(Call *call)
{
    const HostRoutine *routine = (const HostRoutine *)call->routine;
    const Signature *signature = routine->signature;
    Outgoing outgoing;
    outgoing.call = call;
    outgoing.routine = routine;
    outgoing.word_count = outgoing.length_count = outgoing.vector_count = outgoing.copy_count = 0;
    outgoing.copies = NULL;
    memset(outgoing.registers.integers, 0, sizeof outgoing.registers.integers);
    if (signature)
        gather(&outgoing, signature);
    else
        for (unsigned position = 1; position <= call->count; position++)
            add_word(&outgoing, (int32_t)call_argument(call, position));
    callbacks_run(call, routine->function, &outgoing.registers, outgoing.stack,
                  outgoing.word_count > INTEGER_REGISTERS ? outgoing.word_count - INTEGER_REGISTERS
                                                          : 0);
    if (!signature)
        return (uint32_t)outgoing.registers.integers[0];
    if (!signature->is_jsb || signature->result->passing != PASS_NOTHING)
        give_result(call, signature->result, &outgoing.registers);
    for (unsigned i = 0; i < outgoing.copy_count; i++)
        take_back(&outgoing, &outgoing.copies[i]);
    return call->registers[0];
}

/* For a routine without a signature. Its longwords nearly always fit in the host's registers. */
static VmsStatus call_host_with_longwords(Call *call)
{
    if (call->count > INTEGER_REGISTERS)
        return call_host(call);
    uint32_t (*function)(long, ...) = ((const HostRoutine *)call->routine)->function;
    long words[INTEGER_REGISTERS];
#pragma GCC unroll 6
    for (unsigned i = 0; i < INTEGER_REGISTERS; i++)
        words[i] = (int32_t)call_argument(call, i + 1);
    Visit visit;
    enter_host(&visit, call);
    uint32_t result = function(words[0], words[1], words[2], words[3], words[4], words[5]);
    leave_host(&visit, call);
    return result;
}

static Address add(const char *name, void *function, const Signature *signature, bool is_fortran)
{
    if (routines.count == MOST_HOST_ROUTINES)
        runtime_abort(program.runtime, "the VAX can call at most %d host routines",
                      MOST_HOST_ROUTINES);
    HostRoutine *added = *ARRAY_PUSH(&routines, memory_allocate(sizeof(HostRoutine)));
    *added = (HostRoutine){{name, signature ? call_host : call_host_with_longwords, "",
                            signature && signature->is_jsb ? LINKAGE_JSB : LINKAGE_CALL},
                           function,
                           signature,
                           is_fortran};
    return added->address = gates_address(program.runtime, &added->routine);
}

Address callbacks_for_line(void *function, const Line *line)
{
    Signature *signature = memory_allocate(sizeof *signature);
    *signature = line->signature;
    return add(line->name.start, function, signature, line->role == ROLE_FORTRAN);
}

Address callbacks_for_pointer(uint64_t function, const Signature *signature, bool is_fortran)
{
    /* One of the VAX's own addresses, such as a routine has handed out, needs no gate. */
    if (function <= UINT32_MAX && !memory_is_code(function) &&
        !(modules_is_hosts(function) && function >= host_memory.stack_start &&
          function < host_memory.stack_end))
        return (Address)function;
    ARRAY_FOR_EACH (known, &routines)
        if ((uintptr_t)(*known)->function == function && (*known)->signature == signature &&
            (*known)->is_fortran == is_fortran)
            return (*known)->address;
    const Entry *entry = entries_of_function(function);
    return entry ? entry->address
                 : add("(a host routine)", (void *)function, signature, is_fortran);
}
