/* Seeded random programs, of every opcode and mode, that are sane enough to run for a while.
 *
 * R0 to R5 hold anything, R6 to R10 mostly point into the data, and R11 is a small index. Variables
 * share a writable page with the code, and now and then an operand lands in the code itself.
 * Some programs have a theme, which favours a family of instructions and values that suit it. */
#pragma once

#include "base/bytes.h"
#include "vax/opcodes.h"
#include "vm/memory.h"

enum {
    GATE = 2 * VM_CHUNK_SIZE - 8 * VM_PAGE_SIZE, /* a procedure: mask, gate, RET */
    CODE = GATE + 8,
    VARIABLES = GATE + 3 * VM_PAGE_SIZE + 256,
    READ_ONLY = GATE + 4 * VM_PAGE_SIZE,
    DATA = READ_ONLY + VM_PAGE_SIZE,
    END = DATA + 3 * VM_PAGE_SIZE,
    MOST_INSTRUCTIONS = 40, /* fewer than fit before the variables */
    FIRST_POINTER = 6,
    INDEX = 11,
};

typedef enum {
    THEME_NONE,
    THEME_INTEGERS,
    THEME_FLOATS,
    THEME_STRINGS,
    THEME_FIELDS,
    THEME_CALLS,
    THEME_COUNT,
} Theme;

typedef struct {
    uint64_t seed;
    Theme theme;
    uint8_t memory[END - GATE + sizeof(uint32_t)];
    uint32_t here;
    uint32_t starts[MOST_INSTRUCTIONS];
    unsigned count;
    bool shares_registers; /* among the operands of an instruction, more often than by chance */
    /* Displacements that are to lead to the start of some instruction. */
    struct Jump {
        uint32_t at, size, from;
    } jumps[4 * MOST_INSTRUCTIONS];
    unsigned jump_count;
} Program;

static uint32_t any(Program *program)
{
    program->seed = program->seed * 6364136223846793005 + 1442695040888963407;
    return program->seed >> 32;
}

static uint32_t below(Program *program, uint32_t limit)
{
    return (uint64_t)any(program) * limit >> 32;
}

static bool one_in(Program *program, uint32_t chances)
{
    return below(program, chances) == 0;
}

static uint32_t some_start(Program *program)
{
    return program->starts[below(program, program->count)];
}

static uint32_t some_address(Program *program)
{
    if (one_in(program, 60))
        return CODE + below(program, END + VM_PAGE_SIZE - CODE);
    if (one_in(program, 40))
        return (one_in(program, 2) ? END : READ_ONLY) - below(program, 12);
    uint32_t base = one_in(program, 3) ? VARIABLES + 64 : DATA + VM_PAGE_SIZE - 32;
    return base + (one_in(program, 6) ? below(program, 64) : 4 * below(program, 16));
}

static uint32_t some_value(Program *program)
{
    static const uint32_t edges[] = {0, 0x80, 0x100, 0x8000, 0x10000, 0x80000000};
    if (program->theme == THEME_FLOATS && !one_in(program, 6))
        return (0x3C00 + below(program, 0xA00)) |
               (any(program) & (one_in(program, 3) ? 0x8000 : 0xFFFF8000));
    if (program->theme == THEME_STRINGS && one_in(program, 3))
        return (any(program) & 0x13003100) |
               0x0C0C0C0C >> (one_in(program, 2) ? 0 : 8); /* packed */
    if ((program->theme == THEME_STRINGS || program->theme == THEME_FIELDS) && !one_in(program, 4))
        return below(program, one_in(program, 2) ? 34 : 3);
    switch (below(program, 8)) {
    case 0:
        return edges[below(program, sizeof edges / sizeof *edges)] - below(program, 2);
    case 1:
        return (0x3E00 + below(program, 0x1200)) | (any(program) & 0xFFFF8000); /* a float */
    case 2:
        return 0x4080 ^ (any(program) & 0x8100);
    case 3:
        return any(program);
    case 4:
        return below(program, 40) - 6;
    case 5:
        return below(program, 3);
    default:
        return some_address(program);
    }
}

static void put(Program *program, uint32_t value, unsigned size)
{
    memcpy(&program->memory[program->here - GATE], &value, size);
    program->here += size;
}

static void put_jump(Program *program, unsigned size, uint32_t from)
{
    program->jumps[program->jump_count++] = (struct Jump){program->here, size, from};
    put(program, 0, size);
}

static void put_memory_specifier(Program *program)
{
    unsigned base = one_in(program, 12)  ? below(program, VM_REGISTER_COUNT)
                    : one_in(program, 6) ? VM_SP
                                         : FIRST_POINTER + below(program, INDEX - FIRST_POINTER);
    if (program->shares_registers && one_in(program, 2))
        base = FIRST_POINTER;
    unsigned deferred = one_in(program, 12) << 4;
    if (one_in(program, 4))
        put(program, 0x40 | (one_in(program, 20) ? below(program, VM_REGISTER_COUNT) : INDEX), 1);
    switch (below(program, 7)) {
    case 0:
        put(program, 0x60 | base, 1);
        break;
    case 1:
        put(program, 0x70 | base, 1);
        break;
    case 2:
        put(program, 0x80 | deferred | base, 1);
        break;
    case 3:
        put(program, 0xA0 | deferred | base, 1);
        put(program, 4 * below(program, 8) - 16, 1);
        break;
    case 4:
        put(program, 0x9F, 1);
        put(program, some_address(program), 4);
        break;
    case 5:
        put(program, 0xE0 | deferred | INDEX, 1);
        put(program, some_address(program), 4);
        break;
    default:
        put(program, 0xCF | deferred, 1);
        put(program, some_address(program) - (program->here + 2), 2);
    }
}

static void put_specifier(Program *program, OperandAccess access, unsigned size)
{
    bool is_read = access == ACCESS_READ || one_in(program, 200);
    if (is_read && one_in(program, size < 4 && program->theme > THEME_FLOATS ? 2 : 4)) {
        put(program, below(program, one_in(program, 3) ? 64 : 18), 1);
    } else if (is_read && one_in(program, 5)) {
        put(program, 0x8F, 1);
        for (unsigned done = 0; done < size; done += 4)
            put(program, some_value(program), size < 4 ? size : 4);
    } else if ((access != ACCESS_ADDRESS || one_in(program, 100)) && below(program, 5) < 3) {
        unsigned number = below(program, one_in(program, 15) ? VM_REGISTER_COUNT : 5);
        if (program->shares_registers && one_in(program, 2))
            number = FIRST_POINTER - below(program, 2);
        put(program, 0x50 | number, 1);
    } else {
        put_memory_specifier(program);
    }
}

static void put_case(Program *program, const Opcode *opcode)
{
    unsigned limit = below(program, 3);
    put_specifier(program, ACCESS_READ, operand_type_size(opcode_type(opcode, 0)));
    put(program, one_in(program, 4) ? 0x50 | INDEX : below(program, 2), 1);
    put(program, limit, 1);
    for (uint32_t table = program->here, i = 0; i <= limit; i++)
        put_jump(program, 2, table);
}

/* A procedure is the gate's, or else a mask that a BRB skips. */
static void put_procedure(Program *program)
{
    put(program, 0x9F, 1);
    if (one_in(program, 3)) {
        put(program, GATE, 4);
        return;
    }
    put(program, program->here + 4 + 3, 4);
    put(program, OP_BRW, 1);
    put_jump(program, 2, program->here + 2);
    put(program, any(program) & (one_in(program, 4) ? 0xDFFF : 0x0FFF), 2);
}

static void put_instruction(Program *program, const Opcode *opcode)
{
    unsigned code = opcode->code;
    program->starts[program->count++] = program->here;
    if (code > UINT8_MAX)
        put(program, OPCODE_ESCAPE, 1);
    put(program, code, 1);
    if (code == OP_CASEB || code == OP_CASEW || code == OP_CASEL) {
        put_case(program, opcode);
        return;
    }
    for (unsigned i = 0; i < opcode->operand_count; i++) {
        unsigned size = operand_type_size(opcode_type(opcode, i));
        if (opcode_access(opcode, i) == ACCESS_BRANCH) {
            put_jump(program, size, program->here + size);
        } else if ((code == OP_JMP || code == OP_JSB) && !one_in(program, 4)) {
            put(program, 0x9F, 1);
            put_jump(program, 4, 0);
        } else if ((code == OP_CALLS || code == OP_CALLG) && i == 1 && !one_in(program, 4)) {
            put_procedure(program);
        } else {
            put_specifier(program, opcode_access(opcode, i), size);
        }
    }
}

static bool suits(Theme theme, const Opcode *opcode)
{
    const char *operands = opcode->operands;
    unsigned code = opcode->code;
    switch (theme) {
    case THEME_INTEGERS:
        return opcode->operand_count && !strpbrk(operands, "fdghav");
    case THEME_FLOATS:
        return strpbrk(operands, "fdg") && !strpbrk(operands, "ah");
    case THEME_STRINGS:
        return strstr(operands, "rw ab") || code == OP_INSQUE || code == OP_REMQUE;
    case THEME_FIELDS:
        return strchr(operands, 'v');
    case THEME_CALLS:
        return code == OP_CALLS || code == OP_CALLG || code == OP_RET || code == OP_JSB ||
               code == OP_RSB || code == OP_BSBW || code == OP_PUSHR || code == OP_POPR;
    default:
        return true;
    }
}

static const Opcode *some_opcode(Program *program)
{
    static const uint16_t common[] = {
        OP_MOVL,  OP_MOVB, OP_MOVZBL, OP_ADDL2, OP_ADDL3, OP_SUBL2,  OP_INCL,   OP_DECL,
        OP_CMPL,  OP_CMPB, OP_TSTL,   OP_PUSHL, OP_CLRL,  OP_MOVAL,  OP_BICL2,  OP_XORL2,
        OP_ASHL,  OP_BRB,  OP_BSBB,   OP_RSB,   OP_CALLS, OP_RET,    OP_SOBGTR, OP_AOBLSS,
        OP_PUSHR, OP_POPR, OP_MULL2,  OP_SUBL3, OP_BICL3, OP_MOVPSL,
    };
    if (one_in(program, 4))
        return opcode_by_code(OP_BNEQ + below(program, OP_BLSSU - OP_BNEQ + 1));
    if (one_in(program, program->theme == THEME_NONE ? 2 : 4))
        return opcode_by_code(common[below(program, sizeof common / sizeof *common)]);
    const Opcode *opcode;
    do
        opcode = opcode_by_code(opcode_names[below(program, opcode_name_count)].code);
    while (!suits(program->theme, opcode));
    return opcode;
}

static void aim_jumps(Program *program)
{
    for (const struct Jump *jump = program->jumps; jump < program->jumps + program->jump_count;
         jump++) {
        int32_t displacement;
        do
            displacement = some_start(program) - jump->from;
        while (jump->size == 1 && displacement != (int8_t)displacement);
        memcpy(&program->memory[jump->at - GATE], &displacement, jump->size);
    }
}

static void make_program(Program *program, uint64_t seed)
{
    *program = (Program){.seed = seed * 0x9E3779B97F4A7C15, .here = GATE};
    program->theme = below(program, THEME_COUNT);
    program->shares_registers = one_in(program, 4);
    put(program, 0, 2);
    put(program, VM_GATE_OPCODE | 7 << 8 | OP_RET << 24, 4);
    program->here = CODE;
    for (unsigned count = 2 + below(program, MOST_INSTRUCTIONS - 2);
         count-- && program->here < VARIABLES - 100;)
        put_instruction(program, some_opcode(program));
    put_instruction(program, opcode_by_code(OP_BRW));
    aim_jumps(program);
    for (program->here = VARIABLES; program->here < END;)
        put(program, some_value(program), 4);
}

/* Puts the registers right again, and the PC at some instruction. */
static void choose_registers(Program *program, uint32_t *registers)
{
    for (unsigned i = 0; i < VM_SP; i++)
        registers[i] = i < FIRST_POINTER ? some_value(program) : some_address(program);
    registers[INDEX] = below(program, 7) - 2;
    registers[VM_SP] = one_in(program, 10) ? some_address(program) : END - 200;
    registers[VM_PC] = some_start(program);
}
