/* Finds a region's instructions, and chooses how each is to be run. */
#include "vm/native/region.h"

#include <string.h>

#include "base/bytes.h"
#include "vm/fast/cache.h"
#include "vm/fast/translate.h"
#include "vm/frame.h"
#include "vm/marks.h"
#include "vm/native/crossing.h"
#include "vm/native/depot.h"

enum {
    STRING_REGISTERS = 0x3F, /* R0 to R5 */
    LONGEST_SUBROUTINE = 32, /* that is compiled into its calls, in instructions */
    ROOM_FOR_SUBROUTINE = 2 * LONGEST_SUBROUTINE, /* that a region must have left for that */
};

static uint16_t *bucket_for(Region *region, uint32_t pc, const Node *caller)
{
    unsigned number = pc % REGION_BUCKETS;
    for (; region->buckets[number]; number = (number + 1) % REGION_BUCKETS) {
        const Node *node = &region->nodes[region->buckets[number] - 1];
        if (node->instruction.pc == pc && node->caller == caller)
            break;
    }
    return &region->buckets[number];
}

static Node *find_node(Region *region, uint32_t pc, const Node *caller)
{
    unsigned bucket = *bucket_for(region, pc, caller);
    return bucket ? &region->nodes[bucket - 1] : NULL;
}

/* Moves autoincrements and autodecrements to the end of the instruction. False if a register that
 * is stepped also serves as anything but a base. */
static bool defer_steps(Node *node)
{
    unsigned other_uses = node_has(node, CLOBBERS) ? STRING_REGISTERS : 0;
    for (unsigned i = 0; i < node->instruction.count; i++) {
        Specifier *specifier = &node->instruction.specifiers[i];
        if (specifier->kind == SPECIFIER_REGISTER)
            other_uses |= specifier_registers(specifier);
        if (specifier->is_indexed)
            other_uses |= 1u << specifier->index;
        if (specifier->kind == SPECIFIER_DISPLACED || specifier->kind == SPECIFIER_STEPPED)
            specifier->value = (uint32_t)(specifier->value + node->steps[specifier->base]);
        if (specifier->kind == SPECIFIER_STEPPED) {
            node->steps[specifier->base] += specifier->step;
            node->stepped |= 1u << specifier->base;
            specifier->kind = SPECIFIER_DISPLACED;
        }
    }
    return !(node->stepped & other_uses);
}

static bool choose_call_out(Node *node, Instruction instruction, bool branches)
{
    instruction.count = 0;
    *node = (Node){instruction, .rule = branches ? &branching_call_out_rule : &call_out_rule,
                   .ops = crossing_translate(instruction.vm, instruction.pc)};
    return node->ops;
}

/* False for an instruction at which native code must leave. */
static bool make_node(Region *region, uint32_t pc, Node *node)
{
    Vm *vm = region->vm;
    Instruction instruction;
    unsigned gate;
    if (!pc || vm_has_breakpoint(vm, pc))
        return false;
    if (vm_gate_at(vm, pc, &gate))
        return choose_call_out(node, (Instruction){vm, pc, pc + VM_GATE_SIZE}, false);
    if (!decode_instruction(vm, pc, &instruction) || instruction.opcode == OP_HALT ||
        !translate_rely_on(vm, pc, instruction.next_pc - pc))
        return false;

    *node = (Node){instruction};
    if (!(marks_in(vm, pc, 1) & MARK_AWKWARD))
        node->rule = rule_for(region->rules, &node->instruction);
    return (node->rule && defer_steps(node)) ||
           choose_call_out(node, instruction,
                           instruction.count < opcode_by_code(instruction.opcode)->operand_count);
}

static void add_edge(Region *region, Node *node, uint32_t pc)
{
    region->edges[region->edge_count++] = (Edge){pc};
    node->edge_count++;
}

static void add_edges(Region *region, Node *node)
{
    const Instruction *instruction = &node->instruction;
    uint32_t next_pc = instruction->next_pc;
    node->edges = &region->edges[region->edge_count];
    if (node_has(node, BRANCHES))
        add_edge(region, node, instruction->target_pc);
    for (unsigned i = 0; node_has(node, HAS_CASES) && i <= instruction->specifiers[2].value; i++) {
        int16_t displacement = bytes_load16(vm_host_address(region->vm, next_pc));
        add_edge(region, node, instruction->next_pc + displacement);
        next_pc += sizeof displacement;
    }
    if (!node_has(node, ENDS))
        add_edge(region, node, next_pc);
}

/* False if the instruction is not in the region afterwards. */
static bool add_node(Region *region, uint32_t pc, const Node *caller, uint32_t frame_status)
{
    Node *node = &region->nodes[region->count];
    if (find_node(region, pc, caller))
        return true;
    if (region->count == region->most || (!caller && depot_find_code(depot_of(region->vm), pc)) ||
        region->edge_count + BLOCK_MOST_CASES + 1 > REGION_MOST_EDGES ||
        !make_node(region, pc, node))
        return false;
    node->caller = caller;
    node->frame_status = frame_status;
    if (caller && node->instruction.opcode == OP_RSB) {
        node->rule = &joined_return_rule;
        node->instruction.target_pc = caller->instruction.next_pc;
    }
    add_edges(region, node);
    *bucket_for(region, pc, caller) = ++region->count;
    return true;
}

/* Threaded code starts a block wherever a branch has been taken to. */
static bool has_been_taken(Region *region, const Node *node, const Edge *edge)
{
    bool is_only_way = node->edge_count == 1;
    bool is_next = !node_has(node, ENDS | HAS_CASES) && edge == node_next_edge(node);
    if (is_only_way || vm_core(region->vm)->engine == VM_ENGINE_EAGER)
        return true;
    if (is_next)
        return !node_has(node, CALLS) || cache_find(region->vm, node->edges[0].pc);
    return cache_find(region->vm, edge->pc);
}

static uint32_t frame_status_after(const Node *node, const Edge *edge)
{
    const Instruction *instruction = &node->instruction;
    bool is_calls = instruction->opcode == OP_CALLS;
    if ((!is_calls && instruction->opcode != OP_CALLG) || edge == node_next_edge(node))
        return node->frame_status;
    return frame_status_of(instruction->specifiers[1].value, is_calls);
}

static uint32_t current_frame_status(Vm *vm)
{
    const uint8_t *status = vm_readable(vm, vm->registers[VM_FP] + FRAME_STATUS, sizeof(uint32_t));
    uint32_t value = status ? bytes_load32(status) : 0;
    return frame_status_of(value >> STATUS_MASK_SHIFT, value & STATUS_IS_CALLS);
}

/* The call that the node at the end of an edge is compiled into. */
static const Node *caller_after(const Node *node, const Edge *edge)
{
    if (node->rule == &joined_call_rule)
        return node;
    bool leaves = node->rule == &joined_return_rule ||
                  (node_has(node, CALLS) && edge != node_next_edge(node));
    return leaves ? NULL : node->caller;
}

/* Follows a node's edges that lead into this call's subroutine, or else into none. False if one is
 * left without its node. */
static bool follow_edges(Region *region, const Node *node, const Node *caller)
{
    bool has_all = true;
    for (const Edge *edge = node->edges; edge < node->edges + node->edge_count; edge++)
        if (caller_after(node, edge) == caller && has_been_taken(region, node, edge))
            has_all &= add_node(region, edge->pc, caller, frame_status_after(node, edge));
    return has_all;
}

/* Adds the nodes of a subroutine, provided that it is short and ends only by RSB. */
static bool add_subroutine(Region *region, const Node *call)
{
    const Node *first = &region->nodes[region->count];
    if (!add_node(region, call->instruction.target_pc, call, call->frame_status))
        return false;
    for (const Node *node = first; node < region->nodes + region->count; node++)
        if (node == first + LONGEST_SUBROUTINE || !node->edge_count ||
            !follow_edges(region, node, call))
            return false;
    return true;
}

static void join_subroutine(Region *region, Node *call)
{
    unsigned count = region->count, edge_count = region->edge_count,
             opcode = call->instruction.opcode;
    if (call->caller || !node_has(call, CALLS) || !node_has(call, BRANCHES) || opcode == OP_CALLS ||
        opcode == OP_CALLG || count + ROOM_FOR_SUBROUTINE > region->most ||
        !has_been_taken(region, call, call->edges))
        return;
    if (add_subroutine(region, call)) {
        call->rule = &joined_call_rule;
        call->edge_count = 1;
        return;
    }
    for (region->edge_count = edge_count; region->count > count; region->count--)
        *bucket_for(region, region->nodes[region->count - 1].instruction.pc, call) = 0;
}

void region_discover(Region *region, unsigned most)
{
    region->most = most < REGION_MOST_INSTRUCTIONS ? most : REGION_MOST_INSTRUCTIONS;
    region->count = region->edge_count = 0;
    memset(region->buckets, 0, sizeof region->buckets);
    add_node(region, region->vm->registers[VM_PC], NULL, current_frame_status(region->vm));
    for (Node *node = region->nodes; node < region->nodes + region->count; node++) {
        join_subroutine(region, node);
        follow_edges(region, node, NULL);
    }
    for (Node *node = region->nodes; node < region->nodes + region->count; node++)
        for (Edge *edge = node->edges; edge < node->edges + node->edge_count; edge++)
            edge->node = find_node(region, edge->pc, caller_after(node, edge));
}
