/* The homes of the VAX's registers, and the forms of host instruction that every rule needs. */
#include "vm/native/jit.h"

#include <assert.h>

static Place place_in_vm(unsigned number)
{
    return vm_place(offsetof(Vm, registers) + number * sizeof(uint32_t), 4);
}

Place home_of(const Jit *jit, unsigned number)
{
    HostRegister host = jit->depot->homes.hosts[number];
    return host == HOST_NONE ? place_in_vm(number) : place_register(host, 4);
}

static bool lies_in_vm(Place place, size_t offset, size_t size)
{
    return place.kind == PLACE_MEMORY && place.base == HOST_VM && place.index == HOST_NONE &&
           (uint64_t)place.value + VM_BIAS - offset < size;
}

unsigned home_owner(const Jit *jit, Place place)
{
    if (lies_in_vm(place, offsetof(Vm, registers), VM_PC * sizeof(uint32_t)))
        return (place.value + VM_BIAS - offsetof(Vm, registers)) / sizeof(uint32_t);
    return place.kind == PLACE_REGISTER ? jit->depot->homes.owners[place.base] : VM_PC;
}

bool place_is_scratch(Place place)
{
    return place_uses(place, HOST_AX) || place_uses(place, HOST_CX) || place_uses(place, HOST_DX) ||
           lies_in_vm(place, offsetof(VmCore, temporaries), sizeof((VmCore *)0)->temporaries);
}

Place place_in_guest(const Jit *jit, HostRegister base, int64_t displacement, unsigned size)
{
    if (vm_is_shared(jit->vm))
        return place_memory(base, displacement, size);
    return vm_element(offsetof(VmSpace, bytes) + displacement, base, base != HOST_NONE, size);
}

static bool keeps_flags(ZydisMnemonic mnemonic)
{
    return mnemonic == ZYDIS_MNEMONIC_MOV || mnemonic == ZYDIS_MNEMONIC_LEA ||
           mnemonic == ZYDIS_MNEMONIC_MOVZX || mnemonic == ZYDIS_MNEMONIC_MOVSX ||
           mnemonic == ZYDIS_MNEMONIC_SETB || mnemonic == ZYDIS_MNEMONIC_SETO;
}

static bool keeps_first_operand(ZydisMnemonic mnemonic)
{
    return mnemonic == ZYDIS_MNEMONIC_CMP || mnemonic == ZYDIS_MNEMONIC_TEST ||
           mnemonic == ZYDIS_MNEMONIC_BT;
}

/* The host stalls on loading a longword just after part of it was stored. So an instruction that
 * changes part of a VAX register in the Vm borrows the fuel's register to work in. */
static void emit_by_longword(Jit *jit, ZydisMnemonic mnemonic, const Place *operands)
{
    Place whole = place_sized(operands[0], 4), spare = place_sized(CORE(native.spare), 4);
    EMIT(MOV, spare, FUEL);
    EMIT(MOV, FUEL, whole);
    EMIT_AS(mnemonic, place_sized(FUEL, operands[0].size), operands[1]);
    EMIT(MOV, whole, FUEL);
    EMIT(MOV, FUEL, spare);
}

void emit_instruction(Jit *jit, ZydisMnemonic mnemonic, const Place *operands, unsigned count)
{
    State *state = &jit->state;
    unsigned changed =
        count && !keeps_first_operand(mnemonic) ? home_owner(jit, operands[0]) : VM_PC;
    if (changed != VM_PC) {
        state->readable[changed] = state->writable[changed] = (Span){0};
        jit->changed |= 1u << changed;
        Shadows pairs = shadow_of(changed, TYPE_D) | shadow_of(changed, TYPE_G);
        state->shadows &= ~(shadow_of(changed, TYPE_F) | pairs | pairs >> 1);
    }
    state->conditions.is_in_flags &= keeps_flags(mnemonic);
    if (changed != VM_PC && operands[0].kind == PLACE_MEMORY && operands[0].size < 4)
        emit_by_longword(jit, mnemonic, operands);
    else
        x86_emit(&jit->assembly, mnemonic, operands, count);
}

static bool is_wide_constant(Place place)
{
    return place.kind == PLACE_CONSTANT && place.value != (int32_t)place.value;
}

void emit_move(Jit *jit, Place to, Place from)
{
    assert(to.size == from.size || from.kind == PLACE_CONSTANT);
    if (place_is(to, from))
        return;
    if (to.kind == PLACE_MEMORY && (from.kind == PLACE_MEMORY || is_wide_constant(from))) {
        assert(!place_uses(to, HOST_CX));
        emit_zero_extend(jit, to.size == 8 ? RCX : ECX, from);
        from = place_sized(RCX, to.size);
    }
    EMIT(MOV, to, place_sized(from, to.size));
}

void emit_zero_extend(Jit *jit, Place to_register, Place from)
{
    Place to = place_sized(to_register, from.size == 8 ? 8 : 4);
    if (from.kind == PLACE_CONSTANT && from.size < 4)
        EMIT(MOV, to, NUMBER(from.value & ((1 << 8 * from.size) - 1)));
    else if (from.size < 4)
        EMIT(MOVZX, to, from);
    else if (!place_is(to, from) || to.size < to_register.size)
        EMIT(MOV, to, from);
}

void emit_sign_extend(Jit *jit, Place to_register, Place from)
{
    if (from.kind == PLACE_CONSTANT || from.size == to_register.size)
        emit_move(jit, to_register, from);
    else
        EMIT_AS(from.size == 4 ? ZYDIS_MNEMONIC_MOVSXD : ZYDIS_MNEMONIC_MOVSX, to_register, from);
}

void emit_address(Jit *jit, Place to_register, Place memory)
{
    if (to_register.size == 4)
        memory.value = (int32_t)memory.value;
    if (memory.kind == PLACE_MEMORY && memory.index == HOST_NONE && memory.base == HOST_NONE)
        emit_move(jit, to_register, NUMBER(memory.value));
    else if (memory.kind == PLACE_MEMORY && memory.index == HOST_NONE && memory.value == 0)
        emit_move(jit, to_register, place_register(memory.base, to_register.size));
    else
        EMIT(LEA, to_register, place_sized(memory, 8));
}

void emit_operation(Jit *jit, ZydisMnemonic mnemonic, Place first, Place second)
{
    Place spare = place_sized(RCX, first.size);
    if (first.kind == PLACE_CONSTANT) {
        emit_zero_extend(jit, ECX, first);
        first = spare;
    } else if (first.kind == PLACE_MEMORY && second.kind == PLACE_MEMORY) {
        emit_zero_extend(jit, ECX, second);
        second = spare;
    }
    if (mnemonic == ZYDIS_MNEMONIC_CMP && first.kind == PLACE_REGISTER &&
        second.kind == PLACE_CONSTANT && second.value == 0)
        EMIT(TEST, first, first);
    else if (mnemonic == ZYDIS_MNEMONIC_TEST && second.kind == PLACE_MEMORY)
        EMIT(TEST, second, first);
    else
        EMIT_AS(mnemonic, first, place_sized(second, first.size));
}

void emit_save_registers(Jit *jit, unsigned mask)
{
    for (unsigned number = 0; number < VM_PC; number++)
        if (mask >> number & 1)
            emit_move(jit, place_in_vm(number), home_of(jit, number));
}

void emit_load_registers(Jit *jit, unsigned mask)
{
    for (unsigned number = 0; number < VM_PC; number++)
        if (mask >> number & 1)
            emit_move(jit, home_of(jit, number), place_in_vm(number));
}

Label label_new(Jit *jit)
{
    return x86_new_label(&jit->assembly);
}

void label_bind(Jit *jit, Label label)
{
    x86_bind(&jit->assembly, label);
}

Label label_here(Jit *jit)
{
    Label label = label_new(jit);
    label_bind(jit, label);
    return label;
}

void jump_if(Jit *jit, HostCondition condition, Label label)
{
    x86_jump(&jit->assembly, condition, label);
}

void jump_to(Jit *jit, Label label)
{
    jump_if(jit, ALWAYS, label);
}

static Aside begin(Jit *jit, Section section, Label label)
{
    Aside aside = {label, label_new(jit), jit->assembly.section, jit->state};
    assert(section > aside.outer);
    jit->assembly.section = section;
    label_bind(jit, label);
    return aside;
}

Aside aside_begin(Jit *jit, Section section)
{
    return begin(jit, section, label_new(jit));
}

Aside aside_if(Jit *jit, HostCondition condition)
{
    Label label = label_new(jit);
    jump_if(jit, condition, label);
    return begin(jit, jit->assembly.section + 1, label);
}

void aside_end(Jit *jit, const Aside *aside)
{
    jit->assembly.section = aside->outer;
    jit->state = aside->state;
}

void aside_rejoin(Jit *jit, const Aside *aside)
{
    jump_to(jit, aside->resume);
    aside_end(jit, aside);
    label_bind(jit, aside->resume);
}
