/* Decides what breakpoints, tracepoints and watches do when the program meets them. */
#include "debugger/condition.h"

static Text watched_now(const Debugger *debugger, const Point *point)
{
    return examine_bytes(debugger, point->location, point->contents.length);
}

static bool has_changed(const Debugger *debugger, const Point *point)
{
    Text now = watched_now(debugger, point);
    return now.length == point->contents.length && !text_equal(now, buffer_text(&point->contents));
}

static void take_change(Debugger *debugger, Point *point, bool is_reported)
{
    if (is_reported)
        points_show_watch(debugger, point);
    memcpy(point->contents.data, watched_now(debugger, point).start, point->contents.length);
    if (!is_reported)
        return;
    buffer_format(&debugger->output, " became ");
    points_show_contents(debugger, point);
    buffer_append_byte(&debugger->output, '\n');
}

void triggers_note_deposit(Debugger *debugger)
{
    ARRAY_FOR_EACH (point, &debugger->points)
        if (point->kind == POINT_WATCH && has_changed(debugger, point))
            take_change(debugger, point, true);
}

static bool is_met(const Debugger *debugger, const Point *point, unsigned occasions)
{
    if (point->kind == POINT_WATCH)
        return occasions & OCCASION_WRITE && has_changed(debugger, point);
    if (point->is_on_signals)
        return occasions & OCCASION_SIGNAL;
    return occasions & OCCASION_INSTRUCTION &&
           point->location.address == debugger->subject.vm->registers[VM_PC];
}

/* As on VMS, /AFTER counts every meeting, and the condition is tested only from then on. A
 * condition that cannot be evaluated counts as true, so that the program stops at the mistake. */
static bool takes_effect(Debugger *debugger, Point *point)
{
    point->times_met += point->times_met < point->after;
    bool holds = true;
    return point->times_met >= point->after &&
           (!point->condition.length ||
            !condition_evaluate(debugger, buffer_text(&point->condition), false, &holds) || holds);
}

static void report_trace(Debugger *debugger, const Point *point)
{
    buffer_format(&debugger->output, "Tracepoint %u at ", point->number);
    where_name(debugger, debugger->here);
    buffer_append_byte(&debugger->output, '\n');
    where_show_position(debugger, false);
}

static void take_effect(Debugger *debugger, const Point *point, Verdict *verdict, Buffer *actions)
{
    if (point->action.length)
        buffer_format(actions, "%.*s;", TEXT_ARGS(buffer_text(&point->action)));
    if (point->kind == POINT_TRACE) {
        if (!point->is_silent)
            report_trace(debugger, point);
        return;
    }
    verdict->is_silent = point->is_silent && (!verdict->stops || verdict->is_silent);
    verdict->stops = true;
    if (point->kind == POINT_BREAK)
        verdict->breakpoint = point->number;
}

/* The DO clause of a tracepoint runs at once, ahead of any commands that wait for the next stop. */
static void run_now(Debugger *debugger, Buffer *actions)
{
    Buffer waiting = debugger->queued;
    debugger->queued = *actions;
    while (debugger->queued.length)
        commands_execute_next(debugger);
    *actions = debugger->queued;
    debugger->queued = waiting;
}

Verdict triggers_check(Debugger *debugger, unsigned occasions)
{
    Verdict verdict = {0};
    Buffer actions = {0};
    for (size_t i = 0; i < debugger->points.count; i++) {
        Point *point = &debugger->points.items[i];
        if (!is_met(debugger, point, occasions))
            continue;
        bool is_effective = takes_effect(debugger, point);
        if (point->kind == POINT_WATCH)
            take_change(debugger, point, is_effective && !point->is_silent);
        if (!is_effective)
            continue;
        take_effect(debugger, point, &verdict, &actions);
        if (point->is_temporary) {
            points_remove(debugger, point);
            i--;
        }
    }
    if (verdict.stops)
        commands_queue(debugger, buffer_text(&actions));
    else
        run_now(debugger, &actions);
    buffer_free(&actions);
    return verdict;
}
