/* Holds records back while an empty file is being filled. */
#include "rmslib/indexed/load.h"

#include "rmslib/host/hash.h"
#include "rmslib/indexed/schema.h"
#include "rmslib/indexed/sorter.h"
#include "rmslib/indexed/transaction.h"

enum {
    FIRST_SLOT_COUNT = 1 << 10,
    MOST_SLOTS = 1 << 23,
    LOADING_CACHE_KIBIBYTES = 8 << 10, /* also how much SQLite sorts in memory */
    ROW_OVERHEAD = 32,
};

/* Open addressing; 0 is an empty slot. Two values with one hash make a unique key take the slow
 * way, and give another at worst RMS$_OK_DUP for RMS$_NORMAL. */
typedef struct {
    uint64_t *slots;
    size_t slot_count, count;
} HashSet;

struct Load {
    Sorter sorter; /* ids and records, by their entries for key 0 */
    HashSet values;
};

static uint64_t *slot_for(const HashSet *set, uint64_t hash)
{
    size_t mask = set->slot_count - 1, place = hash & mask;
    while (set->slots[place] && set->slots[place] != hash)
        place = (place + 1) & mask;
    return &set->slots[place];
}

/* False if the set may not grow enough for that many more. */
static bool reserve(HashSet *set, size_t extra)
{
    if (set->count + extra <= set->slot_count / 4 * 3)
        return true;
    if (set->slot_count >= MOST_SLOTS)
        return false;
    HashSet old = *set;
    set->slot_count = old.slot_count ? old.slot_count * 2 : FIRST_SLOT_COUNT;
    set->slots = memory_allocate(set->slot_count * sizeof *set->slots);
    for (size_t i = 0; i < old.slot_count; i++)
        if (old.slots[i])
            *slot_for(set, old.slots[i]) = old.slots[i];
    free(old.slots);
    return true;
}

void load_free(Database *database)
{
    if (!database->load)
        return;
    sorter_free(&database->load->sorter);
    free(database->load->values.slots);
    free(database->load);
    database->load = NULL;
    database->held_bytes = 0;
}

/* The hash of each key's value, or 0. RMS$_DUP if a unique one may be there already. */
static VmsStatus look_up_values(RmsFile *file, uint64_t *hashes)
{
    VmsStatus status = RMS$_NORMAL;
    for (size_t i = 0; i < file->attributes.key_count && vms_succeeded(status); i++) {
        const KeyEntry *value = &file->database->entries[i];
        hashes[i] = value->length ? hash_bytes(i, key_entry_text(value)) ?: 1 : 0;
        if (hashes[i] && *slot_for(&file->database->load->values, hashes[i]))
            status = file->attributes.keys[i].flags & XAB$M_DUP ? RMS$_OK_DUP : RMS$_DUP;
    }
    return status;
}

static VmsStatus hold(RmsFile *file, Text data, const uint64_t *hashes)
{
    Database *database = file->database;
    Load *load = database->load;
    uint64_t id = database->next_serial;
    key_append_serial(&file->attributes.keys[0], id, &database->entries[0]);
    VmsStatus status = sorter_add(&load->sorter, database->entries[0].bytes,
                                  (Text){(const char *)&id, sizeof id}, data);
    if (!vms_succeeded(status))
        return status;
    for (size_t i = 0; i < file->attributes.key_count; i++) {
        uint64_t *slot = slot_for(&load->values, hashes[i]);
        if (hashes[i] && !*slot) {
            *slot = hashes[i];
            load->values.count++;
        }
        database->held_bytes +=
            2 * database->entries[i].length + load->sorter.key_length + ROW_OVERHEAD;
    }
    database->held_bytes += data.length;
    return status;
}

VmsStatus load_offer(RmsFile *file, Text data, bool *is_taken)
{
    Database *database = file->database;
    *is_taken = false;
    if (!database->load && database->defers && database->next_serial == 1) {
        database->load = memory_allocate(sizeof *database->load);
        database->load->sorter = (Sorter){&file->disk, key_entry_length(&file->attributes.keys[0])};
    }
    Load *load = database->load;
    if (!load || sorter_is_full(&load->sorter) ||
        !reserve(&load->values, file->attributes.key_count))
        return load_finish(file);

    uint64_t hashes[RMS_MOST_KEYS];
    VmsStatus status = look_up_values(file, hashes);
    if (!vms_succeeded(status))
        return load_finish(file);
    *is_taken = true;
    return status_first(status, hold(file, data, hashes));
}

/* A record's serial number among duplicates is its id, as none has been updated. */
static VmsStatus write_rows(RmsFile *file, Sorter *sorter)
{
    const RmsAttributes *attributes = &file->attributes;
    KeyEntry *entries = memory_allocate(attributes->key_count * sizeof *entries);
    Text item;
    VmsStatus status = RMS$_NORMAL;
    while (vms_succeeded(status) && vms_succeeded(status = sorter_take(sorter, &item))) {
        uint64_t id = bytes_load64(item.start);
        Text data = text_slice(item, sizeof id, SIZE_MAX);
        for (size_t i = 0; i < attributes->key_count; i++) {
            key_of_record(&attributes->keys[i], data, &entries[i]);
            key_append_serial(&attributes->keys[i], id, &entries[i]);
        }
        status = schema_write_row(file, SQL_INSERT, id, data, entries);
    }
    free(entries);
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

VmsStatus load_finish(RmsFile *file)
{
    Database *database = file->database;
    if (!database->load)
        return RMS$_NORMAL;
    free(database->load->values.slots);
    database->load->values.slots = NULL;
    database_set_cache(file, LOADING_CACHE_KIBIBYTES);
    VmsStatus status = schema_drop_indexes(file);
    if (vms_succeeded(status))
        status = write_rows(file, &database->load->sorter);
    load_free(database);
    if (vms_succeeded(status))
        status = schema_create_indexes(file);
    database_set_cache(file, 0);
    if (!vms_succeeded(status))
        transaction_roll_back(file, status);
    return status;
}
