#include "archives/zip/entry.h"

#include <libdeflate.h>
#include <sys/param.h>
#include <sys/stat.h>

#include "archives/zip/vms_fields.h"
#include "vax/vms.h"

enum {
    STORED = 0,
    DEFLATED = 8,
    IS_ENCRYPTED = 1,
    HOST_UNIX = 3,
    TAG_UNIX_TIME = 0x5455,
    PACKED_PIECE = 128 << 10,
    PLAIN_PIECE = 256 << 10,
    MOST_AT_ONCE = 1 << 20,
};

static const char *refusal_of(const Entry *entry)
{
    static const char *const methods[] = {
        [1] = "it is shrunk, which is not implemented",
        [2 ... 5] = "it is reduced, which is not implemented",
        [6] = "it is imploded, which is not implemented",
        [9] = "it is compressed by Deflate64, which is not implemented",
        [12] = "it is compressed by bzip2, which is not implemented",
        [14] = "it is compressed by LZMA, which is not implemented",
    };
    if (entry->flags & IS_ENCRYPTED)
        return "it is encrypted, which is not implemented";
    if (entry->host == HOST_UNIX && S_ISLNK(entry->external_attributes >> 16))
        return "it is a symbolic link, and none are made";
    if (entry->method == STORED || entry->method == DEFLATED)
        return entry->is_misplaced                             ? "its header is damaged"
               : entry->lacks_sizes && entry->method == STORED ? "its size is lost"
                                                               : NULL;
    return (entry->method < sizeof methods / sizeof *methods ? methods[entry->method] : NULL)
               ?: "its method of compression is not implemented";
}

/* MS-DOS's time is local, as VMS's is. */
static VmsTime modification_time(const Entry *entry)
{
    Text extra = entry->extra, field;
    if (vms_fields_take(&extra, TAG_UNIX_TIME, &field) && field.length >= 5 && (field.start[0] & 1))
        return vms_time_from_host((struct timespec){(int32_t)member_number(field, 1, 4)});
    int time = (int)(entry->dos_time & UINT16_MAX), date = (int)(entry->dos_time >> 16);
    return vms_time_join((struct tm){2 * (time & 31), time >> 5 & 63, time >> 11, date & 31,
                                     (date >> 5 & 15) - 1, 80 + (date >> 9)});
}

/* Returns what is wrong with its description, or NULL. */
static const char *describe(const Entry *entry, Member *member)
{
    member_clear(member);
    unsigned mode = entry->external_attributes >> 16 & ACCESSPERMS;
    if (mode && (entry->host == HOST_UNIX || entry->host == ENTRY_HOST_VMS))
        member->mode = (entry->host == HOST_UNIX ? mode : mode & DEFFILEMODE) | S_IRUSR | S_IWUSR;
    bool is_sound = vms_fields_read(entry->local_extra, member) && member->has_attributes;
    is_sound =
        is_sound || (vms_fields_read(entry->extra, member) &&
                     (member->has_attributes || vms_fields_read(entry->local_extra, member)));
    if (member->attributes.history.revised <= 0)
        member->attributes.history.revised = modification_time(entry);
    if (member->attributes.organization != FAB$C_SEQ)
        member->size = MEMBER_UNKNOWN_SIZE;
    if (!entry->lacks_sizes)
        member->size = MIN(member->size, entry->size);
    member_set_host_name(member, entry->name,
                         entry->host == ENTRY_HOST_VMS || member->has_attributes);
    member->refusal = member->refusal ?: member->is_folder ? NULL : refusal_of(entry);
    if (entry->has_two_names)
        return "the zip has two names for it";
    if (is_sound && entry->is_unlisted && vms_fields_may_be_lost(entry->extra))
        return "its header has unreadable fields, which may have been its VMS attributes";
    return is_sound ? NULL : "its VMS attributes are damaged";
}

typedef struct {
    uint64_t read, written; /* packed and plain bytes */
    uint32_t crc;
    bool is_wanted;
} Tally;

/* What lies past VMS's end of file counts only for the CRC. */
static void deliver(EntryReader *reader, const Entry *entry, Text bytes, Tally *tally)
{
    Receiver *receiver = reader->receiver;
    uint64_t size = reader->member.size;
    tally->crc = libdeflate_crc32(tally->crc, bytes.start, bytes.length);
    if (tally->is_wanted && tally->written < size && bytes.length)
        receiver->write(receiver, tally->written, text_slice(bytes, 0, size - tally->written));
    tally->written += bytes.length;
    if (receiver->tell)
        receiver->tell(receiver, entry->data_at + tally->read, reader->medium->size);
}

static Text next_piece(EntryReader *reader, const Entry *entry, Tally *tally)
{
    size_t size = entry->lacks_sizes ? PACKED_PIECE / 16
                                     : MIN(PACKED_PIECE, entry->packed_size - tally->read);
    Text piece = medium_read(reader->medium, entry->data_at + tally->read, size, &reader->packed);
    tally->read += piece.length;
    return piece;
}

static const char *copy_stored(EntryReader *reader, const Entry *entry, Tally *tally)
{
    for (Text piece;
         !reader->receiver->has_stopped && (piece = next_piece(reader, entry, tally)).length;)
        deliver(reader, entry, piece, tally);
    return tally->read < entry->packed_size ? "its end is missing" : NULL;
}

/* libdeflate is faster than zlib, but takes only whole files that are sound. */
static bool inflate_at_once(EntryReader *reader, const Entry *entry, Tally *tally)
{
    if (entry->lacks_sizes || entry->size > MOST_AT_ONCE || entry->packed_size > MOST_AT_ONCE)
        return false;
    reader->decompressor = reader->decompressor ?: libdeflate_alloc_decompressor();
    Text packed = medium_read(reader->medium, entry->data_at, entry->packed_size, &reader->packed);
    buffer_reserve(&reader->plain, entry->size);
    if (!reader->decompressor ||
        libdeflate_deflate_decompress(reader->decompressor, packed.start, packed.length,
                                      reader->plain.data, entry->size, NULL) != LIBDEFLATE_SUCCESS)
        return false;
    tally->read = packed.length;
    deliver(reader, entry, (Text){reader->plain.data, entry->size}, tally);
    return true;
}

static const char *inflate_data(EntryReader *reader, const Entry *entry, Tally *tally)
{
    if (inflate_at_once(reader, entry, tally))
        return NULL;
    z_stream *stream = &reader->stream;
    int status = reader->has_stream ? inflateReset(stream) : inflateInit2(stream, -MAX_WBITS);
    reader->has_stream = true;
    buffer_reserve(&reader->plain, PLAIN_PIECE);
    stream->avail_in = 0;
    while (status == Z_OK && !reader->receiver->has_stopped) {
        if (!stream->avail_in) {
            stream->avail_in = (uInt)next_piece(reader, entry, tally).length;
            stream->next_in = (Bytef *)reader->packed.data;
        }
        stream->next_out = (Bytef *)reader->plain.data;
        stream->avail_out = PLAIN_PIECE;
        status = inflate(stream, Z_NO_FLUSH);
        deliver(reader, entry, (Text){reader->plain.data, PLAIN_PIECE - stream->avail_out}, tally);
        if (!entry->lacks_sizes && tally->written > entry->size)
            return "it is longer than the zip says";
    }
    tally->read -= stream->avail_in;
    return status == Z_STREAM_END  ? NULL
           : status == Z_BUF_ERROR ? "its end is missing"
                                   : "its compressed data is damaged";
}

/* A descriptor may or may not start with a mark. */
static uint32_t expected_crc(EntryReader *reader, const Entry *entry, const Tally *tally)
{
    if (!entry->lacks_sizes)
        return entry->crc;
    Text after = medium_read(reader->medium, entry->data_at + tally->read, 8, &reader->packed);
    return (uint32_t)member_number(after,
                                   text_equal(text_slice(after, 0, 4), TEXT("PK\7\10")) ? 4 : 0, 4);
}

uint64_t entry_read(EntryReader *reader, const Entry *entry)
{
    Receiver *receiver = reader->receiver;
    const char *spoilt = describe(entry, &reader->member);
    Tally tally = {.is_wanted = receiver->begin(receiver, &reader->member)};
    if (!tally.is_wanted && (!entry->lacks_sizes || refusal_of(entry)))
        return entry->data_at + entry->packed_size;
    const char *damage =
        (entry->method == STORED ? copy_stored : inflate_data)(reader, entry, &tally);
    if (!damage && tally.crc != expected_crc(reader, entry, &tally))
        damage = "its CRC is wrong";
    if (tally.is_wanted)
        receiver->end(receiver, damage ?: spoilt);
    return entry->data_at + (damage && entry->method != STORED ? 0 : tally.read);
}

void entry_reader_free(EntryReader *reader)
{
    if (reader->has_stream)
        inflateEnd(&reader->stream);
    libdeflate_free_decompressor(reader->decompressor);
    buffer_free(&reader->member.path);
    buffer_free(&reader->packed);
    buffer_free(&reader->plain);
}
