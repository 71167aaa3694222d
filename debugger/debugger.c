/* The debugger's life: why the program stops, and the loop that then takes commands. */
#include "base/diagnostics.h"
#include "debugger/session.h"
#include "runtime/core/frames.h"
#include "runtime/core/state.h"
#include "runtime/host/terminal.h"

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

static void take_commands(Debugger *debugger)
{
    debugger->is_moving = false;
    debugger->listed_source = NULL;
    Text line;
    while (!debugger->is_moving && !debugger->is_quitting) {
        flush_output(debugger);
        if (console_read(&debugger->console, debugger->runtime, &line))
            commands_execute(debugger, line);
        else
            debugger->is_quitting = true;
    }
    flush_output(debugger);
    if (debugger->is_quitting && !debugger->has_ended)
        runtime_finish(debugger->runtime, SS$_NORMAL);
}

static bool find_program_level(void *context, const Activation *activation)
{
    Debugger *debugger = context;
    if (!activation->routine)
        debugger->here = activation->instruction;
    return activation->routine;
}

/* Ends the sentence that says why, shows where the program is, and takes commands. */
static void stop(Debugger *debugger, bool is_after_instruction)
{
    bool with_instruction = debugger->motion.kind == MOTION_INSTRUCTION;
    motion_end(debugger);
    debugger->is_after_instruction = is_after_instruction;
    frames_walk(debugger->runtime, is_after_instruction, find_program_level, debugger);
    buffer_format(&debugger->output, " at ");
    where_name(debugger, debugger->here);
    buffer_append_byte(&debugger->output, '\n');
    where_show_position(debugger, with_instruction);
    take_commands(debugger);
}

static void stopped(void *context, Runtime *runtime, VmStop reason)
{
    Debugger *debugger = context;
    Buffer *output = &debugger->output;
    const Point *breakpoint = points_breakpoint_at(debugger, runtime_vm(runtime)->registers[VM_PC]);
    bool has_changed = reason == VM_STOP_WATCH && points_report_changes(debugger);
    if (breakpoint)
        buffer_format(output, "Breakpoint %u", breakpoint->number);
    else if (reason == VM_STOP_INTERRUPT)
        buffer_format(output, "Interrupted");
    else if (has_changed || motion_has_arrived(debugger))
        buffer_format(output, "Stopped");
    else
        return;
    stop(debugger, false);
}

static void unhandled(void *context, Runtime *runtime, VmsStatus condition,
                      bool is_after_instruction)
{
    (void)runtime;
    Debugger *debugger = context;
    buffer_format(&debugger->output, "Unhandled ");
    value_show_status(condition, &debugger->output);
    stop(debugger, is_after_instruction);
}

static void at_start(void *context, Runtime *runtime)
{
    Debugger *debugger = context;
    debugger->runtime = runtime;
    debugger->subject.vm = runtime_vm(runtime);
    debugger->motion = (Motion){MOTION_LINE, .steps_left = 1};
    debugger->observer.is_stepping = true;
}

/* The program's memory is still there to be examined. */
static void at_exit(void *context, Runtime *runtime, VmsStatus status)
{
    Debugger *debugger = context;
    if (!debugger->runtime || debugger->is_quitting || runtime->outcome.signal)
        return;
    debugger->has_ended = true;
    buffer_format(&debugger->output, "The program has ended with ");
    value_show_status(status, &debugger->output);
    buffer_append_byte(&debugger->output, '\n');
    take_commands(debugger);
}

Debugger *debugger_create(const Image *image, Text script, const char *source_folder)
{
    Debugger *debugger = memory_allocate(sizeof *debugger);
    *debugger = (Debugger){
        .observer = {debugger, .takes_control_c = true, .at_start = at_start, .stopped = stopped,
                     .unhandled = unhandled, .at_exit = at_exit},
        .subject.image = image,
        .console.script = script,
        .source_folder = source_folder,
        .here = image->transfer,
        .sources = memory_allocate(image->sources.count * sizeof(SourceText)),
    };
    return debugger;
}

void debugger_destroy(Debugger *debugger)
{
    points_free(debugger);
    where_free(debugger);
    console_free(&debugger->console);
    buffer_free(&debugger->output);
    free(debugger);
}

Observer *debugger_observer(Debugger *debugger)
{
    return &debugger->observer;
}

bool debugger_had_mistake(const Debugger *debugger)
{
    return debugger->had_mistake;
}
