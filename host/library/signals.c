#include "host/library/signals.h"

#include <errno.h>
#include <gnu/libc-version.h>
#include <link.h>
#include <pthread.h>
#include <unistd.h>

#include "host/library/program.h"
#include "runtime/events/wait.h"
#include "runtime/host/host_signals.h"

enum {
    RETRY_NANOSECONDS = 200000,
    MOST_RETRIES = 5000, /* then it acts wherever the program is */
};

static const int watched[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGPIPE};

static void (*take_note)(int number);
static uintptr_t c_library_start, c_library_end;
static pthread_t main_thread;
static pid_t process;
static timer_t retry_timer;
static bool has_retry_timer;
static unsigned retries;

void signals_die_by(int number)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, number);
    signal(number, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &signals, NULL);
    raise(number);
    _exit(EXIT_FAILURE);
}

static bool is_safe_point(const ucontext_t *context)
{
    uintptr_t pc = context->uc_mcontext.gregs[REG_RIP];
    return pc < c_library_start || pc >= c_library_end ||
           context->uc_mcontext.gregs[REG_RAX] == -EINTR || retries++ >= MOST_RETRIES;
}

static void on_signal(int number, siginfo_t *details, void *context);

/* A blocking call must not resume before the program has ended. */
static void catch_signal(int number)
{
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void retry_soon(void)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMAX};
    if (!has_retry_timer && timer_create(CLOCK_MONOTONIC, &event, &retry_timer) != 0)
        return;
    has_retry_timer = true;
    catch_signal(SIGRTMAX);
    timer_settime(retry_timer, 0, &(struct itimerspec){.it_value.tv_nsec = RETRY_NANOSECONDS},
                  NULL);
}

/* A Ctrl-C that the program has trapped only queues its AST, for the next call to deliver. */
static void attend(Runtime *runtime, const ucontext_t *context)
{
    Call *call = program.call;
    bool was_in_ast = runtime->is_in_ast;
    program.call = NULL;
    sigprocmask(SIG_SETMASK, &context->uc_sigmask, NULL);
    runtime->is_in_ast = true;
    event_attend(runtime);
    runtime->is_in_ast = was_in_ast;
    runtime->needs_attention = true;
    retries = 0;
    program.call = call;
}

static void on_signal(int number, siginfo_t *details, void *context)
{
    (void)details;
    int error = errno;
    bool is_retry = number == SIGRTMAX;
    if (getpid() != process)
        signals_die_by(number);
    if (!program_is_this_thread()) {
        pthread_kill(main_thread, number);
    } else if (number == SIGPIPE && program.call) {
        program.call = NULL;
        runtime_finish_by_signal(program.runtime, number);
    } else if (program.runtime) {
        if (!is_retry)
            take_note(number);
        if (host_signals_want_exit() && program.call && is_safe_point(context))
            attend(program.runtime, context);
        else if (host_signals_want_exit())
            retry_soon();
    }
    errno = error;
}

static int find_c_library(struct dl_phdr_info *object, size_t size, void *inside)
{
    (void)size;
    uintptr_t end = 0;
    for (unsigned i = 0; i < object->dlpi_phnum; i++)
        if (object->dlpi_phdr[i].p_type == PT_LOAD)
            end = object->dlpi_addr + object->dlpi_phdr[i].p_vaddr + object->dlpi_phdr[i].p_memsz;
    c_library_start = object->dlpi_addr;
    c_library_end = end;
    return (uintptr_t)inside >= c_library_start && (uintptr_t)inside < end;
}

void signals_watch(void)
{
    main_thread = pthread_self();
    process = getpid();
    dl_iterate_phdr(find_c_library, (void *)gnu_get_libc_version());
    host_signals_catch_suspension(program.runtime, false);
    for (size_t i = 0; i < COUNT_OF(watched); i++) {
        struct sigaction action;
        sigaction(watched[i], NULL, &action);
        if (action.sa_handler == SIG_IGN)
            continue;
        take_note = action.sa_handler;
        catch_signal(watched[i]);
    }
}
