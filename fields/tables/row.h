/* A record as a row of texts, one for each field of its layout, and back. */
#pragma once

#include "fields/layout/layout.h"
#include "fields/values/value.h"

typedef struct {
    size_t start, length; /* in the row's text */
    bool is_null;         /* it is bad, or past the end of a table whose length varies */
    bool is_number;       /* it came as a number in JSON */
    const char *fault;    /* why it is bad */
} Cell;

typedef struct {
    const Layout *layout;
    Cell *cells;
    Buffer text; /* UTF-8 */
    bool escapes_controls;

    size_t fault_count;
    size_t unused; /* bytes at the end of the record that the layout does not reach */
} Row;

Row row_new(const Layout *layout);
void row_free(Row *row);

static inline Text row_cell_text(const Row *row, size_t index)
{
    return (Text){buffer_text(&row->text).start + row->cells[index].start,
                  row->cells[index].length};
}

void row_from_record(Row *row, Text record, uint64_t number);

/* For building a row: row_clear makes every cell null. */
void row_clear(Row *row);
void row_set_cell(Row *row, size_t index, Text text, bool is_number);

/* `*number` is what a record_number field has, or 0. On failure, `problem` gets the field's name,
 * its text and what is wrong. The layout's fields must not overlap. */
bool row_to_record(const Row *row, ValueReader *reader, Buffer *record, uint32_t *number,
                   Buffer *problem);
