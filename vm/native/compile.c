/* Compiles each node by its rule, in one pass. That also shows which nodes can really bail, and if
 * the loops then need fewer condition codes, the pass is made again.
 *
 * Every rule keeps to this order: find the operands and test for whatever is rare, bailing if need
 * be; change registers and memory; set the condition codes; branch. Registers are then stepped, if
 * the rule has not done so, and the edge to the next instruction is followed. */
#include "vm/native/compile.h"

#include <assert.h>

#include "vm/native/analysis.h"
#include "vm/native/conditions.h"
#include "vm/native/edges.h"
#include "vm/native/operands.h"
#include "vm/native/subroutine.h"

enum {
    LOOP_ALIGNMENT = 32
};

static void trap_on_overflow(Jit *jit)
{
    EMIT(CMP, CORE(native.overflow), NUMBER(0));
    Aside overflowed = aside_if(jit, IF_NOT_EQUAL);
    EMIT(TEST, CORE(vm.psl), NUMBER(VM_PSL_IV));
    jump_if(jit, IF_EQUAL, overflowed.resume);
    conditions_store(jit, CODES_ALL);
    EMIT(SUB, FUEL, NUMBER(jit->state.debt));
    EMIT(MOV, temporary(0, 4), NUMBER(jit->node->instruction.pc));
    EMIT(MOV, EAX, NUMBER(jit->node->instruction.next_pc));
    jump_to(jit, x86_label_for(&jit->assembly, jit->depot->linkage.trap));
    aside_end(jit, &overflowed);
    label_bind(jit, overflowed.resume);
}

static void compile_node(Jit *jit, Node *node)
{
    const Arrival *arrival = &jit->arrivals[node->number];
    assert(node->is_entry || arrival->is_reached);
    if (node->is_loop_head)
        x86_align(&jit->assembly, LOOP_ALIGNMENT);
    label_bind(jit, arrival->label);
    jit->state = node->is_entry ? edge_entry_state() : arrival->state;
    if (node_may_pause(node))
        jit->changed = 0;
    jit->node = node;
    jit->bail = 0;
    jit->has_committed = jit->has_stepped = jit->may_trap = false;
    conditions_prepare(jit);
    jit->state.debt++;
    if (node_has(node, CLOBBERS))
        jit->state.shadows = 0;

    node->rule->compile(jit);
    node->may_bail &= jit->bail != 0;
    if (node_has(node, ENDS))
        return;
    operands_step(jit);
    if (jit->may_trap)
        trap_on_overflow(jit);
    edge_follow(jit, node_next_edge(node));
}

static void add_entries(Jit *jit, const Region *region, const uint8_t *start)
{
    for (unsigned i = 0; i < region->count; i++)
        if (node_is_entered_from_outside(region->in_order[i]))
            depot_slot(jit->depot, region->in_order[i]->instruction.pc)->code =
                x86_address_of(&jit->assembly, jit->arrivals[i].label, start);
}

static void make_pass(Jit *jit, const Region *region)
{
    Depot *depot = depot_of(region->vm);
    *jit = (Jit){region->vm,
                 depot,
                 vm_core(region->vm)->native.has_enables,
                 {&depot->encoder},
                 memory_allocate(region->count * sizeof(Arrival))};
    for (unsigned i = 0; i < region->count; i++)
        jit->arrivals[i].label = label_new(jit);
    for (unsigned i = 0; i < region->count; i++)
        compile_node(jit, region->in_order[i]);
}

static void free_pass(Jit *jit)
{
    x86_free(&jit->assembly);
    free(jit->arrivals);
}

bool compile_region(Region *region)
{
    Jit *jit = &(Jit){0};
    analysis_run(region);
    make_pass(jit, region);
    if (analysis_find_live_codes(region)) {
        free_pass(jit);
        make_pass(jit, region);
    }
    subroutines_write(jit);

    const uint8_t *start = depot_install(jit->depot, &jit->assembly);
    if (start) {
        subroutines_keep(jit, start);
        add_entries(jit, region, start);
        jit->depot->instructions += region->count;
    }
    free_pass(jit);
    return start;
}
