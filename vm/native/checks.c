/* Compares addresses with the limits of their pages, and remembers what has passed. */
#include "vm/native/checks.h"

#include <assert.h>

#include "vm/marks.h"
#include "vm/native/conditions.h"
#include "vm/native/subroutine.h"
#include "vm/windows.h"

enum {
    /* An address so near its register cannot have wrapped round, since neither the first page nor
     * the last is mapped. That leaves room for the steps of one instruction. */
    NEAR = VM_PAGE_SIZE / 2,
    WIDEST_MERGE = WINDOW_WIDE_ACCESS,
    LOOK_AHEAD = 12, /* instructions */
};

static const uint64_t guards = MARKS_GUARDED * (UINT64_MAX / UINT8_MAX);

Label bail_label(Jit *jit)
{
    assert((jit->node->may_bail || node_has(jit->node, YIELDS)) && !jit->has_committed);
    if (jit->bail)
        return jit->bail;
    Aside exit = aside_begin(jit, SECTION_EXITS);
    jit->state = jit->before;
    jit->state.conditions.is_in_flags = false;
    conditions_store(jit, CODES_ALL);
    emit_address(jit, FUEL, place_memory(HOST_BP, -jit->state.debt, 4));
    EMIT(MOV, EAX, NUMBER(jit->node->instruction.pc));
    jump_to(jit, x86_label_for(&jit->assembly, jit->depot->linkage.bail));
    aside_end(jit, &exit);
    return jit->bail = exit.label;
}

void bail_if(Jit *jit, HostCondition condition)
{
    jump_if(jit, condition, bail_label(jit));
}

static void require_writable_page(Jit *jit, Label refusal)
{
    EMIT(SHR, EDX, NUMBER(VM_PAGE_BITS));
    EMIT(MOVZX, EDX, vm_element(offsetof(VmSpace, pages), HOST_DX, 1, 1));
    EMIT(NOT, EDX);
    EMIT(TEST, EDX, NUMBER(VM_READ_WRITE));
    jump_if(jit, IF_NOT_EQUAL, refusal);
}

/* For variables among the code. EAX is the address of the last byte, and ECX the count of those
 * before it. Sets the host's Z flag if they may be written, and keeps RAX and RDX. */
static void write_marks_test(Jit *jit, const void *unused __attribute__((unused)))
{
    Label done = label_new(jit), first_bytes = label_new(jit);
    EMIT(PUSH, RDX);
    EMIT(MOV, EDX, EAX);
    require_writable_page(jit, done);
    EMIT(MOV, EDX, EAX);
    EMIT(SUB, EDX, ECX);
    require_writable_page(jit, done);

    EMIT(MOV, RDX, place_constant((intptr_t)marks_at(jit->vm, 0), 8));
    EMIT(ADD, RDX, RAX);
    EMIT(SUB, RDX, RCX);
    EMIT(SUB, ECX, NUMBER(sizeof guards));
    jump_if(jit, IF_LESS, first_bytes);
    EMIT(PUSH, RAX);
    EMIT(MOV, RAX, place_constant(guards, 8));
    Label next_quadword = label_here(jit), guarded = label_new(jit);
    EMIT(TEST, place_indexed(HOST_DX, HOST_CX, 1, 1, 8), RAX);
    jump_if(jit, IF_NOT_EQUAL, guarded);
    EMIT(SUB, ECX, NUMBER(sizeof guards));
    jump_if(jit, IF_NOT_LESS, next_quadword);
    EMIT(POP, RAX);

    label_bind(jit, first_bytes); /* the ECX + 9 bytes that are left, from one to eight */
    EMIT(NOT, ECX);
    EMIT(SHL, ECX, NUMBER(3));
    EMIT(SHLX, RDX, place_memory(HOST_DX, 0, 8), RCX);
    EMIT(AND, RDX, quadword_constant(jit, guards));
    label_bind(jit, done);
    EMIT(POP, RDX);
    EMIT_ALONE(RET);

    label_bind(jit, guarded);
    EMIT(POP, RAX);
    jump_to(jit, done);
}

/* Leaves EAX at the last byte and ECX at the first one's page, and the host's flags below if the
 * access is allowed. One that wraps round starts in the last page, whose limits are zero. */
static void compare_with_limit(Jit *jit, Place address, int last, bool is_write)
{
    size_t limits = is_write ? offsetof(VmSpace, write_limits) : offsetof(VmSpace, read_limits);
    emit_address(jit, EAX, place_part(address, last, 1));
    emit_address(jit, ECX, place_memory(HOST_AX, -last, 1));
    EMIT(SHR, ECX, NUMBER(VM_PAGE_BITS));
    EMIT(CMP, EAX, vm_element(limits, HOST_CX, sizeof(uint32_t), sizeof(uint32_t)));
}

/* Code in a writable page is likely to have variables beside it, so its small stores look at their
 * marks in line. */
static void require_no_guards(Jit *jit, unsigned size, Label passed)
{
    int last = (int)size - 1;
    if (size <= 4 && size != 3 &&
        vm_protection(jit->vm, jit->node->instruction.pc) == VM_READ_WRITE) {
        Label otherwise = label_new(jit);
        EMIT(MOVZX, ECX, vm_element(offsetof(VmSpace, pages), HOST_CX, 1, 1));
        EMIT(NOT, ECX);
        EMIT(TEST, ECX, NUMBER(VM_READ_WRITE));
        bail_if(jit, IF_NOT_EQUAL);
        if (last) {
            EMIT(TEST, EAX, NUMBER(VM_PAGE_SIZE - 4));
            jump_if(jit, IF_EQUAL, otherwise);
        }
        EMIT(MOV, RCX, place_constant((intptr_t)marks_at(jit->vm, 0), 8));
        EMIT(TEST, place_indexed(HOST_CX, HOST_AX, 1, -last, size), place_constant(guards, size));
        jump_if(jit, IF_EQUAL, passed);
        label_bind(jit, otherwise);
    }
    EMIT(MOV, ECX, NUMBER(last));
    subroutine_call(jit, write_marks_test, NULL);
    bail_if(jit, IF_NOT_EQUAL);
}

Place check_address(Jit *jit, Place address, unsigned size, bool is_write)
{
    int last = (int)size - 1;
    compare_with_limit(jit, address, last, is_write);
    if (is_write) {
        Aside guarded = aside_if(jit, IF_NOT_BELOW);
        require_no_guards(jit, size, guarded.resume);
        aside_rejoin(jit, &guarded);
    } else {
        bail_if(jit, IF_NOT_BELOW);
    }
    return place_in_guest(jit, HOST_AX, -last, size);
}

/* For an address that has missed its window. Leaves EAX at the last byte. */
static void check_elsewhere(Jit *jit, Place address, unsigned size, bool is_write)
{
    Label passed = label_new(jit);
    compare_with_limit(jit, address, (int)size - 1, is_write);
    if (is_write) {
        jump_if(jit, IF_BELOW, passed);
        require_no_guards(jit, size, passed);
    } else {
        bail_if(jit, IF_NOT_BELOW);
    }
    label_bind(jit, passed);
}

/* A stack that the program has placed among its data has little room. */
static const VmStackWindow *likely_stack(Jit *jit, uint32_t guess, unsigned size)
{
    enum {
        CONTROL_REGION = 1 << 30
    };
    uint32_t sp = jit->vm->registers[VM_SP], reach = sp >= CONTROL_REGION ? 1 << 24 : NEAR;
    bool is_near_sp = guess - sp + reach < 2 * reach;
    return is_near_sp && size <= WINDOW_WIDE_ACCESS ? window_of_stack(jit->vm) : NULL;
}

/* Keeps the base register, even if that is RAX. */
static void check_on_stack(Jit *jit, const VmStackWindow *window, Place memory, bool is_write)
{
    int last = (int)memory.value + memory.size - 1;
    emit_address(jit, ECX, place_memory(memory.base, (int64_t)last - window->end, 1));
    EMIT(CMP, ECX, CORE(native.stack_window.floor));
    Aside elsewhere = aside_if(jit, IF_NOT_ABOVE);
    check_elsewhere(jit, memory, memory.size, is_write);
    if (memory.base == HOST_AX)
        EMIT(SUB, EAX, NUMBER(last));
    aside_rejoin(jit, &elsewhere);
}

/* The cell that limits offsets of this width in the guess's window. NULL if the guess would fail.
 */
static const uint32_t *likely_offsets(const VmWindow *window, uint32_t guess, unsigned size)
{
    if (!window || size > WINDOW_WIDE_ACCESS || window->start >= FARTHEST_DISPLACEMENT)
        return NULL;
    if (size <= WINDOW_NARROW_ACCESS)
        return &window->offsets;
    return guess - window->start < window->wide_offsets ? &window->wide_offsets : NULL;
}

Place check_address_near(Jit *jit, Place address, unsigned size, bool is_write, uint32_t guess)
{
    const VmStackWindow *stack = likely_stack(jit, guess, size);
    if (stack) {
        emit_address(jit, EAX, address);
        check_on_stack(jit, stack, place_memory(HOST_AX, 0, size), is_write);
        return place_in_guest(jit, HOST_AX, 0, size);
    }
    const VmWindow *window = window_around(jit->vm, guess, is_write);
    const uint32_t *offsets = likely_offsets(window, guess, size);
    if (!offsets)
        return check_address(jit, address, size, is_write);
    int start = (int)window->start;
    emit_address(jit, EAX, place_part(address, -start, 1));
    EMIT(CMP, EAX, vm_place((uint8_t *)offsets - (uint8_t *)jit->vm, sizeof *offsets));
    Aside elsewhere = aside_if(jit, IF_NOT_BELOW);
    check_elsewhere(jit, place_memory(HOST_AX, start, 1), size, is_write);
    EMIT(SUB, RAX, NUMBER(start + size - 1));
    aside_rejoin(jit, &elsewhere);
    return place_in_guest(jit, HOST_AX, start, size);
}

static bool covers(Span outer, Span inner)
{
    return outer.start <= inner.start && inner.end <= outer.end;
}

static Span hull(Span a, Span b)
{
    return (Span){a.start < b.start ? a.start : b.start, a.end > b.end ? a.end : b.end};
}

static bool is_near(int64_t start, unsigned size)
{
    return start >= -NEAR && start + size <= NEAR;
}

/* Takes in the node's like accesses from the register, which has moved on by `moved`. False if the
 * node gives the register another value. */
static bool widen_for(const Node *node, unsigned base, int moved, bool is_write, Span *span)
{
    bool keeps_base = node->edge_count && !node_has(node, CLOBBERS | CALLS | HAS_CASES);
    for (unsigned i = 0; i < node->instruction.count; i++) {
        const Specifier *specifier = &node->instruction.specifiers[i];
        OperandAccess access = specifier->is_deferred ? ACCESS_READ : specifier->access;
        unsigned size = specifier->is_deferred ? sizeof(uint32_t) : specifier->size;
        int64_t start = (int64_t)(int32_t)specifier->value + moved;
        if (specifier->kind == SPECIFIER_REGISTER && access != ACCESS_READ)
            keeps_base &= !(specifier_registers(specifier) >> base & 1);
        if (specifier->kind != SPECIFIER_DISPLACED || specifier->base != base ||
            (specifier->is_indexed && !specifier->is_deferred) || !is_near(start, size) ||
            (is_write ? access != ACCESS_WRITE && access != ACCESS_MODIFY : access != ACCESS_READ))
            continue;
        Span wider = hull(*span, (Span){start, start + size});
        if (wider.end - wider.start <= WIDEST_MERGE)
            *span = wider;
    }
    return keeps_base;
}

static Span widen(const Node *node, unsigned base, bool is_write, Span span)
{
    for (int count = 0, moved = 0; count < LOOK_AHEAD; count++) {
        if (!widen_for(node, base, moved, is_write, &span))
            break;
        moved += node->steps[base];
        node = node_next_edge(node)->node;
        if (!node || node_may_pause(node))
            break;
    }
    return span;
}

static void remember(Span *known, Span checked)
{
    bool touches =
        known->start < known->end && known->start <= checked.end && checked.start <= known->end;
    *known = touches ? hull(*known, checked) : checked;
}

Place check_offset(Jit *jit, unsigned base, int32_t offset, unsigned size, bool is_write)
{
    State *state = &jit->state;
    Place value = home_of(jit, base);
    uint32_t guess = jit->vm->registers[base];
    if (value.kind != PLACE_REGISTER) {
        emit_move(jit, EAX, value);
        value = EAX;
    }
    if (!is_near(offset, size) || vm_protection(jit->vm, 0) != VM_UNMAPPED)
        return check_address_near(jit, place_memory(value.base, offset, 1), size, is_write,
                                  guess + offset);

    Place place = place_in_guest(jit, value.base, offset, size);
    Span span = {offset, offset + size};
    if (!covers(state->writable[base], span) &&
        (is_write || !covers(state->readable[base], span))) {
        span = jit->has_stepped ? span : widen(jit->node, base, is_write, span);
        Place memory = place_memory(value.base, span.start, span.end - span.start);
        const VmStackWindow *stack = likely_stack(jit, guess, memory.size);
        if (stack) {
            check_on_stack(jit, stack, memory, is_write);
        } else {
            Place checked = check_address_near(jit, memory, memory.size, is_write, guess);
            if (value.base == HOST_AX)
                place = place_part(checked, offset - span.start, size);
        }
        remember(is_write ? &state->writable[base] : &state->readable[base], span);
    }
    return place;
}

static Span shifted(Span span, int step)
{
    bool is_far = abs(span.start - step) > VM_PAGE_SIZE || abs(span.end - step) > VM_PAGE_SIZE;
    return is_far ? (Span){0} : (Span){span.start - step, span.end - step};
}

void checks_step_register(Jit *jit, unsigned number, int step)
{
    State *state = &jit->state;
    Span readable = state->readable[number], writable = state->writable[number];
    Place place = home_of(jit, number);
    if (place.kind == PLACE_REGISTER)
        emit_address(jit, place, place_memory(place.base, step, 1));
    else
        EMIT(ADD, place, NUMBER(step));
    state->readable[number] = shifted(readable, step);
    state->writable[number] = shifted(writable, step);
}

void checks_forget(State *state, unsigned mask)
{
    for (unsigned number = 0; number < VM_PC; number++)
        if (mask >> number & 1)
            state->readable[number] = state->writable[number] = (Span){0};
}

static Span overlap(Span a, Span b)
{
    Span both = {a.start > b.start ? a.start : b.start, a.end < b.end ? a.end : b.end};
    return both.start < both.end ? both : (Span){0};
}

void checks_merge(State *state, const State *other)
{
    for (unsigned number = 0; number < VM_PC; number++) {
        state->readable[number] = overlap(state->readable[number], other->readable[number]);
        state->writable[number] = overlap(state->writable[number], other->writable[number]);
    }
}

static bool covers_any(Span outer, Span inner)
{
    return inner.start == inner.end || covers(outer, inner);
}

bool checks_cover(const State *state, const State *other)
{
    for (unsigned number = 0; number < VM_PC; number++)
        if (!covers_any(state->writable[number], other->writable[number]) ||
            !covers_any(state->readable[number], other->readable[number]))
            return false;
    return true;
}
