#include "runtime/core/process.h"

#include "runtime/core/dispatch.h"

Vm *runtime_vm(const Runtime *runtime)
{
    return runtime->vm;
}

Names *runtime_names(const Runtime *runtime)
{
    return runtime->options.names;
}

Text runtime_command_line(const Runtime *runtime)
{
    return runtime->options.command_line;
}

void *runtime_part(Runtime *runtime, const RuntimePart *part)
{
    for (size_t i = runtime->parts.count; i-- > 0;)
        if (runtime->parts.items[i].part == part)
            return runtime->parts.items[i].state;
    return ARRAY_PUSH(&runtime->parts, (PartState){part, memory_allocate(part->size)})->state;
}

/* A part's `end` may use any part, and so create one again that has already ended. */
void runtime_end_parts(Runtime *runtime, size_t kept)
{
    while (runtime->parts.count > kept) {
        size_t index = runtime->parts.count - 1;
        PartState ending = runtime->parts.items[index];
        if (ending.part->end)
            ending.part->end(ending.state);
        free(ending.state);
        runtime->parts.items[index] = runtime->parts.items[--runtime->parts.count];
    }
}

__attribute__((format(printf, 2, 0))) static void note(Runtime *runtime, const char *format,
                                                       va_list arguments)
{
    Buffer line = {0};
    buffer_append_text(&line, TEXT("macro32: "));
    buffer_format_list(&line, format, arguments);
    runtime->hooks->write_error_line(runtime, buffer_text(&line));
    buffer_free(&line);
}

void runtime_note(Runtime *runtime, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    note(runtime, format, arguments);
    va_end(arguments);
}

void runtime_fail(Runtime *runtime, VmsStatus status)
{
    runtime->outcome.status = status;
}

void runtime_finish(Runtime *runtime, VmsStatus status)
{
    runtime->outcome.status = status;
    if (!vms_succeeded(status) && !(status & STS$M_INHIB_MSG))
        runtime->hooks->put_status(runtime, status);
    if (runtime->hosting)
        runtime->hosting->finish(runtime);
    dispatch_end_all(runtime);
    siglongjmp(runtime->finish, true);
}

void runtime_finish_by_signal(Runtime *runtime, int signal)
{
    runtime->outcome.signal = signal;
    runtime_finish(runtime, SS$_ABORT | STS$M_INHIB_MSG);
}

void runtime_abort(Runtime *runtime, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    note(runtime, format, arguments);
    va_end(arguments);
    runtime->hooks->print_traceback(runtime, SS$_ABORT, false);
    runtime_finish(runtime, SS$_ABORT | STS$M_INHIB_MSG);
}
