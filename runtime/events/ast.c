#include "runtime/events/ast.h"

#include "runtime/core/callback.h"
#include "runtime/core/dispatch.h"

typedef struct {
    Address routine;
    uint32_t parameter;
} Ast;

typedef struct {
    bool is_disabled;
    size_t first, count;
    Ast *ring; /* of AST_QUOTA */
} Asts;

static void end_asts(void *state)
{
    Asts *asts = state;
    free(asts->ring);
    *asts = (Asts){0};
}

static const RuntimePart asts_part = {sizeof(Asts), end_asts};

size_t ast_quota_left(Runtime *runtime)
{
    const Asts *asts = runtime_part(runtime, &asts_part);
    return AST_QUOTA - asts->count;
}

bool ast_queue(Runtime *runtime, Address routine, uint32_t parameter)
{
    if (!routine)
        return true;
    Asts *asts = runtime_part(runtime, &asts_part);
    if (asts->count == AST_QUOTA)
        return false;
    if (!asts->ring)
        asts->ring = memory_allocate(AST_QUOTA * sizeof(Ast));
    asts->ring[(asts->first + asts->count++) % AST_QUOTA] = (Ast){routine, parameter};
    runtime->needs_attention = true;
    return true;
}

bool ast_is_active(const Runtime *runtime)
{
    return runtime->is_in_ast;
}

bool ast_is_enabled(Runtime *runtime)
{
    const Asts *asts = runtime_part(runtime, &asts_part);
    return !asts->is_disabled;
}

bool ast_enable(Runtime *runtime, bool is_enabled)
{
    Asts *asts = runtime_part(runtime, &asts_part);
    bool was_enabled = !asts->is_disabled;
    asts->is_disabled = !is_enabled;
    runtime->needs_attention |= is_enabled && asts->count;
    return was_enabled;
}

static void leave_ast(void *context)
{
    Runtime *runtime = context;
    runtime->is_in_ast = false;
    runtime->needs_attention = true;
}

static void run_ast(Call *call, void *context)
{
    const Ast *ast = context;
    Vm *vm = call->runtime->vm;
    uint32_t r0 = vm->registers[0], r1 = vm->registers[1], psl = vm->psl;
    call->runtime->is_in_ast = true;
    call_defer(call, leave_ast, call->runtime);
    vm->psl = VM_PSL_USER;
    call_guest(call, ast->routine, LONGWORDS(ast->parameter, r0, r1, vm->registers[VM_PC], psl));

    /* As on VMS, only R0, R1 and the PSL are restored. The AST routine must save R2 to R11. */
    vm->registers[0] = r0;
    vm->registers[1] = r1;
    vm->psl = psl;
}

void ast_deliver(Runtime *runtime)
{
    Asts *asts = runtime_part(runtime, &asts_part);
    while (asts->count && !asts->is_disabled && !runtime->is_in_ast) {
        Ast ast = asts->ring[asts->first];
        asts->first = (asts->first + 1) % AST_QUOTA;
        asts->count--;
        if (!dispatch_internal(runtime, run_ast, &ast))
            runtime_abort(runtime, "there is no room on the stack for an AST");
    }
}
