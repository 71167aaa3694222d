#include "rmslib/indexed/changes/changes.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/memory.h"

enum {
    HEAD_SIZE = 4,
    KIND_BITS = 8,
};

static const struct {
    bool has_old, has_new, uses_serial;
} kinds[] = {
    [CHANGE_PUT] = {false, true, true},
    [CHANGE_REWRITE] = {false, true, false},
    [CHANGE_MOVE] = {true, true, true},
    [CHANGE_DELETE] = {true, false, false},
};

void changes_open(Changes *changes, const RmsAttributes *attributes)
{
    size_t count = attributes->key_count;
    *changes = (Changes){memory_allocate((count + 1) * sizeof(TreeChanges)), count};
    for (size_t number = 0; number <= count; number++) {
        Map map = {number < count ? key_entry_length(&attributes->keys[number]) : ROW_ID_KEY_SIZE};
        changes->trees[number] = (TreeChanges){map, map};
    }
}

void changes_clear(Changes *changes)
{
    for (size_t number = 0; changes->trees && number <= changes->key_count; number++) {
        map_clear(&changes->trees[number].added);
        map_clear(&changes->trees[number].removed);
    }
    buffer_free(&changes->shortcuts);
    *changes = (Changes){changes->trees, changes->key_count};
}

void changes_close(Changes *changes)
{
    changes_clear(changes);
    free(changes->trees);
}

void changes_begin_entry(Buffer *entry, ChangeKind kind)
{
    entry->length = 0;
    buffer_append_number(entry, kind, HEAD_SIZE);
}

void changes_end_old_row(Buffer *entry)
{
    bytes_store32(entry->data, bytes_load32(entry->data) | (uint32_t)(entry->length - HEAD_SIZE)
                                                               << KIND_BITS);
}

/* A row's entry in a tree, which is asked for in the order of the trees. */
typedef struct {
    bool exists;
    Row row;
    char id_key[ROW_ID_KEY_SIZE];
} Version;

static bool take_entry(const Changes *changes, Version *version, size_t number, Text *entry)
{
    *entry = (Text){0};
    if (!version->exists)
        return true;
    if (number == changes->key_count)
        *entry = row_id_key(version->row.id, version->id_key);
    else if (!row_take_entry(&version->row, number, entry))
        return false;
    return entry->length == changes->trees[number].added.key_length || (number && !entry->length);
}

bool changes_apply(Changes *changes, Text entry)
{
    Text head, old_row;
    if (!text_take(&entry, HEAD_SIZE, &head))
        return false;
    ChangeKind kind = (uint8_t)*head.start;
    if (!kind || kind >= COUNT_OF(kinds) ||
        !text_take(&entry, bytes_load32(head.start) >> KIND_BITS, &old_row))
        return false;
    Version old = {kinds[kind].has_old}, new = {kinds[kind].has_new};
    if ((old.exists && !row_open(old_row, &old.row)) || (new.exists && !row_open(entry, &new.row)))
        return false;

    uint64_t place = (uint64_t)entry.length << 32 | (uint32_t)(entry.start - changes->log);
    for (size_t number = 0; number <= (kind == CHANGE_REWRITE ? 0 : changes->key_count); number++) {
        TreeChanges *tree = &changes->trees[number];
        Text before, after;
        if (!take_entry(changes, &old, number, &before) ||
            !take_entry(changes, &new, number, &after))
            return false;
        bool stays = text_equal(before, after);
        if (before.length && !stays) {
            map_remove(&tree->added, before);
            map_set(&tree->removed, before, 0);
        }
        if (after.length && (!stays || number == 0))
            map_set(&tree->added, after, place);
    }
    changes->count++;
    changes->serials_used += kinds[kind].uses_serial;
    return true;
}

size_t changes_size(const Changes *changes)
{
    size_t size = changes->shortcuts.capacity;
    for (size_t number = 0; number <= changes->key_count; number++)
        size += changes->trees[number].added.nodes.size + changes->trees[number].removed.nodes.size;
    return size;
}
