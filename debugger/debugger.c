/* The debugger's main loop: reports why the program has stopped, and then takes commands. */
#include "base/diagnostics.h"
#include "debugger/session.h"
#include "debugger/words.h"
#include "runtime/core/frames.h"
#include "runtime/core/state.h"
#include "runtime/host/terminal.h"
#include "runtime/keyboard/keyboard.h"

static void flush_output(Debugger *debugger)
{
    terminal_write(debugger->runtime, TERMINAL_OUTPUT, buffer_text(&debugger->output));
    terminal_flush(debugger->runtime);
    debugger->output.length = 0;
}

bool debugger_fail(Debugger *debugger, const char *format, ...)
{
    flush_output(debugger);
    Diagnostics diagnostics = diagnostics_to(stderr);
    va_list arguments;
    va_start(arguments, format);
    diagnostics_report_list(&diagnostics, SEVERITY_ERROR, (Place){0}, NULL, format, arguments);
    va_end(arguments);
    debugger->had_mistake |= !debugger->console.was_typed;
    return false;
}

/* Gives control back to the program, unless a command has ended it. */
static void leave(Debugger *debugger)
{
    flush_output(debugger);
    if (debugger->is_quitting && !debugger->has_ended)
        runtime_finish(debugger->runtime, SS$_NORMAL);
}

static void take_commands(Debugger *debugger)
{
    debugger->is_moving = false;
    debugger->listed_source = NULL;
    Text line;
    while (!debugger->is_moving && !debugger->is_quitting) {
        flush_output(debugger);
        if (debugger->queued.length)
            commands_execute_next(debugger);
        else if (!console_read(&debugger->console, debugger->runtime, &line))
            debugger->is_quitting = true;
        else if (!words_take(&line, ';')) /* a comment */
            commands_queue(debugger, line);
    }
    leave(debugger);
}

static bool find_program_level(void *context, const Activation *activation)
{
    Debugger *debugger = context;
    if (!activation->routine)
        debugger->here = activation->instruction;
    return activation->routine;
}

static void locate(Debugger *debugger, bool is_after_instruction)
{
    debugger->is_after_instruction = is_after_instruction;
    debugger->here = debugger->subject.vm->registers[VM_PC];
    frames_walk(debugger->runtime, is_after_instruction, find_program_level, debugger);
}

/* Finishes the message about why the program stopped, shows where it is, and takes commands. */
static void stop(Debugger *debugger, bool is_after_instruction)
{
    bool with_instruction = debugger->motion.kind == MOTION_INSTRUCTION;
    motion_end(debugger);
    locate(debugger, is_after_instruction);
    buffer_format(&debugger->output, " at ");
    where_name(debugger, debugger->here);
    buffer_append_byte(&debugger->output, '\n');
    where_show_position(debugger, with_instruction);
    take_commands(debugger);
}

static void stop_silently(Debugger *debugger)
{
    motion_end(debugger);
    take_commands(debugger);
}

static Verdict check_points(Debugger *debugger, VmStop reason)
{
    Address pc = debugger->subject.vm->registers[VM_PC];
    unsigned occasions = 0;
    if (reason == VM_STOP_WATCH || (points_need_stepping(debugger) && pc < LAYOUT_GATES))
        occasions |= OCCASION_WRITE;
    if (reason != VM_STOP_INTERRUPT && points_are_at(debugger, pc))
        occasions |= OCCASION_INSTRUCTION;
    if (!occasions)
        return (Verdict){0};
    locate(debugger, false);
    return triggers_check(debugger, occasions);
}

static void stopped(void *context, Runtime *runtime, VmStop reason)
{
    Debugger *debugger = context;
    Buffer *output = &debugger->output;
    Verdict verdict = check_points(debugger, reason);
    if (verdict.stops && verdict.is_silent)
        return stop_silently(debugger);
    if (verdict.breakpoint) {
        const Routine *routine =
            subject_routine_at(debugger->subject, runtime_vm(runtime)->registers[VM_PC]);
        buffer_format(output, "Breakpoint %u", verdict.breakpoint);
        if (routine)
            buffer_format(output, " in %s, called", routine->name);
    } else if (reason == VM_STOP_INTERRUPT) {
        buffer_format(output, "Interrupted");
        debugger->queued.length = 0;
    } else if (verdict.stops || motion_has_arrived(debugger)) {
        buffer_format(output, "Stopped");
    } else {
        /* A single step takes the program off a breakpoint, which would otherwise be met again. */
        debugger->observer.is_stepping |=
            points_need_stepping(debugger) ||
            points_are_at(debugger, runtime_vm(runtime)->registers[VM_PC]);
        if (output->length || debugger->is_quitting)
            leave(debugger);
        return;
    }
    stop(debugger, false);
}

/* SS$_DEBUG may bring commands for the debugger, in a counted string. */
static void queue_signalled_commands(Debugger *debugger, size_t count, const uint32_t *arguments)
{
    if (count < 3 || arguments[1] != 1)
        return;
    unsigned length = value_number(subject_bytes(debugger->subject, arguments[2], 1));
    commands_queue(debugger, subject_bytes(debugger->subject, arguments[2] + 1, length));
}

static bool takes_signal(void *context, size_t count, const uint32_t *arguments,
                         bool is_after_instruction)
{
    Debugger *debugger = context;
    bool is_for_debugger = !((arguments[0] ^ SS$_DEBUG) & STS$M_COND_ID);
    locate(debugger, is_after_instruction);
    Verdict verdict = {0};
    if (is_for_debugger)
        queue_signalled_commands(debugger, count, arguments);
    else
        verdict = triggers_check(debugger, OCCASION_SIGNAL);

    if (verdict.is_silent) {
        stop_silently(debugger);
    } else if (verdict.stops || is_for_debugger) {
        buffer_format(&debugger->output, "Signalled ");
        value_show_status(debugger->subject, arguments[0], &debugger->output);
        stop(debugger, is_after_instruction);
    } else {
        leave(debugger);
    }
    return is_for_debugger;
}

static void unhandled(void *context, Runtime *runtime, VmsStatus condition,
                      bool is_after_instruction)
{
    (void)runtime;
    Debugger *debugger = context;
    buffer_format(&debugger->output, "Unhandled ");
    value_show_status(debugger->subject, condition, &debugger->output);
    stop(debugger, is_after_instruction);
}

static void at_start(void *context, Runtime *runtime)
{
    Debugger *debugger = context;
    debugger->runtime = runtime;
    debugger->subject.vm = runtime_vm(runtime);
    debugger->subject.runtime = runtime;
    debugger->motion = (Motion){MOTION_LINE, .steps_left = 1};
    debugger->observer.is_stepping = true;
    debugger->has_ended = debugger->is_quitting = debugger->is_restarting = false;
    keyboard_put_back(runtime, buffer_text(&debugger->unread));
    debugger->unread.length = 0;
    points_restart(debugger);
}

/* The program's memory is still there to be examined. */
static void at_exit(void *context, Runtime *runtime, VmsStatus status)
{
    Debugger *debugger = context;
    if (!debugger->runtime || runtime->outcome.signal)
        return;
    if (!debugger->is_quitting) {
        debugger->has_ended = true;
        buffer_format(&debugger->output, "The program has ended with ");
        value_show_status(debugger->subject, status, &debugger->output);
        buffer_append_byte(&debugger->output, '\n');
        take_commands(debugger);
    }
    if (debugger->is_restarting)
        keyboard_take_unread(runtime, &debugger->unread);
    debugger->subject.runtime = debugger->runtime = NULL;
}

Debugger *debugger_create(const Image *image, Text script, const char *source_folder)
{
    Debugger *debugger = memory_allocate(sizeof *debugger);
    *debugger = (Debugger){
        .observer = {debugger, .takes_control_c = true, .at_start = at_start, .stopped = stopped,
                     .takes_signal = takes_signal, .unhandled = unhandled, .at_exit = at_exit},
        .subject.image = image,
        .console.script = script,
        .source_folder = source_folder,
        .input_radix = 10,
        .output_radix = 16,
        .here = image->transfer,
    };
    return debugger;
}

void debugger_destroy(Debugger *debugger)
{
    points_free(debugger);
    where_free(debugger);
    console_free(&debugger->console);
    buffer_free(&debugger->output);
    buffer_free(&debugger->queued);
    buffer_free(&debugger->unread);
    free(debugger);
}

Observer *debugger_observer(Debugger *debugger)
{
    return &debugger->observer;
}

bool debugger_take_restart(Debugger *debugger)
{
    bool is_restarting = debugger->is_restarting;
    debugger->is_restarting = false;
    return is_restarting;
}

bool debugger_had_mistake(const Debugger *debugger)
{
    return debugger->had_mistake;
}
