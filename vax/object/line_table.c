#include "vax/object/line_table.h"

#include "base/printable.h"
#include "vax/object/debug_table.h"

typedef enum {
    UNKNOWN,
    IGNORE,
    ADVANCE,
    END,
    SKIP,
    SET_LINE,
    SET_STEP,
    SET_OFFSET,
    SET_ADDRESS,
    SET_MODE,
    SET_FILE,
    SET_RECORD,
    MAP_LINES,
    DECLARE_FILE,
} Action;

typedef struct {
    Action action;
    uint8_t operand_size;
} Rule;

static const Rule line_rules[] = {
    [LINES_ADVANCE_W] = {ADVANCE, 2},
    [LINES_ADVANCE_L] = {ADVANCE, 4},
    [LINES_SKIP_B] = {SKIP, 1},
    [LINES_SKIP_W] = {SKIP, 2},
    [LINES_SKIP_L] = {SKIP, 4},
    [LINES_SET_STEP_B] = {SET_STEP, 1},
    [LINES_SET_STEP_W] = {SET_STEP, 2},
    [LINES_RESET_STEP] = {SET_STEP, 0},
    [LINES_BEGIN_STATEMENTS] = {SET_MODE},
    [LINES_END_STATEMENTS] = {SET_MODE},
    [LINES_SET_LINE_B] = {SET_LINE, 1},
    [LINES_SET_LINE_W] = {SET_LINE, 2},
    [LINES_SET_LINE_L] = {SET_LINE, 4},
    [LINES_SET_OFFSET_B] = {SET_OFFSET, 1},
    [LINES_SET_OFFSET_W] = {SET_OFFSET, 2},
    [LINES_SET_OFFSET_L] = {SET_OFFSET, 4},
    [LINES_SET_ADDRESS] = {SET_ADDRESS, 4},
    [LINES_SET_STATEMENT] = {IGNORE, 2},
    [LINES_END_B] = {END, 1},
    [LINES_END_W] = {END, 2},
    [LINES_END_L] = {END, 4},
};

static const Rule source_rules[] = {
    [SOURCE_DECLARE_FILE] = {DECLARE_FILE, 1}, [SOURCE_SET_FILE] = {SET_FILE, 2},
    [SOURCE_SET_RECORD_W] = {SET_RECORD, 2},   [SOURCE_SET_RECORD_L] = {SET_RECORD, 4},
    [SOURCE_SET_LINE_W] = {SET_LINE, 2},       [SOURCE_SET_LINE_L] = {SET_LINE, 4},
    [SOURCE_MAP_LINES_B] = {MAP_LINES, 1},     [SOURCE_MAP_LINES_W] = {MAP_LINES, 2},
    [SOURCE_SKIP_LINES_B] = {SKIP, 1},         [SOURCE_COUNT_FORM_FEEDS] = {IGNORE},
};

static void advance(LineTable *table, uint32_t distance)
{
    table->address += distance;
    if (!table->counts_statements)
        table->line += table->step;
    ARRAY_PUSH(&table->lines, (ImageLine){table->address, table->line});
}

static void run_line_command(LineTable *table, LinesCommand command, uint32_t operand)
{
    switch (line_rules[command].action) {
    case ADVANCE:
        advance(table, operand);
        break;
    case END:
        table->address += operand;
        ARRAY_PUSH(&table->lines, (ImageLine){table->address});
        break;
    case SKIP:
        table->line += operand;
        break;
    case SET_LINE:
        table->line = operand;
        break;
    case SET_STEP:
        table->step = command == LINES_RESET_STEP ? 1 : operand;
        break;
    case SET_OFFSET:
        table->address = table->first_routine + operand;
        break;
    case SET_ADDRESS:
        table->address = operand;
        break;
    case SET_MODE:
        table->counts_statements = command == LINES_BEGIN_STATEMENTS;
        break;
    default:
        break;
    }
}

void line_table_read_lines(LineTable *table, Fields fields)
{
    while (fields.rest.length) {
        uint8_t command = fields_byte(&fields);
        if (command == 0 || command > INT8_MAX)
            advance(table, (uint8_t)-command);
        else if (command < COUNT_OF(line_rules))
            run_line_command(table, command,
                             fields_number(&fields, line_rules[command].operand_size));
        else
            return;
    }
}

static Text after_last(Text text, char separator)
{
    const char *found = memrchr(text.start, separator, text.length);
    return found ? text_slice(text, found + 1 - text.start, SIZE_MAX) : text;
}

/* DEC's compilers write DISK:[FOLDER]NAME.TYPE;VERSION. */
static Text base_name(Text name)
{
    if (!memmem(name.start, name.length, ":[", 2))
        return after_last(name, '/');
    name = after_last(name, ']');
    const char *version = memchr(name.start, ';', name.length);
    return version ? (Text){name.start, version - name.start} : name;
}

static const char *find_path(const LineTable *table, Text name)
{
    ARRAY_FOR_EACH (path, &table->source_paths)
        if (text_equal(base_name(text_of(*path)), name))
            return arena_copy_text(&table->image->arena, text_of(*path)).start;
    return NULL;
}

static uint32_t add_source(LineTable *table, Text name)
{
    Buffer shown = {0}; /* in tracebacks and by the debugger */
    printable_append(&shown, name);
    ImageSource source = {arena_copy_text(&table->image->arena, buffer_text(&shown)),
                          find_path(table, name)};
    buffer_free(&shown);
    ARRAY_PUSH(&table->image->sources, source);
    return table->image->sources.count - 1;
}

static void declare_file(LineTable *table, Fields fields)
{
    fields_byte(&fields); /* flags */
    uint16_t number = fields_word(&fields);
    fields_bytes(&fields, SOURCE_FILE_ATTRIBUTES_SIZE);
    Text name = base_name(fields_counted(&fields));
    while (number >= table->files.count)
        ARRAY_PUSH(&table->files, (DeclaredFile){0});
    if (object_is_name(name))
        table->files.items[number] = (DeclaredFile){add_source(table, name) + 1, 1};
}

static void run_source_command(LineTable *table, Action action, uint32_t operand)
{
    DeclaredFile undeclared = {0};
    DeclaredFile *file =
        table->file < table->files.count ? &table->files.items[table->file] : &undeclared;
    if (action == SET_FILE) {
        table->file = operand;
    } else if (action == SET_RECORD) {
        file->next_record = operand;
    } else if (action == SET_LINE) {
        table->mapped_lines = operand - 1;
    } else if (action == SKIP) {
        table->mapped_lines += operand;
    } else if (action == MAP_LINES) {
        if (file->source && operand)
            ARRAY_PUSH(&table->ranges, (LineRange){table->mapped_lines + 1, operand,
                                                   file->next_record, file->source - 1});
        table->mapped_lines += operand;
        file->next_record += operand;
    }
}

void line_table_read_source(LineTable *table, Fields fields)
{
    while (fields.rest.length) {
        uint8_t command = fields_byte(&fields);
        Rule rule = command < COUNT_OF(source_rules) ? source_rules[command] : (Rule){UNKNOWN};
        uint32_t operand = fields_number(&fields, rule.operand_size);
        if (rule.action == UNKNOWN)
            return;
        if (rule.action == DECLARE_FILE)
            declare_file(table, (Fields){fields_bytes(&fields, operand)});
        else
            run_source_command(table, rule.action, operand);
    }
}

static int compare_ranges(const void *left, const void *right)
{
    const LineRange *a = left, *b = right;
    return (a->first_line > b->first_line) - (a->first_line < b->first_line);
}

static int compare_line_with_range(const void *key, const void *item)
{
    const LineRange *range = item;
    uint32_t line = ((const ImageLine *)key)->line;
    return line < range->first_line ? -1 : line - range->first_line >= range->count;
}

/* A table that names no source has the numbers of the compiler's listing. */
static void map_to_listing(LineTable *table)
{
    char *name = memory_format("%.*s.LIS", TEXT_ARGS(table->module_name));
    ARRAY_PUSH(&table->ranges, (LineRange){1, UINT32_MAX, 1, add_source(table, text_of(name))});
    free(name);
}

void line_table_finish(LineTable *table)
{
    if (table->lines.count && !table->ranges.count)
        map_to_listing(table);
    ARRAY_SORT(&table->ranges, compare_ranges);
    ARRAY_FOR_EACH (line, &table->lines) {
        const LineRange *range = line->line
                                     ? bsearch(line, table->ranges.items, table->ranges.count,
                                               sizeof *range, compare_line_with_range)
                                     : NULL;
        ImageLine mapped = {line->address};
        if (range) {
            mapped.line = line->line - range->first_line + range->first_record;
            mapped.source = range->source;
        }
        ARRAY_PUSH(&table->image->lines, mapped);
    }
    ARRAY_FREE(&table->lines);
    ARRAY_FREE(&table->files);
    ARRAY_FREE(&table->ranges);
}
