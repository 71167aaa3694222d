/* Other programs at work on an indexed file: SQLite with its own VFS, and writers that die. */
#pragma once

#include <signal.h>
#include <sqlite3.h>
#include <sys/wait.h>

#include "tests/rmslib/support.h"

static inline sqlite3 *connect_sqlite(const char *path)
{
    sqlite3 *connection;
    assert_int_equal(sqlite3_open(path, &connection), SQLITE_OK);
    return connection;
}

static inline int run_sql(const char *path, const char *sql)
{
    sqlite3 *connection = connect_sqlite(path);
    int result = sqlite3_exec(connection, sql, NULL, NULL, NULL);
    sqlite3_close(connection);
    return result;
}

static inline int64_t query_number(const char *path, const char *sql)
{
    sqlite3 *connection = connect_sqlite(path);
    sqlite3_stmt *query;
    assert_int_equal(sqlite3_prepare_v2(connection, sql, -1, &query, NULL), SQLITE_OK);
    assert_int_equal(sqlite3_step(query), SQLITE_ROW);
    int64_t number = sqlite3_column_int64(query, 0);
    sqlite3_finalize(query);
    sqlite3_close(connection);
    return number;
}

static inline void copy_file(const char *from, const char *to)
{
    Buffer contents = contents_of(from);
    write_file(to, buffer_text(&contents));
    buffer_free(&contents);
}

static inline VmsStatus verify(Handle file)
{
    Buffer problem = {0};
    VmsStatus status = rms_verify(file.file, &problem);
    buffer_free(&problem);
    return status;
}

/* The statement runs in a child, which is then killed with all that it has open. */
#define KILLED_AFTER(...)                                                                          \
    ({                                                                                             \
        pid_t child_ = fork();                                                                     \
        if (!child_) {                                                                             \
            setenv("CMOCKA_TEST_ABORT", "1", true);                                                \
            __VA_ARGS__;                                                                           \
            raise(SIGKILL);                                                                        \
        }                                                                                          \
        int status_;                                                                               \
        assert_int_equal(waitpid(child_, &status_, 0), child_);                                    \
        assert_true(WIFSIGNALED(status_) && WTERMSIG(status_) == SIGKILL);                         \
    })

/* The small cache makes SQLite write to the file before it commits. */
static inline void die_in_sql(const char *path, const char *sql)
{
    KILLED_AFTER({
        sqlite3 *connection = connect_sqlite(path);
        sqlite3_exec(connection, "PRAGMA cache_size = 2", NULL, NULL, NULL);
        assert_int_equal(sqlite3_exec(connection, sql, NULL, NULL, NULL), SQLITE_OK);
    });
}
