/* Every rule is checked first. The change is then one entry in the log, so it happens to all of the
 * indexes or to none, and a fold cannot find it wrong. */
#include "rmslib/indexed/write.h"

#include "rmslib/indexed/cursor.h"
#include "rmslib/indexed/fold.h"
#include "rmslib/indexed/opening.h"
#include "rmslib/indexed/search.h"

/* Sets the entries to the record's key values. */
static VmsStatus encode_keys(RmsFile *file, Text record)
{
    KeyEntry *entries = file->database->entries;
    VmsStatus status = RMS$_NORMAL;
    for (size_t i = 0; i < file->attributes.key_count && vms_succeeded(status); i++)
        status = key_of_record(&file->attributes.keys[i], record, &entries[i]);
    return entries[0].length ? status : RMS$_RSZ;
}

/* Makes a key's value an entry at the end of its set. If the set has others, `status` becomes
 * RMS$_OK_DUP, or RMS$_DUP if the key allows none. */
static VmsStatus join_set(RmsFile *file, size_t number, uint64_t serial, VmsStatus status)
{
    const RmsKey *key = &file->attributes.keys[number];
    KeyEntry *entry = &file->database->entries[number];
    bool is_unique = !(key->flags & XAB$M_DUP);
    if (entry->length && (is_unique || status == RMS$_NORMAL)) {
        VmsStatus found =
            cursor_find_any(cursor_probe(file->database, number), key_entry_text(entry));
        if (found != RMS$_EOF)
            status = !vms_succeeded(found) ? found : is_unique ? RMS$_DUP : RMS$_OK_DUP;
    }
    key_append_serial(key, serial, entry);
    return status;
}

/* Logging */

static void add_row(RmsFile *file, uint64_t id, Text data)
{
    row_append_record(&file->scratch, id, data, file->database->entries,
                      file->attributes.key_count);
}

static void add_old_row(RmsFile *file, const Row *old)
{
    row_append_keys(&file->scratch, *old, file->attributes.key_count);
    changes_end_old_row(&file->scratch);
}

static VmsStatus append_entry(RmsFile *file)
{
    /* A new file has got its name since it was opened. */
    bool is_first = file->is_new && !file->database->version;
    VmsStatus status = is_first ? opening_clear_name(file) : RMS$_NORMAL;
    if (vms_succeeded(status))
        status = fold_make_room(file, file->scratch.length);
    file->disk.is_unsynced = true;
    return vms_succeeded(status) ? database_append(file->database, buffer_text(&file->scratch))
                                 : status;
}

/* Changes */

static VmsStatus check_entries(const RmsFile *file, Row row)
{
    for (size_t i = 0; i < file->attributes.key_count; i++) {
        Text entry;
        if (!row_take_entry(&row, i, &entry) ||
            (entry.length && entry.length != file->database->trees[i].form.length))
            return RMS$_IRC;
    }
    return RMS$_NORMAL;
}

/* The stream's cursor still has the current record, unless something has changed since. */
static VmsStatus find_current(RmsStream *stream, Row *row)
{
    VmsStatus status = RMS$_DEL;
    if (stream->cursor && cursor_is_current(stream->cursor))
        status = cursor_row(stream->cursor, row);
    if (!vms_succeeded(status) || row->id != stream->current.id)
        status = search_record(stream->file->database, stream->current.id, row);
    return status;
}

/* A key whose value stays keeps its old entry, and so its place among duplicates. A key that may
 * not change is reported before any duplicate. */
static VmsStatus compare_keys(RmsFile *file, Row old_row, bool *has_moved)
{
    VmsStatus status = check_entries(file, old_row);
    bool moves[RMS_MOST_KEYS];
    size_t count = file->attributes.key_count;
    for (size_t i = 0; i < count && vms_succeeded(status); i++) {
        KeyEntry *entry = &file->database->entries[i];
        Text old;
        row_take_entry(&old_row, i, &old);
        moves[i] = entry->length ? !key_entry_starts(entry, old) : old.length > 0;
        if (!moves[i])
            key_entry_set(entry, old);
        else if (!(file->attributes.keys[i].flags & XAB$M_CHG))
            status = RMS$_CHG;
        *has_moved |= moves[i];
    }
    if (!vms_succeeded(status) || !*has_moved)
        return status;
    uint64_t serial;
    status = database_next_serial(file->database, &serial);
    for (size_t i = 0; i < count && vms_succeeded(status); i++)
        if (moves[i])
            status = join_set(file, i, serial, status);
    return status;
}

/* The entries hold the new record's values. */
static VmsStatus replace(RmsFile *file, const Row *old, Text data)
{
    bool has_moved = false;
    VmsStatus status = compare_keys(file, *old, &has_moved);
    if (!vms_succeeded(status))
        return status;
    changes_begin_entry(&file->scratch, has_moved ? CHANGE_MOVE : CHANGE_REWRITE);
    if (has_moved)
        add_old_row(file, old);
    add_row(file, old->id, data);
    return status_first(status, append_entry(file));
}

static VmsStatus insert(RmsFile *file, Text data, uint64_t *id)
{
    VmsStatus status = database_next_serial(file->database, id);
    for (size_t i = 0; i < file->attributes.key_count && vms_succeeded(status); i++)
        status = join_set(file, i, *id, status);
    if (!vms_succeeded(status))
        return status;
    changes_begin_entry(&file->scratch, CHANGE_PUT);
    add_row(file, *id, data);
    return status_first(status, append_entry(file));
}

/* ROP=UIF, where the primary key names one record. */
static VmsStatus insert_or_replace(RmsStream *stream, Text data, uint64_t *id)
{
    RmsFile *file = stream->file;
    Cursor *probe = cursor_probe(file->database, 0);
    Text primary = key_entry_text(&file->database->entries[0]);
    VmsStatus status = cursor_seek(probe, primary);
    if (status == RMS$_EOF ||
        (vms_succeeded(status) && !text_equal(key_entry_text(&probe->entry), primary)))
        return insert(file, data, id);
    Row old;
    if (!vms_succeeded(status) || !vms_succeeded(status = cursor_row(probe, &old)))
        return status;
    *id = old.id;
    if (!(file->sharing.access & FAB$M_UPD))
        return RMS$_FAC;
    status = locks_check_free(&stream->locks, *id);
    return vms_succeeded(status) ? replace(file, &old, data) : status;
}

VmsStatus write_put(RmsStream *stream, const RmsRequest *request, uint64_t *id)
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
    status = may_replace ? insert_or_replace(stream, request->data, id)
                         : insert(file, request->data, id);
    if (vms_succeeded(status))
        key_entry_set(&stream->last_put, is_sequential ? primary : (Text){0});
    return status;
}

VmsStatus write_update(RmsStream *stream, const RmsRequest *request)
{
    Row old;
    VmsStatus status = encode_keys(stream->file, request->data);
    if (vms_succeeded(status))
        status = find_current(stream, &old);
    return vms_succeeded(status) ? replace(stream->file, &old, request->data) : status;
}

VmsStatus write_delete(RmsStream *stream)
{
    RmsFile *file = stream->file;
    Row old;
    VmsStatus status = find_current(stream, &old);
    if (!vms_succeeded(status) || !vms_succeeded(status = check_entries(file, old)))
        return status;
    changes_begin_entry(&file->scratch, CHANGE_DELETE);
    add_old_row(file, &old);
    return append_entry(file);
}
