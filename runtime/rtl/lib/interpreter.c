/* What a program asks of its command interpreter: the command line, symbols and control keys. */
#include <search.h>
#include <stdlib.h>

#include "runtime/core/callback.h"
#include "runtime/core/state.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"

enum {
    LONGEST_NAME = 255,
    LONGEST_VALUE = 1024,
    MOST_SYMBOLS = 10000,
    CONTROL_KEYS = LIB$M_CLI_CTRLT | LIB$M_CLI_CTRLY,
    KEYS_AT_START = LIB$M_CLI_CTRLY,
};

typedef struct {
    int32_t table;
    char name[LONGEST_NAME];
    size_t name_length;
    char value[LONGEST_VALUE];
    size_t value_length;
} Symbol;

typedef struct {
    void *symbols; /* a tsearch tree */
    size_t symbol_count;
    bool has_first_symbols;
    uint32_t changed_keys;
} Interpreter;

static void end_interpreter(void *state)
{
    tdestroy(((Interpreter *)state)->symbols, free);
}

static int compare_symbols(const void *left, const void *right)
{
    const Symbol *a = left, *b = right;
    if (a->table != b->table)
        return a->table - b->table;
    return text_compare((Text){a->name, a->name_length}, (Text){b->name, b->name_length});
}

static void add_first_symbol(Interpreter *interpreter, const char *definition)
{
    Text name = {definition, strcspn(definition, "=")};
    Text value = text_slice(text_of(definition), name.length + 1, LONGEST_VALUE);
    Symbol *fresh = memory_allocate(sizeof *fresh);
    fresh->table = LIB$K_CLI_GLOBAL_SYM;
    fresh->name_length = text_copy_upper(text_slice(name, 0, LONGEST_NAME), fresh->name).length;
    Symbol *symbol = *(Symbol **)tsearch(fresh, &interpreter->symbols, compare_symbols);
    if (symbol == fresh)
        interpreter->symbol_count++;
    else
        free(fresh);
    memcpy(symbol->value, value.start, value.length);
    symbol->value_length = value.length;
}

static Interpreter *interpreter_of(Call *call)
{
    static const RuntimePart part = {sizeof(Interpreter), end_interpreter};
    Interpreter *interpreter = runtime_part(call->runtime, &part);
    if (!interpreter->has_first_symbols)
        ARRAY_FOR_EACH (definition, &call->runtime->options.symbols)
            add_first_symbol(interpreter, *definition);
    interpreter->has_first_symbols = true;
    return interpreter;
}

/* Prompts for a command line, and converts it to upper case as the manual says. */
static Text prompted_line(Call *call)
{
    uint32_t empty[] = {DSC$K_CLASS_D << 24 | DSC$K_DTYPE_T << 16, 0};
    Address string = call_push(call, empty, sizeof empty);
    VmsStatus status =
        call_routine(call, "LIB$GET_INPUT", LONGWORDS(string, call_argument(call, 2)));
    Buffer *line = call_buffer(call);
    buffer_append_text(line, guest_string(call, string));
    guest_free_dynamic(call, string);
    if (!vms_succeeded(status))
        call_return(call, status);
    characters_to_upper(line->data, line->length);
    return buffer_text(line);
}

static VmsStatus lib_get_foreign(Call *call)
{
    Text line = rtl_number_or(call, 4, 0) & 1 ? TEXT("") : runtime_command_line(call->runtime);
    guest_set_optional_long(call, call_argument(call, 4), 1);
    if (!line.length && call_argument(call, 2))
        line = prompted_line(call);
    VmsStatus status = lib_result(call, call_argument(call, 1), call_argument(call, 3), line);
    return status == LIB$_STRTRU ? LIB$_INPSTRTRU : status;
}

/* A symbol of this table that has the first argument for its name. */
static Symbol named_symbol(Call *call, int32_t table)
{
    if (table != LIB$K_CLI_LOCAL_SYM && table != LIB$K_CLI_GLOBAL_SYM)
        call_return(call, LIB$_INVARG);
    Text name = characters_trim_end(rtl_string(call, 1));
    if (!name.length || name.length > LONGEST_NAME ||
        !(character_is_symbolic((uint8_t)name.start[0]) || name.start[0] == '-'))
        call_return(call, LIB$_INVSYMNAM);
    Symbol symbol = {table, .name_length = name.length};
    memcpy(symbol.name, name.start, name.length);
    characters_to_upper(symbol.name, name.length);
    return symbol;
}

static Symbol *find_symbol(Call *call, int32_t table)
{
    Symbol wanted = named_symbol(call, table);
    Symbol *const *node = tfind(&wanted, &interpreter_of(call)->symbols, compare_symbols);
    return node ? *node : NULL;
}

static VmsStatus lib_set_symbol(Call *call)
{
    Interpreter *interpreter = interpreter_of(call);
    int32_t table = rtl_number_or(call, 3, LIB$K_CLI_LOCAL_SYM);
    Symbol *symbol = find_symbol(call, table);
    Text value = rtl_string(call, 2);
    if (value.length > LONGEST_VALUE)
        return LIB$_INVARG;
    if (!symbol) {
        if (interpreter->symbol_count >= MOST_SYMBOLS)
            return LIB$_INSCLIMEM;
        Symbol fresh = named_symbol(call, table);
        symbol = memcpy(memory_allocate(sizeof fresh), &fresh, sizeof fresh);
        tsearch(symbol, &interpreter->symbols, compare_symbols);
        interpreter->symbol_count++;
    }
    if (value.length)
        memcpy(symbol->value, value.start, value.length);
    symbol->value_length = value.length;
    return SS$_NORMAL;
}

static VmsStatus lib_get_symbol(Call *call)
{
    const Symbol *symbol = find_symbol(call, LIB$K_CLI_LOCAL_SYM);
    if (!symbol)
        symbol = find_symbol(call, LIB$K_CLI_GLOBAL_SYM);
    if (!symbol)
        return LIB$_NOSUCHSYM;
    guest_set_optional_long(call, call_argument(call, 4), (uint32_t)symbol->table);
    return lib_result(call, call_argument(call, 2), call_argument(call, 3),
                      (Text){symbol->value, symbol->value_length});
}

static VmsStatus lib_delete_symbol(Call *call)
{
    Interpreter *interpreter = interpreter_of(call);
    Symbol *symbol = find_symbol(call, rtl_number_or(call, 2, LIB$K_CLI_LOCAL_SYM));
    if (!symbol)
        return LIB$_NOSUCHSYM;
    tdelete(symbol, &interpreter->symbols, compare_symbols);
    interpreter->symbol_count--;
    free(symbol);
    return SS$_NORMAL;
}

/* The variant says whether to enable the keys. */
static VmsStatus lib_set_control(Call *call)
{
    Interpreter *interpreter = interpreter_of(call);
    uint32_t keys = (uint32_t)rtl_number(call, 1), old = KEYS_AT_START ^ interpreter->changed_keys;
    if (keys & ~CONTROL_KEYS)
        return LIB$_INVARG;
    guest_set_optional_long(call, call_argument(call, 2), old);
    interpreter->changed_keys = KEYS_AT_START ^ (call->routine->variant ? old | keys : old & ~keys);
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"LIB$DELETE_SYMBOL", lib_delete_symbol, "name:string [table:long]"},
    {"LIB$DISABLE_CTRL", lib_set_control, "keys:long [old:>long]", .variant = false,
     .note = "Keeps the mask. No interpreter takes Ctrl-Y or Ctrl-T, whatever it says."},
    {"LIB$ENABLE_CTRL", lib_set_control, "keys:long [old:>long]", .variant = true},
    {"LIB$GET_FOREIGN", lib_get_foreign, "result:>string [prompt:string length:>word force:>long]",
     .note = "The words after `--`, joined by blanks. They keep their case unless --dcl-case is "
             "given."},
    {"LIB$GET_SYMBOL", lib_get_symbol, "name:string value:>string [length:>word table:>long]"},
    {"LIB$SET_SYMBOL", lib_set_symbol, "name:string value:string [table:long]",
     .note = "A program starts with the symbols of --dcl-symbol, and they end with it."},
};

const RoutineFamily family_interpreter = ROUTINE_FAMILY("Command line and symbols", routines);
