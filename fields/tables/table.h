/* Reads CSV or JSON, as people and spreadsheets save them, into records of a layout. */
#pragma once

#include "fields/tables/row.h"

typedef enum {
    TABLE_EITHER, /* as its first character shows */
    TABLE_CSV,
    TABLE_JSON,
} TableFormat;

/* The texts last until the function that is given them returns. */
typedef struct {
    Text data;
    uint32_t number;   /* from a record_number field, or 0 */
    const char *fault; /* if the row gives no record: why */
    size_t line;       /* at which the row starts */
    Text source;       /* the row as it was written, in UTF-8 */
    Text heading;      /* the line with a CSV file's column names */
} TableRecord;

typedef struct {
    TableFormat format;
    const char *encoding; /* may be NULL */
    bool has_no_heading;  /* the columns of CSV are the fields, in order */
    Spelling spelling;

    /* Is given every row. False stops the reading. */
    bool (*take)(void *context, const TableRecord *record);
    void *context;
} TableOptions;

/* `file` is for messages. False after a report, or if `take` has stopped it. */
bool table_read(int descriptor, const char *file, const Layout *layout, const TableOptions *options,
                Diagnostics *diagnostics);
