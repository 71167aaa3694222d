/* Keeps an indexed file's connection and its log.
 *
 * A writer uses SQLite's write-ahead log, where a commit costs no sync. RMS's own sharing says who
 * is the last to close, and that one folds the log back in. SQLite's locks are not trusted with
 * this, since a process loses them whenever it closes any descriptor of the file. */
#include "rmslib/indexed/database.h"

#include <errno.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bytes.h"
#include "rmslib/indexed/cursor.h"
#include "rmslib/indexed/direct/direct.h"
#include "rmslib/indexed/load.h"
#include "rmslib/indexed/schema.h"

enum {
    HEADER_LOG_MODE = 18, /* 2 while the database uses a log */
    HEADER_APPLICATION = 68,
    HEADER_SIZE = 100,
    FOREIGN_LOCK_MILLISECONDS = 5000,
};

const char *const indexed_log_endings[] = {"-wal", "-shm"};

bool indexed_is_recognised(Disk *disk)
{
    static const char magic[] = "SQLite format 3";
    Text header;
    return vms_succeeded(disk_view(disk, 0, HEADER_SIZE, &header)) &&
           header.length >= HEADER_APPLICATION + 4 &&
           memcmp(header.start, magic, sizeof magic) == 0 &&
           __builtin_bswap32(bytes_load32(header.start + HEADER_APPLICATION)) ==
               DATABASE_APPLICATION;
}

VmsStatus database_status(RmsFile *file, int result)
{
    int error = sqlite3_system_errno(file->database->connection);
    switch (result & 0xFF) {
    case SQLITE_OK:
    case SQLITE_ROW:
    case SQLITE_DONE:
        return RMS$_NORMAL;
    case SQLITE_CONSTRAINT:
        return RMS$_DUP;
    case SQLITE_FULL:
        return RMS$_FUL;
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        return RMS$_FLK;
    case SQLITE_NOMEM:
        return RMS$_DME;
    case SQLITE_READONLY:
    case SQLITE_PERM:
        return RMS$_PRV;
    case SQLITE_CANTOPEN:
        return disk_status(error, RMS$_ACC);
    case SQLITE_IOERR:
        if (result == SQLITE_IOERR_READ || result == SQLITE_IOERR_SHORT_READ)
            return RMS$_RER;
        return disk_status(error ? error : errno, RMS$_WER) == RMS$_FUL ? RMS$_FUL : RMS$_WER;
    case SQLITE_CORRUPT:
        return RMS$_CHK;
    default:
        return RMS$_PLG;
    }
}

/* Statements */

VmsStatus database_execute(RmsFile *file, const char *sql)
{
    return database_status(file, sqlite3_exec(file->database->connection, sql, NULL, NULL, NULL));
}

VmsStatus database_set_pragma(RmsFile *file, const char *name, int64_t value)
{
    char *sql = memory_format("PRAGMA %s = %lld", name, (long long)value);
    VmsStatus status = database_execute(file, sql);
    free(sql);
    return status;
}

VmsStatus database_prepare(RmsFile *file, const char *sql, sqlite3_stmt **statement)
{
    return database_status(file, sqlite3_prepare_v3(file->database->connection, sql, -1,
                                                    SQLITE_PREPARE_PERSISTENT, statement, NULL));
}

VmsStatus database_statement(RmsFile *file, StatementKind kind, size_t key_number,
                             sqlite3_stmt **statement)
{
    sqlite3_stmt **kept = &file->database->statements[kind + key_number * SQL_KEY_COUNT];
    VmsStatus status = *kept ? RMS$_NORMAL : schema_prepare(file, kind, key_number, kept);
    *statement = *kept;
    return status;
}

VmsStatus database_step(RmsFile *file, sqlite3_stmt *statement)
{
    int result = sqlite3_step(statement);
    return result == SQLITE_ROW    ? RMS$_NORMAL
           : result == SQLITE_DONE ? RMS$_EOF
                                   : database_status(file, result);
}

VmsStatus database_run(RmsFile *file, sqlite3_stmt *statement)
{
    VmsStatus status = database_step(file, statement);
    sqlite3_reset(statement);
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

/* Connecting */

static bool is_folder_writable(const char *path)
{
    char *copy = memory_copy_string(path);
    bool is_writable = access(dirname(copy), W_OK) == 0;
    free(copy);
    return is_writable;
}

static bool has_log(Disk *disk)
{
    Text header;
    disk_refresh(disk);
    disk_view(disk, 0, HEADER_SIZE, &header);
    return header.length > HEADER_LOG_MODE && header.start[HEADER_LOG_MODE] == 2;
}

/* SQLite would apply any log that it finds, even one left by a file that this one has replaced. */
static void remove_orphan_log(RmsFile *file)
{
    if (has_log(&file->disk))
        return;
    for (size_t i = 0; i < COUNT_OF(indexed_log_endings); i++) {
        char *path = memory_format("%s%s", file->disk.path, indexed_log_endings[i]);
        unlink(path);
        free(path);
    }
}

/* The file may come from anywhere, so nothing in its schema gets to run. */
static void configure(sqlite3 *connection)
{
    static const int settings[][2] = {
        {SQLITE_DBCONFIG_ENABLE_TRIGGER, false}, {SQLITE_DBCONFIG_ENABLE_VIEW, false},
        {SQLITE_DBCONFIG_TRUSTED_SCHEMA, false}, {SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true},
        {SQLITE_DBCONFIG_DQS_DML, false},
    };
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        sqlite3_db_config(connection, settings[i][0], settings[i][1], NULL);
    sqlite3_extended_result_codes(connection, true);
    sqlite3_busy_timeout(connection, FOREIGN_LOCK_MILLISECONDS);
}

typedef struct {
    unsigned mapped, cached; /* MiB */
} Budget;

/* Mapped pages cost neither a read nor a copy, but changed ones need the cache. With the outlines
 * of direct reading, one file takes under 190 MB. */
static Budget budget_of(const RmsFile *file)
{
    static const Budget shared = {0, 32}, deferring = {48, 96}, writing = {160, 16},
                        reading = {174, 3};
    return file->sharing.is_shared     ? shared
           : !file->sharing.writes     ? reading
           : file->options & FAB$M_DFW ? deferring
                                       : writing;
}

void database_set_cache(RmsFile *file, unsigned kibibytes)
{
    database_set_pragma(file, "cache_size", -(int64_t)(kibibytes ?: budget_of(file).cached << 10));
}

/* A sole writer needs no shared memory beside the file. A reader that could not make any does
 * without it, and without SQLite's locks. */
static VmsStatus open_connection(RmsFile *file)
{
    VmsStatus located = disk_locate(&file->disk);
    if (!vms_succeeded(located))
        return located;
    const char *path = file->disk.path;
    bool is_confined = !is_folder_writable(path) || access(path, W_OK) != 0;
    if (is_confined && file->sharing.writes)
        return RMS$_PRV;
    bool is_alone = !file->sharing.is_shared && (file->sharing.writes || is_confined);
    remove_orphan_log(file);

    Database *database = file->database;
    database->is_constant = !file->sharing.is_shared && !has_log(&file->disk);
    int flags = SQLITE_OPEN_NOMUTEX | (is_confined ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE);
    int result = sqlite3_open_v2(path, &database->connection, flags,
                                 is_alone && is_confined ? "unix-none" : NULL);
    if (result != SQLITE_OK)
        return database_status(file, result);
    configure(database->connection);
    cursor_register(database);
    mapping_open(&database->mapping, database->connection, file->disk.descriptor,
                 (size_t)budget_of(file).mapped << 20);
    VmsStatus status =
        is_alone ? database_execute(file, "PRAGMA locking_mode = EXCLUSIVE") : RMS$_NORMAL;
    if (vms_succeeded(status))
        status = database_execute(file, "PRAGMA synchronous = NORMAL; PRAGMA secure_delete = OFF");
    database_set_pragma(file, "mmap_size", (int64_t)database->mapping.size);
    database_set_cache(file, 0);
    return status;
}

static void close_connection(RmsFile *file)
{
    Database *database = file->database;
    ARRAY_FOR_EACH (stream, &file->streams)
        cursor_close(*stream);
    direct_close(file);
    for (size_t i = 0; i < COUNT_OF(database->statements); i++) {
        sqlite3_finalize(database->statements[i]);
        database->statements[i] = NULL;
    }
    sqlite3_close(database->connection);
    mapping_close(&database->mapping);
    database->connection = NULL;
    database->is_logging = false;
}

VmsStatus database_connect(RmsFile *file)
{
    file->database = memory_allocate(sizeof *file->database);
    file->database->lost = RMS$_NORMAL;
    return open_connection(file);
}

void database_disconnect(RmsFile *file)
{
    if (!file->database)
        return;
    close_connection(file);
    load_free(file->database);
    free(file->database->entries);
    free(file->database);
    file->database = NULL;
}

/* SQLite finds the log by the file's name, so a renamed file needs a new connection. */
VmsStatus database_follow_file(RmsFile *file)
{
    int has_moved = !file->database->connection;
    if (!has_moved)
        sqlite3_file_control(file->database->connection, "main", SQLITE_FCNTL_HAS_MOVED,
                             &has_moved);
    if (!has_moved || (file->database->connection && !vms_succeeded(disk_locate(&file->disk))))
        return RMS$_NORMAL;
    close_connection(file);
    return open_connection(file);
}

/* Only the header's first sector changes with the mode, so the change needs no journal on disk. */
VmsStatus database_start_logging(RmsFile *file)
{
    VmsStatus status = database_follow_file(file);
    if (vms_succeeded(status) && !has_log(&file->disk))
        status = database_execute(file, "PRAGMA journal_mode = MEMORY; PRAGMA journal_mode = WAL");
    if (vms_succeeded(status)) /* reading opens the log */
        status = has_log(&file->disk) ? database_execute(file, "PRAGMA user_version") : RMS$_ACC;
    file->database->is_logging = vms_succeeded(status);
    return status;
}

VmsStatus database_stop_logging(RmsFile *file)
{
    if (sharing_has_other_opener(&file->sharing) || !vms_succeeded(disk_locate(&file->disk)) ||
        !has_log(&file->disk))
        return RMS$_NORMAL;
    VmsStatus status = database_follow_file(file);
    if (vms_succeeded(status))
        status = database_execute(file, "PRAGMA journal_mode = MEMORY");
    close_connection(file);
    remove_orphan_log(file);

    /* The log is still there for the next opener if, say, another program has the database open. */
    return status == RMS$_FLK || !file->sharing.writes ? RMS$_NORMAL : status;
}

VmsStatus database_fold_log(RmsFile *file)
{
    VmsStatus status = database_stop_logging(file);
    return vms_succeeded(status) ? database_follow_file(file) : status;
}

VmsStatus database_check_whole(RmsFile *file)
{
    char *path = memory_format("%s%s", file->disk.path, indexed_log_endings[0]);
    struct stat facts;
    bool is_whole = !has_log(&file->disk) || stat(path, &facts) != 0 || !facts.st_size;
    free(path);
    if (is_whole)
        return RMS$_NORMAL;
    return sharing_has_other_opener(&file->sharing) ? RMS$_FLK : RMS$_PRV;
}
