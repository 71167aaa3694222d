#include "runtime/runtime.h"

#include "runtime/cli/commands.h"
#include "runtime/conditions/conditions.h"
#include "runtime/core/callback.h"
#include "runtime/core/dispatch.h"
#include "runtime/core/exit_handlers.h"
#include "runtime/events/wait.h"
#include "runtime/exceptions.h"
#include "runtime/host/clock.h"
#include "runtime/host/host_signals.h"
#include "runtime/host/terminal.h"
#include "runtime/images/activation.h"
#include "runtime/keyboard/keyboard.h"
#include "runtime/loader.h"
#include "runtime/routines.h"
#include "runtime/text/message.h"
#include "runtime/text/traceback.h"

static void write_error_line(Runtime *runtime, Text line)
{
    terminal_write_line(runtime, TERMINAL_ERROR, line);
}

static void raise_service_failure(Runtime *runtime, VmsStatus status)
{
    condition_raise(runtime, 0, LONGWORDS(SS$_SSFAIL, status));
}

static const RuntimeHooks hooks = {
    .find_routine = routine_find,
    .write_error_line = write_error_line,
    .put_status = message_put_status,
    .print_traceback = traceback_print,
    .raise_exception = exception_raise,
    .raise_service_failure = raise_service_failure,
    .handler_returned = condition_handler_returned,
    .attend = event_attend,
};

static void load_and_call(Call *call, void *context)
{
    (void)context;
    Runtime *runtime = call->runtime;
    loader_load(call);
    cli_start(call);
    RUNTIME_OBSERVE(runtime, at_start, runtime);
    runtime_exit(call, loader_start(call));
}

static void run_to_finish(Runtime *runtime)
{
    if (sigsetjmp(runtime->finish, false))
        return;
    dispatch_internal(runtime, load_and_call, NULL);
    runtime_abort(runtime, "the stack is damaged, so the exit handlers cannot run");
}

static void begin(Runtime *runtime)
{
    runtime->start = event_clock();
    /* The other parts may need these as they end. */
    host_signals_catch(runtime);
    terminal_begin(runtime);
    keyboard_begin(runtime);
    activation_begin(runtime); /* an observer may look at the images after the program's end */
    runtime->lasting_parts = runtime->parts.count;
}

Outcome runtime_end(Runtime *runtime)
{
    dispatch_end_all(runtime);
    runtime_end_parts(runtime, runtime->lasting_parts);
    terminal_flush(runtime);
    if (terminal_has_failed(runtime))
        runtime_fail(runtime, SS$_ABORT);
    RUNTIME_OBSERVE(runtime, at_exit, runtime, runtime->outcome.status);
    runtime_end_parts(runtime, 0);
    ARRAY_FREE(&runtime->parts);
    ARRAY_FREE(&runtime->gates);
    ARRAY_FREE(&runtime->shareables);
    return runtime->outcome;
}

Outcome runtime_run(const Image *image, const RuntimeOptions *options)
{
    Runtime runtime = {vm_create(), image, *options, &hooks,
                       .regions = {VM_PAGE_SIZE, LAYOUT_HEAP, LAYOUT_CONTROL_REGION}};
    if (!runtime.vm) {
        perror("macro32: the host refuses the address space for the program");
        fputs("macro32: it needs 9 GiB under 'ulimit -v' and 128 MiB under 'ulimit -d'\n", stderr);
        return (Outcome){SS$_INSFMEM};
    }
    vm_set_engine(runtime.vm, options->engine);
    if (options->most_instructions)
        runtime.vm->budget = options->most_instructions;
    begin(&runtime);
    run_to_finish(&runtime);
    Outcome outcome = runtime_end(&runtime);
    vm_destroy(runtime.vm);
    return outcome;
}

static void run_host(Call *call, void *context)
{
    (void)context;
    loader_map_system(call);
    call->runtime->hosting->run(call);
}

void runtime_host(const Image *image, const RuntimeOptions *options, const Hosting *hosting)
{
    Runtime runtime = {
        hosting->vm, image, *options, &hooks, .hosting = hosting, .regions = hosting->regions};
    begin(&runtime);
    dispatch_internal(&runtime, run_host, NULL);
    runtime_abort(&runtime, "the stack is damaged, so the program cannot go on");
}
