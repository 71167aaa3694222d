/* Every ending but one by a signal goes through the C library's `exit`, so that the host's handlers
 * run and its files are closed. The handler registered here is the first, so it runs last, and
 * closes the VAX's files. If the host began the exit, it first runs the VAX's exit handlers. */
#include "host/library/life.h"

#include <errno.h>
#include <poll.h>
#include <stdio_ext.h>
#include <unistd.h>

#include "host/library/callbacks.h"
#include "host/library/descriptors.h"
#include "host/library/memory.h"
#include "host/library/modules.h"
#include "host/library/signals.h"
#include "runtime/cli/commands.h"
#include "runtime/core/dispatch.h"
#include "runtime/core/exit_handlers.h"
#include "runtime/core/gates.h"
#include "runtime/core/guest.h"
#include "runtime/runtime.h"
#include "runtime/sys/initialization.h"

#define DEFINITION_PREFIX "MACRO32_DEFINE_"

static struct {
    Main *function;
    int argc;
    char **argv;
    pid_t process;
    bool has_finished; /* the run-time system has */
    bool is_in_last_handler;
    sigjmp_buf last_handler;
} life;

/* For a program that is built with a sanitizer. */
extern void __sanitizer_start_switch_fiber(void **, const void *, size_t) __attribute__((weak));
extern void __sanitizer_finish_switch_fiber(void *, const void **, size_t *) __attribute__((weak));
extern void __lsan_register_root_region(const void *, size_t) __attribute__((weak));

static Outcome close_files(void)
{
    Outcome outcome = runtime_end(program.runtime);
    program.runtime = NULL;
    if (outcome.signal)
        signals_die_by(outcome.signal);
    return outcome;
}

static void exit_as_host(Call *call, void *context)
{
    (void)context;
    int status = vms_succeeded(call->runtime->outcome.status) ? EXIT_SUCCESS : EXIT_FAILURE;
    callbacks_run(call, exit, &(HostRegisters){.integers = {status}}, NULL, 0);
}

static void finish(Runtime *runtime)
{
    life.has_finished = true;
    program.call = NULL;
    if (runtime->outcome.signal) {
        if (poll(&(struct pollfd){STDOUT_FILENO, POLLOUT}, 1, 0) != 1)
            __fpurge(stdout); /* nobody may be reading */
        close_files();
    }
    if (life.is_in_last_handler)
        siglongjmp(life.last_handler, true);
    program.crossing = NULL;
    dispatch_internal(runtime, exit_as_host, NULL);
}

static void run_exit_handlers(Call *call, int status)
{
    program.call = NULL;
    program.crossing = NULL;
    if (life.has_finished || !program_is_this_thread())
        return;
    memory_follow(&status);
    floats_cross(true);
    life.is_in_last_handler = true;
    if (!sigsetjmp(life.last_handler, false))
        runtime_exit(call, status == EXIT_SUCCESS ? SS$_NORMAL : SS$_ABORT | STS$M_INHIB_MSG);
}

static void at_last(int status, void *context)
{
    (void)context;
    /* The files of a forked child are still its parent's. Another thread must not close them under
     * a routine that is running. */
    if (getpid() != life.process || !program.runtime ||
        (!program.call && !program_is_this_thread()))
        return;
    if (program.call)
        run_exit_handlers(program.call, status);
    if (!vms_succeeded(close_files().status) && status == EXIT_SUCCESS)
        exit(EXIT_FAILURE); /* glibc goes on with the handlers that remain */
}

static int main_then_exit(void)
{
    exit(life.function(life.argc, life.argv, environ));
}

static VmsStatus call_main(Call *call)
{
    callbacks_run(call, main_then_exit, &(HostRegisters){0}, NULL, 0);
    return SS$_NORMAL;
}

static const Routine main_routine = {"(the host's main program)", call_main, ""};

/* Copies a list of strings to the top of the new stack, where the VAX can reach them. */
static char **copy_strings(char **strings, char **top)
{
    size_t count = 0, size = 0;
    while (strings && strings[count])
        size += strlen(strings[count++]) + 1;
    char *text = *top - size;
    char **copies = (char **)((uintptr_t)text & ~(uintptr_t)15) - (count + 2) / 2 * 2;
    if ((uintptr_t)copies < (host_memory.stack_start + host_memory.stack_end) / 2)
        program_die("the arguments and the environment are too large for the stack");
    for (size_t i = 0; i < count; i++) {
        copies[i] = text;
        text = stpcpy(text, strings[i]) + 1;
    }
    *top = (char *)copies;
    return copies;
}

/* The procedures of the psect LIB$INITIALIZE run first, and then the image's transfer address. */
static void run(Call *call)
{
    Runtime *runtime = program.runtime = call->runtime;
    signals_watch();
    on_exit(at_last, NULL);
    modules_load(runtime);
    memory_follow(&runtime);
    floats_cross(true);
    cli_start(call);
    ((Image *)runtime->image)->transfer = gates_address(runtime, &main_routine);
    runtime_exit(call, initialization_run(call));
}

static Names *define_names(void)
{
    Names *names = names_new(NULL);
    names_allow(names, "/");
    for (char **variable = environ; *variable; variable++) {
        if (strncmp(*variable, DEFINITION_PREFIX, strlen(DEFINITION_PREFIX)) != 0)
            continue;
        const char *mistake = names_define(names, *variable + strlen(DEFINITION_PREFIX));
        if (mistake)
            program_die("%s: %s", *variable, mistake);
    }
    return names;
}

static void start(void *hosting)
{
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(NULL, NULL, NULL);
    if (__lsan_register_root_region)
        __lsan_register_root_region(program.vm, sizeof((VmSpace *)NULL)->core);
    Buffer command_line = {0};
    for (int i = 1; i < life.argc; i++)
        buffer_format(&command_line, i == 1 ? "%s" : " %s", life.argv[i]);
    RuntimeOptions options = {define_names(), buffer_text(&command_line)};
    runtime_host(modules_describe(program_invocation_short_name), &options, hosting);
}

void macro32_main(Main *function, int argc, char **argv)
{
    static Hosting hosting = {
        .run = run, .finish = finish, .string_address = descriptors_string_address};
    memory_arrange(&hosting, argv);
    char *top = (char *)host_memory.stack_end;
    environ = copy_strings(environ, &top);
    life.argv = copy_strings(argv, &top);
    life.argc = argc;
    life.function = function;
    life.process = getpid();
    program.thread = __builtin_thread_pointer();
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(NULL, (void *)host_memory.stack_start,
                                       host_memory.stack_end - host_memory.stack_start);
    registers_call_on_stack(start, &hosting, top);
    __builtin_unreachable();
}
