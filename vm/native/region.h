/* A region: the instructions that can be reached from a hot one, as a graph.
 *
 * It follows branches and calls to wherever threaded code has been, and stops at code that is
 * already native. Nodes are compiled in the order of their addresses. An entry is a node that can
 * be reached from outside the region. A run may pause on its way to an entry, or to the head of a
 * loop's copy. Every edge that goes backwards ends at one of those, and no path is longer than
 * BLOCK_MOST_INSTRUCTIONS between them.
 *
 * A short subroutine is compiled again into each of its calls. Its nodes then follow the call's,
 * and can be entered only from within the region. */
#pragma once

#include "vm/native/rule.h"

enum {
    REGION_MOST_INSTRUCTIONS = 1024,
    REGION_MOST_NODES = REGION_MOST_INSTRUCTIONS * 3 / 2, /* with the copies of loops */
    REGION_MOST_EDGES = 4 * REGION_MOST_NODES,
    REGION_BUCKETS = 2 * REGION_MOST_INSTRUCTIONS,
};

typedef struct Node Node;

typedef struct {
    uint32_t pc;
    Node *node; /* NULL if the edge leaves the region */
} Edge;

struct Node {
    /* No specifier is stepped: each counts from its register as it is before the instruction. */
    Instruction instruction;
    int16_t steps[VM_PC]; /* what is added to each register once nothing can fault */
    uint16_t stepped;     /* those registers, as a mask */
    const Rule *rule;
    const Op *ops;      /* for a call out */
    const Node *caller; /* the call that it is compiled into, if any */

    /* The target or the cases come first, and the next instruction last. */
    Edge *edges;
    unsigned edge_count;
    uint32_t frame_status; /* a guess at the mask longword of the frame that the node runs in */

    /* The analysis sets the rest. */
    unsigned number;       /* in order of address */
    unsigned predecessors; /* that come before it */
    unsigned distance;     /* the most instructions since a run could pause */
    bool is_entry, is_loop_head;
    bool is_in_loop;   /* one that has been copied: see loops.h */
    Node *first_round; /* for the head of the copy, that of the original */
    bool may_bail;
    uint8_t claimed;           /* the operands with fixed addresses that need no check, as a mask */
    uint8_t live_in, live_out; /* the condition codes that anything may look at, a fault too */
};

typedef struct Region {
    Vm *vm;
    RuleIndex rules;
    bool needs_first_entry; /* even if the hot instruction is soon reached from another */
    unsigned most, count, edge_count;
    uint16_t buckets[REGION_BUCKETS]; /* one more than the index of a node, by its PC */
    Node *in_order[REGION_MOST_NODES];
    Edge edges[REGION_MOST_EDGES];
    Node nodes[REGION_MOST_NODES]; /* the first is the hot instruction */
} Region;

/* Finds up to `most` instructions from the PC on; none if that one cannot be compiled. This may
 * empty the code cache, and the region is then useless. */
void region_discover(Region *region, unsigned most);

static inline bool node_has(const Node *node, unsigned traits)
{
    return node->rule->traits & traits;
}

static inline bool node_is_entered_from_outside(const Node *node)
{
    return node->is_entry && !node->caller;
}

static inline bool node_may_pause(const Node *node)
{
    return node->is_entry || node->first_round;
}

static inline const Edge *node_next_edge(const Node *node)
{
    return &node->edges[node->edge_count - 1];
}
