/* SQLite checks its trees against each other, and we check each record against its entries. */
#include "rmslib/indexed/verify.h"

#include "rmslib/indexed/cursor.h"
#include "rmslib/indexed/opening.h"
#include "rmslib/indexed/sql.h"

static VmsStatus verify_structure(Database *database, Buffer *problem)
{
    Sql connection;
    sqlite3_stmt *query = NULL;
    VmsStatus status = sql_open(&connection, &database->store.pages);
    if (vms_succeeded(status))
        status = sql_prepare(&connection, "PRAGMA integrity_check(1)", &query);
    if (vms_succeeded(status))
        status = sql_step(&connection, query);
    if (vms_succeeded(status) && !text_equal(sql_column(query, 0), TEXT("ok"))) {
        Text report = sql_column(query, 0);
        const char *line = memrchr(report.start, '\n', report.length);
        buffer_append_text(
            problem, text_slice(report, line ? (size_t)(line + 1 - report.start) : 0, SIZE_MAX));
        status = RMS$_TRE;
    }
    sqlite3_finalize(query);
    sql_close(&connection);
    return status;
}

static bool has_right_entries(const RmsAttributes *attributes, Row row)
{
    for (size_t i = 0; i < attributes->key_count; i++) {
        const RmsKey *key = &attributes->keys[i];
        Text entry;
        KeyEntry value;
        if (!row_take_entry(&row, i, &entry) ||
            !vms_succeeded(key_of_record(key, row.data, &value)) || (i == 0 && !value.length) ||
            entry.length != (value.length ? key_entry_length(key) : 0) ||
            !key_entry_starts(&value, entry))
            return false;
    }
    return attributes->format != FAB$C_FIX || row.data.length == attributes->record_size;
}

/* The cursor finds keys that are out of order. */
static VmsStatus verify_records(RmsFile *file, Buffer *problem)
{
    Cursor *cursor = cursor_probe(file->database, 0);
    Row row;
    VmsStatus status = cursor_seek(cursor, TEXT(""));
    for (; vms_succeeded(status) && vms_succeeded(status = cursor_row(cursor, &row));
         status = cursor_next(cursor))
        if (!has_right_entries(&file->attributes, row)) {
            buffer_format(problem, "the record with id %llu does not match its size or its keys",
                          (unsigned long long)row.id);
            return RMS$_IRC;
        }
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

VmsStatus verify_indexed_file(RmsFile *file, Buffer *problem)
{
    Database *database = file->database;
    if (database->flaw) {
        buffer_format(problem, "%s", opening_flaw_text(database->flaw));
        return opening_flaw_status(database->flaw);
    }
    VmsStatus status = verify_structure(database, problem);
    return vms_succeeded(status) ? verify_records(file, problem) : status;
}
