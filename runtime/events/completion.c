#include "runtime/events/completion.h"

#include "runtime/core/guest.h"
#include "runtime/core/state.h"
#include "runtime/events/ast.h"
#include "runtime/events/flags.h"
#include "runtime/events/wait.h"

static bool is_no_flag(uint32_t flag)
{
    return (uint8_t)flag == EFN$C_ENF;
}

void completion_begin(Call *call, const IoCompletion *completion)
{
    VmsStatus status = event_flag_clear(call->runtime, completion->flag);
    if (!vms_succeeded(status) && !is_no_flag(completion->flag))
        call_return(call, status);
    if (completion->status_block)
        guest_set_quad(call, completion->status_block, 0);
    if (completion->ast && !ast_quota_left(call->runtime))
        call_return(call, SS$_EXQUOTA);
}

void completion_finish(Runtime *runtime, const IoCompletion *completion, uint64_t status_block)
{
    uint8_t *block = vm_writable(runtime->vm, completion->status_block, sizeof status_block);
    if (block)
        bytes_store64(block, status_block);
    event_flag_set(runtime, completion->flag);
    if (!ast_queue(runtime, completion->ast, completion->parameter))
        runtime_abort(runtime, "more than %d ASTs are waiting to be delivered", AST_QUOTA);
}

static bool has_status(Call *call, void *status_block)
{
    return guest_word(call, *(Address *)status_block);
}

VmsStatus completion_wait(Call *call, uint32_t flag, Address status_block)
{
    if (!status_block)
        return is_no_flag(flag) ? SS$_NORMAL : event_flag_wait(call, flag);
    uint32_t cluster;
    VmsStatus status = event_flag_read(call->runtime, flag, &cluster);
    if (!vms_succeeded(status) && !is_no_flag(flag))
        return status;
    event_wait(call, has_status, &status_block);
    event_flag_set(call->runtime, flag);
    return SS$_NORMAL;
}
