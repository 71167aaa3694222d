/* Weighs each use of a register by the heat of the block that it follows. */
#include "vm/native/homes.h"

#include <string.h>

#include "vm/fast/cache.h"

enum {
    FIRST_CHOSEN = 6,
    REACH_OF_HEAT = 16, /* instructions */
};

/* A register that is changed or stepped costs most in memory. */
static void count_uses(const Node *node, int64_t weight, int64_t uses[VM_PC])
{
    for (unsigned i = 0; i < node->instruction.count; i++) {
        const Specifier *specifier = &node->instruction.specifiers[i];
        bool is_set = specifier->kind == SPECIFIER_REGISTER && specifier->access != ACCESS_READ;
        unsigned used = specifier_registers(specifier), changed = is_set ? used : node->stepped;
        for (unsigned number = FIRST_CHOSEN; number < VM_SP; number++)
            if (used >> number & 1)
                uses[number] += changed >> number & 1 ? 3 * weight : weight;
    }
}

static void count_uses_from(const Region *region, const Node *node, int64_t uses[VM_PC])
{
    const Op *first = cache_find(region->vm, node->instruction.pc);
    int heat = first ? cache_block_of(first)->heat : 0;
    count_uses(node, 1, uses);
    for (unsigned count = 0; heat > 0 && node && count < REACH_OF_HEAT; count++) {
        count_uses(node, heat, uses);
        const Node *next = node->edge_count ? node_next_edge(node)->node : NULL;
        if (node->edge_count > 1)
            heat /= 2;
        node = next;
    }
}

static void settle(Homes *homes, unsigned number, HostRegister host)
{
    homes->hosts[number] = host;
    homes->owners[host] = number;
}

Homes homes_choose(const Region *region)
{
    /* R0 to R5 get those that a C function may change, and no more of them. */
    static const uint8_t hosts[] = {HOST_SI,  HOST_DI,  HOST_R8,  HOST_R9, HOST_R10,
                                    HOST_R11, HOST_R12, HOST_R13, HOST_R14};
    int64_t uses[VM_PC] = {0};
    for (const Node *node = region->nodes; node < region->nodes + region->count; node++)
        count_uses_from(region, node, uses);

    Homes homes;
    memset(homes.hosts, HOST_NONE, sizeof homes.hosts);
    memset(homes.owners, VM_PC, sizeof homes.owners);
    settle(&homes, VM_SP, HOST_R15);
    for (unsigned i = 0; i < COUNT_OF(hosts); i++) {
        unsigned best = i < FIRST_CHOSEN ? i : FIRST_CHOSEN;
        for (unsigned number = best; i >= FIRST_CHOSEN && number < VM_SP; number++)
            best = uses[number] > uses[best] ? number : best;
        uses[best] = -1;
        settle(&homes, best, hosts[i]);
    }
    return homes;
}
