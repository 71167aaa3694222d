/* Balanced (AVL) binary trees, whose nodes the program allocates and compares.
 *
 * A cell is a longword that points to a subtree: the tree's head, or a link in a node. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"

enum {
    NODE_LEFT = 0,
    NODE_RIGHT = 4,
    NODE_BALANCE = 8, /* a word: the height on the right less that on the left */
    NODE_HEADER_SIZE = 10,

    LEFT = -1,
    RIGHT = 1,

    FLAG_DUPLICATES = 1,
    DEEPEST = 64, /* no balanced tree in 32-bit memory comes near it */
};

/* The way down from the head. */
typedef struct {
    Address cells[DEEPEST + 1];
    int sides[DEEPEST];
    size_t depth;
} Path;

static Address link_of(Address node, int side)
{
    return node + (side == LEFT ? NODE_LEFT : NODE_RIGHT);
}

static int balance_of(Call *call, Address node)
{
    return (int16_t)guest_word(call, node + NODE_BALANCE);
}

static void set_balance(Call *call, Address node, int balance)
{
    guest_set_word(call, node + NODE_BALANCE, (uint16_t)balance);
}

static void require_room(Call *call, size_t depth)
{
    if (depth < DEEPEST)
        return;
    runtime_note(call->runtime, "%s: the tree is damaged: it is more than %d levels deep",
                 call->routine->name, DEEPEST);
    call_return(call, LIB$_INVARG);
}

/* Returns the node that has the key, or else 0 with the path leading to an empty cell. The key is
 * the second argument of both routines. */
static Address descend(Call *call, Path *path, Address compare, uint32_t data, bool passes_equal)
{
    path->cells[0] = call_argument(call, 1);
    for (path->depth = 0;; path->depth++) {
        Address node = guest_long(call, path->cells[path->depth]);
        if (!node)
            return 0;
        require_room(call, path->depth);
        int32_t order =
            (int32_t)call_guest(call, compare, LONGWORDS(call_argument(call, 2), node, data));
        if (order == 0 && !passes_equal)
            return node;
        path->sides[path->depth] = order < 0 ? LEFT : RIGHT;
        path->cells[path->depth + 1] = link_of(node, path->sides[path->depth]);
    }
}

/* Rotates the subtree so that its child on `side` becomes the root, and returns that child. */
static Address rotate(Call *call, Address cell, int side)
{
    Address parent = guest_long(call, cell), child = guest_long(call, link_of(parent, side));
    guest_set_long(call, link_of(parent, side), guest_long(call, link_of(child, -side)));
    guest_set_long(call, link_of(child, -side), parent);
    guest_set_long(call, cell, child);
    return child;
}

/* For a subtree that is two levels higher on this side. */
static void rebalance(Call *call, Address cell, int side)
{
    Address parent = guest_long(call, cell), child = guest_long(call, link_of(parent, side));
    int inner_balance = 0;
    if (balance_of(call, child) != side)
        inner_balance = balance_of(call, rotate(call, link_of(parent, side), -side));
    set_balance(call, parent, inner_balance == side ? -side : 0);
    set_balance(call, child, inner_balance == -side ? side : 0);
    set_balance(call, rotate(call, cell, side), 0);
}

static void attach(Call *call, const Path *path, Address node)
{
    memset(guest_writable(call, node, NODE_HEADER_SIZE), 0, NODE_HEADER_SIZE);
    guest_set_long(call, path->cells[path->depth], node);
    for (size_t level = path->depth; level--;) {
        Address ancestor = guest_long(call, path->cells[level]);
        int side = path->sides[level], balance = balance_of(call, ancestor);
        if (balance == side)
            rebalance(call, path->cells[level], side);
        else
            set_balance(call, ancestor, balance + side);
        if (balance)
            break;
    }
}

static VmsStatus lib_insert_tree(Call *call)
{
    uint32_t data = call_argument(call, 7);
    Address result = call_argument(call, 6);
    Path path;
    Address existing =
        descend(call, &path, call_argument(call, 4), data, rtl_number(call, 3) & FLAG_DUPLICATES);
    if (existing) {
        guest_set_long(call, result, existing);
        return LIB$_KEYALRINS;
    }
    VmsStatus status =
        call_guest(call, call_argument(call, 5), LONGWORDS(call_argument(call, 2), result, data));
    if (!vms_succeeded(status))
        return status;
    attach(call, &path, guest_long(call, result));
    return LIB$_NORMAL;
}

static VmsStatus lib_lookup_tree(Call *call)
{
    Path path;
    Address node = descend(call, &path, call_argument(call, 3), 0, false);
    if (!node)
        return LIB$_KEYNOTFOU;
    guest_set_long(call, call_argument(call, 4), node);
    return LIB$_NORMAL;
}

static VmsStatus lib_traverse_tree(Call *call)
{
    Address waiting[DEEPEST], next = guest_long(call, call_argument(call, 1));
    for (size_t depth = 0; next || depth;) {
        for (; next; next = guest_long(call, link_of(next, LEFT))) {
            require_room(call, depth);
            waiting[depth++] = next;
        }
        Address node = waiting[--depth];
        next = guest_long(call, link_of(node, RIGHT)); /* now, as the action may free the node */
        VmsStatus status =
            call_guest(call, call_argument(call, 2), LONGWORDS(node, call_argument(call, 3)));
        if (!vms_succeeded(status))
            return status;
    }
    return LIB$_NORMAL;
}

static const Routine routines[] = {
    {"LIB$INSERT_TREE", lib_insert_tree,
     "head:>long key flags:long compare:routine allocate:routine node:>long [data]"},
    {"LIB$LOOKUP_TREE", lib_lookup_tree, "head:long key compare:routine node:>long"},
    {"LIB$TRAVERSE_TREE", lib_traverse_tree, "head:long action:routine [data]"},
};

const RoutineFamily family_trees = ROUTINE_FAMILY("Balanced trees", routines);
