/* YAJL parses the text as it streams by, and gives each number as it is written, so that decimals
 * stay exact. An object that is in nothing but arrays is a row. */
#include "fields/tables/json_reader.h"

#include <yajl/yajl_parse.h>

enum {
    NO_FIELD = -1,
    MOST_WARNINGS = 10,
};

typedef struct {
    TableReading *reading;
    yajl_handle parser;
    Text piece;
    size_t copied; /* how much of the piece the row's source has, or does not need */

    size_t depth; /* within a row; 0 between rows */
    long field;   /* of the last key */
    Arena arena;
    ARRAY(Text) unknown; /* keys that have had a warning */
} JsonReader;

static const char *field_name(const JsonReader *reader, size_t index)
{
    return reader->reading->row.layout->fields.items[index].name.start;
}

#define FAULT(reader, ...)                                                                         \
    ((reader)->reading->problem.length ? (void)0                                                   \
                                       : buffer_format(&(reader)->reading->problem, __VA_ARGS__))

static void copy_source(JsonReader *reader, size_t end)
{
    buffer_append_text(&reader->reading->source,
                       text_slice(reader->piece, reader->copied, end - reader->copied));
    reader->copied = end;
}

static int take_value(JsonReader *reader, Text text, bool is_number)
{
    TableReading *reading = reader->reading;
    if (!reader->depth)
        return reading_report(reading, SEVERITY_ERROR, reading->stream.line,
                              "each record must be an object, as in {\"%s\": ...}",
                              field_name(reader, 0));
    if (reader->depth == 1 && reader->field != NO_FIELD)
        row_set_cell(&reading->row, (size_t)reader->field, text, is_number);
    return true;
}

static int take_null(void *context)
{
    return take_value(context, TEXT(""), false);
}

static int take_boolean(void *context, int value)
{
    return take_value(context, value ? TEXT("true") : TEXT("false"), false);
}

static int take_number(void *context, const char *text, size_t length)
{
    return take_value(context, (Text){text, length}, true);
}

static int take_string(void *context, const unsigned char *text, size_t length)
{
    return take_value(context, (Text){(const char *)text, length}, false);
}

static void warn_once(JsonReader *reader, Text key)
{
    ARRAY_FOR_EACH (known, &reader->unknown)
        if (text_equal(*known, key))
            return;
    if (reader->unknown.count == MOST_WARNINGS)
        return;
    ARRAY_PUSH(&reader->unknown, arena_copy_text(&reader->arena, key));
    reading_warn_of_column(reader->reading, key);
}

static int take_key(void *context, const unsigned char *text, size_t length)
{
    JsonReader *reader = context;
    const Row *row = &reader->reading->row;
    Text key = {(const char *)text, length};
    if (reader->depth > 1)
        return true;
    reader->field = layout_find(row->layout, spelling_trim(key));
    if (reader->field == NO_FIELD)
        warn_once(reader, key);
    else if (!row->cells[reader->field].is_null)
        FAULT(reader, "%s is given twice", field_name(reader, (size_t)reader->field));
    return true;
}

static int begin_array(void *context)
{
    JsonReader *reader = context;
    if (reader->depth == 1 && reader->field != NO_FIELD)
        FAULT(reader, "%s is an array or an object, not one value",
              field_name(reader, (size_t)reader->field));
    reader->depth += reader->depth > 0;
    return true;
}

static int end_array(void *context)
{
    JsonReader *reader = context;
    reader->depth -= reader->depth > 0;
    return true;
}

static int begin_object(void *context)
{
    JsonReader *reader = context;
    if (reader->depth)
        return begin_array(context);
    reader->depth = 1;
    reader->copied = yajl_get_bytes_consumed(reader->parser) - 1;
    reader->reading->line = reader->reading->stream.line;
    row_clear(&reader->reading->row);
    return true;
}

static int end_object(void *context)
{
    JsonReader *reader = context;
    const Row *row = &reader->reading->row;
    if (--reader->depth)
        return true;
    copy_source(reader, yajl_get_bytes_consumed(reader->parser));
    for (size_t i = 0; i < row->layout->fields.count; i++)
        if (row->cells[i].is_null && !row->layout->fields.items[i].occurrence)
            FAULT(reader, "the object has no \"%s\"", field_name(reader, i));
    return reading_hand_on(reader->reading);
}

static bool check(JsonReader *reader, yajl_status status)
{
    if (status != yajl_status_error)
        return status == yajl_status_ok;
    char *words = (char *)yajl_get_error(reader->parser, false, NULL, 0);
    reading_report(reader->reading, SEVERITY_ERROR, reader->reading->stream.line,
                   "this is not JSON: %.*s", (int)strcspn(words, "\n"), words);
    yajl_free_error(reader->parser, (unsigned char *)words);
    return false;
}

static bool parse(JsonReader *reader)
{
    TableReading *reading = reader->reading;
    while (text_stream_next(&reading->stream, &reader->piece)) {
        reader->copied = 0;
        if (!check(reader, yajl_parse(reader->parser, (const unsigned char *)reader->piece.start,
                                      reader->piece.length)))
            return false;
        if (reader->depth)
            copy_source(reader, reader->piece.length);
        if (!reading_is_sound(reading, false))
            return false;
    }
    return reading_is_sound(reading, true) &&
           (!reading->stream.line || check(reader, yajl_complete_parse(reader->parser)));
}

bool json_reader_run(TableReading *reading)
{
    static const yajl_callbacks callbacks = {
        .yajl_null = take_null,
        .yajl_boolean = take_boolean,
        .yajl_number = take_number,
        .yajl_string = take_string,
        .yajl_start_map = begin_object,
        .yajl_map_key = take_key,
        .yajl_end_map = end_object,
        .yajl_start_array = begin_array,
        .yajl_end_array = end_array,
    };
    JsonReader reader = {reading};
    reader.parser = yajl_alloc(&callbacks, NULL, &reader);
    yajl_config(reader.parser, yajl_allow_comments, 1);
    yajl_config(reader.parser, yajl_allow_multiple_values, 1);
    yajl_config(reader.parser, yajl_dont_validate_strings, 1); /* a field's reader says it better */
    reading->values.spelling.prefers_point = true;
    bool is_read = parse(&reader);
    yajl_free(reader.parser);
    ARRAY_FREE(&reader.unknown);
    arena_free(&reader.arena);
    return is_read;
}
