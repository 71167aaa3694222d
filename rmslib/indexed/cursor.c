/* Merges two sorted sequences: the entries that the log has added, and those in the tables that it
 * has not removed. Where both have an entry, the log's counts.
 *
 * A program that keeps deleting a file's first record would step over all the earlier ones each
 * time. So a long run of removed entries leaves a shortcut at its first one, to its last. A removed
 * entry of the tables stays removed until the next fold, so a shortcut stays right. */
#include "rmslib/indexed/cursor.h"

#include <assert.h>

enum {
    RUN_WORTH_A_SHORTCUT = 8
};

Cursor *cursor_open(Database *database, size_t number)
{
    Cursor *cursor = memory_allocate(sizeof *cursor);
    cursor->database = database;
    cursor->number = number;
    cursor->walk = (TreeWalk){&database->trees[number], {&database->store.pages}};
    cursor->records = (TreeWalk){&database->trees[0], {&database->store.pages}};
    return cursor;
}

void cursor_close(Cursor *cursor)
{
    if (!cursor)
        return;
    tree_walk_free(&cursor->walk);
    tree_walk_free(&cursor->records);
    buffer_free(&cursor->row);
    free(cursor);
}

Cursor *cursor_probe(Database *database, size_t number)
{
    if (!database->probes[number])
        database->probes[number] = cursor_open(database, number);
    return database->probes[number];
}

static TreeChanges *changes_of(const Cursor *cursor)
{
    return &cursor->database->changes.trees[cursor->number];
}

/* The tables */

/* After a move of the walk. A damaged tree could lead round in a circle, so the entry must lie on
 * the right side of the bound. */
static VmsStatus arrive(Cursor *cursor, VmsStatus status, Text bound, bool is_backward)
{
    if (vms_succeeded(status))
        status = tree_key(&cursor->walk, &cursor->stored_entry);
    return vms_succeeded(status) && (row_compare(cursor->stored_entry, bound) < 0) != is_backward
               ? RMS$_TRE
               : status;
}

static VmsStatus seek_stored(Cursor *cursor, Text bound, bool is_backward)
{
    return arrive(cursor,
                  is_backward ? tree_seek_before(&cursor->walk, bound)
                              : tree_seek(&cursor->walk, bound),
                  bound, is_backward);
}

/* The value of a removed entry has a half for each direction: 1 + the offset of its shortcut. */
static char *find_shortcut(Changes *changes, uint64_t value, bool is_backward)
{
    uint32_t place = (uint32_t)(value >> 32 * is_backward);
    return place ? changes->shortcuts.data + place - 1 : NULL;
}

static void leave_shortcut(Changes *changes, uint64_t *value, bool is_backward, Text last)
{
    if (!find_shortcut(changes, *value, is_backward)) {
        *value |= (uint64_t)(changes->shortcuts.length + 1) << 32 * is_backward;
        buffer_extend(&changes->shortcuts, last.length);
    }
    memcpy(find_shortcut(changes, *value, is_backward), last.start, last.length);
}

/* Moves the walk on until it is at an entry that has not been removed. */
static VmsStatus skip_removed(Cursor *cursor, VmsStatus status, bool is_backward)
{
    Changes *changes = &cursor->database->changes;
    const Map *removed = &changes_of(cursor)->removed;
    uint64_t *first = NULL, *value;
    KeyEntry last;
    size_t steps = 0;
    for (; vms_succeeded(status) && removed->root &&
           (value = map_find(removed, cursor->stored_entry));
         steps++) {
        first = first ?: value;
        const char *shortcut = find_shortcut(changes, *value, is_backward);
        key_entry_set(&last, (Text){shortcut ?: cursor->stored_entry.start, removed->key_length});
        if (!is_backward)
            key_entry_pass(&last);
        status = is_backward || shortcut
                     ? seek_stored(cursor, key_entry_text(&last), is_backward)
                     : arrive(cursor, tree_next(&cursor->walk), key_entry_text(&last), false);
    }
    if (steps >= RUN_WORTH_A_SHORTCUT)
        leave_shortcut(changes, first, is_backward,
                       (Text){(const char *)last.bytes, removed->key_length});
    return status;
}

/* Moving */

static void begin_move(Cursor *cursor)
{
    const Database *database = cursor->database;
    assert(!database->store.is_stale);
    if (cursor->loads != database->loads) {
        tree_walk_free(&cursor->walk);
        tree_walk_free(&cursor->records);
        cursor->loads = database->loads;
    }
    cursor->version = database->version;
    cursor->is_placed = false;
    cursor->row.length = 0;
}

/* Goes to the nearer of the two entries. */
static VmsStatus choose(Cursor *cursor, bool is_backward)
{
    bool has_stored = cursor->stored == RMS$_NORMAL;
    if (cursor->stored && !has_stored && cursor->stored != RMS$_EOF)
        return cursor->stored;
    if (!has_stored && !cursor->added.leaf)
        return RMS$_EOF;
    Text added = cursor->added.leaf ? map_key(&changes_of(cursor)->added, cursor->added) : TEXT("");
    cursor->is_added =
        added.length &&
        (!has_stored || row_compare(added, cursor->stored_entry) * (is_backward ? -1 : 1) <= 0);
    key_entry_set(&cursor->entry, cursor->is_added ? added : cursor->stored_entry);
    cursor->is_placed = true;
    return RMS$_NORMAL;
}

VmsStatus cursor_seek(Cursor *cursor, Text bound)
{
    begin_move(cursor);
    const Map *added = &changes_of(cursor)->added;
    cursor->added = map_seek(added, bound);
    bool is_exact = cursor->added.leaf && !row_compare(map_key(added, cursor->added), bound);
    cursor->stored = is_exact ? 0 : skip_removed(cursor, seek_stored(cursor, bound, false), false);
    return choose(cursor, false);
}

VmsStatus cursor_seek_before(Cursor *cursor, Text bound)
{
    begin_move(cursor);
    cursor->added = map_seek_before(&changes_of(cursor)->added, bound);
    cursor->stored = skip_removed(cursor, seek_stored(cursor, bound, true), true);
    VmsStatus status = choose(cursor, true);
    cursor->stored = 0; /* it may lie before the entry, so the next move searches anew */
    return status;
}

VmsStatus cursor_next(Cursor *cursor)
{
    assert(cursor->is_placed);
    Text present = key_entry_text(&cursor->entry);
    key_entry_pass(&cursor->entry);
    Text bound = key_entry_text(&cursor->entry);
    if (!cursor_is_current(cursor) || !cursor->stored)
        return cursor_seek(cursor, bound);
    begin_move(cursor);
    if (cursor->stored == RMS$_NORMAL &&
        (!cursor->is_added || !row_compare(cursor->stored_entry, present)))
        cursor->stored =
            skip_removed(cursor, arrive(cursor, tree_next(&cursor->walk), bound, false), false);
    if (cursor->is_added)
        cursor->added = map_next(cursor->added);
    return choose(cursor, false);
}

static bool starts_with(Text entry, Text value)
{
    return entry.length >= value.length && !row_compare((Text){entry.start, value.length}, value);
}

VmsStatus cursor_find_any(Cursor *cursor, Text value)
{
    begin_move(cursor);
    const Map *added = &changes_of(cursor)->added;
    MapPlace place = map_seek(added, value);
    if (place.leaf && starts_with(map_key(added, place), value))
        return RMS$_NORMAL;
    VmsStatus status = tree_find_value(&cursor->walk, value);
    if (!vms_succeeded(status) || !changes_of(cursor)->removed.root)
        return status;
    status = skip_removed(cursor, seek_stored(cursor, value, false), false);
    return vms_succeeded(status) && !starts_with(cursor->stored_entry, value) ? RMS$_EOF : status;
}

/* Rows */

static VmsStatus find_primary_row(Cursor *cursor, Text primary, Text *row)
{
    const Changes *changes = &cursor->database->changes;
    const TreeChanges *records = &changes->trees[0];
    if (primary.length != records->added.key_length)
        return RMS$_TRE;
    const uint64_t *value = map_find(&records->added, primary);
    if (value) {
        *row = changes_row(changes, *value);
        return RMS$_NORMAL;
    }
    Text key;
    VmsStatus status = tree_seek(&cursor->records, primary);
    if (vms_succeeded(status))
        status = tree_key(&cursor->records, &key);
    if (status == RMS$_EOF || (vms_succeeded(status) && row_compare(key, primary)))
        return RMS$_TRE;
    return vms_succeeded(status) ? tree_row(&cursor->records, row) : status;
}

/* A row of an index is its entry and then the entry of key 0. A row in the log starts with that. */
static VmsStatus follow_index(Cursor *cursor, Text *row)
{
    Columns columns;
    Text primary;
    uint64_t id;
    bool is_by_id = cursor->walk.tree->form.is_id;
    bool is_sound = columns_open(*row, &columns) &&
                    (cursor->is_added || (is_by_id ? columns_take_natural(&columns, &id)
                                                   : columns_take_bytes(&columns, &primary))) &&
                    columns_take_bytes(&columns, &primary);
    return is_sound ? find_primary_row(cursor, primary, row) : RMS$_TRE;
}

static VmsStatus copy_row(Cursor *cursor)
{
    Text row;
    VmsStatus status = RMS$_NORMAL;
    if (cursor->is_added)
        row = changes_row(&cursor->database->changes,
                          *map_value(&changes_of(cursor)->added, cursor->added));
    else
        status = tree_row(&cursor->walk, &row);
    if (vms_succeeded(status) && cursor->number)
        status = follow_index(cursor, &row);
    if (vms_succeeded(status))
        buffer_append_text(&cursor->row, row);
    return status;
}

VmsStatus cursor_row(Cursor *cursor, Row *row)
{
    assert(cursor_is_current(cursor));
    VmsStatus status = cursor->row.length ? RMS$_NORMAL : copy_row(cursor);
    if (!vms_succeeded(status))
        return status;
    return row_open(buffer_text(&cursor->row), row) && database_is_id(row->id) && row->data.length
               ? RMS$_NORMAL
               : RMS$_IRC;
}
