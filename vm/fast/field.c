/* Bits and bit fields. A direct base is a register; any other is in memory. */
#include "vm/fast/handler.h"

/* A field lies within one longword or two. In memory they are aligned ones, so that the host can
 * forward the store of one field to the load of its neighbour. Each holds part of the field, so it
 * lies in a page that was checked. */
typedef struct {
    uint8_t *longwords;
    unsigned shift, size;
} Field;

SPECIALISED bool find_field(Cpu *cpu, unsigned first_operand, bool is_write, Field *field)
{
    uint32_t position = cpu_value(cpu, first_operand, LONG);
    unsigned size = cpu_value(cpu, first_operand + 1, BYTE), base = first_operand + 2;
    if (UNLIKELY(size - 1 >= 32))
        return false;
    if (cpu_mode(cpu, base) == MODE_DIRECT) {
        *field = (Field){cpu_place(cpu, base), position, size};
        return LIKELY(position < 32);
    }
    uint32_t address = cpu_memory_address(cpu, base, BYTE) + ((int32_t)position >> 3);
    unsigned bytes = (position % 8 + size + 7) / 8;
    *field = (Field){vm_host_address(cpu->vm, address - address % LONG),
                     address % LONG * 8 + position % 8, size};
    return is_write ? can_write(cpu->vm, address, bytes) : can_read(cpu->vm, address, bytes);
}

/* The first longword again, if the field ends there. */
SPECIALISED uint8_t *last_longword(Field field)
{
    return field.longwords + (field.shift + field.size - 1) / 32 * LONG;
}

SPECIALISED uint64_t load_longwords(Field field)
{
    return bytes_load32(field.longwords) | (uint64_t)bytes_load32(last_longword(field)) << 32;
}

SPECIALISED uint32_t field_value(Field field, bool is_signed)
{
    uint64_t at_top = load_longwords(field) << (64 - field.shift - field.size);
    return is_signed ? (uint64_t)((int64_t)at_top >> (64 - field.size))
                     : at_top >> (64 - field.size);
}

SPECIALISED Outcome store_extracted(Cpu *cpu, uint32_t value)
{
    if (!cpu_write(cpu, 3, LONG, value))
        return BAIL;
    cpu_set_result(cpu, (int32_t)value);
    return NEXT;
}

SPECIALISED Outcome extract(Cpu *cpu, bool is_signed)
{
    Field field;
    if (!find_field(cpu, 0, false, &field))
        return BAIL;
    return store_extracted(cpu, field_value(field, is_signed));
}

SPECIALISED Outcome compare_field(Cpu *cpu, bool is_signed)
{
    Field field;
    if (!find_field(cpu, 0, false, &field))
        return BAIL;
    cpu_compare(cpu, field_value(field, is_signed), cpu_value(cpu, 3, LONG), LONG);
    return NEXT;
}

SPECIALISED Outcome insert(Cpu *cpu)
{
    Field field;
    if (!find_field(cpu, 1, true, &field))
        return BAIL;
    uint64_t mask = UINT64_MAX >> (64 - field.size) << field.shift;
    uint64_t bits = cpu_value(cpu, 0, LONG) << field.shift;
    bits = (load_longwords(field) & ~mask) | (bits & mask);
    bytes_store32(last_longword(field), bits >> 32);
    bytes_store32(field.longwords, bits);
    return NEXT;
}

SPECIALISED Outcome find_first(Cpu *cpu, bool wanted)
{
    Field field;
    if (!find_field(cpu, 0, false, &field))
        return BAIL;
    uint32_t bits = field_value(field, false) ^ (wanted ? 0 : UINT32_MAX);
    unsigned offset = __builtin_ctzll(bits | (uint64_t)1 << field.size);
    if (!cpu_write(cpu, 3, LONG, cpu_value(cpu, 0, LONG) + offset))
        return BAIL;
    cpu_set_result(cpu, offset != field.size);
    cpu_set_carry(cpu, false);
    return NEXT;
}

/* If a constant field lies within the longword at its base, makes that longword an ordinary operand
 * and replaces the field's size with its mask. */
static bool knows_field(Specifier *position, OperandAccess access)
{
    Specifier *size = position + 1, *base = position + 2;
    if (position->kind != SPECIFIER_CONSTANT || size->kind != SPECIFIER_CONSTANT ||
        size->value == 0 || position->value + size->value > 32 || base->is_indexed)
        return false;
    /* The rest of the longword may be code, which must not be taken for a variable. */
    if (access == ACCESS_MODIFY && specifier_is_fixed(base) && position->value + size->value <= 24)
        return false;
    *size = specifier_constant(UINT32_MAX >> (32 - size->value));
    base->access = access;
    base->size = LONG;
    return true;
}

static bool knows_source_field(Instruction *instruction)
{
    return knows_field(&instruction->specifiers[0], ACCESS_READ);
}

static bool knows_destination_field(Instruction *instruction)
{
    return knows_field(&instruction->specifiers[1], ACCESS_MODIFY);
}

SPECIALISED Outcome extract_known(Cpu *cpu, bool is_signed)
{
    uint64_t bits;
    if (!cpu_read(cpu, 2, LONG, &bits))
        return BAIL;
    uint32_t mask = cpu_immediate(cpu, 1), sign = is_signed ? mask ^ mask >> 1 : 0;
    return store_extracted(cpu, (((uint32_t)bits >> cpu_immediate(cpu, 0) & mask) ^ sign) - sign);
}

SPECIALISED Outcome insert_known(Cpu *cpu)
{
    uint8_t *where;
    if (!cpu_locate(cpu, 3, LONG, &where))
        return BAIL;
    uint32_t position = cpu_immediate(cpu, 1), mask = cpu_immediate(cpu, 2) << position;
    uint32_t bits = cpu_value(cpu, 0, LONG) << position;
    bytes_store32(where, (bytes_load32(where) & ~mask) | (bits & mask));
    return NEXT;
}

typedef enum {
    KEEP,
    SET,
    CLEAR,
} BitAction;

SPECIALISED Outcome branch_on_bit(Cpu *cpu, bool when_set, BitAction action)
{
    uint32_t position = cpu_value(cpu, 0, LONG);
    unsigned size = cpu_mode(cpu, 1) == MODE_DIRECT ? LONG : BYTE;
    uint8_t *where;
    if (size == LONG) {
        where = cpu_place(cpu, 1);
        if (UNLIKELY(position >= 32))
            return BAIL;
    } else {
        uint32_t address = cpu_memory_address(cpu, 1, BYTE) + ((int32_t)position >> 3);
        where = vm_host_address(cpu->vm, address);
        if (!(action == KEEP ? can_read(cpu->vm, address, BYTE)
                             : can_write(cpu->vm, address, BYTE)))
            return BAIL;
    }
    uint32_t bits = host_load(where, size), bit = 1u << position % (8 * size);
    if (action != KEEP)
        host_store(where, size, action == SET ? bits | bit : bits & ~bit);
    return ((bits & bit) != 0) == when_set ? BRANCH : NEXT;
}

/* clang-format off */
#define EXTRACTIONS(...) \
    ALONE4(D, D, D, D, __VA_ARGS__) ALONE4(D, D, B, D, __VA_ARGS__) \
    ALONE4(D, D, D, B, __VA_ARGS__) ALONE4(D, D, B, B, __VA_ARGS__) \
    ALONE4(D, I, D, D, __VA_ARGS__) ALONE4(D, I, B, D, __VA_ARGS__)
#define INSERTIONS(...) \
    ALONE4(D, D, D, D, __VA_ARGS__) ALONE4(D, D, D, B, __VA_ARGS__) ALONE4(D, D, I, B, __VA_ARGS__)
#define COMPARISONS(...) ALONE4(D, D, D, D, __VA_ARGS__) ALONE4(D, D, B, D, __VA_ARGS__)
#define KNOWN_EXTRACTIONS(...) \
    ALONE4(I, I, D, D, __VA_ARGS__) ALONE4(I, I, D, B, __VA_ARGS__) ALONE4(I, I, B, D, __VA_ARGS__)
#define KNOWN_INSERTIONS(...) ALONE4(D, I, I, D, __VA_ARGS__) ALONE4(D, I, I, B, __VA_ARGS__)
#define BITS(...) RARE_TWO(__VA_ARGS__) ALONE2(I, D, __VA_ARGS__) ALONE2(I, B, __VA_ARGS__)

FAMILY(extv,        EXTRACTIONS,       extract, true)
FAMILY(extzv,       EXTRACTIONS,       extract, false)
FAMILY(extv_known,  KNOWN_EXTRACTIONS, extract_known, true)
FAMILY(extzv_known, KNOWN_EXTRACTIONS, extract_known, false)
FAMILY(insv,        INSERTIONS,        insert)
FAMILY(insv_known,  KNOWN_INSERTIONS,  insert_known)
FAMILY(cmpv,        COMPARISONS,       compare_field, true)
FAMILY(cmpzv,       COMPARISONS,       compare_field, false)
FAMILY(ffs_bit,     EXTRACTIONS,       find_first, true)
FAMILY(ffc_bit,     EXTRACTIONS,       find_first, false)
FAMILY(bbs,         BITS,              branch_on_bit, true, KEEP)
FAMILY(bbc,         BITS,              branch_on_bit, false, KEEP)
FAMILY(bbss,        RARE_TWO,          branch_on_bit, true, SET)
FAMILY(bbcs,        RARE_TWO,          branch_on_bit, false, SET)
FAMILY(bbsc,        RARE_TWO,          branch_on_bit, true, CLEAR)
FAMILY(bbcc,        RARE_TWO,          branch_on_bit, false, CLEAR)

const Recipe field_recipes[] = {
    {OP_EXTZV, extzv_known, knows_source_field},    {OP_EXTZV, extzv},
    {OP_INSV, insv_known, knows_destination_field}, {OP_INSV, insv},
    {OP_EXTV, extv_known, knows_source_field},      {OP_EXTV, extv},
    {OP_CMPV, cmpv}, {OP_CMPZV, cmpzv}, {OP_FFS, ffs_bit}, {OP_FFC, ffc_bit},
    {OP_BBS, bbs},   {OP_BBSS, bbss}, {OP_BBSC, bbsc},   {OP_BBSSI, bbss},
    {OP_BBC, bbc},   {OP_BBCS, bbcs}, {OP_BBCC, bbcc},   {OP_BBCCI, bbcc},
    {0},
};
/* clang-format on */
