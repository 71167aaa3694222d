/* What the readers of CSV and JSON share. Each fills in the row, and hands it on. */
#pragma once

#include "fields/tables/table.h"
#include "fields/tables/text_stream.h"

enum {
    READING_LONGEST_ROW = 64 << 20
};

typedef struct {
    const char *file;
    Diagnostics *diagnostics;
    const TableOptions *options;
    Row row;
    ValueReader values;
    TextStream stream;

    size_t line;    /* at which the row starts */
    Buffer source;  /* of the row */
    Buffer problem; /* if not empty, the row gives no record */
    Buffer heading, record;
} TableReading;

/* `line` may be 0. Returns false. */
bool reading_report(TableReading *reading, Severity severity, size_t line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Warns that the table has a column that the layout lacks. */
void reading_warn_of_column(TableReading *reading, Text name);

/* False, after a report, if the stream has failed or the row has grown too long. */
bool reading_is_sound(TableReading *reading, bool has_ended);

/* Gives the row to the caller, and makes ready for the next. False if the reading is to stop. */
bool reading_hand_on(TableReading *reading);

void reading_free(TableReading *reading);
