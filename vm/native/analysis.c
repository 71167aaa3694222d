/* Every backward edge ends where a run may pause, so one pass in each direction is enough. */
#include "vm/native/analysis.h"

#include "vm/marks.h"
#include "vm/native/loops.h"

static uint64_t rank_of(const Node *node)
{
    uint64_t pc = node->instruction.pc;
    return node->caller ? (uint64_t)node->caller->instruction.pc << 32 | pc : pc << 32;
}

static int compare_addresses(const void *a, const void *b)
{
    uint64_t first = rank_of(*(Node *const *)a), second = rank_of(*(Node *const *)b);
    return (first > second) - (first < second);
}

static void put_in_order(Region *region)
{
    for (unsigned i = 0; i < region->count; i++)
        region->in_order[i] = &region->nodes[i];
    qsort(region->in_order, region->count, sizeof *region->in_order, compare_addresses);
    for (unsigned i = 0; i < region->count; i++)
        region->in_order[i]->number = i;
}

static void find_entries(const Node *node)
{
    for (const Edge *edge = node->edges; edge < node->edges + node->edge_count; edge++) {
        Node *target = edge->node;
        if (!target)
            continue;
        target->is_entry |= target->number <= node->number || node_has(node, CALLS);
        target->is_loop_head |= target->number <= node->number && !node_has(node, CALLS);
    }
}

static void measure_paths(Node *node)
{
    node->is_entry |= node->distance >= BLOCK_MOST_INSTRUCTIONS;
    unsigned after = node_may_pause(node) ? 1 : node->distance + 1;
    for (const Edge *edge = node->edges; edge < node->edges + node->edge_count; edge++) {
        Node *target = edge->node;
        if (!target || target->number <= node->number)
            continue;
        target->predecessors++;
        if (!node_may_pause(target) && target->distance < after)
            target->distance = after;
    }
}

/* A fixed address is checked now, once. A deferred operand's is that of its pointer. */
static bool claim(Vm *vm, const Specifier *specifier)
{
    if (specifier->kind != SPECIFIER_ABSOLUTE)
        return false;
    if (specifier->is_deferred)
        return vm_readable(vm, specifier->value, sizeof(uint32_t));
    if (specifier->is_indexed || specifier->access == ACCESS_ADDRESS ||
        specifier->access == ACCESS_FIELD)
        return false;
    return specifier->access == ACCESS_READ
               ? vm_readable(vm, specifier->value, specifier->size) != NULL
               : marks_claim_variable(vm, specifier->value, specifier->size);
}

static void find_checks(Vm *vm, Node *node)
{
    node->may_bail = node_has(node, BAILS);
    for (unsigned i = 0; i < node->instruction.count; i++) {
        const Specifier *specifier = &node->instruction.specifiers[i];
        bool is_claimed = claim(vm, specifier);
        bool is_accessed = specifier->access != ACCESS_ADDRESS;
        node->claimed |= is_claimed << i;
        if (specifier->is_deferred)
            node->may_bail |= is_accessed || !is_claimed;
        else if (specifier->kind == SPECIFIER_DISPLACED || specifier->kind == SPECIFIER_ABSOLUTE)
            node->may_bail |= is_accessed && !is_claimed;
    }
}

/* Where a run pauses, the PSL must be exact. */
static void find_live_codes(Node *node)
{
    node->live_out = node->edge_count ? 0 : CODES_ALL;
    for (const Edge *edge = node->edges; edge < node->edges + node->edge_count; edge++)
        node->live_out |=
            edge->node && !node_may_pause(edge->node) ? edge->node->live_in : CODES_ALL;
    if (node_has(node, CALLS))
        node->live_out = CODES_ALL;
    unsigned traits = node->rule->traits;
    node->live_in = node->may_bail
                        ? CODES_ALL
                        : (traits >> READS_SHIFT | (node->live_out & ~traits)) & CODES_ALL;
}

/* Whether the hot instruction lies on a circle, which then has an entry already. */
static bool is_reached_within(const Region *region)
{
    for (const Edge *edge = region->edges; edge < region->edges + region->edge_count; edge++)
        if (edge->node == region->nodes)
            return true;
    return false;
}

bool analysis_find_live_codes(Region *region)
{
    bool has_changed_loop = false;
    for (unsigned i = region->count; i-- > 0;) {
        Node *node = region->in_order[i];
        unsigned before = node->live_in;
        find_live_codes(node);
        has_changed_loop |= node->is_in_loop && node->live_in != before;
    }
    return has_changed_loop;
}

void analysis_run(Region *region)
{
    put_in_order(region);
    for (unsigned i = 0; i < region->count; i++)
        find_entries(region->in_order[i]);
    loops_copy(region);
    region->nodes[0].is_entry |= region->needs_first_entry || !is_reached_within(region);
    for (unsigned i = 0; i < region->count; i++) {
        measure_paths(region->in_order[i]);
        find_checks(region->vm, region->in_order[i]);
    }
    analysis_find_live_codes(region);
}
