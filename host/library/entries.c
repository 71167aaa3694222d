#include "host/library/entries.h"

#include "host/interface/table.h"
#include "host/library/express.h"
#include "host/library/modules.h"
#include "host/library/shortcut.h"
#include "runtime/core/dispatch.h"
#include "runtime/core/gates.h"
#include "runtime/routines.h"

static Arena arena;

static const Routine *find_routine(Text name)
{
    const Routine *routine = routine_find(name);
    if (!routine)
        runtime_abort(program.runtime, "%.*s is not in this version of the run-time system",
                      TEXT_ARGS(name));
    return routine;
}

static Line line_of_table(const char *name)
{
    Buffer text = {0};
    table_line(find_routine(text_of(name)), &text);
    Line line = modules_read_line(arena_copy_text(&arena, buffer_text(&text)).start);
    buffer_free(&text);
    return line;
}

const Entry *entries_prepare(StoredEntry *stored)
{
    Entry *entry = ARENA_NEW(&arena, Entry);
    entry->caller = stored->caller;
    entry->is_ours = !stored->module;
    entry->line = entry->is_ours ? line_of_table(stored->line) : modules_read_line(stored->line);
    if (stored->address) {
        entry->address = modules_place(stored->module, stored->address);
    } else {
        const Routine *routine = find_routine(entry->line.name);
        entry->address = gates_address(program.runtime, routine);
        entry->gate = (Gate){routine, dispatch_convention(routine),
                             routine_fewest_arguments(routine), entry->address};
        entry->sets_handler = text_equal(entry->line.name, TEXT("LIB$ESTABLISH")) ||
                              text_equal(entry->line.name, TEXT("LIB$REVERT"));
    }
    entry->stored = stored;
    floats_notice_modes();
    shortcut_prepare(entry);
    express_prepare(entry);
    return stored->prepared = entry;
}

const Entry *entries_of_function(uintptr_t function)
{
    const uint8_t *code = (const uint8_t *)function;
    for (size_t i = 0; i < THUNK_ENTRY_FIELD; i++)
        if (code[i] != (uint8_t)THUNK_LOAD_BYTES[i])
            return NULL;
    /* Compiled code may start alike, but does not end in a thunk's breakpoints. */
    if (function % THUNK_SIZE || code[THUNK_JUMP] != THUNK_JUMP_OPCODE ||
        bytes_load32(code + THUNK_PADDING) != THUNK_PADDING_BYTE * 0x01010101u)
        return NULL;
    StoredEntry *stored =
        (StoredEntry *)(function + THUNK_JUMP + (int32_t)bytes_load32(code + THUNK_ENTRY_FIELD));
    return stored->mark == STORED_ENTRY_MARK ? entries_get(stored) : NULL;
}
