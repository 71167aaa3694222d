#include "runtime/core/execution.h"

#include "runtime/core/space.h"
#include "runtime/core/state.h"

static void act_on_stop(Runtime *runtime, VmStop stop)
{
    const VmException *exception = &runtime->vm->exception;
    if (stop == VM_STOP_EXCEPTION && exception->kind == VM_FAULT_ACCESS &&
        space_grow_stack(runtime, exception->parameter))
        return;
    if (stop == VM_STOP_EXCEPTION)
        runtime->hooks->raise_exception(runtime);
    if (stop == VM_STOP_BUDGET)
        runtime_abort(runtime, "the program has reached its limit of %llu instructions",
                      (unsigned long long)runtime->options.most_instructions);

    if (stop == VM_STOP_BREAKPOINT || stop == VM_STOP_WATCH)
        RUNTIME_OBSERVE(runtime, stopped, runtime, stop);
    else if (runtime_is_stepping(runtime) && stop != VM_STOP_INTERRUPT)
        RUNTIME_OBSERVE(runtime, stopped, runtime, VM_STOP_NONE);

    if (stop == VM_STOP_INTERRUPT || runtime->vm->interrupt || runtime->needs_attention) {
        runtime->vm->interrupt = false;
        runtime->hooks->attend(runtime);
    }
}

static VmStop run_or_step(Runtime *runtime)
{
    return runtime_is_stepping(runtime) ? vm_step(runtime->vm) : vm_run(runtime->vm);
}

void execution_go_on(Runtime *runtime, VmStop stop)
{
    for (; !runtime->callback_has_returned; stop = run_or_step(runtime))
        act_on_stop(runtime, stop);
    runtime->callback_has_returned = false;
}

void execution_run(Runtime *runtime)
{
    execution_go_on(runtime, run_or_step(runtime));
}
