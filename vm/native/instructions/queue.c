/* Absolute queues. An entry starts with the address of the next and that of the one before. */
#include "vm/native/conditions.h"
#include "vm/native/operands.h"

enum {
    FORWARD = 0,
    BACKWARD = 4,
    LINK_SIZE = 4,
};

static Place check_links(Jit *jit, Place entry, int offset, unsigned size, bool is_write)
{
    emit_move(jit, EAX, entry);
    return check_address(jit, place_memory(HOST_AX, offset, 1), size, is_write);
}

/* Uses RCX and RDX. */
static void store_link(Jit *jit, Place entry, int offset, Place value)
{
    emit_move(jit, EDX, entry);
    emit_address(jit, EDX, place_memory(HOST_DX, offset, 1));
    emit_move(jit, place_in_guest(jit, HOST_DX, 0, LINK_SIZE), value);
}

static void insert_entry(Jit *jit)
{
    Place entry = operand_held(jit, 0), before = operand_held(jit, 1), after = temporary(2, 4);
    emit_move(jit, after, check_links(jit, before, FORWARD, LINK_SIZE, true));
    check_links(jit, entry, FORWARD, 2 * LINK_SIZE, true);
    check_links(jit, after, BACKWARD, LINK_SIZE, true);
    store_link(jit, entry, FORWARD, after);
    store_link(jit, entry, BACKWARD, before);
    store_link(jit, after, BACKWARD, entry);
    store_link(jit, before, FORWARD, entry);
    conditions_of_comparison(jit, after, before);
}

/* V tells that the queue was empty, and is no overflow. */
static void remove_entry(Jit *jit)
{
    Place entry = operand_held(jit, 0), after = temporary(2, 4), before = temporary(3, 4);
    Place links = check_links(jit, entry, FORWARD, 2 * LINK_SIZE, false);
    emit_move(jit, after, place_part(links, FORWARD, LINK_SIZE));
    emit_move(jit, before, place_part(links, BACKWARD, LINK_SIZE));
    check_links(jit, before, FORWARD, LINK_SIZE, true);
    check_links(jit, after, BACKWARD, LINK_SIZE, true);
    Place destination = operand_at(jit, 1);

    Label was_empty = label_new(jit);
    emit_operation(jit, ZYDIS_MNEMONIC_CMP, before, entry);
    jump_if(jit, IF_EQUAL, was_empty);
    store_link(jit, before, FORWARD, after);
    store_link(jit, after, BACKWARD, before);
    label_bind(jit, was_empty);
    emit_move(jit, destination, entry);
    conditions_of_comparison(jit, after, before);
    conditions_set_overflow(jit, IF_EQUAL);
    jit->may_trap = false;
}

const Rule queue_rules[] = {
    {OP_INSQUE, insert_entry, SETS_ALL | BAILS},
    {OP_REMQUE, remove_entry, SETS_ALL | BAILS},
    {0},
};
