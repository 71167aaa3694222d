/* Procedures, and registers saved on the stack. */
#include "vm/frame.h"
#include "vm/native/conditions.h"
#include "vm/native/edges.h"
#include "vm/native/operands.h"
#include "vm/native/subroutine.h"

#define SP home_of(jit, VM_SP)
#define PSL CORE(vm.psl)

enum {
    LONG = 4,
    MOST_ALIGNMENT = LONG - 1,
};

static unsigned saved_size(uint32_t mask)
{
    return LONG * __builtin_popcount(mask);
}

/* A longword of the stack, at an offset from RAX. */
static Place stacked(const Jit *jit, int offset)
{
    return place_in_guest(jit, HOST_AX, offset, LONG);
}

static void copy_registers(Jit *jit, Place stack, uint32_t mask, bool is_saving)
{
    for (stack.size = LONG; mask; mask &= mask - 1, stack.value += LONG) {
        Place number = home_of(jit, __builtin_ctz(mask));
        emit_move(jit, is_saving ? stack : number, is_saving ? number : stack);
    }
}

/* The same for the mask in EDX, from its bit `shift` up, at a register that ends past them. Most
 * masks run from R2 without a gap, and then take few jumps. */
static void copy_masked_registers(Jit *jit, Place pointer, unsigned shift, bool is_saving)
{
    enum {
        FIRST_USUAL = 2
    };
    Label done = label_new(jit), usual = label_new(jit);
    EMIT(TEST, EDX, NUMBER(((1 << FIRST_USUAL) - 1) << shift));
    jump_if(jit, IF_EQUAL, usual);
    for (unsigned number = 0; number < VM_AP; number++) {
        Label skip = label_new(jit);
        if (number == FIRST_USUAL)
            label_bind(jit, usual);
        EMIT(TEST, EDX, NUMBER(ENTRY_REGISTERS >> number << number << shift));
        jump_if(jit, IF_EQUAL, done);
        EMIT(TEST, EDX, NUMBER(1 << number << shift));
        jump_if(jit, IF_EQUAL, skip);
        copy_registers(jit, place_in_guest(jit, pointer.base, 0, LONG), 1u << number, is_saving);
        EMIT(ADD, pointer, NUMBER(LONG));
        label_bind(jit, skip);
    }
    label_bind(jit, done);
}

/* Registers on the stack */

static bool knows_saved_registers(Instruction *instruction)
{
    const Specifier *mask = &instruction->specifiers[0];
    return specifier_is_constant(mask) && mask->value && !(mask->value & ~MASK_BELOW_SP) &&
           (instruction->opcode == OP_PUSHR ? rule_add_push
                                            : rule_add_pop)(instruction, saved_size(mask->value));
}

static void move_registers(Jit *jit)
{
    copy_registers(jit, operand_at(jit, 1), specifier_at(jit, 0)->value, rule_variant(jit));
}

/* Procedures */

static bool makes_frame(Instruction *instruction, uint32_t mask)
{
    unsigned size = LONG + MOST_ALIGNMENT + saved_size(mask & ENTRY_REGISTERS) + FRAME_SIZE;
    return rule_add_operand(instruction, ACCESS_WRITE, VM_SP, -(int)size, size, 0);
}

static bool knows_entry_mask(Instruction *instruction)
{
    if (!knows_procedure(instruction))
        return false;
    uint32_t mask = instruction->specifiers[1].value;
    instruction->count = 2;
    return (vm_core(instruction->vm)->native.has_enables || !(mask & (ENTRY_IV | ENTRY_DV))) &&
           makes_frame(instruction, mask);
}

static bool finds_entry_mask(Instruction *instruction)
{
    return !specifier_is_fixed(&instruction->specifiers[1]) &&
           makes_frame(instruction, ENTRY_REGISTERS);
}

/* The frame's status longword takes the PSW's enables, and the PSW takes the entry mask's. */
static void exchange_enables(Jit *jit, Place status, Place mask)
{
    static const struct {
        uint32_t in_mask, in_psw;
    } enables[] = {{ENTRY_IV, VM_PSL_IV}, {ENTRY_DV, VM_PSL_DV}};
    EMIT(MOV, ECX, PSL);
    EMIT(AND, ECX, NUMBER(PSW_ENABLES));
    EMIT(OR, status, ECX);
    EMIT(XOR, PSL, ECX);
    for (size_t i = 0; i < COUNT_OF(enables); i++) {
        if (mask.kind == PLACE_CONSTANT && !(mask.value & enables[i].in_mask))
            continue;
        emit_move(jit, ECX, mask);
        EMIT(AND, ECX, NUMBER(enables[i].in_mask));
        EMIT(SHR, ECX, NUMBER(__builtin_ctz(enables[i].in_mask / enables[i].in_psw)));
        EMIT(OR, PSL, ECX);
    }
}

/* Fills in a frame, but for its PC and its saved registers. `status` is a constant or ECX. */
static void link_frame(Jit *jit, Place frame, Place status, Place mask)
{
    _Static_assert(FRAME_STATUS == FRAME_HANDLER + LONG, "one store sets both");
    if (status.kind == PLACE_CONSTANT)
        EMIT(MOV, RCX, place_constant(status.value << 32, 8));
    else
        EMIT(SHL, RCX, NUMBER(32));
    EMIT(MOV, place_part(frame, FRAME_HANDLER, 2 * LONG), RCX);
    if (jit->has_enables)
        exchange_enables(jit, place_part(frame, FRAME_STATUS, LONG), mask);
    emit_move(jit, place_part(frame, FRAME_AP, LONG), home_of(jit, VM_AP));
    emit_move(jit, place_part(frame, FRAME_FP, LONG), home_of(jit, VM_FP));
}

/* CALLS stores its count just below the SP. */
static void set_argument_pointer(Jit *jit, Place arguments, bool is_calls)
{
    if (is_calls) {
        emit_move(jit, place_in_guest(jit, SP.base, -LONG, LONG), arguments);
        emit_address(jit, arguments = ECX, place_memory(SP.base, -LONG, 1));
    }
    emit_move(jit, home_of(jit, VM_AP), arguments);
}

/* Pushes a frame, but for its PC, on a stack of any alignment. The entry mask is in EDX, and the
 * first operand in the first temporary. */
static void write_frame_push(Jit *jit, const void *is_calls)
{
    emit_address(jit, EAX, place_memory(SP.base, is_calls ? -LONG : 0, 1));
    EMIT(AND, EAX, NUMBER(-LONG));
    EMIT(MOV, ECX, EDX);
    EMIT(AND, ECX, NUMBER(ENTRY_REGISTERS));
    EMIT(POPCNT, ECX, ECX);
    EMIT(SHL, ECX, NUMBER(2));
    EMIT(SUB, EAX, ECX);
    EMIT(MOV, CORE(native.spare), RAX);
    copy_masked_registers(jit, EAX, 0, true);
    EMIT(MOV, RAX, CORE(native.spare));
    EMIT(SUB, EAX, NUMBER(FRAME_SIZE));
    EMIT(MOV, ECX, SP);
    EMIT(SHL, ECX, NUMBER(STATUS_ALIGNMENT_SHIFT - STATUS_MASK_SHIFT));
    EMIT(XOR, ECX, EDX);
    EMIT(AND, ECX, NUMBER(~ENTRY_REGISTERS));
    EMIT(XOR, ECX, EDX);
    EMIT(SHL, ECX, NUMBER(STATUS_MASK_SHIFT));
    EMIT(OR, ECX, NUMBER(frame_status_of(0, is_calls)));
    link_frame(jit, stacked(jit, 0), ECX, EDX);
    set_argument_pointer(jit, temporary(0, LONG), is_calls);
    emit_move(jit, SP, EAX);
    EMIT_ALONE(RET);
}

static bool pushes_count(const Jit *jit)
{
    return jit->node->instruction.opcode == OP_CALLS;
}

static void check_frame(Jit *jit)
{
    operand_at(jit, last_position(jit));
    operands_step(jit);
}

static void push_any_frame(Jit *jit, Place arguments)
{
    emit_move(jit, temporary(0, LONG), arguments);
    subroutine_call(jit, write_frame_push, (const void *)(uintptr_t)pushes_count(jit));
}

/* The SP is at the new frame. */
static void finish_frame(Jit *jit)
{
    EMIT(MOV, place_in_guest(jit, SP.base, FRAME_PC, LONG), NUMBER(jit->node->instruction.next_pc));
    emit_move(jit, home_of(jit, VM_FP), SP);
    conditions_of_value(jit, NUMBER(1));
}

/* The count of arguments for CALLS, and their address for CALLG. */
static Place save_arguments(Jit *jit)
{
    if (specifier_at(jit, 0)->access == ACCESS_ADDRESS)
        return operand_address_saved(jit, 0);
    Place count = operand_at(jit, 0);
    if (count.kind == PLACE_CONSTANT)
        return count;
    emit_move(jit, temporary(0, LONG), count);
    return temporary(0, LONG);
}

static void call_known_procedure(Jit *jit)
{
    uint32_t mask = specifier_at(jit, 1)->value;
    int size = FRAME_SIZE + (int)saved_size(mask & ENTRY_REGISTERS) + LONG * pushes_count(jit);
    Place arguments = save_arguments(jit), frame = place_in_guest(jit, SP.base, -size, LONG);
    check_frame(jit);
    EMIT(TEST, place_sized(SP, 1), NUMBER(MOST_ALIGNMENT));
    Aside unaligned = aside_if(jit, IF_NOT_EQUAL);
    EMIT(MOV, EDX, NUMBER(mask));
    push_any_frame(jit, arguments);
    jump_to(jit, unaligned.resume);
    aside_end(jit, &unaligned);

    copy_registers(jit, place_part(frame, FRAME_SIZE, LONG), mask & ENTRY_REGISTERS, true);
    link_frame(jit, frame, NUMBER(frame_status_of(mask, pushes_count(jit))), NUMBER(mask));
    set_argument_pointer(jit, arguments, pushes_count(jit));
    EMIT(SUB, SP, NUMBER(size));
    label_bind(jit, unaligned.resume);
    finish_frame(jit);
    edge_call(jit);
}

static void call_procedure(Jit *jit)
{
    Place arguments = save_arguments(jit), entry = operand_address_saved(jit, 1);
    emit_move(jit, EAX, entry);
    emit_zero_extend(jit, EDX, check_address(jit, place_memory(HOST_AX, 0, 1), 2, false));
    EMIT(TEST, EDX, NUMBER(ENTRY_RESERVED | (jit->has_enables ? 0 : ENTRY_IV | ENTRY_DV)));
    bail_if(jit, IF_NOT_EQUAL);
    check_frame(jit);
    push_any_frame(jit, arguments);
    finish_frame(jit);
    emit_move(jit, EAX, entry);
    EMIT(ADD, EAX, NUMBER(2));
    edge_call(jit);
}

/* The frame is at RAX. */
static void restore_linkage(Jit *jit)
{
    if (jit->has_enables) {
        EMIT(MOV, ECX, stacked(jit, FRAME_STATUS));
        EMIT(XOR, ECX, PSL);
        EMIT(AND, ECX, NUMBER(PSW_ENABLES));
        EMIT(XOR, PSL, ECX);
    }
    emit_move(jit, home_of(jit, VM_AP), stacked(jit, FRAME_AP));
    emit_move(jit, home_of(jit, VM_FP), stacked(jit, FRAME_FP));
}

/* Sets the SP past the count of arguments at an offset from a register, and past those. */
static void pop_arguments(Jit *jit, HostRegister base, int offset)
{
    EMIT(MOV, ECX, place_in_guest(jit, base, offset, LONG));
    emit_zero_extend(jit, ECX, place_sized(RCX, 1));
    emit_address(jit, SP, place_indexed(base, HOST_CX, LONG, offset + LONG, 1));
}

/* Pops the frame at RAX, whose status longword is in EDX, and leaves its PC in EAX. */
static void write_frame_pop(Jit *jit, const void *unused __attribute__((unused)))
{
    restore_linkage(jit);
    emit_address(jit, SP, place_memory(HOST_AX, FRAME_SIZE, 1));
    copy_masked_registers(jit, SP, STATUS_MASK_SHIFT, false);
    Label done = label_new(jit);
    EMIT(MOV, EAX, stacked(jit, FRAME_PC));
    EMIT(MOV, ECX, EDX);
    EMIT(SHR, ECX, NUMBER(STATUS_ALIGNMENT_SHIFT));
    EMIT(ADD, SP, ECX);
    EMIT(TEST, EDX, NUMBER(STATUS_IS_CALLS));
    jump_if(jit, IF_EQUAL, done);
    pop_arguments(jit, SP.base, 0);
    label_bind(jit, done);
    EMIT_ALONE(RET);
}

/* The frame that the region expects is popped in line, and any other by a subroutine. */
static void return_from_procedure(Jit *jit)
{
    uint32_t expected = jit->node->frame_status, allowed = jit->has_enables ? PSW_ENABLES : 0;
    uint32_t mask = expected >> STATUS_MASK_SHIFT & ENTRY_REGISTERS;
    unsigned size = FRAME_SIZE + saved_size(mask);
    Place frame = check_offset(jit, VM_FP, 0, size + LONG, false);
    EMIT(MOV, EDX, place_part(frame, FRAME_STATUS, LONG));
    if (allowed)
        EMIT(AND, EDX, NUMBER(~allowed));
    EMIT(CMP, EDX, NUMBER(expected));

    Aside other = aside_if(jit, IF_NOT_EQUAL);
    EMIT(TEST, EDX, NUMBER(UINT16_MAX));
    bail_if(jit, IF_NOT_EQUAL);
    check_offset(jit, VM_FP, 0, FRAME_LARGEST, false);
    emit_move(jit, EAX, home_of(jit, VM_FP));
    subroutine_call(jit, write_frame_pop, NULL);
    jump_to(jit, other.resume);
    aside_end(jit, &other);

    if (!place_is(frame, stacked(jit, 0)))
        emit_move(jit, EAX, home_of(jit, VM_FP));
    restore_linkage(jit);
    copy_registers(jit, stacked(jit, FRAME_SIZE), mask, false);
    if (expected & STATUS_IS_CALLS)
        pop_arguments(jit, HOST_AX, (int)size);
    else
        emit_address(jit, SP, place_memory(HOST_AX, size, 1));
    EMIT(MOV, EAX, stacked(jit, FRAME_PC));
    label_bind(jit, other.resume);
    conditions_of_value(jit, NUMBER(1));
    edge_return(jit);
}

/* clang-format off */
#define PROCEDURE_CALL(opcode) \
    {opcode, call_known_procedure, CALLS | SETS_ALL | BRANCHES, 0, knows_entry_mask}, \
    {opcode, call_procedure,       CALLS | SETS_ALL | BAILS,    0, finds_entry_mask}

const Rule procedure_rules[] = {
    PROCEDURE_CALL(OP_CALLS),
    PROCEDURE_CALL(OP_CALLG),
    {OP_RET,   return_from_procedure,  ENDS | SETS_ALL | BAILS},
    {OP_PUSHR, move_registers,         0,                true,  knows_saved_registers},
    {OP_POPR,  move_registers,         CLOBBERS,         false, knows_saved_registers},
    {0},
};
/* clang-format on */
