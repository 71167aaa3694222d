/* The stack machine that runs a module's TIR commands: its values, its state and its basic steps.
 */
#pragma once

#include "linker/link.h"

enum {
    LITERAL_COUNT = 256
};

typedef struct {
    uint32_t number;
    bool is_relocatable;
    const Global *import; /* whose address is still to be added */
    const Global *symbol; /* the one that it came from, if any, for messages */
    Motion motion;
    bool is_operand; /* an import that is being stored after a mode byte */
} Value;

typedef struct {
    Link *link;
    const Module *module;
    ObjectReader reader;
    ARRAY(Value) stack;
    Value literals[LITERAL_COUNT];
    uint32_t location;          /* in the image */
    const Global *shared_psect; /* if the location is in a shareable image instead */
    Buffer *debug_table;
    uint32_t debug_location;
    ARRAY(uint32_t) saved_locations;
} Machine;

static inline void fail(Machine *machine, const char *mistake)
{
    if (!machine->reader.mistake)
        machine->reader.mistake = mistake;
}

static inline bool is_in_debug_table(const Machine *machine)
{
    return machine->reader.record_type != RECORD_TIR;
}

static inline uint32_t *location_counter(Machine *machine)
{
    return is_in_debug_table(machine) ? &machine->debug_location : &machine->location;
}

static inline Complaint complaint(const Machine *machine, Severity severity, const char *ident)
{
    return (Complaint){severity, machine->module, machine->location, ident};
}

static inline void push(Machine *machine, Value value)
{
    ARRAY_PUSH(&machine->stack, value);
}

static inline Value pop(Machine *machine)
{
    return machine->stack.items[--machine->stack.count];
}

static inline uint64_t insert_bits(uint64_t into, uint32_t bits, unsigned position, unsigned size)
{
    uint64_t mask = ((UINT64_C(1) << size) - 1) << position;
    return (into & ~mask) | ((uint64_t)bits << position & mask);
}

/* The value as a number, for a use in which the loader cannot add an import's address. An undefined
 * symbol counts as zero. */
uint32_t machine_number(Machine *machine, Value value);

uint32_t machine_pop_number(Machine *machine);
