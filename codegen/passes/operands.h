/* Chooses how an operand is encoded. Pass 1 decides and pass 2 obeys, so no label moves. */
#pragma once

#include "codegen/state/assembly.h"
#include "vax/opcodes.h"

/* Kinds of access beside those of OperandAccess. */
enum {
    ACCESS_INLINE = 'i',    /* a number that has no mode byte, as after BUGW */
    ACCESS_REFERENCE = 'x', /* the operand of .REFn */
};

/* What an instruction does with one of its operands. */
typedef struct {
    char access; /* an OperandAccess */
    char type;   /* an OperandType */
} OperandUse;

void operand_encode(Assembly *assembly, const Operand *operand, OperandUse use);

/* The addressing mode of the operand, as .NTYPE gives it. */
uint32_t operand_describe(Assembly *assembly, const Operand *operand);
