/* A stream remembers its place as an entry, so it finds its way whatever has changed meanwhile. */
#include "rmslib/indexed/search.h"

#include "rmslib/engine/match.h"
#include "rmslib/indexed/cursor.h"

/* The last entry before the bound, which it replaces. This looks at the index alone. */
static VmsStatus find_entry_before(RmsFile *file, size_t key_number, KeyEntry *bound)
{
    Cursor *probe = cursor_probe(file->database, key_number);
    VmsStatus status = cursor_seek_before(probe, key_entry_text(bound));
    if (vms_succeeded(status))
        key_entry_set(bound, key_entry_text(&probe->entry));
    return status;
}

/* Only the primary index has an end to go to. A sequential $PUT there must follow its last key. */
VmsStatus search_start(RmsStream *stream, bool at_end, RecordPlace *place)
{
    if (!at_end)
        return RMS$_NORMAL;
    if (place->key_number)
        return RMS$_ROP;
    RmsFile *file = stream->file;
    match_pass_prefix(file->attributes.keys, &place->entry);
    KeyEntry last = place->entry;
    VmsStatus status = find_entry_before(file, 0, &last);
    if (vms_succeeded(status))
        key_entry_set(&stream->last_put,
                      (Text){(const char *)last.bytes, key_value_length(file->attributes.keys)});
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

static VmsStatus move(Cursor *cursor, const KeyEntry *from, bool is_past)
{
    if (cursor->is_placed && !row_compare(key_entry_text(&cursor->entry), key_entry_text(from))) {
        if (is_past)
            return cursor_next(cursor);
        if (cursor_is_current(cursor))
            return RMS$_NORMAL;
    }
    KeyEntry bound;
    key_entry_set(&bound, key_entry_text(from));
    if (is_past)
        key_entry_pass(&bound);
    return cursor_seek(cursor, key_entry_text(&bound));
}

/* The first record from an entry on, or after it; RMS$_EOF if there is none. `from` may be the
 * entry of `found`. The data lasts until the stream's next read. */
static VmsStatus read_from(RmsStream *stream, uint8_t key_number, const KeyEntry *from,
                           bool is_past, Found *found)
{
    if (!stream->cursor || stream->cursor->number != key_number) {
        cursor_close(stream->cursor);
        stream->cursor = cursor_open(stream->file->database, key_number);
    }
    Row row;
    VmsStatus status = move(stream->cursor, from, is_past);
    if (!vms_succeeded(status) || !vms_succeeded(status = cursor_row(stream->cursor, &row)))
        return status;
    if (row.data.length > stream->file->database->longest_record)
        return RMS$_IRC;
    found->place.id = row.id;
    found->place.key_number = key_number;
    key_entry_set(&found->place.entry, key_entry_text(&stream->cursor->entry));
    found->data = row.data;
    return status;
}

VmsStatus search_scan(RmsStream *stream, const RecordPlace *from, bool is_past, Found *found)
{
    return read_from(stream, from->key_number, &from->entry, is_past, found);
}

/* Access by RFA */

VmsStatus search_record(Database *database, uint64_t id, Row *row)
{
    char room[ROW_ID_KEY_SIZE];
    Text key = row_id_key(id, room);
    Cursor *probe = cursor_probe(database, database_id_tree(database));
    VmsStatus status = cursor_seek(probe, key);
    if (status == RMS$_EOF ||
        (vms_succeeded(status) && !text_equal(key_entry_text(&probe->entry), key)))
        return RMS$_DEL;
    if (vms_succeeded(status))
        status = cursor_row(probe, row);
    return vms_succeeded(status) && row->id != id ? RMS$_TRE : status;
}

static VmsStatus locate_by_address(RmsStream *stream, RmsAddress address, Found *found)
{
    Database *database = stream->file->database;
    uint64_t id = record_id(stream->file, address), next_id;
    Row row;
    VmsStatus status = search_record(database, id, &row);
    if (status == RMS$_DEL && vms_succeeded(status = database_next_serial(database, &next_id)))
        return id && id < next_id ? RMS$_DEL : RMS$_RFA;
    if (!vms_succeeded(status))
        return status;
    key_entry_set(&found->place.entry, row.primary);
    status = search_scan(stream, &found->place, false, found);
    return status == RMS$_EOF || (vms_succeeded(status) && found->place.id != id) ? RMS$_TRE
                                                                                  : status;
}

VmsStatus search_locate(RmsStream *stream, const RmsRequest *request, Found *found)
{
    static const KeyOrders orders = {read_from, find_entry_before};
    return request->mode == RAB$C_KEY ? match_key(&orders, stream, request, found)
                                      : locate_by_address(stream, request->address, found);
}

/* ROP=LIM and ROP=CDK */

static VmsStatus check_duplicate(RmsFile *file, const RecordPlace *place)
{
    KeyEntry bound = place->entry, value = place->entry;
    key_entry_pass(&bound);
    value.length -= KEY_SERIAL_SIZE;
    Cursor *probe = cursor_probe(file->database, place->key_number);
    VmsStatus status = cursor_seek(probe, key_entry_text(&bound));
    if (vms_succeeded(status) && key_entry_starts(&value, key_entry_text(&probe->entry)))
        return RMS$_OK_DUP;
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

VmsStatus search_qualify(RmsStream *stream, const RmsRequest *request, const Found *found)
{
    const RmsKey *key = &stream->file->attributes.keys[found->place.key_number];
    VmsStatus status = match_limit(key, request, found);
    if (status == RMS$_NORMAL && (request->options & RAB$M_CDK) && (key->flags & XAB$M_DUP))
        status = check_duplicate(stream->file, &found->place);
    return status;
}
