#include "debugger/trace.h"

#include "debugger/trace_calls.h"
#include "runtime/core/layout.h"
#include "runtime/host/terminal.h"

enum {
    INSTRUCTION_COLUMN = 32,
    CHANGES_COLUMN = 68,
};

bool trace_add_kinds(Trace *trace, Text list, Text *unknown)
{
    for (size_t start = 0, end = 0; start <= list.length; start = ++end) {
        while (end < list.length && list.start[end] != ',')
            end++;
        *unknown = text_slice(list, start, end - start);
        if (text_equal_ignoring_case(*unknown, TEXT("rms")))
            trace->logs_rms = true;
        else if (text_equal_ignoring_case(*unknown, TEXT("calls")))
            trace->logs_calls = true;
        else if (text_equal_ignoring_case(*unknown, TEXT("instructions")))
            trace->logs_instructions = true;
        else
            return false;
    }
    return true;
}

static void pad_line(Trace *trace, size_t column)
{
    buffer_fill(&trace->line, ' ', trace->line.length < column ? column - trace->line.length : 1);
}

static void print_line(Trace *trace, Runtime *runtime)
{
    terminal_write_line(runtime, TERMINAL_ERROR, buffer_text(&trace->line));
    trace->line.length = 0;
    trace->line_call = NULL;
}

/* Prints a line that is being held back, without its result. */
static void print_unfinished(void *context, Runtime *runtime)
{
    Trace *trace = context;
    if (trace->line_call)
        buffer_format(&trace->line, " ...");
    if (trace->line.length)
        print_line(trace, runtime);
}

static bool logs(const Trace *trace, const Call *call)
{
    return trace->logs_calls || (trace->logs_rms && trace_is_rms_service(call->routine));
}

static void before_call(void *context, const Call *call)
{
    Trace *trace = context;
    if (!logs(trace, call))
        return;
    print_unfinished(trace, call->runtime);
    trace_show_call(trace->subject, call, &trace->line);
    trace->line_call = call;
}

static void after_call(void *context, const Call *call)
{
    Trace *trace = context;
    if (!logs(trace, call))
        return;
    if (trace->line_call != call) {
        print_unfinished(trace, call->runtime);
        buffer_format(&trace->line, "... %s", call->routine->name);
    }
    trace_show_result(trace->subject, call, &trace->line);
    print_line(trace, call->runtime);
}

static void begin_instruction(Trace *trace)
{
    const Vm *vm = trace->subject.vm;
    Address pc = vm->registers[VM_PC];
    ImagePlace place = subject_locate(trace->subject, pc);
    buffer_format(&trace->line, "%08X  ", pc);
    if (place.line)
        buffer_format(&trace->line, "%s:%u", place.source->name.start, place.line->line);
    pad_line(trace, INSTRUCTION_COLUMN);
    value_show_instruction(trace->subject, pc, &trace->line);
    memcpy(trace->registers, vm->registers, sizeof trace->registers);
}

static void end_instruction(Trace *trace, Runtime *runtime)
{
    const Vm *vm = trace->subject.vm;
    pad_line(trace, CHANGES_COLUMN);
    value_show_conditions(vm->psl, &trace->line);
    for (unsigned number = 0; number < VM_PC; number++)
        if (vm->registers[number] != trace->registers[number])
            buffer_format(&trace->line, " %s=%08X", value_register_names[number],
                          vm->registers[number]);
    print_line(trace, runtime);
}

static void stepped(void *context, Runtime *runtime, VmStop reason)
{
    (void)reason;
    Trace *trace = context;
    if (trace->line.length && !trace->line_call)
        end_instruction(trace, runtime);
    if (trace->subject.vm->registers[VM_PC] < LAYOUT_GATES) {
        print_unfinished(trace, runtime);
        begin_instruction(trace);
    }
}

static void at_start(void *context, Runtime *runtime)
{
    Trace *trace = context;
    trace->subject.vm = runtime_vm(runtime);
    trace->subject.runtime = runtime;
}

static void at_exit(void *context, Runtime *runtime, VmsStatus status)
{
    Trace *trace = context;
    if (trace->line_call)
        print_unfinished(trace, runtime);
    trace->line.length = 0; /* an instruction that never ran */
    buffer_format(&trace->line, "exit with ");
    value_show_status(trace->subject, status, &trace->line);
    print_line(trace, runtime);
    buffer_free(&trace->line);
}

Observer *trace_observer(Trace *trace, const Image *image)
{
    if (!trace->logs_rms && !trace->logs_calls && !trace->logs_instructions)
        return NULL;
    trace->subject.image = image;
    trace->observer = (Observer){
        .context = trace,
        .is_stepping = trace->logs_instructions,
        .at_start = at_start,
        .before_call = before_call,
        .after_call = after_call,
        .before_wait = print_unfinished,
        .before_signal = print_unfinished,
        .stopped = stepped,
        .at_exit = at_exit,
    };
    return &trace->observer;
}
