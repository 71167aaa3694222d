/* The functions through which handlers reach operands, memory and the condition codes.
 *
 * All of it is inlined into handlers whose modes and sizes are constants, where a Cpu dissolves
 * into host registers and each choice among modes into one of its arms. */
#pragma once

#include "base/bytes.h"
#include "vm/fast/exits.h"
#include "vm/marks.h"

enum {
    BYTE = 1,
    WORD = 2,
    LONG = 4,
    QUAD = 8,
    OCTA = 16,
};

typedef enum {
    BAIL,         /* nothing was changed: leave the instruction to the plain path */
    NEXT,         /* go on with the next op */
    NEXT_OR_TRAP, /* the same, unless the result overflows and that is trapped */
    BRANCH,       /* go to the target of `branch` */
    LOOP,         /* the same, for a branch that is usually taken */
    JUMP,         /* go to jump_pc */
} Outcome;

typedef struct {
    const Op *op;
    const Op *branch; /* the same, unless a CASE chooses another */
    Vm *vm;
    int64_t result;
    unsigned modes;     /* four bits for each operand */
    int unsigned_order; /* for a fused unsigned branch; otherwise optimised away */
    uint32_t jump_pc;
    const Op *jump_op;                /* the op for it, or NULL */
    uint32_t bases[OP_MOST_OPERANDS]; /* what the base registers held */
} Cpu;

/* Values */

SPECIALISED int64_t sign_extend(uint64_t value, unsigned size)
{
    return size == BYTE   ? (int8_t)value
           : size == WORD ? (int16_t)value
           : size == LONG ? (int32_t)value
                          : (int64_t)value;
}

SPECIALISED uint64_t zero_extend(uint64_t value, unsigned size)
{
    return size == QUAD ? value : value & (((uint64_t)1 << 8 * size) - 1);
}

SPECIALISED uint64_t host_load(const uint8_t *from, unsigned size)
{
    return size == BYTE   ? *from
           : size == WORD ? bytes_load16(from)
           : size == LONG ? bytes_load32(from)
                          : bytes_load64(from);
}

SPECIALISED void host_store(uint8_t *to, unsigned size, uint64_t value)
{
    if (size == BYTE)
        *to = value;
    else if (size == WORD)
        bytes_store16(to, value);
    else if (size == LONG)
        bytes_store32(to, value);
    else
        bytes_store64(to, value);
}

/* The host passes a store on to a load at no cost if both are of the same longword, and otherwise
 * slowly. So direct operands of every size are moved as longwords. */
SPECIALISED uint64_t longwords_load(const uint8_t *from, unsigned size)
{
    uint32_t low = bytes_load32(from);
    if (size != LONG)
        OPAQUE(low);
    return size == QUAD ? low | (uint64_t)bytes_load32(from + LONG) << 32 : zero_extend(low, size);
}

SPECIALISED void longwords_store(uint8_t *to, unsigned size, uint64_t value)
{
    uint32_t low = value;
    if (size < LONG)
        low = longwords_load(to, LONG) >> 8 * size << 8 * size | zero_extend(value, size);
    if (size != LONG)
        OPAQUE(low);
    bytes_store32(to, low);
    if (size == QUAD)
        bytes_store32(to + LONG, value >> 32);
}

/* Memory. An access that wraps round starts in the last page, whose limits are zero. */

SPECIALISED bool can_read(Vm *vm, uint32_t address, unsigned size)
{
    return LIKELY(address + size - 1 < vm_space(vm)->read_limits[address >> VM_PAGE_BITS]);
}

SPECIALISED bool can_write_freely(Vm *vm, uint32_t address, unsigned size)
{
    return LIKELY(address + size - 1 < vm_space(vm)->write_limits[address >> VM_PAGE_BITS]);
}

/* For one to eight bytes. In a page that holds code, the bytes' own marks decide. */
SPECIALISED bool can_write(Vm *vm, uint32_t address, unsigned size)
{
    if (can_write_freely(vm, address, size))
        return true;
    OPAQUE(address);
    const uint8_t *pages = vm_space(vm)->pages;
    unsigned both = pages[address >> VM_PAGE_BITS] & pages[(address + size - 1) >> VM_PAGE_BITS];
    uint64_t guards = MARKS_GUARDED * (UINT64_MAX / UINT8_MAX) >> 8 * (QUAD - size);
    return (both & PAGE_PROTECTION) == VM_READ_WRITE &&
           !(bytes_load64(marks_at(vm, address)) & guards);
}

SPECIALISED uint32_t load_long(Vm *vm, uint32_t address)
{
    return bytes_load32(vm_host_address(vm, address));
}

SPECIALISED void store_long(Vm *vm, uint32_t address, uint32_t value)
{
    bytes_store32(vm_host_address(vm, address), value);
}

/* Operands, by their position in the op */

SPECIALISED Mode cpu_mode(const Cpu *cpu, unsigned position)
{
    return cpu->modes >> 4 * position & 0xF;
}

SPECIALISED uint8_t *cpu_place(const Cpu *cpu, unsigned position)
{
    return (uint8_t *)cpu->vm + cpu->op->operands[position].place;
}

SPECIALISED uint32_t cpu_immediate(const Cpu *cpu, unsigned position)
{
    return cpu->op->operands[position].value;
}

/* Of an operand in memory. A size of zero stands for whatever the operand's is. */
SPECIALISED uint32_t cpu_memory_address(Cpu *cpu, unsigned position, unsigned size)
{
    const Operand *operand = &cpu->op->operands[position];
    cpu->bases[position] = *fast_register(cpu->vm, operand->base);
    uint32_t address = cpu->bases[position] + operand->value;
    if (cpu_mode(cpu, position) != MODE_INDEXED)
        return address;
    uint32_t index = *fast_register(cpu->vm, operand->index);
    return address + (size ? index * size : index << operand->index_shift);
}

/* Of an operand that is immediate or direct, and so cannot fail. */
SPECIALISED uint64_t cpu_value(const Cpu *cpu, unsigned position, unsigned size)
{
    if (cpu_mode(cpu, position) == MODE_IMMEDIATE)
        return zero_extend(cpu_immediate(cpu, position), size);
    return longwords_load(cpu_place(cpu, position), size);
}

/* Of an operand with address access. */
SPECIALISED uint32_t cpu_address(Cpu *cpu, unsigned position)
{
    return cpu_mode(cpu, position) <= MODE_DIRECT ? cpu_value(cpu, position, LONG)
                                                  : cpu_memory_address(cpu, position, 0);
}

/* Finds an operand that is to be read, and is not immediate. */
SPECIALISED bool cpu_find(Cpu *cpu, unsigned position, unsigned size, uint8_t **where)
{
    if (cpu_mode(cpu, position) == MODE_DIRECT) {
        *where = cpu_place(cpu, position);
        return true;
    }
    uint32_t address = cpu_memory_address(cpu, position, size);
    if (!can_read(cpu->vm, address, size))
        return false;
    *where = vm_host_address(cpu->vm, address);
    return true;
}

SPECIALISED bool cpu_read(Cpu *cpu, unsigned position, unsigned size, uint64_t *value)
{
    uint8_t *where;
    if (cpu_mode(cpu, position) <= MODE_DIRECT)
        *value = cpu_value(cpu, position, size);
    else if (cpu_find(cpu, position, size, &where))
        *value = host_load(where, size);
    else
        return false;
    return true;
}

/* Finds an operand that is to be written. */
SPECIALISED bool cpu_locate(Cpu *cpu, unsigned position, unsigned size, uint8_t **where)
{
    if (cpu_mode(cpu, position) == MODE_DIRECT) {
        *where = cpu_place(cpu, position);
        return true;
    }
    uint32_t address = cpu_memory_address(cpu, position, size);
    if (!can_write(cpu->vm, address, size))
        return false;
    *where = vm_host_address(cpu->vm, address);
    return true;
}

SPECIALISED uint64_t cpu_load(const Cpu *cpu, unsigned position, unsigned size, uint8_t *where)
{
    return cpu_mode(cpu, position) == MODE_DIRECT ? longwords_load(where, size)
                                                  : host_load(where, size);
}

SPECIALISED void cpu_store(const Cpu *cpu, unsigned position, unsigned size, uint8_t *where,
                           uint64_t value)
{
    if (cpu_mode(cpu, position) == MODE_DIRECT)
        longwords_store(where, size, value);
    else
        host_store(where, size, value);
}

SPECIALISED bool cpu_write(Cpu *cpu, unsigned position, unsigned size, uint64_t value)
{
    uint8_t *where;
    if (!cpu_locate(cpu, position, size, &where))
        return false;
    cpu_store(cpu, position, size, where, value);
    return true;
}

/* The second operand and the destination of an instruction that has two operands or three. */
SPECIALISED bool cpu_read_and_locate(Cpu *cpu, unsigned size, uint64_t *value, uint8_t **where)
{
    if (cpu_mode(cpu, 2) != MODE_NONE)
        return cpu_read(cpu, 1, size, value) && cpu_locate(cpu, 2, size, where);
    if (!cpu_locate(cpu, 1, size, where))
        return false;
    *value = cpu_load(cpu, 1, size, *where);
    return true;
}

SPECIALISED void cpu_store_last(const Cpu *cpu, unsigned size, uint8_t *where, uint64_t value)
{
    cpu_store(cpu, cpu_mode(cpu, 2) == MODE_NONE ? 1 : 2, size, where, value);
}

SPECIALISED void cpu_step_register(const Cpu *cpu, unsigned position)
{
    const Operand *operand = &cpu->op->operands[position];
    if (cpu_mode(cpu, position) == MODE_STEPPED)
        *fast_register(cpu->vm, operand->base) = cpu->bases[position] + operand->step;
}

/* No handler has an autoincrement or autodecrement as its fourth operand. */
SPECIALISED void cpu_step_registers(const Cpu *cpu)
{
    cpu_step_register(cpu, 0);
    cpu_step_register(cpu, 1);
    cpu_step_register(cpu, 2);
}

/* Condition codes */

SPECIALISED void cpu_set_result(Cpu *cpu, int64_t result)
{
    cpu->result = result;
}

/* The `result` (see conditions.h) for a value that has not overflowed. */
SPECIALISED int64_t result_of_value(uint64_t value, unsigned size)
{
    if (size == QUAD)
        return (int32_t)(value >> 32) | ((uint32_t)value != 0);
    return sign_extend(value, size);
}

/* The `result` for an exact sum or product, which may not fit its size. */
SPECIALISED int64_t result_of_exact(int64_t exact, unsigned size)
{
    return (int64_t)((uint64_t)exact << 8 * (LONG - size));
}

SPECIALISED bool cpu_carry(const Cpu *cpu)
{
    return vm_core(cpu->vm)->native.carry;
}

SPECIALISED void cpu_set_carry(const Cpu *cpu, bool carry)
{
    vm_core(cpu->vm)->native.carry = carry;
}

SPECIALISED int order_of(int64_t a, int64_t b)
{
    return (a > b) - (a < b);
}

SPECIALISED void cpu_compare(Cpu *cpu, uint64_t a, uint64_t b, unsigned size)
{
    int32_t difference;
    if (UNLIKELY(__builtin_sub_overflow((int32_t)sign_extend(a, size),
                                        (int32_t)sign_extend(b, size), &difference)))
        difference = a | 1;
    cpu_set_result(cpu, difference);
    cpu_set_carry(cpu, (uint32_t)a < (uint32_t)b);
    cpu->unsigned_order = size == LONG ? order_of((uint32_t)a, (uint32_t)b) : (int)(a - b);
}

/* PSL<IV> is tested first: the host can predict it, but not an overflow. */
SPECIALISED bool cpu_traps(const Cpu *cpu)
{
    return UNLIKELY(cpu->vm->psl & VM_PSL_IV) && result_overflows(cpu->result);
}

/* Branches */

SPECIALISED bool cpu_meets_condition(const Cpu *cpu, Fusion fusion)
{
    return fusion != FUSION_NONE &&
           condition_holds(&cpu->op->condition,
                           fusion == FUSION_SIGNED ? cpu->result : cpu->unsigned_order);
}

SPECIALISED Outcome cpu_jump(Cpu *cpu, uint32_t pc)
{
    cpu->jump_pc = pc;
    cpu->jump_op = cache_find_quickly(cpu->vm, pc);
    return JUMP;
}
