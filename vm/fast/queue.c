/* Absolute queues. An entry starts with the address of the next and that of the one before. */
#include "vm/fast/handler.h"

enum {
    FORWARD = 0,
    BACKWARD = LONG,
};

SPECIALISED Outcome insert_entry(Cpu *cpu)
{
    Vm *vm = cpu->vm;
    uint32_t entry = cpu_address(cpu, 0), before = cpu_address(cpu, 1);
    if (!can_write(vm, before + FORWARD, LONG))
        return BAIL;
    uint32_t after = load_long(vm, before + FORWARD);
    if (!can_write(vm, entry, QUAD) || !can_write(vm, after + BACKWARD, LONG))
        return BAIL;
    store_long(vm, entry + FORWARD, after);
    store_long(vm, entry + BACKWARD, before);
    store_long(vm, after + BACKWARD, entry);
    store_long(vm, before + FORWARD, entry);
    cpu_compare(cpu, after, before, LONG);
    return NEXT;
}

SPECIALISED Outcome remove_entry(Cpu *cpu)
{
    Vm *vm = cpu->vm;
    uint32_t entry = cpu_address(cpu, 0);
    if (!can_read(vm, entry, QUAD))
        return BAIL;
    uint32_t after = load_long(vm, entry + FORWARD), before = load_long(vm, entry + BACKWARD);
    uint8_t *where;
    if (!can_write(vm, before + FORWARD, LONG) || !can_write(vm, after + BACKWARD, LONG) ||
        !cpu_locate(cpu, 1, LONG, &where))
        return BAIL;
    bool was_empty = entry == before;
    if (!was_empty) {
        store_long(vm, before + FORWARD, after);
        store_long(vm, after + BACKWARD, before);
    }
    bytes_store32(where, entry);
    cpu_compare(cpu, after, before, LONG);
    cpu->result += was_empty * RESULT_OVERFLOW;
    return NEXT;
}

FAMILY(insque, TWO_VALUES, insert_entry)
FAMILY(remque, RARE_TWO, remove_entry)

const Recipe queue_recipes[] = {
    {OP_INSQUE, insque},
    {OP_REMQUE, remque},
    {0},
};
