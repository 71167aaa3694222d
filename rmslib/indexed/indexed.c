/* Indexed files: opening, closing and changing them. Each change is one
 * statement, so it happens to all of the indexes or to none. */
#include "rmslib/indexed/indexed.h"

#include "rmslib/indexed/cursor.h"
#include "rmslib/indexed/load.h"
#include "rmslib/indexed/schema.h"
#include "rmslib/indexed/search.h"
#include "rmslib/indexed/transaction.h"
#include "rmslib/indexed/verify.h"

/* With FAC=BIO the program brings the blocks itself. */
static VmsStatus create(RmsFile *file)
{
    if (file_is_only_blocks(file))
        return RMS$_NORMAL;
    VmsStatus status = database_connect(file);
    return vms_succeeded(status) ? schema_create(file) : status;
}

static VmsStatus open_file(RmsFile *file)
{
    VmsStatus status = file->is_new ? RMS$_NORMAL : database_connect(file);
    if (vms_succeeded(status) && !file->is_new)
        status = schema_load(file);
    if (vms_succeeded(status) && !file->is_new && (file->sharing.access & (FAB$M_BIO | FAB$M_BRO)))
        status = database_fold_log(file); /* now, so that the size that $OPEN gives is the whole */
    if (!vms_succeeded(status) || !file->database || !file->sharing.writes)
        return status;
    file->database->entries = memory_allocate(file->attributes.key_count * sizeof(KeyEntry));
    return database_start_logging(file);
}

/* On a full disk the revision date may not fit, which is no reason to fail. */
static VmsStatus close_file(RmsFile *file)
{
    if (!file->database)
        return disk_sync(&file->disk);
    VmsStatus status = RMS$_NORMAL;
    if (file->sharing.writes) {
        status = transaction_enter(file);
        if (vms_succeeded(status))
            status = transaction_begin_change(file);
        status = transaction_leave(file, vms_succeeded(status) ? schema_save(file) : status);
        if (status == RMS$_FUL && !file->has_given_history)
            status = RMS$_NORMAL;
    }
    return status_first(status, transaction_hand_over(file));
}

/* Sets the entries to the record's key values. */
static VmsStatus encode_keys(RmsFile *file, Text record)
{
    KeyEntry *entries = file->database->entries;
    VmsStatus status = RMS$_NORMAL;
    for (size_t i = 0; i < file->attributes.key_count && vms_succeeded(status); i++)
        status = key_of_record(&file->attributes.keys[i], record, &entries[i]);
    return entries[0].length ? status : RMS$_RSZ;
}

/* Makes a key's value an entry at the end of its set. `status` becomes RMS$_OK_DUP if it has
 * company. */
static VmsStatus join_set(RmsFile *file, size_t number, VmsStatus status)
{
    const RmsKey *key = &file->attributes.keys[number];
    KeyEntry *entry = &file->database->entries[number];
    if (status == RMS$_NORMAL && entry->length && (key->flags & XAB$M_DUP)) {
        uint64_t id;
        status = search_value(file, number, entry, &id);
        status = vms_succeeded(status) ? RMS$_OK_DUP : status == RMS$_RNF ? RMS$_NORMAL : status;
    }
    key_append_serial(key, file->database->next_serial, entry);
    return status;
}

static VmsStatus write_row(RmsFile *file, StatementKind kind, uint64_t id, Text data)
{
    VmsStatus status = transaction_begin_change(file);
    return vms_succeeded(status) ? schema_write_row(file, kind, id, data, file->database->entries)
                                 : status;
}

/* The highest id shows how far the counter has come, until a change makes that untrue. */
static VmsStatus save_serial(RmsFile *file)
{
    Database *database = file->database;
    if (database->stored_serial == database->next_serial - 1)
        return RMS$_NORMAL;
    sqlite3_stmt *change;
    VmsStatus status = database_statement(file, SQL_SAVE_SERIAL, 0, &change);
    if (!vms_succeeded(status))
        return status;
    database->stored_serial = database->next_serial - 1;
    sqlite3_bind_int64(change, 1, (int64_t)database->stored_serial);
    return database_run(file, change);
}

/* A key whose value stays keeps its old entry, and so its place among duplicates. */
static VmsStatus compare_keys(RmsFile *file, sqlite3_stmt *old_row, bool *has_moved)
{
    VmsStatus status = RMS$_NORMAL;
    for (size_t i = 0; i < file->attributes.key_count && vms_succeeded(status); i++) {
        const RmsKey *key = &file->attributes.keys[i];
        KeyEntry *entry = &file->database->entries[i];
        Text old = database_column(old_row, 1 + (int)i);
        if (old.length && old.length != key_entry_length(key))
            return RMS$_IRC;
        if (entry->length ? key_entry_starts(entry, old) : !old.length) {
            key_entry_set(entry, old);
        } else {
            status = key->flags & XAB$M_CHG ? join_set(file, i, status) : RMS$_CHG;
            *has_moved = true;
        }
    }
    return status;
}

/* The entries hold the new record's values. */
static VmsStatus replace(RmsFile *file, uint64_t id, Text data)
{
    sqlite3_stmt *old_row = NULL;
    bool has_moved = false;
    VmsStatus status = search_load_serial(file);
    if (vms_succeeded(status))
        status = search_fetch(file, id, &old_row);
    if (vms_succeeded(status))
        status = compare_keys(file, old_row, &has_moved);
    sqlite3_reset(old_row);
    if (vms_succeeded(status))
        status = status_first(status,
                              write_row(file, has_moved ? SQL_UPDATE : SQL_UPDATE_DATA, id, data));
    if (!vms_succeeded(status) || !has_moved)
        return status;
    file->database->next_serial++;
    return status_first(status, save_serial(file));
}

static VmsStatus insert(RmsFile *file, Text data, uint64_t *id)
{
    VmsStatus status = RMS$_NORMAL;
    for (size_t i = 0; i < file->attributes.key_count && vms_succeeded(status); i++)
        status = join_set(file, i, status);
    *id = file->database->next_serial;
    if (vms_succeeded(status))
        status = status_first(status, write_row(file, SQL_INSERT, *id, data));
    if (vms_succeeded(status))
        file->database->next_serial++;
    return status;
}

/* A file that has never had a record may be at the start of a load. */
static VmsStatus offer_to_load(RmsFile *file, Text data, uint64_t *id, bool *is_taken)
{
    Database *database = file->database;
    VmsStatus status = search_load_serial(file);
    if (!vms_succeeded(status) || !(database->load || database->next_serial == 1))
        return status;
    status = transaction_begin_change(file);
    if (vms_succeeded(status))
        status = load_offer(file, data, is_taken);
    database->is_changing = *is_taken && vms_succeeded(status);
    if (database->is_changing)
        *id = database->next_serial++;
    return status;
}

/* ROP=UIF, where the primary key names one record. */
static VmsStatus insert_or_replace(RmsStream *stream, Text data, uint64_t *id)
{
    RmsFile *file = stream->file;
    VmsStatus status = search_value(file, 0, &file->database->entries[0], id);
    if (!vms_succeeded(status))
        return status == RMS$_RNF ? insert(file, data, id) : status;
    if (!(file->sharing.access & FAB$M_UPD))
        return RMS$_FAC;
    VmsStatus unlocked = locks_check_free(&stream->locks, *id);
    return vms_succeeded(unlocked) ? replace(file, *id, data) : unlocked;
}

static VmsStatus put(RmsStream *stream, const RmsRequest *request, uint64_t *id)
{
    RmsFile *file = stream->file;
    const RmsKey *primary_key = &file->attributes.keys[0];
    VmsStatus status = request->mode == RAB$C_RFA ? RMS$_RAC : encode_keys(file, request->data);
    if (!vms_succeeded(status))
        return status;
    Text primary = key_entry_text(&file->database->entries[0]);
    bool is_sequential = request->mode == RAB$C_SEQ;
    if (is_sequential && text_compare(primary, key_entry_text(&stream->last_put)) < 0)
        return RMS$_SEQ;

    bool may_replace = (request->options & RAB$M_UIF) && !(primary_key->flags & XAB$M_DUP);
    bool is_taken = false;
    status = offer_to_load(file, request->data, id, &is_taken);
    if (vms_succeeded(status) && !is_taken)
        status = may_replace ? insert_or_replace(stream, request->data, id)
                             : insert(file, request->data, id);
    if (vms_succeeded(status))
        key_entry_set(&stream->last_put, is_sequential ? primary : (Text){0});
    return status;
}

static VmsStatus update(RmsStream *stream, const RmsRequest *request)
{
    VmsStatus status = encode_keys(stream->file, request->data);
    return vms_succeeded(status) ? replace(stream->file, stream->current.id, request->data)
                                 : status;
}

static VmsStatus remove_record(RmsStream *stream)
{
    RmsFile *file = stream->file;
    VmsStatus status = search_load_serial(file);
    if (vms_succeeded(status))
        status = write_row(file, SQL_DELETE, stream->current.id, (Text){0});
    if (vms_succeeded(status) && !sqlite3_changes(file->database->connection))
        return RMS$_DEL;
    return vms_succeeded(status) ? save_serial(file) : status;
}

VmsStatus indexed_begin_blocks(RmsFile *file)
{
    VmsStatus status = file->database ? transaction_hand_over(file) : RMS$_NORMAL;
    return vms_succeeded(status) ? database_check_whole(file) : status;
}

VmsStatus indexed_commit(RmsFile *file)
{
    return transaction_commit(file);
}

void indexed_free_stream(RmsStream *stream)
{
    cursor_close(stream);
}

void indexed_free_file(RmsFile *file)
{
    database_disconnect(file);
}

const Organization organization_indexed = {
    .create = create,
    .open = open_file,
    .close = close_file,
    .flush = transaction_flush,
    .enter = transaction_enter,
    .leave = transaction_leave,
    .start = search_start,
    .scan = search_scan,
    .locate = search_locate,
    .qualify = search_qualify,
    .put = put,
    .update = update,
    .remove = remove_record,
    .verify = verify_indexed_file,
};
