#include "rmslib/indexed/database.h"

#include <assert.h>

#include "base/bytes.h"
#include "rmslib/indexed/schema.h"

enum {
    MEMORY_STEP = 2 << 20
};

size_t database_changes_size(const Database *database)
{
    size_t size = database->store.log.end + changes_size(&database->changes);
    for (size_t number = 0; number < database_id_tree(database); number++)
        size += database->trees[number].summaries.size;
    return size;
}

/* As the changes grow, less of the tables stays mapped. */
static void share_memory(Database *database)
{
    size_t used = (database_changes_size(database) / MEMORY_STEP + 1) * MEMORY_STEP;
    pages_limit_mapping(&database->store.pages,
                        used < DATABASE_MOST_MEMORY ? DATABASE_MOST_MEMORY - used : 0);
}

static VmsStatus apply(Database *database, Text entry)
{
    database->changes.log = database->store.log.bytes;
    database->version++;
    if (!changes_apply(&database->changes, entry))
        return database->failure = RMS$_CHK;
    share_memory(database);
    return RMS$_NORMAL;
}

VmsStatus database_read_log(Database *database)
{
    Log *log = &database->store.log;
    Text entry;
    VmsStatus status = log->bytes ? RMS$_NORMAL : RMS$_EOF;
    while (vms_succeeded(status) && vms_succeeded(status = log_next(log, &entry)))
        status = apply(database, entry);
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

VmsStatus database_append(Database *database, Text entry)
{
    Store *store = &database->store;
    assert(!store->is_stale && !database->flaw);
    VmsStatus status = store->state == STATE_LOGGING ? RMS$_NORMAL : store_start_log(store);
    if (vms_succeeded(status))
        status = log_append(&store->log, &entry);
    return vms_succeeded(status) ? apply(database, entry) : status;
}

/* Entering */

static VmsStatus fail_as_overwritten(RmsFile *file)
{
    file->disk.was_overwritten = true;
    return file->database->failure = RMS$_CHK;
}

static bool is_same_key(const RmsKey *a, const RmsKey *b)
{
    return a->type == b->type && a->flags == b->flags && a->null_value == b->null_value &&
           memcmp(a->positions, b->positions, sizeof a->positions) == 0 &&
           memcmp(a->sizes, b->sizes, sizeof a->sizes) == 0 &&
           memcmp(a->weights, b->weights, sizeof a->weights) == 0;
}

static bool take_same_records(const RmsAttributes *a, const RmsAttributes *b)
{
    bool are_same =
        a->format == b->format && a->record_size == b->record_size && a->key_count == b->key_count;
    for (size_t i = 0; i < a->key_count && are_same; i++)
        are_same = is_same_key(&a->keys[i], &b->keys[i]);
    return are_same;
}

/* Another opener may have extended the file, or another tool copied a different one over it. */
static VmsStatus reread_attributes(RmsFile *file)
{
    Sql connection;
    RmsAttributes stored = {0};
    VmsStatus status = sql_open(&connection, &file->database->store.pages);
    if (vms_succeeded(status))
        status = schema_load(&connection, &stored);
    sql_close(&connection);
    if (vms_succeeded(status) && !take_same_records(&stored, &file->attributes))
        status = fail_as_overwritten(file);
    free((void *)stored.keys);
    if (vms_succeeded(status) && stored.allocation > file->attributes.allocation) {
        file->attributes.allocation = stored.allocation;
        memcpy(file->attributes.areas, stored.areas, sizeof stored.areas);
    }
    return status;
}

static VmsStatus load_again(RmsFile *file)
{
    Database *database = file->database;
    Store *store = &database->store;
    changes_clear(&database->changes);
    for (size_t number = 0; number <= database_id_tree(database); number++)
        tree_forget(&database->trees[number]);
    database->loads++;
    database->version++;
    database->first_serial = database->room = 0;

    VmsStatus status = store_load(store);
    if (!vms_succeeded(status))
        return status;
    if (store->state == STATE_WAL ||
        header_get(&store->header, HEADER_SCHEMA_COOKIE) != database->schema_cookie)
        return fail_as_overwritten(file);
    share_memory(database);
    if (file->sharing.is_shared)
        status = reread_attributes(file);
    store->is_stale = !vms_succeeded(status);
    return status;
}

/* If the header of an unshared file changes, or any file's log goes back, another tool has
 * overwritten the file. */
static VmsStatus catch_up(RmsFile *file)
{
    Database *database = file->database;
    Store *store = &database->store;
    bool has_changed = false;
    VmsStatus status = store->is_stale ? RMS$_NORMAL : store_look_for_change(store, &has_changed);
    if (has_changed && !file->sharing.is_shared)
        return fail_as_overwritten(file);
    if (has_changed || store->is_stale)
        status = load_again(file);
    else if (vms_succeeded(status) && store->log.bytes &&
             (status = log_check_last(&store->log)) == RMS$_CHK)
        return fail_as_overwritten(file);
    if (vms_succeeded(status))
        status = database_read_log(database);
    if (vms_succeeded(status) && !database->flaw && store_lacks_log(store))
        return database->failure = RMS$_CHK;
    return status;
}

VmsStatus database_enter(RmsFile *file)
{
    Database *database = file->database;
    if (!database)
        return RMS$_NORMAL;
    VmsStatus status = database->failure
                           ?: store_is_current(&database->store) ? RMS$_NORMAL
                                                                 : catch_up(file);
    return database_leave(file, status);
}

VmsStatus database_leave(RmsFile *file, VmsStatus status)
{
    Database *database = file->database;
    if (database && store_has_failed(&database->store))
        return database->failure = RMS$_CHK;
    return status;
}

/* A search outside the gate may meet a fold, and then sees damage or a log that has been cut off.
 * The header has changed by then, so entering discards all that the search has remembered. Tables
 * that SQLite folds are left out, since auto_vacuum can cut those off too. */
bool database_is_unchanged(const RmsFile *file)
{
    const Database *database = file->database;
    __atomic_thread_fence(__ATOMIC_ACQUIRE);
    bool is_unchanged = database && !database->failure && !database->is_folded_by_sql &&
                        store_is_current(&database->store) && !store_has_failed(&database->store);
    __atomic_thread_fence(__ATOMIC_ACQUIRE);
    return is_unchanged;
}

/* Serial numbers */

static VmsStatus find_highest_id(Database *database, uint64_t *id)
{
    TreeWalk walk = {&database->trees[database_id_tree(database)], {&database->store.pages}};
    Text key;
    VmsStatus status = tree_seek_before(&walk, TEXT("\xFF"));
    if (vms_succeeded(status))
        status = tree_key(&walk, &key);
    *id = vms_succeeded(status) ? __builtin_bswap64(bytes_load64(key.start)) : 0;
    tree_walk_free(&walk);
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

static VmsStatus load_first_serial(Database *database)
{
    Sql connection;
    uint64_t stored = 0, highest = 0;
    VmsStatus status = sql_open(&connection, &database->store.pages);
    if (vms_succeeded(status))
        status = schema_load_serial(&connection, &stored);
    sql_close(&connection);
    if (vms_succeeded(status))
        status = find_highest_id(database, &highest);
    if (!vms_succeeded(status))
        return status;
    if ((stored | highest) >= DATABASE_HIGHEST_ID / 2)
        return RMS$_PLG;
    database->first_serial = (stored > highest ? stored : highest) + 1;
    return status;
}

VmsStatus database_next_serial(Database *database, uint64_t *serial)
{
    VmsStatus status = database->first_serial ? RMS$_NORMAL : load_first_serial(database);
    *serial = database->first_serial + database->changes.serials_used;
    return status;
}
