#include "runtime/events/wait.h"

#include "runtime/core/state.h"
#include "runtime/events/ast.h"
#include "runtime/events/timers.h"
#include "runtime/host/clock.h"
#include "runtime/host/host_signals.h"
#include "runtime/host/terminal.h"
#include "runtime/host/tty.h"
#include "runtime/text/hints.h"

static VmsTime earlier(VmsTime a, VmsTime b)
{
    return a < b ? a : b;
}

static void act_on_signal(Runtime *runtime, int signal)
{
    const Observer *observer = runtime->options.observer;
    if (signal == SIGTSTP) {
        tty_lend(runtime);
        raise(SIGTSTP);
        tty_reclaim(runtime);
    } else if (signal == SIGCONT) {
        tty_reclaim(runtime);
    } else if (signal == SIGINT && runtime->input->take_control_c(runtime)) {
        return;
    } else if (signal == SIGINT && observer && observer->takes_control_c) {
        RUNTIME_OBSERVE(runtime, stopped, runtime, VM_STOP_INTERRUPT);
    } else {
        if (signal == SIGINT)
            hint_at_interrupt(runtime);
        runtime_finish_by_signal(runtime, signal);
    }
}

static void take_in_events(Runtime *runtime)
{
    for (int signal; (signal = host_signals_take());)
        act_on_signal(runtime, signal);
    terminal_check(runtime);
    timers_expire(runtime);
    runtime->input->advance(runtime);
}

static void set_alarm(Runtime *runtime)
{
    host_signals_set_alarm(runtime,
                           earlier(timers_deadline(runtime), runtime->input->next_look(runtime)));
}

void event_attend(Runtime *runtime)
{
    take_in_events(runtime);
    set_alarm(runtime);
    runtime->needs_attention = false;
    ast_deliver(runtime);
}

static void sleep_until(Call *call, VmsTime deadline)
{
    Runtime *runtime = call->runtime;
    deadline =
        earlier(deadline, earlier(timers_deadline(runtime), runtime->input->deadline(runtime)));
    bool wants_input = runtime->input->is_wanted(runtime);
    if (deadline == EVENT_NEVER && !wants_input)
        runtime_abort(runtime, "%s would wait for ever: no timer or input is pending to end it",
                      call->routine->name);
    terminal_flush(runtime);
    terminal_check(runtime);
    RUNTIME_OBSERVE(runtime, before_wait, runtime);
    host_signals_set_alarm(runtime, EVENT_NEVER);
    host_signals_sleep(deadline, wants_input);
}

static void wait_until(Call *call, bool (*is_over)(Call *, void *), void *context, VmsTime deadline)
{
    for (;;) {
        event_attend(call->runtime);
        if (is_over(call, context))
            return;
        /* Do not sleep if an AST has just started something, which may already be complete. */
        if (!call->runtime->needs_attention)
            sleep_until(call, deadline);
    }
}

void event_wait(Call *call, bool (*is_over)(Call *call, void *context), void *context)
{
    if (call->runtime->needs_attention || !is_over(call, context))
        wait_until(call, is_over, context, EVENT_NEVER);
}

static bool has_passed(Call *call, void *deadline)
{
    (void)call;
    return event_clock() >= *(VmsTime *)deadline;
}

void event_sleep(Call *call, VmsTime ticks)
{
    VmsTime deadline = event_deadline(ticks);
    wait_until(call, has_passed, &deadline, deadline);
}
