#include "runtime/text/traceback.h"

#include "runtime/core/frames.h"
#include "runtime/core/state.h"
#include "runtime/host/terminal.h"

enum {
    FIRST_LEVELS = 24,
    LAST_LEVELS = 8,
};

typedef struct {
    const Runtime *runtime;
    Buffer *output;
    size_t level, level_count;
} Table;

static void append_names(Buffer *output, Text module, Text routine)
{
    buffer_format(output, "%-15.*s %-31.*s ", TEXT_ARGS(module), TEXT_ARGS(routine));
}

static void append_level(const Table *table, const Activation *activation)
{
    Buffer *output = table->output;
    if (activation->routine) {
        buffer_format(output, "%-15s %s\n", "", activation->routine->name);
        return;
    }
    ImagePlace place = runtime_locate(table->runtime, activation->instruction);
    const ImageSymbol *symbol = place.routine ? place.routine : place.label;
    append_names(output, place.module ? place.module->name : TEXT(""),
                 symbol ? symbol->name : TEXT(""));
    buffer_format(output, "%08X", activation->pc);
    if (place.source && place.line)
        buffer_format(output, "  %.*s:%u", TEXT_ARGS(place.source->name), place.line->line);
    buffer_append_byte(output, '\n');
}

static bool count_level(void *context, const Activation *activation)
{
    (void)activation;
    ((Table *)context)->level_count++;
    return true;
}

static bool show_level(void *context, const Activation *activation)
{
    Table *table = context;
    size_t level = table->level++, left = table->level_count - level;
    if (level < FIRST_LEVELS || left <= LAST_LEVELS) {
        if (activation->signal_array)
            buffer_append_text(table->output, TEXT("----- the above handles a condition from:\n"));
        append_level(table, activation);
    } else if (level == FIRST_LEVELS) {
        buffer_format(table->output, "----- %zu more\n", left - LAST_LEVELS);
    }
    return true;
}

void traceback_format(const Runtime *runtime, bool is_after_instruction, Buffer *output)
{
    Table table = {runtime, output};
    append_names(output, TEXT("module name"), TEXT("routine name"));
    buffer_append_text(output, TEXT("abs PC    line\n"));
    frames_walk(runtime, is_after_instruction, count_level, &table);
    frames_walk(runtime, is_after_instruction, show_level, &table);
}

void traceback_print(Runtime *runtime, VmsStatus condition, bool is_after_instruction)
{
    Buffer text = {0};
    buffer_format(&text, "%%TRACE-%c-TRACEBACK, symbolic stack dump follows\n",
                  vms_severity_letter(condition));
    traceback_format(runtime, is_after_instruction, &text);
    terminal_write(runtime, TERMINAL_ERROR, buffer_text(&text));
    buffer_free(&text);
}
