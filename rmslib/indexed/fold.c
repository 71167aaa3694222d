/* The changes of each tree are already sorted, so each tree is merged with them in one pass. */
#include "rmslib/indexed/fold.h"

#include <assert.h>

#include "rmslib/indexed/schema.h"
#include "rmslib/indexed/store/foreign.h"
#include "rmslib/indexed/tree/merge.h"

enum {
    ROWS_AHEAD = 8,        /* that are prefetched from the log */
    PAGES_PER_CHANGE = 3,  /* that one may rewrite in a tree */
    FRAMES_PER_PAGE = 3,   /* a rewritten page may split, and its new half may have to move */
    ROOM_PER_LOG_BYTE = 8, /* for its rows in the trees, their frames, and the log's own growth */
    SPARE_PAGES = 8,
};

_Static_assert(DATABASE_MOST_CHANGES + 2 * LOG_LONGEST_ENTRY < LOG_LONGEST, "the log is too short");

/* The edits of one tree */

typedef struct {
    const Changes *changes;
    size_t number;
    MapPlace added, removed;
    MapPlace ahead; /* of `added` */
    Buffer row;
    bool is_damaged;
} Edits;

static Text row_at(const Edits *edits, MapPlace place)
{
    return changes_row(edits->changes,
                       *map_value(&edits->changes->trees[edits->number].added, place));
}

static void look_ahead(Edits *edits)
{
    if (!edits->ahead.leaf)
        return;
    Text row = row_at(edits, edits->ahead);
    __builtin_prefetch(row.start);
    if (edits->number == 0) {
        __builtin_prefetch(row.start + row.length / 2);
        __builtin_prefetch(row.start + row.length - 1);
    }
    edits->ahead = map_next(edits->ahead);
}

static Edits begin_edits(const Changes *changes, size_t number)
{
    const TreeChanges *tree = &changes->trees[number];
    MapPlace first = map_seek(&tree->added, TEXT(""));
    Edits edits = {changes, number, first, map_seek(&tree->removed, TEXT("")), first};
    for (int i = 0; i < ROWS_AHEAD; i++)
        look_ahead(&edits);
    return edits;
}

/* The row that the tree gets for the entry that is next in `added`. */
static Text make_row(Edits *edits, Text entry)
{
    Text logged = row_at(edits, edits->added);
    Row row;
    if (!row_open(logged, &row)) {
        edits->is_damaged = true;
        return (Text){0};
    }
    if (edits->number == 0)
        return logged;
    edits->row.length = 0;
    if (edits->number == edits->changes->key_count)
        row_append_id(&edits->row, row.id, row.primary);
    else
        row_append_alternate(&edits->row, entry, row.primary);
    return buffer_text(&edits->row);
}

static bool next_edit(void *context, TreeEdit *edit)
{
    Edits *edits = context;
    const TreeChanges *tree = &edits->changes->trees[edits->number];
    if (!edits->added.leaf && !edits->removed.leaf)
        return false;
    int order = !edits->removed.leaf ? -1
                : !edits->added.leaf ? 1
                                     : row_compare(map_key(&tree->added, edits->added),
                                                   map_key(&tree->removed, edits->removed));
    if (order >= 0) {
        *edit = (TreeEdit){map_key(&tree->removed, edits->removed)};
        edits->removed = map_next(edits->removed);
    }
    if (order <= 0) {
        edit->key = map_key(&tree->added, edits->added);
        edit->row = make_row(edits, edit->key);
        edits->added = map_next(edits->added);
        look_ahead(edits);
    }
    return true;
}

static VmsStatus merge_trees(Database *database)
{
    Space space = {&database->store.pages};
    VmsStatus status = RMS$_NORMAL;
    for (size_t number = 0; number <= database_id_tree(database) && vms_succeeded(status);
         number++) {
        Edits edits = begin_edits(&database->changes, number);
        status = merge_edits(&space, &database->trees[number], next_edit, &edits);
        status = status_first(status, edits.is_damaged ? RMS$_CHK : RMS$_NORMAL);
        buffer_free(&edits.row);
    }
    return space_finish(&space, status);
}

/* The same through SQL */

static void bind_bytes(sqlite3_stmt *statement, size_t parameter, Text bytes)
{
    sqlite3_bind_blob(statement, (int)parameter, bytes.length ? bytes.start : NULL,
                      (int)bytes.length, SQLITE_STATIC);
}

static bool bind_row(sqlite3_stmt *insert, Text bytes, size_t key_count)
{
    Row row;
    Text entry;
    if (!row_open(bytes, &row))
        return false;
    sqlite3_bind_int64(insert, 1, (int64_t)row.id);
    bind_bytes(insert, 2, row.data);
    for (size_t number = 0; number < key_count; number++) {
        if (!row_take_entry(&row, number, &entry))
            return false;
        bind_bytes(insert, 3 + number, entry);
    }
    return true;
}

/* Every old row goes before any new one comes, since two records may have swapped a unique key. */
static VmsStatus change_rows(Sql *connection, const Changes *changes)
{
    sqlite3_stmt *delete = NULL, *insert = NULL;
    VmsStatus status = schema_prepare_delete(connection, &delete);
    if (vms_succeeded(status))
        status = schema_prepare_insert(connection, changes->key_count, &insert);
    TreeEdit edit;
    for (Edits edits = begin_edits(changes, 0);
         vms_succeeded(status) && next_edit(&edits, &edit);) {
        bind_bytes(delete, 1, edit.key);
        status = edits.is_damaged ? RMS$_CHK : sql_run(connection, delete);
    }
    for (Edits edits = begin_edits(changes, 0); vms_succeeded(status) && next_edit(&edits, &edit);)
        if (edit.row.length)
            status = bind_row(insert, edit.row, changes->key_count) ? sql_run(connection, insert)
                                                                    : RMS$_CHK;
    sqlite3_finalize(delete);
    sqlite3_finalize(insert);
    return status;
}

/* Folding */

static VmsStatus write_pages(RmsFile *file, FoldKind kind, uint64_t next_serial)
{
    Database *database = file->database;
    VmsStatus status = database->is_folded_by_sql ? RMS$_NORMAL : merge_trees(database);
    if (!vms_succeeded(status))
        return status;
    Sql connection;
    status = sql_open(&connection, &database->store.pages);
    if (vms_succeeded(status))
        status = sql_execute(&connection, "BEGIN");
    if (vms_succeeded(status) && database->is_folded_by_sql)
        status = change_rows(&connection, &database->changes);
    if (vms_succeeded(status))
        status = schema_save_serial(&connection, next_serial - 1);
    if (vms_succeeded(status) && kind == FOLD_WITH_ATTRIBUTES)
        status = schema_save(&connection, &file->attributes);
    if (vms_succeeded(status))
        status = sql_execute(&connection, "COMMIT");
    sql_close(&connection);
    return status;
}

VmsStatus fold_log(RmsFile *file, FoldKind kind)
{
    Database *database = file->database;
    Store *store = &database->store;
    assert(!database->flaw && database->private_copy < 0);
    uint64_t next_serial;
    VmsStatus status = database_next_serial(database, &next_serial);
    if (vms_succeeded(status) && !database->bars_readers)
        status = foreign_bar(store->descriptor, FOREIGN_READERS, kind != FOLD_IF_FREE);
    if (!vms_succeeded(status))
        return status;
    status = store_begin_pages(store);
    if (vms_succeeded(status))
        status = store_end_pages(store, write_pages(file, kind, next_serial));
    if (database->is_folded_by_sql && (status == RMS$_TRE || status == RMS$_PLG))
        file_say(file, "another program's index cannot take the latest records, which stay in the "
                       "log; `macro32 rms convert` makes a file with all of them");
    if (vms_succeeded(status))
        store->has_failed_sync = file->disk.has_lost_writes = file->disk.is_unsynced = false;
    if (vms_succeeded(status) && kind != FOLD_TO_GO_ON)
        status = store_cut_tail(store);
    if (!database->bars_readers)
        status = status_first(status, foreign_admit(store->descriptor, FOREIGN_READERS));
    return database_leave(file, status);
}

/* Room */

/* At most how much the file may grow before the log is gone again. */
static uint64_t room_needed(const Database *database, size_t size)
{
    const Pages *pages = &database->store.pages;
    uint64_t rewritten =
        (database->changes.count + 1) * (database_id_tree(database) + 1) * PAGES_PER_CHANGE;
    if (rewritten > pages->count)
        rewritten = pages->count;
    return (rewritten * FRAMES_PER_PAGE + SPARE_PAGES) * pages->size +
           (uint64_t)(database->store.log.end + size) * ROOM_PER_LOG_BYTE;
}

/* The disk is looked at again whenever the log has grown, and before room is denied. */
static VmsStatus check_room(RmsFile *file, size_t size)
{
    Database *database = file->database;
    uint64_t needed = room_needed(database, size);
    if (needed <= database->room && database->surveyed == database->store.log.allocated)
        return RMS$_NORMAL;
    VmsStatus status = disk_refresh(&file->disk);
    if (!vms_succeeded(status))
        return status;
    database->room = disk_room(&file->disk);
    database->surveyed = database->store.log.allocated;
    return needed <= database->room ? RMS$_NORMAL : RMS$_FUL;
}

static VmsStatus fold_and_enter(RmsFile *file, FoldKind kind)
{
    VmsStatus status = fold_log(file, kind);
    return vms_succeeded(status) ? database_enter(file) : status;
}

VmsStatus fold_make_room(RmsFile *file, size_t size)
{
    Database *database = file->database;
    bool is_long =
        database->changes.count && database_changes_size(database) >= database->most_changes;
    VmsStatus status = is_long ? fold_and_enter(file, FOLD_TO_GO_ON) : RMS$_NORMAL;
    if (!vms_succeeded(status) || (status = check_room(file, size)) != RMS$_FUL ||
        file->disk.size == pages_end(&database->store.pages))
        return status;
    status = fold_and_enter(file, FOLD_RECORDS);
    return vms_succeeded(status) ? check_room(file, size) : status;
}
