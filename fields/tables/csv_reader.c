/* The heading is the first line that names every field of the layout, with one of the usual
 * delimiters between. So it tells which delimiter the file has, and a title above it does no harm.
 * A row is gathered line by line until it ends outside quotes. */
#include "fields/tables/csv_reader.h"

#include "base/suggest.h"
#include "fields/tables/quoting.h"

#define DELIMITERS ",;\t|"

enum {
    MOST_TITLE_LINES = 30,
    NO_FIELD = -1,
    NO_FIELD_AND_NO_NAME = -2,
};

typedef struct {
    size_t start, length;
    bool has_quotes;
} CsvCell;

typedef enum {
    AT_START,
    IN_TEXT,
    IN_QUOTES,
    AFTER_QUOTES,
    AFTER_BLANK, /* that follows the closing quote */
} CsvState;

typedef struct {
    TableReading *reading;
    char delimiter;
    bool trims; /* the heading has blanks beside its delimiters, so they belong to no cell */
    ARRAY(long) columns; /* the field of each */

    CsvState state;
    bool has_stray_quote; /* text follows a cell's closing quote */
    ARRAY(CsvCell) cells;
    Buffer text;
    size_t empty_rows;
} CsvReader;

static Text cell_text(const CsvReader *reader, size_t index)
{
    const CsvCell *cell = &reader->cells.items[index];
    Text text = text_slice(buffer_text(&reader->text), cell->start, cell->length);
    return quoting_without_guard(reader->trims && !cell->has_quotes ? text_trim(text) : text);
}

static void begin_cell(CsvReader *reader)
{
    ARRAY_PUSH(&reader->cells, (CsvCell){reader->text.length});
    reader->state = AT_START;
}

static void begin_row(CsvReader *reader)
{
    reader->cells.count = reader->text.length = 0;
    reader->has_stray_quote = false;
    begin_cell(reader);
}

/* A quote opens a cell only after nothing but blanks, so that 5" stays as it is. */
static void split(CsvReader *reader, Text piece)
{
    for (size_t i = 0; i < piece.length; i++) {
        char character = piece.start[i];
        CsvCell *cell = ARRAY_LAST(&reader->cells);
        CsvState state = reader->state;
        if (character == '"' && state == AT_START) {
            reader->text.length = cell->start;
            *cell = (CsvCell){cell->start, .has_quotes = true};
            reader->state = IN_QUOTES;
        } else if (character == '"' && state == IN_QUOTES) {
            reader->state = AFTER_QUOTES;
        } else if (character == reader->delimiter && state != IN_QUOTES) {
            begin_cell(reader);
        } else if (state == AFTER_QUOTES && (character == ' ' || character == '\t')) {
            reader->state = AFTER_BLANK;
        } else if (state == IN_QUOTES || (character != '\n' && character != '\r' &&
                                          (character != ' ' || state != AFTER_BLANK))) {
            buffer_append_byte(&reader->text, (uint8_t)character);
            cell->length++;
            reader->has_stray_quote |=
                state == AFTER_BLANK || (state == AFTER_QUOTES && character != '"');
            if (state == AFTER_QUOTES || (state == AT_START && character != ' '))
                reader->state = state == AFTER_QUOTES && character == '"' ? IN_QUOTES : IN_TEXT;
        }
    }
}

/* Quotes around its first cell alone mark a row as a record of empty fields. */
static bool is_empty_row(const CsvReader *reader)
{
    const CsvCell *cells = reader->cells.items;
    for (size_t i = 0; i < reader->cells.count; i++)
        if (text_trim(cell_text(reader, i)).length)
            return false;
    return !cells[0].has_quotes || (reader->cells.count > 1 && cells[1].has_quotes);
}

/* Appends a line to the row's source. */
static bool take_line(CsvReader *reader)
{
    TableReading *reading = reader->reading;
    size_t before = reading->source.length;
    for (Text piece; reading->source.length <= READING_LONGEST_ROW &&
                     text_stream_next(&reading->stream, &piece);) {
        if (!reading->source.length)
            reading->line = reading->stream.line;
        buffer_append_text(&reading->source, piece);
        if (!reading->stream.is_within_line)
            break;
    }
    return reading->source.length > before;
}

static void split_source(CsvReader *reader, char delimiter)
{
    reader->delimiter = delimiter;
    begin_row(reader);
    split(reader, buffer_text(&reader->reading->source));
}

static Text column_name(const CsvReader *reader, size_t index)
{
    Text name = spelling_trim(cell_text(reader, index));
    return index == 0 && name.length && name.start[0] == '#'
               ? spelling_trim(text_slice(name, 1, SIZE_MAX))
               : name;
}

/* Takes the cells for a heading, and gives the number of fields that they name. */
static size_t match_columns(CsvReader *reader)
{
    Row *row = &reader->reading->row;
    size_t count = 0;
    row_clear(row);
    reader->columns.count = 0;
    for (size_t i = 0; i < reader->cells.count; i++) {
        Text name = column_name(reader, i);
        long field = name.length ? layout_find(row->layout, name) : NO_FIELD_AND_NO_NAME;
        ARRAY_PUSH(&reader->columns, field);
        if (field >= 0 && row->cells[field].is_null) {
            row->cells[field].is_null = false;
            count++;
        }
    }
    return count;
}

static bool accept_heading(CsvReader *reader, size_t titles)
{
    TableReading *reading = reader->reading;
    if (titles)
        reading_report(reading, SEVERITY_NOTE, reading->line,
                       "the columns are named here, so what stands above is left out");
    row_clear(&reading->row);
    bool trims = false;
    for (size_t i = 0; i < reader->columns.count; i++) {
        long field = reader->columns.items[i];
        Text name = column_name(reader, i);
        trims |=
            i && !reader->cells.items[i].has_quotes && name.start != cell_text(reader, i).start;
        if (field == NO_FIELD)
            reading_warn_of_column(reading, name);
        if (field >= 0 && !reading->row.cells[field].is_null)
            return reading_report(reading, SEVERITY_ERROR, reading->line,
                                  "two columns are called %.*s", TEXT_ARGS(name));
        if (field >= 0)
            reading->row.cells[field].is_null = false;
    }
    reader->trims = trims;
    buffer_append_text(&reading->heading, buffer_text(&reading->source));
    reading->source.length = 0;
    return true;
}

/* Of the line that has just been matched. */
static void describe_missing(const CsvReader *reader, Buffer *words)
{
    const Row *row = &reader->reading->row;
    size_t missing = 0;
    while (!row->cells[missing].is_null)
        missing++;
    Suggestion suggestion = {.typed = row->layout->fields.items[missing].name};
    for (size_t i = 0; i < reader->columns.count; i++)
        if (reader->columns.items[i] == NO_FIELD)
            suggest_consider(&suggestion, column_name(reader, i));
    words->length = 0;
    buffer_format(words, "no column is called %s", suggestion.typed.start);
    if (suggestion.best.length) {
        buffer_format(words, ", though one is called ");
        quoting_append_json(words, suggestion.best);
    }
}

static bool find_heading(CsvReader *reader)
{
    TableReading *reading = reader->reading;
    size_t wanted = reading->row.layout->fields.count, most = 0, best_line = 0, titles = 0;
    while (titles < MOST_TITLE_LINES && take_line(reader)) {
        bool is_empty = false;
        for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
            split_source(reader, *delimiter);
            is_empty |= is_empty_row(reader);
            size_t count = match_columns(reader);
            if (count == wanted) {
                reading->problem.length = 0;
                return accept_heading(reader, titles);
            }
            if (count > most) {
                most = count;
                best_line = reading->line;
                describe_missing(reader, &reading->problem);
            }
        }
        titles += !is_empty &&
                  !text_starts_with_ignoring_case(buffer_text(&reading->source), TEXT("sep="));
        reading->source.length = 0;
    }
    if (!reading_is_sound(reading, true))
        return false;
    return reading_report(reading, SEVERITY_ERROR, best_line, "%s",
                          most     ? buffer_string(&reading->problem)
                          : titles ? "no line at the start names the layout's fields; with "
                                     "--no-header, columns are taken in order"
                                   : "the file is empty");
}

/* Without a heading, the delimiter is the one that gives the first row a cell for each field. The
 * row stays as the source. */
static bool find_delimiter(CsvReader *reader)
{
    TableReading *reading = reader->reading;
    size_t wanted = reading->row.layout->fields.count;
    for (size_t field = 0; field < wanted; field++)
        ARRAY_PUSH(&reader->columns, (long)field);
    while (take_line(reader) && (split_source(reader, DELIMITERS[0]), is_empty_row(reader)))
        reading->source.length = 0;
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++)
        if (split_source(reader, *delimiter), reader->cells.count == wanted)
            return true;
    reader->delimiter = DELIMITERS[0];
    return true;
}

static void fill_row(CsvReader *reader)
{
    TableReading *reading = reader->reading;
    size_t needed = reader->columns.count, given = reader->cells.count;
    while (reader->columns.items[needed - 1] == NO_FIELD_AND_NO_NAME)
        needed--;
    while (given > needed && !text_trim(cell_text(reader, given - 1)).length)
        given--;
    if (reader->state == IN_QUOTES)
        buffer_format(&reading->problem, "a quote is never closed");
    else if (reader->has_stray_quote)
        buffer_format(&reading->problem, "text follows a closing quote; a quote that is part of "
                                         "a quoted cell is written twice");
    else if (given != needed)
        buffer_format(&reading->problem, "the row has %zu cell%s, not %zu", given,
                      given == 1 ? "" : "s", needed);
    row_clear(&reading->row);
    for (size_t i = 0; i < needed && given == needed; i++) {
        long *field = &reader->columns.items[i];
        if (*field >= 0)
            row_set_cell(&reading->row, (size_t)*field, cell_text(reader, i), false);
        if (*field == NO_FIELD_AND_NO_NAME && cell_text(reader, i).length) {
            reading_warn_of_column(reading, TEXT(""));
            *field = NO_FIELD;
        }
    }
}

/* Files that have been joined repeat their heading. */
static bool end_row(CsvReader *reader)
{
    TableReading *reading = reader->reading;
    bool is_heading = text_equal(buffer_text(&reading->source), buffer_text(&reading->heading));
    if (is_heading)
        reading_report(reading, SEVERITY_WARNING, reading->line,
                       "the heading is repeated here, and is left out");
    if (is_heading || (reader->state != IN_QUOTES && is_empty_row(reader))) {
        reader->empty_rows += !is_heading && reader->cells.count == reader->columns.count;
        reading->source.length = 0;
        return true;
    }
    fill_row(reader);
    return reading_hand_on(reading);
}

/* Only if every field is text could an empty row have been a record. */
static void warn_of_empty_rows(const CsvReader *reader)
{
    bool is_all_text = true;
    ARRAY_FOR_EACH (field, &reader->reading->row.layout->fields)
        is_all_text &= value_kind_is_text(field->form.type->kind);
    if (is_all_text && reader->empty_rows)
        reading_report(reader->reading, SEVERITY_WARNING, 0,
                       "empty rows are left out (%zu); one that starts with \"\" is a record",
                       reader->empty_rows);
}

static bool read_rows(CsvReader *reader)
{
    TableReading *reading = reader->reading;
    reading->values.spelling.prefers_point = reader->delimiter == ',';
    while (reading->source.length || take_line(reader)) {
        split_source(reader, reader->delimiter);
        for (size_t done = reading->source.length; reader->state == IN_QUOTES && take_line(reader);
             done = reading->source.length)
            split(reader, text_slice(buffer_text(&reading->source), done, SIZE_MAX));
        if (!reading_is_sound(reading, reading->stream.is_within_line) || !end_row(reader))
            return false;
    }
    warn_of_empty_rows(reader);
    return reading_is_sound(reading, true);
}

bool csv_reader_run(TableReading *reading)
{
    CsvReader reader = {reading};
    bool is_read =
        (reading->options->has_no_heading ? find_delimiter(&reader) : find_heading(&reader)) &&
        read_rows(&reader);
    ARRAY_FREE(&reader.columns);
    ARRAY_FREE(&reader.cells);
    buffer_free(&reader.text);
    return is_read;
}
