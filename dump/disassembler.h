/* Turns machine code back into MACRO-32, one instruction at a time. */
#pragma once

#include "base/buffer.h"
#include "vax/object/image.h"

enum {
    /* Two bytes of opcode, and six indexed H-floating immediates. */
    LONGEST_INSTRUCTION = 2 + 6 * 18,
};

/* A number in an operand that may have a name. */
typedef struct {
    uint32_t value;
    uint32_t field;   /* the address that it is stored at */
    bool is_address;  /* else it is an immediate or a register's displacement, and may be one */
    bool is_relative; /* the field holds its distance from the field's end */
} OperandNumber;

typedef struct {
    /* Appends a name and returns true, or returns false to have the number shown. May be NULL. */
    bool (*name)(const void *context, OperandNumber number, Buffer *out);
    const void *context;
} Symbolizer;

/* Names labels and imports. The image must outlive it. */
Symbolizer disassembler_symbolizer(const Image *image);

/* Appends the instruction that `code` starts with, such as "MOVL    #1,R0", and returns its length.
 * A reserved opcode or an instruction cut short gives ".BYTE" and 1. `code` is not empty. */
size_t disassemble(Text code, uint32_t address, Symbolizer symbolizer, Buffer *out);

/* Where control goes from an instruction. */
typedef struct {
    size_t length; /* 0 if it is not an instruction */
    bool falls_through, branches;
    uint32_t target;       /* of the branch */
    uint32_t case_entries; /* words that follow a CASE whose limit is a constant */
} InstructionFlow;

InstructionFlow disassembler_flow(Text code, uint32_t address);

/* Appends an entry mask: "^M<R2,R3,IV>". */
void disassemble_mask(uint16_t mask, Buffer *out);
