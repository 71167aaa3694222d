/* Settles the record format. Only fixed records without compression lack a size word, and as they
 * may begin with what looks like one, it takes more than a bucket that fits to tell which it is. */
#include "rmslib/vms_indexed/format.h"

#include "rmslib/rules.h"
#include "rmslib/vms_indexed/bucket.h"
#include "rmslib/vms_indexed/state.h"

enum {
    MOST_BUCKETS_TRIED = 16 /* with every fixed size */
};

typedef struct {
    size_t count, size; /* of the records; the last one's */
    bool sizes_differ;
    bool is_confirmed;   /* a record after the first is found where its RFA says */
    bool has_size_words; /* a record's first word leads to the next entry, as a size word would */
} Tally;

static bool seems_to_have_size_word(VmsIndexed *file, size_t at, size_t end)
{
    BucketEntry sized, next;
    if (!vms_succeeded(bucket_entry(file, at, 0, &sized)))
        return false;
    return sized.end == end ||
           (sized.end < file->bucket.used.length &&
            vms_succeeded(bucket_entry(file, sized.end, 0, &next)) && next.is_at_home);
}

/* False unless the entries fill the rest of the bucket exactly. */
static bool tally_bucket(VmsIndexed *file, size_t bare_size, Tally *tally)
{
    BucketEntry entry;
    for (size_t at = file->bucket.at; at < file->bucket.used.length; at = entry.end) {
        if (!vms_succeeded(bucket_entry(file, at, bare_size, &entry)))
            return false;
        if (entry.is_rrv && at == file->bucket.at)
            file->bucket.at = entry.end; /* no other size need look at it again */
        if (entry.is_rrv || entry.is_deleted)
            continue;
        tally->sizes_differ |= tally->count && entry.body.length != tally->size;
        tally->is_confirmed |= tally->count && entry.is_at_home;
        tally->has_size_words |= bare_size && seems_to_have_size_word(file, at, entry.end);
        tally->size = entry.body.length;
        tally->count++;
    }
    return true;
}

/* Under the smallest size that fits the bucket: a larger one would take two records for one. */
static Tally tally_as_fixed(VmsIndexed *file)
{
    size_t room = file->bucket.used.length;
    for (size_t size = rms_key_shortest_record(file->keys); size < room; size++) {
        Tally tally = {0};
        if (tally_bucket(file, size, &tally))
            return tally;
    }
    return (Tally){0};
}

/* From the present bucket on, which size words do not explain. */
static VmsStatus infer_fixed(VmsIndexed *file)
{
    uint32_t block = file->bucket.block;
    size_t likely = 0, tried = 0;
    do {
        Tally tally = tally_as_fixed(file);
        if (tally.is_confirmed && !tally.has_size_words) {
            file->attributes.format = FAB$C_FIX;
            file->attributes.record_size = (uint16_t)tally.size;
            return RMS$_NORMAL;
        }
        if (!likely && !tally.has_size_words)
            likely = tally.size;
    } while (++tried < MOST_BUCKETS_TRIED && vms_succeeded(bucket_advance(file)));
    if (!likely)
        return vms_indexed_fail(file, RMS$_RFM, block,
                                "the bucket is damaged, or does not show its record format");
    return vms_indexed_fail(file, RMS$_RFM, block,
                            "the bucket is damaged, or holds fixed records, perhaps of %zu bytes",
                            likely);
}

/* A damaged chain ends the search, and is reported when the records are read. */
static VmsStatus infer(VmsIndexed *file)
{
    Tally tally = {0};
    while (vms_succeeded(bucket_advance(file))) {
        if (!tally_bucket(file, 0, &tally))
            return infer_fixed(file);
        if (tally.sizes_differ)
            return RMS$_NORMAL;
    }
    if (!tally.count)
        return RMS$_NORMAL;
    return vms_indexed_fail(file, RMS$_RFM, 0,
                            "its buckets fit variable records of %zu bytes, and fixed ones of %zu",
                            tally.size, tally.size + IRC$C_DATSZFLD);
}

/* Our files allow for more overhead in a bucket than some of VMS's need. */
static void make_room_for_a_record(RmsAttributes *attributes)
{
    RmsAttributes smallest = *attributes;
    smallest.bucket_size = 0;
    attributes_complete(&smallest);
    if (attributes->record_size && attributes->bucket_size < smallest.bucket_size)
        attributes->bucket_size = smallest.bucket_size;
}

VmsStatus format_settle(VmsIndexed *file, const RmsAttributes *stated)
{
    RmsAttributes *attributes = &file->attributes;
    bool is_compressed = file->compresses_keys || file->compresses_data;
    attributes->format = stated ? stated->format : FAB$C_VAR;
    attributes->record_size = stated ? stated->record_size : 0;
    VmsStatus status = stated || is_compressed ? RMS$_NORMAL : infer(file);

    bool is_fixed = attributes->format == FAB$C_FIX;
    attributes->record_attributes = stated ? stated->record_attributes : is_fixed ? 0 : FAB$M_CR;
    file->bare_size = is_fixed && !is_compressed ? attributes->record_size : 0;
    make_room_for_a_record(attributes);
    return status;
}
