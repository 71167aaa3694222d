#include "runtime/host/host_signals.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "runtime/core/state.h"
#include "runtime/host/clock.h"

enum {
    ALARM_SIGNAL = SIGVTALRM, /* SIGALRM stays free for whoever started us */
    SUSPENSION = 0,           /* its place in the table */
};

static const struct {
    int number;
    bool asks_for_exit;
} caught[] = {
    [SUSPENSION] = {SIGTSTP}, {SIGINT, true}, {SIGTERM, true}, {SIGHUP, true}, {SIGQUIT, true},
    {SIGXCPU, true},          {SIGCONT},      {SIGPIPE},       {SIGXFSZ},      {ALARM_SIGNAL},
};

/* The only state that the signal handler touches. */
static volatile sig_atomic_t has_come[NSIG];
static Vm *volatile interrupted_vm;

typedef struct {
    struct sigaction earlier[COUNT_OF(caught)];
    bool has_timer;
    timer_t timer;
    VmsTime alarm;
} HostSignals;

static void take_note(int number)
{
    has_come[number] = true;
    interrupted_vm->interrupt = true;
}

static void release_signals(void *state)
{
    HostSignals *signals = state;
    if (signals->has_timer)
        timer_delete(signals->timer);
    for (size_t i = 0; i < COUNT_OF(caught); i++) {
        sigaction(caught[i].number, &signals->earlier[i], NULL);
        has_come[caught[i].number] = false;
    }
}

static const RuntimePart signals_part = {sizeof(HostSignals), release_signals};

/* Signals that end the program interrupt system calls, so that they work during a write to a full
 * pipe. A signal that is ignored, as under nohup, stays ignored. */
static void catch_signal(const HostSignals *signals, size_t index)
{
    struct sigaction action = {.sa_handler = take_note,
                               .sa_flags = caught[index].asks_for_exit ? 0 : SA_RESTART};
    if (signals->earlier[index].sa_handler != SIG_IGN || caught[index].number == ALARM_SIGNAL)
        sigaction(caught[index].number, &action, NULL);
}

void host_signals_catch(Runtime *runtime)
{
    HostSignals *signals = runtime_part(runtime, &signals_part);
    signals->alarm = EVENT_NEVER;
    interrupted_vm = runtime->vm;
    for (size_t i = 0; i < COUNT_OF(caught); i++) {
        sigaction(caught[i].number, NULL, &signals->earlier[i]);
        catch_signal(signals, i);
    }
}

void host_signals_catch_suspension(Runtime *runtime, bool catches)
{
    const HostSignals *signals = runtime_part(runtime, &signals_part);
    if (catches)
        catch_signal(signals, SUSPENSION);
    else
        sigaction(SIGTSTP, &signals->earlier[SUSPENSION], NULL);
}

void host_signals_forget(int number)
{
    has_come[number] = false;
}

int host_signals_take(void)
{
    for (size_t i = 0; i < COUNT_OF(caught); i++) {
        int number = caught[i].number;
        if (!has_come[number])
            continue;
        has_come[number] = false;
        if (caught[i].asks_for_exit || number == SIGTSTP || number == SIGCONT)
            return number;
    }
    return 0;
}

bool host_signals_want_exit(void)
{
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        if (caught[i].asks_for_exit && has_come[caught[i].number])
            return true;
    return false;
}

static struct timespec host_time(VmsTime ticks)
{
    return (struct timespec){ticks / VMS_TICKS_PER_SECOND,
                             ticks % VMS_TICKS_PER_SECOND * NANOSECONDS_PER_TICK};
}

void host_signals_set_alarm(Runtime *runtime, VmsTime deadline)
{
    HostSignals *signals = runtime_part(runtime, &signals_part);
    if (deadline == signals->alarm)
        return;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = ALARM_SIGNAL};
    if (!signals->has_timer && timer_create(CLOCK_MONOTONIC, &event, &signals->timer) != 0)
        runtime_abort(runtime, "the host refuses a timer: %m");
    signals->has_timer = true;
    signals->alarm = deadline;
    struct itimerspec setting = {.it_value = host_time(deadline == EVENT_NEVER ? 0 : deadline)};
    timer_settime(signals->timer, TIMER_ABSTIME, &setting, NULL);
}

/* Signals are blocked until a sleep has begun, so that none slips in between the test for them and
 * the sleep. Returns the mask to sleep with, and to put back. */
static sigset_t block_signals(void)
{
    sigset_t blocked, usual;
    sigemptyset(&blocked);
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaddset(&blocked, caught[i].number);
    sigprocmask(SIG_BLOCK, &blocked, &usual);
    return usual;
}

bool host_signals_await(int descriptor, short events)
{
    sigset_t usual = block_signals();
    while (!host_signals_want_exit() &&
           ppoll(&(struct pollfd){descriptor, events}, 1, NULL, &usual) < 0 && errno == EINTR)
        continue;
    sigprocmask(SIG_SETMASK, &usual, NULL);
    return !host_signals_want_exit();
}

void host_signals_sleep(VmsTime deadline, bool wants_input)
{
    sigset_t usual = block_signals();
    VmsTime left = deadline - event_clock();
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        if (has_come[caught[i].number])
            left = 0;
    if (left > 0) {
        struct timespec limit = host_time(left);
        ppoll(&(struct pollfd){STDIN_FILENO, POLLIN}, wants_input, &limit, &usual);
    }
    sigprocmask(SIG_SETMASK, &usual, NULL);
}
