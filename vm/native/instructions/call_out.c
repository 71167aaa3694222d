/* An instruction that has no rule of its own, and a gate, is run by its threaded code. */
#include "vm/native/conditions.h"
#include "vm/native/edges.h"
#include "vm/native/operands.h"

static void call_out(Jit *jit)
{
    EMIT(MOV, RAX, place_constant((intptr_t)jit->node->ops, 8));
    emit_address(jit, EDX, place_memory(HOST_BP, -jit->before.debt, 1));
    x86_call(&jit->assembly, x86_label_for(&jit->assembly, jit->depot->linkage.call_out));
    checks_forget(&jit->state, ALL_REGISTERS);
    jit->state.conditions = conditions_stored();
    if (node_has(jit->node, BRANCHES)) {
        edge_prepare_branch(jit);
        EMIT(CMP, EAX, NUMBER(FAST_BRANCHED));
        edge_branch_if(jit, IF_EQUAL);
    }
}

enum {
    ANYTHING = READS_NZ | READS_V | READS_C | SETS_ALL | CLOBBERS
};

const Rule call_out_rule = {0, call_out, ANYTHING};
const Rule branching_call_out_rule = {0, call_out, ANYTHING | BRANCHES};
