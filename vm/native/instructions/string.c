/* Attempts at the short case. */
#include "vm/native/instructions/string.h"

#include "vm/native/operands.h"

void string_repeat_byte(Jit *jit, Place vector, Place byte)
{
    if (byte.kind == PLACE_CONSTANT) {
        EMIT(MOVDDUP, vector, quadword_constant(jit, (uint8_t)byte.value * WIDE_EACH_BYTE));
        return;
    }
    emit_zero_extend(jit, ECX, byte);
    EMIT(MOVD, vector, ECX);
    EMIT(PXOR, XMM3, XMM3);
    EMIT(PSHUFB, vector, XMM3);
}

Attempt string_begin_attempt(Jit *jit, SubroutineWriter *writer, Helper *helper)
{
    Attempt attempt;
    for (unsigned i = 0; i <= last_position(jit); i++)
        attempt.operands[i] = operand_held(jit, i);
    attempt.by_helper = aside_begin(jit, SECTION_ASIDE);
    for (unsigned i = 0; i <= last_position(jit); i++) {
        emit_zero_extend(jit, ECX, attempt.operands[i]);
        EMIT(MOV, temporary(i, 4), ECX);
    }
    subroutine_call_helper_by(jit, writer, helper);
    bail_if(jit, IF_EQUAL);
    EMIT(RORX, RDX, RAX, NUMBER(32));
    jump_to(jit, attempt.by_helper.resume);
    aside_end(jit, &attempt.by_helper);
    attempt.bail = jit->bail;
    jit->bail = attempt.by_helper.label;
    return attempt;
}

/* The helper and the code in line set the same registers. */
void string_finish_attempt(Jit *jit, const Attempt *attempt)
{
    jit->bail = attempt->bail;
    label_bind(jit, attempt->by_helper.resume);
}

Place string_check(Jit *jit, unsigned position, Place address, unsigned size, bool is_write)
{
    if (!is_write && address.kind == PLACE_CONSTANT && vm_readable(jit->vm, address.value, size)) {
        emit_move(jit, EAX, address);
        return place_in_guest(jit, HOST_AX, 0, size);
    }
    if (address.kind != PLACE_REGISTER)
        emit_move(jit, EAX, address);
    Place memory = place_memory(address.kind == PLACE_REGISTER ? address.base : HOST_AX, 0, 1);
    return check_address_near(jit, memory, size, is_write, operand_guess(jit, position));
}

void string_load_shorter(Jit *jit, Place to, Place length, Place other_length)
{
    emit_zero_extend(jit, to, length);
    if (!place_is(length, other_length)) {
        emit_zero_extend(jit, ECX, other_length);
        EMIT(CMP, ECX, to);
        EMIT(CMOVB, to, ECX);
    }
}
