/* Branches, calls and returns, within a region and between regions. */
#include "vm/native/edges.h"

#include "vm/native/conditions.h"
#include "vm/native/operands.h"
#include "vm/native/subroutine.h"

#define SLOT(index, member)                                                                        \
    vm_element(offsetof(VmSpace, native) + offsetof(Depot, slots) + offsetof(Slot, member), index, \
               sizeof(Slot) / 2, sizeof((Slot *)0)->member)

_Static_assert(DEPOT_BUCKETS == UINT16_MAX + 1, "a PC's low word is its bucket");

State edge_entry_state(void)
{
    return (State){conditions_stored()};
}

static Arrival *arrival_of(const Jit *jit, const Node *node)
{
    return &jit->arrivals[node->number];
}

static Label leave_label(Jit *jit)
{
    return x86_label_for(&jit->assembly, jit->depot->linkage.leave);
}

static bool is_local(const Edge *edge)
{
    return edge->node && !node_may_pause(edge->node);
}

static bool falls_into(const Jit *jit, const Edge *edge)
{
    return edge->node && edge->node->number == jit->node->number + 1 &&
           jit->assembly.section == SECTION_MAIN && edge == node_next_edge(jit->node);
}

/* Brings the state into line with the other paths to a node that is not an entry. */
static void conform(Jit *jit, const Node *node)
{
    const Arrival *arrival = arrival_of(jit, node);
    if (node->predecessors > 1)
        conditions_store(jit, node->live_in);
    if (arrival->is_reached) {
        emit_address(jit, FUEL, place_memory(HOST_BP, arrival->state.debt - jit->state.debt, 4));
        jit->state.debt = arrival->state.debt;
    }
}

static bool conforms(const Jit *jit, const Node *node)
{
    const Arrival *arrival = arrival_of(jit, node);
    return (node->predecessors == 1 || !(node->live_in & ~jit->state.conditions.stored)) &&
           (!arrival->is_reached || arrival->state.debt == jit->state.debt);
}

static Label arrive(Jit *jit, const Node *node)
{
    Arrival *arrival = arrival_of(jit, node);
    if (!arrival->is_reached)
        arrival->state = jit->state;
    arrival->is_reached = true;
    checks_merge(&arrival->state, &jit->state);
    arrival->state.shadows &= jit->state.shadows;
    if (node->predecessors > 1)
        arrival->state.conditions = conditions_stored();
    return arrival->label;
}

/* Leaves the host's flags less if the fuel has run out. */
static void pay(Jit *jit)
{
    EMIT(SUB, FUEL, NUMBER(jit->state.debt));
    jit->state.debt = 0;
}

static Label pause_label(Jit *jit, uint32_t pc)
{
    Aside exit = aside_begin(jit, SECTION_EXITS);
    conditions_store(jit, CODES_ALL);
    EMIT(MOV, EAX, NUMBER(pc));
    jump_to(jit, leave_label(jit));
    aside_end(jit, &exit);
    return exit.label;
}

/* Zero if the edge leads to no native code yet. */
static Label entry_label(Jit *jit, const Edge *edge)
{
    if (edge->node)
        return arrival_of(jit, edge->node)->label;
    const void *code = depot_find_code(jit->depot, edge->pc);
    return code ? x86_label_for(&jit->assembly, code) : 0;
}

static void go_through_slot(Jit *jit, const Edge *edge, ZydisMnemonic transfer)
{
    const uint8_t *cell = (uint8_t *)&depot_slot(jit->depot, edge->pc)->code;
    EMIT(MOV, EAX, NUMBER(edge->pc));
    jump_if(jit, IF_LESS, leave_label(jit));
    EMIT_AS(transfer, vm_place(cell - (uint8_t *)jit->vm, sizeof(void *)));
}

static void store_for(Jit *jit, const Edge *edge)
{
    conditions_store(jit, edge->node ? edge->node->live_in : CODES_ALL);
}

static void go_unless_paused(Jit *jit, const Edge *edge, Label label)
{
    if (falls_into(jit, edge)) {
        jump_if(jit, IF_LESS, pause_label(jit, edge->pc));
    } else {
        jump_if(jit, IF_NOT_LESS, label);
        jump_to(jit, pause_label(jit, edge->pc));
    }
}

static void go_to_entry(Jit *jit, const Edge *edge)
{
    store_for(jit, edge);
    if (falls_into(jit, edge) && !jit->state.debt)
        return;
    pay(jit);
    Label entry = entry_label(jit, edge);
    if (entry)
        go_unless_paused(jit, edge, entry);
    else
        go_through_slot(jit, edge, ZYDIS_MNEMONIC_JMP);
}

static bool knows_as_much(const State *state, const State *other)
{
    return checks_cover(state, other) && !(other->shadows & ~state->shadows);
}

/* The first round decides what the head of the copy knows, and the later ones must know as much. */
static void go_to_next_round(Jit *jit, const Edge *edge)
{
    const Node *head = edge->node;
    const Arrival *arrival = arrival_of(jit, head);
    if (head->number > jit->node->number) {
        conditions_store(jit, head->predecessors > 1 ? head->live_in : 0);
        pay(jit);
        go_unless_paused(jit, edge, arrive(jit, head));
    } else if (knows_as_much(&jit->state, &arrival->state) &&
               conditions_conform(jit, &arrival->state.conditions, head->live_in)) {
        pay(jit);
        go_unless_paused(jit, edge, arrival->label);
    } else {
        go_to_entry(jit, &(Edge){edge->pc, head->first_round});
    }
}

void edge_follow(Jit *jit, const Edge *edge)
{
    if (is_local(edge)) {
        conform(jit, edge->node);
        Label label = arrive(jit, edge->node);
        if (!falls_into(jit, edge))
            jump_to(jit, label);
    } else if (edge->node && edge->node->first_round) {
        go_to_next_round(jit, edge);
    } else {
        go_to_entry(jit, edge);
    }
}

Label edge_label(Jit *jit, const Edge *edge)
{
    if (is_local(edge) && conforms(jit, edge->node))
        return arrive(jit, edge->node);
    Aside aside = aside_begin(jit, SECTION_ASIDE);
    edge_follow(jit, edge);
    aside_end(jit, &aside);
    return aside.label;
}

void edge_prepare_branch(Jit *jit)
{
    operands_step(jit);
    if (is_local(jit->node->edges))
        conform(jit, jit->node->edges->node);
}

/* A loop's way round is kept in line, so that it takes one jump. */
void edge_branch_if(Jit *jit, HostCondition condition)
{
    const Edge *edge = jit->node->edges;
    if (!edge->node || (edge->node->number > jit->node->number && !edge->node->first_round)) {
        jump_if(jit, condition, edge_label(jit, edge));
        return;
    }
    State state = jit->state;
    Label not_taken = label_new(jit);
    jump_if(jit, x86_opposite(condition), not_taken);
    edge_follow(jit, edge);
    label_bind(jit, not_taken);
    jit->state = state;
}

/* Goes on from twice a slot's number, in ECX, to the PC's slot or else the first. */
static void write_probe(Jit *jit, const void *unused __attribute__((unused)))
{
    Label done = label_new(jit), next = label_here(jit);
    EMIT(MOVZX, ECX, SLOT(HOST_CX, next));
    EMIT(ADD, ECX, ECX);
    jump_if(jit, IF_EQUAL, done);
    EMIT(CMP, EAX, SLOT(HOST_CX, pc));
    jump_if(jit, IF_NOT_EQUAL, next);
    label_bind(jit, done);
    EMIT_ALONE(RET);
}

void edge_dispatch(Jit *jit, ZydisMnemonic transfer)
{
    EMIT(MOVZX, ECX, place_sized(RAX, 2));
    EMIT(MOVZX, ECX,
         vm_element(offsetof(VmSpace, native) + offsetof(Depot, buckets), HOST_CX, 2, 2));
    EMIT(ADD, ECX, ECX);
    EMIT(CMP, EAX, SLOT(HOST_CX, pc));
    Aside elsewhere = aside_if(jit, IF_NOT_EQUAL);
    subroutine_call(jit, write_probe, NULL);
    aside_rejoin(jit, &elsewhere);
    EMIT_AS(transfer, SLOT(HOST_CX, code));
}

static void settle(Jit *jit)
{
    operands_step(jit);
    conditions_store(jit, CODES_ALL);
    pay(jit);
    jump_if(jit, IF_LESS, leave_label(jit));
}

static void call_target(Jit *jit, const Edge *edge)
{
    operands_step(jit);
    store_for(jit, edge);
    pay(jit);
    Label entry = entry_label(jit, edge);
    if (entry) {
        jump_if(jit, IF_LESS, pause_label(jit, edge->pc));
        x86_call(&jit->assembly, entry);
    } else {
        go_through_slot(jit, edge, ZYDIS_MNEMONIC_CALL);
    }
}

void edge_call(Jit *jit)
{
    if (node_has(jit->node, BRANCHES)) {
        call_target(jit, jit->node->edges);
    } else {
        settle(jit);
        edge_dispatch(jit, ZYDIS_MNEMONIC_CALL);
    }
    jit->state = edge_entry_state();
    EMIT(CMP, EAX, NUMBER(jit->node->instruction.next_pc));
    jump_if(jit, IF_NOT_EQUAL, x86_label_for(&jit->assembly, jit->depot->linkage.dispatch));
}

void edge_jump(Jit *jit)
{
    settle(jit);
    edge_dispatch(jit, ZYDIS_MNEMONIC_JMP);
}

void edge_return(Jit *jit)
{
    settle(jit);
    EMIT_ALONE(RET);
}
