/* Derives the condition codes from what the last instruction to set them has left. */
#include "vm/native/conditions.h"

#include <assert.h>

#define LEFT CORE(native.left)
#define RIGHT CORE(native.right)
#define OVERFLOW CORE(native.overflow)
#define CARRY CORE(native.carry)

enum {
    V = VM_PSL_V,
    C = VM_PSL_C,
};

_Static_assert(offsetof(VmNativeState, overflow) == offsetof(VmNativeState, right) + 4 &&
                   offsetof(VmNativeState, carry) == offsetof(VmNativeState, left) + 4,
               "a quadword with a longword's value clears the code after it");

Conditions conditions_stored(void)
{
    return (Conditions){LEFT, RIGHT, ZYDIS_MNEMONIC_CMP, NUMBER(0), CODES_ALL};
}

/* Makes the host's flags those of the operation. A sum is undone and done again. */
static void repeat_operation(Jit *jit)
{
    Conditions *conditions = &jit->state.conditions;
    if (conditions->is_in_flags)
        return;
    if (conditions->operation == ZYDIS_MNEMONIC_CMP) {
        emit_operation(jit, ZYDIS_MNEMONIC_CMP, conditions->left, conditions->right);
    } else {
        Place result = place_sized(RCX, conditions->left.size);
        bool is_add = conditions->operation == ZYDIS_MNEMONIC_ADD;
        emit_zero_extend(jit, ECX, conditions->left);
        EMIT_AS(is_add ? ZYDIS_MNEMONIC_SUB : ZYDIS_MNEMONIC_ADD, result, conditions->addend);
        EMIT_AS(conditions->operation, result, conditions->addend);
    }
    conditions->is_in_flags = true;
}

static void store_extended(Jit *jit, Place cell, Place value)
{
    if (place_is(cell, value))
        return;
    if (value.kind != PLACE_CONSTANT && value.size < cell.size) {
        emit_sign_extend(jit, ECX, value);
        value = ECX;
    }
    emit_move(jit, cell, value);
}

/* The same store clears the code that follows the cell, if that is known to be clear. */
static void store_side(Jit *jit, Place cell, Place value, unsigned code)
{
    Conditions *conditions = &jit->state.conditions;
    if (!(conditions->clear & ~conditions->stored & code) || place_is(cell, value) ||
        (value.kind == PLACE_CONSTANT && value.value < 0)) {
        store_extended(jit, cell, value);
        return;
    }
    if (value.kind != PLACE_CONSTANT &&
        (value.kind != PLACE_REGISTER || value.size < 4 || home_owner(jit, value) == VM_PC)) {
        emit_sign_extend(jit, ECX, value);
        value = ECX;
    }
    emit_move(jit, place_sized(cell, 8), place_sized(value, 8));
    conditions->stored |= code;
}

static void store_order(Jit *jit)
{
    Conditions *conditions = &jit->state.conditions;
    store_side(jit, LEFT, conditions->left, C);
    store_side(jit, RIGHT, conditions->right, V);
    conditions->stored |= CODES_ORDER;
}

static void store_flag(Jit *jit, unsigned code, Place cell, HostCondition condition)
{
    Conditions *conditions = &jit->state.conditions;
    if (conditions->clear & code) {
        emit_move(jit, cell, NUMBER(0));
    } else {
        assert(conditions->derived & code);
        repeat_operation(jit);
        EMIT_AS(x86_set_if(condition), cell);
    }
    conditions->stored |= code;
}

void conditions_store(Jit *jit, unsigned codes)
{
    const Conditions *conditions = &jit->state.conditions;
    if (codes & ~conditions->stored & CODES_ORDER)
        store_order(jit);
    if (codes & ~conditions->stored & V)
        store_flag(jit, V, OVERFLOW, IF_OVERFLOW);
    if (codes & ~conditions->stored & C)
        store_flag(jit, C, CARRY, IF_BELOW);
}

static bool have_same_source(const Conditions *a, const Conditions *b)
{
    return place_is(a->left, b->left) && a->left.size == b->left.size &&
           place_is(a->right, b->right) && a->operation == b->operation &&
           place_is(a->addend, b->addend) && a->derived == b->derived;
}

bool conditions_conform(Jit *jit, const Conditions *wanted, unsigned codes)
{
    const Conditions *conditions = &jit->state.conditions, stored = conditions_stored();
    if (codes && (wanted->clear & ~conditions->clear ||
                  !(have_same_source(wanted, conditions) || have_same_source(wanted, &stored))))
        return false;
    conditions_store(jit, wanted->stored & codes);
    return true;
}

/* Whether the place holds the same after an instruction that sets no condition code. */
static bool outlasts(const Jit *jit, Place place)
{
    const Node *node = jit->node;
    if (place.kind == PLACE_CONSTANT || place_is(place, LEFT) || place_is(place, RIGHT))
        return true;
    unsigned changed = node->stepped, owner = home_owner(jit, place);
    bool is_idle = !changed;
    for (unsigned i = 0; i < node->instruction.count; i++) {
        const Specifier *specifier = &node->instruction.specifiers[i];
        if (specifier->access == ACCESS_READ || specifier->access == ACCESS_ADDRESS)
            continue;
        is_idle = false;
        if (specifier->kind == SPECIFIER_REGISTER)
            changed |= specifier_registers(specifier);
    }
    return !node_has(node, CLOBBERS) && (is_idle || (owner != VM_PC && !(changed >> owner & 1)));
}

static void free_scratch(Jit *jit, Place cell, Place *operand, bool is_needed)
{
    if (!place_is_scratch(*operand))
        return;
    if (is_needed)
        store_extended(jit, cell, *operand);
    *operand = place_sized(cell, operand->size);
}

void conditions_prepare(Jit *jit)
{
    const Node *node = jit->node;
    Conditions *conditions = &jit->state.conditions;
    unsigned set = node->rule->traits & CODES_ALL;
    bool is_bare_branch =
        !set && !node->instruction.count && !node->ops && node_has(node, BRANCHES);
    if (!is_bare_branch) {
        bool is_needed = node->live_in & ~conditions->stored & ~conditions->clear;
        free_scratch(jit, LEFT, &conditions->left, is_needed);
        free_scratch(jit, RIGHT, &conditions->right, is_needed);
    }
    bool lasts =
        is_bare_branch || (!set && outlasts(jit, conditions->left) &&
                           outlasts(jit, conditions->right) && outlasts(jit, conditions->addend));
    if (!lasts)
        conditions_store(jit, (node->live_out & ~set & ~conditions->clear) |
                                  (node->rule->traits >> READS_SHIFT & CODES_ALL));
    jit->before = jit->state;
    if (!lasts) {
        *conditions = conditions_stored();
        conditions->clear = jit->before.conditions.clear;
        conditions->stored &= ~conditions->clear | jit->before.conditions.stored;
    }
}

/* A place in guest memory, as it is found once its register has been stepped. */
static Place after_steps(const Jit *jit, Place place)
{
    HostRegister base = vm_is_shared(jit->vm) ? place.base : place.index;
    unsigned owner = base == HOST_NONE ? VM_PC : home_owner(jit, place_register(base, 4));
    if (place.kind == PLACE_MEMORY && owner != VM_PC && !jit->has_stepped)
        place.value -= jit->node->steps[owner];
    return place;
}

static void set(Jit *jit, Place left, Place right, unsigned clear)
{
    Conditions *conditions = &jit->state.conditions;
    unsigned kept = ~jit->node->rule->traits & C;
    assert(!place_uses(left, HOST_CX) && !place_uses(right, HOST_CX));
    *conditions =
        (Conditions){after_steps(jit, left),    place_sized(after_steps(jit, right), left.size),
                     ZYDIS_MNEMONIC_CMP,        NUMBER(0),
                     conditions->stored & kept, (conditions->clear & kept) | (clear & ~kept),
                     (V | C) & ~clear & ~kept};
    jit->has_committed = true;
}

void conditions_of_value(Jit *jit, Place value)
{
    set(jit, value, NUMBER(0), V | C);
}

/* A branch is quickest on a register, and anything else on a place that need not be saved. */
void conditions_of_copy(Jit *jit, Place destination, Place source)
{
    const Node *next = node_next_edge(jit->node)->node;
    bool is_tested = next && node_has(next, READS_NZ);
    bool prefers_source =
        source.kind == PLACE_CONSTANT ||
        (destination.kind != PLACE_REGISTER && source.kind == PLACE_REGISTER &&
         (is_tested || !place_is_scratch(source) || place_is_scratch(destination)));
    conditions_of_value(jit, prefers_source ? source : destination);
}

void conditions_of_logic(Jit *jit, Place value)
{
    conditions_of_value(jit, value);
    jit->state.conditions.is_in_flags = true;
}

void conditions_of_comparison(Jit *jit, Place left, Place right)
{
    set(jit, left, right, V);
}

void conditions_of_order(Jit *jit, Place left, Place right)
{
    set(jit, left, right, V | C);
}

void conditions_of_sum(Jit *jit, ZydisMnemonic operation, Place result, Place addend)
{
    Conditions *conditions = &jit->state.conditions;
    unsigned owner = home_owner(jit, addend);
    bool is_repeatable =
        (operation == ZYDIS_MNEMONIC_ADD || operation == ZYDIS_MNEMONIC_SUB) &&
        (addend.kind == PLACE_CONSTANT || (owner != VM_PC && owner != home_owner(jit, result)));
    set(jit, result, NUMBER(0), 0);
    conditions->operation = operation;
    conditions->addend = is_repeatable ? addend : NUMBER(0);
    conditions->is_in_flags = true;
    jit->may_trap = jit->has_enables;
    if (jit->may_trap)
        conditions_store(jit, V);
    if (!is_repeatable)
        conditions_store(jit, jit->may_trap ? C : jit->node->live_out & (V | C));
}

void conditions_of_quadword(Jit *jit)
{
    if (jit->node->live_out & CODES_ORDER || jit->has_enables) {
        EMIT(XOR, ECX, ECX);
        EMIT(TEST, EDX, EDX);
        EMIT(SETNZ, place_sized(RCX, 1));
        EMIT(SHR, RDX, NUMBER(32));
        EMIT(OR, EDX, ECX);
    }
    conditions_of_value(jit, EDX);
}

bool conditions_want_overflow(const Jit *jit)
{
    return jit->node->live_out & V || jit->has_enables;
}

void conditions_set_overflow(Jit *jit, HostCondition condition)
{
    Conditions *conditions = &jit->state.conditions;
    EMIT_AS(x86_set_if(condition), OVERFLOW);
    conditions->clear &= ~V;
    conditions->stored |= V;
    conditions->is_in_flags = false;
    jit->may_trap = jit->has_enables;
}

static HostCondition test_order(Jit *jit, unsigned codes)
{
    Conditions *conditions = &jit->state.conditions;
    if (conditions->operation == ZYDIS_MNEMONIC_CMP)
        repeat_operation(jit);
    else if (conditions->is_in_flags && codes != CODES_ORDER)
        return codes == VM_PSL_N ? IF_NEGATIVE : IF_EQUAL;
    else
        emit_operation(jit, ZYDIS_MNEMONIC_CMP, conditions->left, conditions->right);
    return codes == VM_PSL_N ? IF_LESS : codes == VM_PSL_Z ? IF_EQUAL : IF_NOT_GREATER;
}

HostCondition conditions_test(Jit *jit, unsigned codes)
{
    Conditions *conditions = &jit->state.conditions;
    unsigned flag = codes & (V | C);
    if (!flag)
        return test_order(jit, codes);
    if (conditions->derived & flag && (conditions->is_in_flags || !(conditions->stored & flag))) {
        repeat_operation(jit);
        return flag == V ? IF_OVERFLOW : codes == C ? IF_BELOW : IF_NOT_ABOVE;
    }
    conditions_store(jit, flag);
    if (codes == flag) {
        EMIT(CMP, flag == V ? OVERFLOW : CARRY, NUMBER(0));
    } else {
        EMIT_AS(x86_set_if(test_order(jit, VM_PSL_Z)), place_sized(RCX, 1));
        EMIT(OR, place_sized(RCX, 1), CARRY);
    }
    return IF_NOT_EQUAL;
}
