/* Addressing modes. */
#include "vm/native/operands.h"

#include "base/bytes.h"

/* A claimed address is a displacement in the host's instruction, if it fits. */
static bool is_direct(const Jit *jit, unsigned position)
{
    return jit->node->claimed >> position & 1 &&
           specifier_at(jit, position)->value < FARTHEST_DISPLACEMENT;
}

/* The memory that a specifier names, apart from its deferral and index. */
static Place base_memory(Jit *jit, unsigned position, unsigned size, bool is_write)
{
    const Specifier *specifier = specifier_at(jit, position);
    if (specifier->kind == SPECIFIER_DISPLACED)
        return check_offset(jit, specifier->base, (int32_t)specifier->value, size, is_write);
    if (is_direct(jit, position))
        return place_in_guest(jit, HOST_NONE, specifier->value, size);
    if (!(jit->node->claimed >> position & 1))
        return check_address(jit, place_memory(HOST_NONE, specifier->value, 1), size, is_write);
    EMIT(MOV, EAX, NUMBER(specifier->value));
    return place_in_guest(jit, HOST_AX, 0, size);
}

static HostRegister in_host_register(Jit *jit, unsigned number, Place spare)
{
    if (home_of(jit, number).kind == PLACE_REGISTER)
        return home_of(jit, number).base;
    emit_move(jit, spare, home_of(jit, number));
    return spare.base;
}

Place operand_address(Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    Place address = place_memory(HOST_NONE, (int32_t)specifier->value, 1);
    if (specifier->is_deferred) {
        EMIT(MOV, EAX, base_memory(jit, position, sizeof(uint32_t), false));
        address = place_memory(HOST_AX, 0, 1);
    } else if (specifier->kind == SPECIFIER_DISPLACED) {
        address.base = in_host_register(jit, specifier->base, EAX);
    }
    if (!specifier->is_indexed)
        return address;
    address.index = in_host_register(jit, specifier->index, ECX);
    address.scale = specifier->scale;
    if (address.scale > sizeof(uint64_t)) {
        emit_address(jit, ECX, place_indexed(address.index, address.index, 1, 0, 1));
        address = place_indexed(address.base, HOST_CX, address.scale / 2, address.value, 1);
    }
    if (address.base == HOST_NONE && address.scale == 1)
        return place_memory(address.index, address.value, 1);
    return address;
}

uint32_t operand_guess(const Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    bool has_base = specifier->kind == SPECIFIER_DISPLACED;
    uint32_t address = specifier->value + (has_base ? jit->vm->registers[specifier->base] : 0);
    if (!specifier->is_deferred)
        return address;
    const uint8_t *pointer = vm_readable(jit->vm, address, sizeof address);
    return pointer ? bytes_load32(pointer) : 0;
}

Place operand_at(Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    unsigned size = specifier->size;
    bool is_write = specifier->access != ACCESS_READ;
    if (specifier->kind == SPECIFIER_CONSTANT)
        return place_constant(specifier->value, size);
    if (specifier->kind == SPECIFIER_REGISTER)
        return place_sized(home_of(jit, specifier->base), size < 4 ? size : 4);
    if (specifier->is_deferred || specifier->is_indexed)
        return check_address_near(jit, operand_address(jit, position), size, is_write,
                                  operand_guess(jit, position));
    return base_memory(jit, position, size, is_write);
}

Place operand_second_half(const Jit *jit, unsigned position, Place first)
{
    const Specifier *specifier = specifier_at(jit, position);
    if (specifier->kind == SPECIFIER_CONSTANT)
        return NUMBER(specifier->value >> 32);
    return specifier->kind == SPECIFIER_REGISTER ? home_of(jit, specifier->base + 1)
                                                 : place_part(first, 4, 4);
}

bool operand_is_at_hand(const Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    return specifier->kind == SPECIFIER_CONSTANT || specifier->kind == SPECIFIER_REGISTER ||
           (is_direct(jit, position) && !specifier->is_deferred);
}

static Place copy_to(Jit *jit, Place spare, Place value)
{
    if (spare.kind == PLACE_REGISTER) {
        emit_zero_extend(jit, spare, value);
    } else {
        emit_zero_extend(jit, ECX, value);
        emit_move(jit, place_sized(spare, 4), ECX);
    }
    return place_sized(spare, value.size);
}

Place operand_kept(Jit *jit, unsigned position, Place spare)
{
    Place value = operand_at(jit, position);
    for (unsigned later = position + 1; later <= last_position(jit); later++)
        if (place_uses(value, HOST_AX) && !operand_is_at_hand(jit, later))
            return copy_to(jit, spare, value);
    return value;
}

Place operand_address_saved(Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    if (specifier_is_fixed(specifier))
        return NUMBER(specifier->value);
    emit_address(jit, EAX, operand_address(jit, position));
    emit_move(jit, temporary(position, 4), EAX);
    return temporary(position, 4);
}

Place operand_held(Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    if (specifier->access != ACCESS_ADDRESS) {
        Place value = operand_at(jit, position);
        return place_is_scratch(value) ? copy_to(jit, temporary(position, 4), value) : value;
    }
    if (specifier->kind == SPECIFIER_DISPLACED && !specifier->value && !specifier->is_deferred &&
        !specifier->is_indexed && !jit->node->steps[specifier->base])
        return home_of(jit, specifier->base);
    return operand_address_saved(jit, position);
}

/* By longwords, which is how the halves are likely to have been stored. */
void operand_load_quadword(Jit *jit, unsigned position)
{
    Place first = operand_at(jit, position);
    if (first.kind == PLACE_CONSTANT) {
        EMIT(MOV, RDX, first);
        return;
    }
    EMIT(MOV, EDX, operand_second_half(jit, position, first));
    EMIT(MOV, ECX, place_sized(first, 4));
    EMIT(SHL, RDX, NUMBER(32));
    EMIT(OR, RDX, RCX);
}

void operand_store_quadword(Jit *jit, unsigned position)
{
    Place first = operand_at(jit, position);
    EMIT(RORX, RCX, RDX, NUMBER(32));
    EMIT(MOV, place_sized(first, 4), EDX);
    EMIT(MOV, operand_second_half(jit, position, first), ECX);
}

Place operand_store(Jit *jit, unsigned position)
{
    Place destination = operand_at(jit, position), value = place_sized(RDX, destination.size);
    emit_move(jit, destination, value);
    return value;
}

void operands_step(Jit *jit)
{
    for (unsigned number = 0; number < VM_PC && !jit->has_stepped; number++)
        if (jit->node->steps[number])
            checks_step_register(jit, number, jit->node->steps[number]);
    jit->has_stepped = jit->has_committed = true;
}
