/* Each file is described twice: in the directory at the end, and in a header before its data. If
 * the directory is lost, as it is when a zip has been cut short, or does not fit the data, the
 * headers are searched for instead. */
#include "archives/zip/zip.h"

#include <stdlib.h>

#include "archives/zip/directory.h"
#include "archives/zip/vms_fields.h"
#include "base/memory.h"

#define HEADER_MARK TEXT("PK\3\4")

/* Offsets in a local header. */
enum {
    AT_FLAGS = 6,
    AT_METHOD = 8,
    AT_TIME = 10,
    AT_CRC = 14,
    AT_PACKED_SIZE = 18,
    AT_SIZE = 22,
    AT_NAME_LENGTH = 26,
    AT_EXTRA_LENGTH = 28,
    HEADER_SIZE = 30,
    TAG_ZIP64 = 1,
};

bool zip_has_directory(Medium *medium)
{
    Directory *directory = directory_open(medium);
    if (directory)
        directory_close(directory);
    return directory;
}

/* Bytes that are lost or added shift the files on one side of them. Damage to a file's own data
 * shows only when it is read. */
static bool is_directory_sound(Medium *medium)
{
    Directory *directory = directory_open(medium);
    if (!directory)
        return false;
    Entry entry;
    DirectoryStatus status;
    size_t count = 0, misplaced = 0;
    uint64_t packed = 0;
    while ((status = directory_next(directory, &entry)) == DIRECTORY_ENTRY &&
           packed <= medium->size) {
        packed += entry.packed_size < medium->size ? entry.packed_size : medium->size + 1;
        misplaced += entry.is_misplaced && (entry.method == 0 || entry.method == Z_DEFLATED);
        count++;
    }
    directory_close(directory);
    return status == DIRECTORY_END && packed <= medium->size &&
           (!misplaced || (misplaced == 1 && count > 2));
}

static void read_by_directory(EntryReader *reader)
{
    Directory *directory = directory_open(reader->medium);
    for (Entry entry; directory && !reader->receiver->has_stopped &&
                      directory_next(directory, &entry) == DIRECTORY_ENTRY;)
        entry_read(reader, &entry);
    if (directory)
        directory_close(directory);
}

static bool read_header(Medium *medium, uint64_t offset, Buffer *bytes, Entry *entry)
{
    Text header = medium_read(medium, offset, HEADER_SIZE, bytes), field;
    size_t name_length = member_number(header, AT_NAME_LENGTH, 2);
    size_t size = HEADER_SIZE + name_length + member_number(header, AT_EXTRA_LENGTH, 2);
    if (!name_length || member_number(header, AT_METHOD, 2) > UINT8_MAX ||
        (header = medium_read(medium, offset, size, bytes)).length < size)
        return false;
    Text extra = text_slice(header, HEADER_SIZE + name_length, SIZE_MAX);
    *entry = (Entry){
        .name = text_slice(header, HEADER_SIZE, name_length),
        .extra = extra,
        .local_extra = extra,
        .flags = (unsigned)member_number(header, AT_FLAGS, 2),
        .method = (unsigned)member_number(header, AT_METHOD, 2),
        .dos_time = (uint32_t)member_number(header, AT_TIME, 4),
        .crc = (uint32_t)member_number(header, AT_CRC, 4),
        .data_at = offset + size,
        .packed_size = member_number(header, AT_PACKED_SIZE, 4),
        .size = member_number(header, AT_SIZE, 4),
        .is_unlisted = true,
    };
    if (entry->size == UINT32_MAX && vms_fields_take(&extra, TAG_ZIP64, &field)) {
        entry->size = member_number(field, 0, 8);
        entry->packed_size = member_number(field, 8, 8) & INT64_MAX;
    }
    entry->lacks_sizes = entry->flags & ENTRY_HAS_SIZES_AFTER;
    return true;
}

static void read_by_headers(EntryReader *reader)
{
    Medium *medium = reader->medium;
    Buffer bytes = {0};
    member_report(
        reader->receiver, SEVERITY_ERROR,
        "the zip is cut short or its directory is damaged, so files may be missing; those "
        "that can be found are read");
    for (uint64_t offset = 0; !reader->receiver->has_stopped &&
                              (offset = medium_find(medium, offset, HEADER_MARK)) < medium->size;) {
        Entry entry;
        offset =
            read_header(medium, offset, &bytes, &entry) ? entry_read(reader, &entry) : offset + 1;
    }
    buffer_free(&bytes);
}

void zip_read(Medium *medium, Receiver *receiver)
{
    EntryReader *reader = memory_allocate(sizeof *reader);
    reader->medium = medium;
    reader->receiver = receiver;
    (is_directory_sound(medium) ? read_by_directory : read_by_headers)(reader);
    entry_reader_free(reader);
    free(reader);
}
