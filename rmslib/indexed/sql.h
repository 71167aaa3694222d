/* An SQLite connection to a file's pages, which lasts for one job, and RMS's statuses for it. */
#pragma once

#include "rmslib/indexed/store/vfs.h"

/* It must not move while it is open. */
typedef struct {
    Vfs vfs;
    sqlite3 *handle;
} Sql;

/* The caller closes it, whatever the status. */
VmsStatus sql_open(Sql *connection, Pages *pages);
void sql_close(Sql *connection);

VmsStatus sql_execute(Sql *connection, const char *sql);
VmsStatus sql_prepare(Sql *connection, const char *sql, sqlite3_stmt **statement);
VmsStatus sql_execute_and_free(Sql *connection, Buffer *sql);
VmsStatus sql_prepare_and_free(Sql *connection, Buffer *sql, sqlite3_stmt **statement);

/* RMS$_NORMAL for a row, RMS$_EOF when there are no more. */
VmsStatus sql_step(Sql *connection, sqlite3_stmt *statement);

/* Runs and resets a statement that gives no rows. */
VmsStatus sql_run(Sql *connection, sqlite3_stmt *statement);

/* Runs a query whose result is one number; RMS$_EOF and 0 if it has no result. */
VmsStatus sql_query_number(Sql *connection, const char *sql, int64_t *number);

static inline Text sql_column(sqlite3_stmt *statement, int column)
{
    const char *start = sqlite3_column_blob(statement, column);
    return start ? (Text){start, (size_t)sqlite3_column_bytes(statement, column)} : TEXT("");
}
