/* Opening first bars foreign writers, so that nothing changes under it. Then it makes sure of a
 * store that has all the records and whose trees are declared our way. The file itself is that,
 * after any leftover has been absorbed. Where it is not and may not be made so, a reader gets a
 * private copy that is. */
#include "rmslib/indexed/opening.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rmslib/host/hash.h"
#include "rmslib/indexed/cursor.h"
#include "rmslib/indexed/fold.h"
#include "rmslib/indexed/schema.h"
#include "rmslib/indexed/store/foreign.h"
#include "rmslib/indexed/store/leftovers.h"

enum {
    PRIMARY_OUTLINE_BYTES = 7 << 20,
    OTHER_OUTLINE_BYTES = 4 << 20, /* for the other trees together */
};

static const struct {
    VmsStatus status;
    const char *text;
} flaws[] = {
    [FLAW_NO_LOG] = {RMS$_CHK,
                     "it was copied or cut without its log, so its latest changes may be missing; "
                     "`macro32 rms convert` makes a sound file of the rest"},
    [FLAW_NO_WAL] =
        {RMS$_CHK,
         "its -wal file is not beside it, so its latest changes may be missing; put that "
         "file back, or if there was none run `sqlite3 FILE 'PRAGMA journal_mode = DELETE'`"},
    [FLAW_DECLARATION] = {RMS$_TRE,
                          "another program has dropped or redeclared an index or the table "
                          "of records; `macro32 rms convert` makes a sound file of it"},
};

const char *opening_flaw_text(Flaw flaw)
{
    return flaws[flaw].text;
}

VmsStatus opening_flaw_status(Flaw flaw)
{
    return flaws[flaw].status;
}

/* The change counter starts at a number of the file's own, so that another file's journal does not
 * seem to fit it. */
VmsStatus opening_create(RmsFile *file)
{
    size_t page_size = schema_page_size(&file->attributes);
    Pages pages = {file->disk.descriptor, page_size, page_size, .is_new = true};
    Sql connection;
    VmsStatus status = sql_open(&connection, &pages);
    if (vms_succeeded(status))
        status = schema_create(&connection, &file->attributes);
    sql_close(&connection);
    header_set_state(&pages.header, STATE_PLAIN, 0,
                     (uint32_t)hash_mix(1, (uint64_t)file->attributes.history.created) / 2);
    return vms_succeeded(status) ? io_write(pages.descriptor, 0, pages.header.bytes, HEADER_SIZE)
                                 : status;
}

/* The store */

/* `*path` is NULL if the file has been erased. */
static VmsStatus find_path(RmsFile *file, const char **path)
{
    VmsStatus status = disk_locate(&file->disk);
    *path = vms_succeeded(status) ? file->disk.path : NULL;
    return status == RMS$_FNF ? RMS$_NORMAL : status;
}

VmsStatus opening_clear_name(RmsFile *file)
{
    const char *path;
    VmsStatus status = find_path(file, &path);
    return vms_succeeded(status) && path ? leftovers_set_aside(path) : status;
}

static VmsStatus check_same(const Disk *a, const Disk *b)
{
    struct stat first, second;
    if (fstat(a->descriptor, &first) != 0 || fstat(b->descriptor, &second) != 0)
        return RMS$_ACC;
    return first.st_dev == second.st_dev && first.st_ino == second.st_ino ? RMS$_NORMAL : RMS$_FNF;
}

/* A descriptor that is open for writing, which a reader may be denied. Where there are no locks, a
 * reader cannot tell a dead writer from a live one, and so repairs nothing. */
static VmsStatus open_writable(RmsFile *file, int *descriptor)
{
    Disk *writable = &file->database->writable;
    VmsStatus status = file->sharing.writes || file->sharing.has_locks ? RMS$_NORMAL : RMS$_PRV;
    if (vms_succeeded(status) && !file->sharing.writes && writable->descriptor < 0) {
        status = disk_open(writable, file->disk.path, O_RDWR);
        if (vms_succeeded(status) && !vms_succeeded(status = check_same(writable, &file->disk)))
            disk_close(writable);
    }
    *descriptor = file->sharing.writes ? file->disk.descriptor : writable->descriptor;
    return status;
}

static VmsStatus open_store(Database *database, int descriptor, bool is_writable)
{
    store_close(&database->store);
    database->store = (Store){descriptor, is_writable};
    VmsStatus status = store_open(&database->store, DATABASE_MOST_MEMORY);
    return vms_succeeded(status) && database->store.state == STATE_WAL ? RMS$_FLK : status;
}

static VmsStatus open_private_copy(RmsFile *file, const char *path)
{
    Database *database = file->database;
    int descriptor = file->disk.descriptor;
    if (sharing_has_other_writer(&file->sharing))
        return RMS$_FLK;
    VmsStatus status = foreign_bar(descriptor, FOREIGN_RECOVERY, true);
    if (!vms_succeeded(status))
        return status;
    Leftover leftover;
    status = leftovers_find(descriptor, path, &leftover);
    if (vms_succeeded(status))
        status = io_copy_privately(descriptor, &database->private_copy);
    if (vms_succeeded(status))
        status = leftovers_apply(&leftover, database->private_copy);
    leftovers_free(&leftover);
    if (status == RMS$_CRE || status == RMS$_FUL)
        file_say(file,
                 "it can be read only through a copy, and $TMPDIR or /var/tmp cannot take one");
    return vms_succeeded(status) ? open_store(database, database->private_copy, true) : status;
}

/* Other openers must have found the same leftover, or be programs of version 0.1 that use it. */
static VmsStatus absorb_leftover(RmsFile *file, const char *path)
{
    int descriptor;
    if (sharing_has_other_opener(&file->sharing))
        return RMS$_FLK;
    VmsStatus status = open_writable(file, &descriptor);
    return vms_succeeded(status) ? leftovers_absorb(descriptor, path) : status;
}

static VmsStatus open_whole_store(RmsFile *file)
{
    Database *database = file->database;
    const char *path;
    VmsStatus status = find_path(file, &path);
    if (!vms_succeeded(status))
        return status;
    Leftover leftover;
    status = leftovers_find(file->disk.descriptor, path, &leftover);
    bool is_file = leftover_is_file(&leftover), is_missing = leftover.kind == LEFTOVER_MISSING_WAL;
    leftovers_free(&leftover);
    if (status == RMS$_SUPPORT)
        file_say(file, "its -journal file is from a change to several databases; run "
                       "`sqlite3 FILE .tables` first");
    if (!vms_succeeded(status))
        return status;
    if (is_missing) {
        database->flaw = FLAW_NO_WAL;
        return file->sharing.writes ? status : open_private_copy(file, path);
    }
    if (is_file)
        status = absorb_leftover(file, path);
    if (!file->sharing.writes && (status == RMS$_PRV || status == RMS$_WLK ||
                                  (status == RMS$_FLK && sharing_has_other_opener(&file->sharing))))
        return open_private_copy(file, path);
    return vms_succeeded(status) ? open_store(database, file->disk.descriptor, file->sharing.writes)
                                 : status;
}

/* The trees */

static VmsStatus find_trees(RmsFile *file, Sql *connection, bool *are_ours)
{
    Database *database = file->database;
    const Header *header = &database->store.header;
    size_t count = file->attributes.key_count;
    int64_t index_count;
    VmsStatus status = schema_count_indexes(connection, &index_count);
    database->is_folded_by_sql =
        index_count != (int64_t)count || header_get(header, HEADER_LARGEST_ROOT);
    database->schema_cookie = header_get(header, HEADER_SCHEMA_COOKIE);
    *are_ours = true;
    for (size_t number = 0; number <= count && vms_succeeded(status); number++) {
        Tree *tree = &database->trees[number];
        tree->form = (KeyForm){database->changes.trees[number].added.key_length, number == count};
        tree->most_outline_bytes = number ? OTHER_OUTLINE_BYTES / count : PRIMARY_OUTLINE_BYTES;
        status = schema_find_root(connection, count, number, &tree->root.page);
        *are_ours &= tree->root.page != 0;
    }
    return status;
}

static void allocate_for_keys(RmsFile *file)
{
    Database *database = file->database;
    size_t count = file->attributes.key_count;
    changes_open(&database->changes, &file->attributes);
    database->trees = memory_allocate((count + 1) * sizeof *database->trees);
    database->probes = memory_allocate((count + 1) * sizeof *database->probes);
    database->entries = memory_allocate(count * sizeof *database->entries);
    database->longest_record = attributes_longest_record(&file->attributes);
}

static VmsStatus read_schema(RmsFile *file, bool *are_trees_ours)
{
    Database *database = file->database;
    Sql connection;
    VmsStatus status = sql_open(&connection, &database->store.pages);
    if (vms_succeeded(status) && !file->is_new && !database->trees)
        status = schema_load(&connection, &file->attributes);
    if (vms_succeeded(status) && !database->trees)
        allocate_for_keys(file);
    if (vms_succeeded(status))
        status = find_trees(file, &connection, are_trees_ours);
    sql_close(&connection);
    return status;
}

/* Nobody else sees the copy, so its pages are changed where they lie. */
static VmsStatus rebuild_in_private_copy(RmsFile *file)
{
    Database *database = file->database;
    Store *store = &database->store;
    VmsStatus status = database->private_copy < 0 ? open_private_copy(file, NULL) : RMS$_NORMAL;
    if (!vms_succeeded(status) || store->state == STATE_LOGGING || store->state == STATE_COPYING)
        return status_first(status, RMS$_CHK);
    Sql connection;
    store->pages.is_new = true;
    status = sql_open(&connection, &store->pages);
    if (vms_succeeded(status))
        status = schema_rebuild(&connection, file->attributes.key_count);
    sql_close(&connection);
    bool are_trees_ours = false;
    if (vms_succeeded(status) && vms_succeeded(status = store_load(store)))
        status = read_schema(file, &are_trees_ours);
    return status_first(status, are_trees_ours ? RMS$_NORMAL : RMS$_PLG);
}

/* Opening */

static VmsStatus load(RmsFile *file)
{
    Database *database = file->database;
    bool are_trees_ours = false;
    VmsStatus status = open_whole_store(file);
    if (!vms_succeeded(status) || (database->flaw && file->sharing.writes))
        return status;
    status = read_schema(file, &are_trees_ours);
    if (vms_succeeded(status) && !are_trees_ours) {
        database->flaw = database->flaw ?: FLAW_DECLARATION;
        status = file->sharing.writes ? status : rebuild_in_private_copy(file);
    }
    if (vms_succeeded(status))
        status = database_read_log(database);
    if (vms_succeeded(status) && !database->flaw && store_lacks_log(&database->store))
        database->flaw = FLAW_NO_LOG;
    return database_leave(file, status);
}

/* The first to open a file after its writer has died leaves it plain again, if it can. The records
 * can be read, and more can be logged, even if it cannot. */
static VmsStatus fold_abandoned_log(RmsFile *file)
{
    Database *database = file->database;
    int descriptor;
    if (database->store.state == STATE_PLAIN || database->flaw || database->private_copy >= 0 ||
        sharing_has_other_opener(&file->sharing) ||
        !vms_succeeded(open_writable(file, &descriptor)))
        return RMS$_NORMAL;
    database->store.descriptor = database->store.pages.descriptor = descriptor;
    database->store.is_writable = true;
    VmsStatus status = fold_log(file, FOLD_IF_FREE);
    if (status == RMS$_FLK || status == RMS$_FUL || !file->sharing.writes)
        status = RMS$_NORMAL;
    return vms_succeeded(status) ? database_enter(file) : status;
}

VmsStatus opening_open(RmsFile *file)
{
    Database *database = file->database = memory_allocate(sizeof *database);
    database->writable.descriptor = database->private_copy = -1;
    database->most_changes = DATABASE_MOST_CHANGES;
    file->disk.is_unshared = false; /* the store changes the length, and keeps its own watch */
    VmsStatus status = foreign_bar(file->disk.descriptor, FOREIGN_WRITERS, true);
    if (vms_succeeded(status))
        status = load(file);
    if (vms_succeeded(status) && database->flaw) {
        file_say(file, "%s%s", file->sharing.writes ? "not opened for writing: " : "",
                 flaws[database->flaw].text);
        return file->sharing.writes ? flaws[database->flaw].status : status;
    }
    if (vms_succeeded(status) && file->sharing.writes)
        status = opening_clear_name(file);
    if (vms_succeeded(status) && file->sharing.writes && !file->sharing.is_shared) {
        status = foreign_bar(file->disk.descriptor, FOREIGN_READERS, true);
        database->bars_readers = true;
    }
    if (vms_succeeded(status))
        status = fold_abandoned_log(file);
    return vms_succeeded(status) ? disk_refresh(&file->disk) : status;
}

/* The locks are given up by hand, since a duplicate of the descriptor may stay open for FOP=UFO. */
void opening_free(RmsFile *file)
{
    Database *database = file->database;
    if (!database)
        return;
    for (size_t number = 0; database->trees && number <= database_id_tree(database); number++) {
        cursor_close(database->probes[number]);
        tree_forget(&database->trees[number]);
    }
    changes_close(&database->changes);
    store_close(&database->store);
    foreign_admit(file->disk.descriptor, FOREIGN_WRITERS);
    foreign_admit(file->disk.descriptor, FOREIGN_READERS);
    disk_close(&database->writable);
    if (database->private_copy >= 0)
        close(database->private_copy);
    free(database->trees);
    free(database->probes);
    free(database->entries);
    free(database);
    file->database = NULL;
}
