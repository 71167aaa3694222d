/* Reads one instruction from guest memory, for the translator. */
#pragma once

#include "vax/opcodes.h"
#include "vm/core.h"

typedef enum {
    SPECIFIER_CONSTANT,  /* a literal or an immediate: `value` */
    SPECIFIER_REGISTER,  /* `base` itself */
    SPECIFIER_DISPLACED, /* memory at base + value */
    SPECIFIER_STEPPED,   /* likewise, and then base += step */
    SPECIFIER_ABSOLUTE,  /* memory at value; this covers all that is relative to the PC */
} SpecifierKind;

typedef struct {
    SpecifierKind kind;
    OperandAccess access;
    uint8_t size;
    uint8_t base;
    int8_t step;
    bool is_deferred; /* that memory holds the operand's address */
    bool is_indexed;
    uint8_t index, scale; /* `scale` is the size that the opcode gives the operand */
    uint64_t value;
} Specifier;

typedef struct {
    Vm *vm;
    uint32_t pc, next_pc;
    unsigned opcode;
    unsigned count; /* of the specifiers, which leave out a branch displacement */
    Specifier specifiers[OPCODE_MOST_OPERANDS];
    uint32_t target_pc;
} Instruction;

enum {
    OPCODE_INDEX_COUNT = 2 * 256 /* of one byte and of two */
};

static inline unsigned opcode_index(unsigned opcode)
{
    return opcode > UINT8_MAX ? UINT8_MAX + 1 + (uint8_t)opcode : opcode;
}

/* False for what only the plain path can deal with: bytes that cannot be read, reserved opcodes and
 * modes, and forms that are UNPREDICTABLE. */
bool decode_instruction(Vm *vm, uint32_t pc, Instruction *instruction);

static inline Specifier specifier_constant(uint32_t value)
{
    return (Specifier){SPECIFIER_CONSTANT, ACCESS_READ, .size = sizeof value, .value = value};
}

/* The registers that the specifier uses in any way, as a mask. */
unsigned specifier_registers(const Specifier *specifier);

/* Whether its address is known without running anything. */
static inline bool specifier_is_fixed(const Specifier *specifier)
{
    return specifier->kind == SPECIFIER_ABSOLUTE && !specifier->is_deferred &&
           !specifier->is_indexed;
}
