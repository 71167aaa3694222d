#include "rmslib/indexed/sql.h"

/* SQLite passes over some failed reads, or reports them as damage, so the VFS's word counts first.
 */
static VmsStatus status_of(const Sql *connection, int result)
{
    if (connection->vfs.failure)
        return connection->vfs.failure;
    switch (result & 0xFF) {
    case SQLITE_OK:
    case SQLITE_ROW:
    case SQLITE_DONE:
        return RMS$_NORMAL;
    case SQLITE_CONSTRAINT:
        return RMS$_TRE;
    case SQLITE_FULL:
        return RMS$_FUL;
    case SQLITE_NOMEM:
        return RMS$_DME;
    case SQLITE_CANTOPEN: /* these two come from a temporary file */
        return RMS$_CRE;
    case SQLITE_IOERR:
        return RMS$_WER;
    case SQLITE_CORRUPT:
        return RMS$_CHK;
    default:
        return RMS$_PLG;
    }
}

/* The file may come from anywhere, so nothing in its schema gets to run. */
VmsStatus sql_open(Sql *connection, Pages *pages)
{
    static const int disabled[] = {SQLITE_DBCONFIG_ENABLE_TRIGGER, SQLITE_DBCONFIG_ENABLE_VIEW,
                                   SQLITE_DBCONFIG_TRUSTED_SCHEMA, SQLITE_DBCONFIG_DQS_DML,
                                   SQLITE_DBCONFIG_ENABLE_FKEY};
    *connection = (Sql){0};
    int result = vfs_register(&connection->vfs, pages);
    if (result == SQLITE_OK)
        result =
            sqlite3_open_v2("indexed", &connection->handle,
                            SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_READWRITE | SQLITE_OPEN_PRIVATECACHE,
                            connection->vfs.name);
    for (size_t i = 0; i < COUNT_OF(disabled) && result == SQLITE_OK; i++)
        result = sqlite3_db_config(connection->handle, disabled[i], false, NULL);
    return result != SQLITE_OK
               ? status_of(connection, result)
               : sql_execute(connection,
                             "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = OFF;"
                             "PRAGMA secure_delete = OFF; PRAGMA cache_size = -32000");
}

void sql_close(Sql *connection)
{
    sqlite3_close(connection->handle);
    vfs_unregister(&connection->vfs);
}

VmsStatus sql_execute(Sql *connection, const char *sql)
{
    return status_of(connection, sqlite3_exec(connection->handle, sql, NULL, NULL, NULL));
}

VmsStatus sql_prepare(Sql *connection, const char *sql, sqlite3_stmt **statement)
{
    return status_of(connection, sqlite3_prepare_v2(connection->handle, sql, -1, statement, NULL));
}

VmsStatus sql_execute_and_free(Sql *connection, Buffer *sql)
{
    VmsStatus status = sql_execute(connection, buffer_string(sql));
    buffer_free(sql);
    return status;
}

VmsStatus sql_prepare_and_free(Sql *connection, Buffer *sql, sqlite3_stmt **statement)
{
    VmsStatus status = sql_prepare(connection, buffer_string(sql), statement);
    buffer_free(sql);
    return status;
}

VmsStatus sql_step(Sql *connection, sqlite3_stmt *statement)
{
    int result = sqlite3_step(statement);
    VmsStatus status = status_of(connection, result);
    return vms_succeeded(status) && result == SQLITE_DONE ? RMS$_EOF : status;
}

VmsStatus sql_run(Sql *connection, sqlite3_stmt *statement)
{
    VmsStatus status = sql_step(connection, statement);
    sqlite3_reset(statement);
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

VmsStatus sql_query_number(Sql *connection, const char *sql, int64_t *number)
{
    sqlite3_stmt *query;
    VmsStatus status = sql_prepare(connection, sql, &query);
    if (vms_succeeded(status))
        status = sql_step(connection, query);
    *number = vms_succeeded(status) ? sqlite3_column_int64(query, 0) : 0;
    sqlite3_finalize(query);
    return status;
}
