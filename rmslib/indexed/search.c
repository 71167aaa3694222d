/* Every kind of match is a search for the first entry from some bound on, or the last before it. A
 * stream remembers its place as an entry, so it finds its way whatever has changed meanwhile. */
#include "rmslib/indexed/search.h"

#include "rmslib/indexed/cursor.h"

/* Makes it a bound above every entry that starts with it. */
static void pass_prefix(const RmsKey *key, KeyEntry *bound)
{
    size_t length = key_entry_length(key) + 1;
    memset(bound->bytes + bound->length, UINT8_MAX, length - bound->length);
    bound->length = length;
}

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
    pass_prefix(file->attributes.keys, &place->entry);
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

/* Access by key */

static VmsStatus encode_request(const RmsKey *key, const RmsRequest *request, KeyEntry *value)
{
    size_t whole = rms_key_size(key), size = request->key_size;
    if (key_is_text(key) ? !size || size > whole : size && size != whole)
        return RMS$_KSZ;
    return request->key ? key_encode(key, (Text){request->key, size ? size : whole}, value)
                        : RMS$_KBF;
}

/* Characters of equal weight sort together, but only the same characters match. */
static bool has_characters(const RmsKey *key, const RmsRequest *request, Text record)
{
    uint8_t plain[RMS_LONGEST_KEY];
    return key_type(key->type)->kind != KEY_COLLATED ||
           (key_extract(key, record, plain) && memcmp(plain, request->key, request->key_size) == 0);
}

static VmsStatus match_exactly(RmsStream *stream, const RmsRequest *request, const KeyEntry *value,
                               Found *found)
{
    const RmsKey *key = &stream->file->attributes.keys[request->key_number];
    VmsStatus status = read_from(stream, request->key_number, value, false, found);
    for (; vms_succeeded(status); status = search_scan(stream, &found->place, true, found)) {
        if (!key_entry_starts(value, key_entry_text(&found->place.entry)))
            return RMS$_RNF;
        if (has_characters(key, request, found->data))
            break;
    }
    return status;
}

/* Going backwards ends at the first of a set of duplicates too, and at the first of the records
 * that a generic key matches. */
static VmsStatus match_nearest(RmsStream *stream, const RmsRequest *request, KeyEntry *bound,
                               Found *found)
{
    const RmsKey *key = &stream->file->attributes.keys[request->key_number];
    bool is_reverse = request->options & RAB$M_REV, skips_equal = request->options & RAB$M_KGT;
    if (key_type(key->type)->kind == KEY_COLLATED)
        bound->length = request->key_size;
    if (skips_equal && !is_reverse)
        pass_prefix(key, bound);
    if (is_reverse && !skips_equal) {
        VmsStatus status = read_from(stream, request->key_number, bound, false, found);
        if (vms_succeeded(status) ? key_entry_starts(bound, key_entry_text(&found->place.entry))
                                  : status != RMS$_EOF)
            return status;
    }
    if (is_reverse) {
        VmsStatus status = find_entry_before(stream->file, request->key_number, bound);
        if (!vms_succeeded(status))
            return status;
        bound->length = key_value_length(key);
    }
    return read_from(stream, request->key_number, bound, false, found);
}

static VmsStatus locate_by_key(RmsStream *stream, const RmsRequest *request, Found *found)
{
    const RmsAttributes *attributes = &stream->file->attributes;
    uint32_t match = request->options & (RAB$M_KGE | RAB$M_KGT);
    if (request->key_number >= attributes->key_count)
        return RMS$_KRF;
    if (match == (RAB$M_KGE | RAB$M_KGT) || (!match && (request->options & RAB$M_REV)))
        return RMS$_ROP;
    KeyEntry value;
    VmsStatus status = encode_request(&attributes->keys[request->key_number], request, &value);
    if (vms_succeeded(status))
        status = match ? match_nearest(stream, request, &value, found)
                       : match_exactly(stream, request, &value, found);
    return status == RMS$_EOF ? RMS$_RNF : status;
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
    return request->mode == RAB$C_KEY ? locate_by_key(stream, request, found)
                                      : locate_by_address(stream, request->address, found);
}

/* ROP=LIM and ROP=CDK */

static VmsStatus check_limit(const RmsKey *key, const RmsRequest *request, const Found *found)
{
    KeyEntry limit;
    VmsStatus status = encode_request(key, request, &limit);
    return vms_succeeded(status) && !key_entry_starts(&limit, key_entry_text(&found->place.entry))
               ? RMS$_OK_LIM
               : status;
}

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
    VmsStatus status = RMS$_NORMAL;
    if ((request->options & RAB$M_LIM) && request->mode == RAB$C_SEQ)
        status = check_limit(key, request, found);
    if (status == RMS$_NORMAL && (request->options & RAB$M_CDK) && (key->flags & XAB$M_DUP))
        status = check_duplicate(stream->file, &found->place);
    return status;
}
