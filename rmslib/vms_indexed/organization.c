#include "rmslib/vms_indexed/organization.h"

#include "rmslib/engine/match.h"
#include "rmslib/vms_indexed/catalogue.h"

struct VmsLayout {
    VmsIndexed *reader;
    Catalogue *catalogue;
    bool has_told_of_order[RMS_MOST_KEYS], has_told_of_damage;
};

static VmsStatus explain(RmsFile *file, VmsStatus status)
{
    VmsLayout *layout = file->vms_layout;
    const char *problem = vms_indexed_problem(layout->reader);
    if (vms_succeeded(status) || status == RMS$_EOF || status == RMS$_RFA || !problem ||
        layout->has_told_of_damage)
        return status;
    layout->has_told_of_damage = true;
    file_say(file, "%s%s", problem,
             status == RMS$_RFM
                 ? "; 'macro32 rms convert' with --format makes a copy that programs can open"
                 : "");
    return status;
}

static VmsStatus open_file(RmsFile *file)
{
    if (file->sharing.writes) {
        file_say(file, "this is an indexed file in VMS's own layout, which can only be read; "
                       "'macro32 rms convert OLD NEW' makes a copy that can be written");
        return RMS$_SUPPORT;
    }
    VmsLayout *layout = file->vms_layout = memory_allocate(sizeof *layout);
    RmsAttributes *attributes = &file->attributes;
    VmsStatus status =
        vms_indexed_open(file->disk.path, attributes->format ? attributes : NULL, &layout->reader);
    if (!vms_succeeded(status))
        return explain(file, status);
    layout->catalogue = catalogue_new(layout->reader);
    RmsHistory history = attributes->history;
    free((void *)attributes->keys);
    *attributes = *vms_indexed_attributes(layout->reader);
    size_t size = attributes->key_count * sizeof(RmsKey);
    attributes->keys = memcpy(memory_allocate(size), attributes->keys, size);
    attributes->history = history;
    attributes_complete(attributes);
    return RMS$_NORMAL;
}

void organization_vms_indexed_free(RmsFile *file)
{
    if (!file->vms_layout)
        return;
    catalogue_free(file->vms_layout->catalogue);
    vms_indexed_close(file->vms_layout->reader);
    free(file->vms_layout);
}

static VmsStatus do_nothing(RmsFile *file)
{
    (void)file;
    return RMS$_NORMAL;
}

static VmsStatus prepare(RmsFile *file, size_t key_number)
{
    VmsLayout *layout = file->vms_layout;
    VmsStatus status = catalogue_prepare(layout->catalogue, key_number);
    if (catalogue_lacks_order(layout->catalogue, key_number) &&
        !layout->has_told_of_order[key_number]) {
        file_say(file, CATALOGUE_LACKS_ORDER, key_number);
        layout->has_told_of_order[key_number] = true;
    }
    return explain(file, status);
}

static VmsStatus read_place(RmsFile *file, uint8_t key_number, size_t place, Found *found)
{
    Catalogue *catalogue = file->vms_layout->catalogue;
    RmsRecord record;
    VmsStatus status = catalogue_read(catalogue, key_number, place, &record);
    if (!vms_succeeded(status))
        return explain(file, status);
    found->place.id = record_id(file, record.address);
    found->place.key_number = key_number;
    key_entry_set(&found->place.entry, catalogue_entry(catalogue, key_number, place));
    found->data = record.data;
    return status;
}

static VmsStatus read_from(RmsStream *stream, uint8_t key_number, const KeyEntry *from,
                           bool is_past, Found *found)
{
    VmsStatus status = prepare(stream->file, key_number);
    if (!vms_succeeded(status))
        return status;
    const Catalogue *catalogue = stream->file->vms_layout->catalogue;
    size_t place = catalogue_seek(catalogue, key_number, key_entry_text(from));
    place +=
        is_past && text_equal(catalogue_entry(catalogue, key_number, place), key_entry_text(from));
    return read_place(stream->file, key_number, place, found);
}

static VmsStatus find_entry_before(RmsFile *file, size_t key_number, KeyEntry *bound)
{
    VmsStatus status = prepare(file, key_number);
    const Catalogue *catalogue = file->vms_layout->catalogue;
    size_t place = catalogue_seek(catalogue, key_number, key_entry_text(bound));
    if (place)
        key_entry_set(bound, catalogue_entry(catalogue, key_number, place - 1));
    return status_first(status, place ? RMS$_NORMAL : RMS$_EOF);
}

static VmsStatus start(RmsStream *stream, bool at_end, RecordPlace *place)
{
    if (at_end && !place->key_number)
        match_pass_prefix(stream->file->attributes.keys, &place->entry);
    return at_end && place->key_number ? RMS$_ROP : RMS$_NORMAL;
}

static VmsStatus scan(RmsStream *stream, const RecordPlace *from, bool is_past, Found *found)
{
    return read_from(stream, from->key_number, &from->entry, is_past, found);
}

static VmsStatus locate(RmsStream *stream, const RmsRequest *request, Found *found)
{
    static const KeyOrders orders = {read_from, find_entry_before};
    RmsFile *file = stream->file;
    if (request->mode == RAB$C_KEY)
        return match_key(&orders, stream, request, found);
    size_t place = 0;
    VmsStatus status = prepare(file, 0);
    if (vms_succeeded(status))
        status = explain(
            file, catalogue_find_address(file->vms_layout->catalogue, request->address, &place));
    return vms_succeeded(status) ? read_place(file, 0, place, found) : status;
}

static VmsStatus qualify(RmsStream *stream, const RmsRequest *request, const Found *found)
{
    const Catalogue *catalogue = stream->file->vms_layout->catalogue;
    size_t key_number = found->place.key_number;
    const RmsKey *key = &stream->file->attributes.keys[key_number];
    VmsStatus status = match_limit(key, request, found);
    if (status != RMS$_NORMAL || !(request->options & RAB$M_CDK))
        return status;
    Text entry = key_entry_text(&found->place.entry);
    Text next =
        catalogue_entry(catalogue, key_number, catalogue_seek(catalogue, key_number, entry) + 1);
    size_t length = key_value_length(key);
    return text_equal(text_slice(entry, 0, length), text_slice(next, 0, length)) ? RMS$_OK_DUP
                                                                                 : RMS$_NORMAL;
}

/* Without it, $DELETE would give RMS$_IOP, as it does for a sequential file. */
static VmsStatus refuse_removal(RmsStream *stream)
{
    (void)stream;
    return RMS$_FAC;
}

/* No stream may write, so nothing calls for `put` or `update`. */
const Organization organization_vms_indexed = {
    .open = open_file,
    .close = do_nothing,
    .flush = do_nothing,
    .enter = do_nothing,
    .start = start,
    .scan = scan,
    .locate = locate,
    .qualify = qualify,
    .remove = refuse_removal,
};
