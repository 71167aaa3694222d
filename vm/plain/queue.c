/* Absolute and self-relative queues. Every link is checked for access before the first is changed.
 */
#include "vm/plain/routines.h"

/* Where an entry keeps its links. */
enum {
    FORWARD = 0,
    BACKWARD = 4,
};

enum {
    INTERLOCK = 1, /* in the forward link of a self-relative queue's header */
    ALIGNMENT = 8, /* of everything in a self-relative queue */
};

static uint8_t *link_at(Vm *vm, uint32_t entry, unsigned direction)
{
    return vm_must_write(vm, entry + direction, 4);
}

ROUTINE(plain_insert_queue)
{
    uint32_t entry = OPERAND(0), before = OPERAND(1);
    uint8_t *from_before = link_at(vm, before, FORWARD);
    uint32_t after = bytes_load32(from_before);
    uint8_t *from_after = link_at(vm, after, BACKWARD), *links = vm_must_write(vm, entry, 8);
    bytes_store32(links + FORWARD, after);
    bytes_store32(links + BACKWARD, before);
    bytes_store32(from_after, entry);
    bytes_store32(from_before, entry);
    plain_set_conditions(vm, plain_order_conditions((int32_t)after, (int32_t)before));
}

ROUTINE(plain_remove_queue)
{
    uint32_t entry = OPERAND(0);
    uint32_t after = plain_read_long(vm, entry + FORWARD);
    uint32_t before = plain_read_long(vm, entry + BACKWARD);
    uint8_t *result = plain_destination(vm, &instruction->operands[1], 4);
    bool was_empty = before == entry;
    if (!was_empty) {
        uint8_t *from_after = link_at(vm, after, BACKWARD);
        bytes_store32(link_at(vm, before, FORWARD), after);
        bytes_store32(from_after, before);
    }
    bytes_store32(result, entry);
    plain_set_conditions(vm, plain_order_conditions((int32_t)after, (int32_t)before) |
                                 was_empty * VM_PSL_V);
}

static uint32_t aligned(Vm *vm, uint32_t address)
{
    if (address % ALIGNMENT)
        vm_fault(vm, VM_FAULT_RESERVED_OPERAND);
    return address;
}

static uint32_t neighbour(Vm *vm, uint32_t entry, unsigned direction)
{
    return aligned(vm, entry + plain_read_long(vm, entry + direction));
}

static bool is_interlocked(Vm *vm, uint32_t header)
{
    uint32_t link = bytes_load32(link_at(vm, aligned(vm, header), FORWARD));
    aligned(vm, link & ~INTERLOCK);
    return link & INTERLOCK;
}

/* Makes `to` the neighbour of `from` in this direction, and the other way round. */
static void join(Vm *vm, uint32_t from, unsigned direction, uint32_t to)
{
    uint8_t *back = link_at(vm, to, direction ^ BACKWARD);
    bytes_store32(link_at(vm, from, direction), to - from);
    bytes_store32(back, from - to);
}

ROUTINE(plain_insert_interlocked)
{
    uint32_t entry = aligned(vm, OPERAND(0)), header = OPERAND(1);
    unsigned direction = plain_is(instruction, OP_INSQHI) ? FORWARD : BACKWARD;
    if (entry == header)
        vm_fault(vm, VM_FAULT_RESERVED_OPERAND);
    if (is_interlocked(vm, header)) {
        plain_set_conditions(vm, VM_PSL_C);
        return;
    }
    uint32_t next = neighbour(vm, header, direction);
    join(vm, entry, direction, next); /* an entry's links share a page, so no later fault comes */
    join(vm, header, direction, entry);
    plain_set_conditions(vm, (next == header) * VM_PSL_Z);
}

ROUTINE(plain_remove_interlocked)
{
    uint32_t header = OPERAND(0);
    const PlainOperand *destination = &instruction->operands[1];
    unsigned direction = plain_is(instruction, OP_REMQHI) ? FORWARD : BACKWARD;
    if (!destination->is_register && destination->place == header)
        vm_fault(vm, VM_FAULT_RESERVED_OPERAND);
    uint8_t *result = plain_destination(vm, destination, 4);
    if (is_interlocked(vm, header)) {
        plain_set_conditions(vm, VM_PSL_V | VM_PSL_C);
        return;
    }
    uint32_t entry = neighbour(vm, header, direction), next = neighbour(vm, entry, direction);
    join(vm, header, direction, next);
    bytes_store32(result, entry);
    plain_set_conditions(vm, (next == header) * VM_PSL_Z | (entry == header) * VM_PSL_V);
}
