/* Reads and writes side files. The header fits a sector, so it is rewritten in place. */
#include "rmslib/side/side_file.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "rmslib/host/hash.h"
#include "rmslib/rules.h"
#include "vax/vms.h"

#define MAGIC "M32S"

enum {
    VERSION = 1,
    AT_VERSION = 4,
    AT_FIELDS = 8,
    AT_SEALED = AT_FIELDS + 8 * ATTRIBUTE_FIELD_COUNT,
    AT_LENGTH = AT_SEALED + 8,
    AT_FINGERPRINT = AT_LENGTH + 8,
    AT_HEAD = AT_FINGERPRINT + 8,
    AT_CHECKSUM = AT_HEAD + SIDE_HEAD_SIZE,
    HEADER_SIZE = AT_CHECKSUM + 8,

    IRREGULAR_CHECKED = 12,
    IRREGULAR_SIZE = 16,
    REWRITE_HEADER_SIZE = 16,
};

char *side_path(const char *data_path)
{
    const char *slash = strrchr(data_path, '/'), *name = slash ? slash + 1 : data_path;
    return memory_format("%.*s.%s.rms", (int)(name - data_path), data_path, name);
}

static VmsStatus open_beside(SideFile *side, Disk *data, int flags)
{
    if (!vms_succeeded(disk_locate(data)))
        return RMS$_FNF;
    char *path = side_path(data->path);
    VmsStatus status =
        disk_open(&side->disk, path, flags | O_NOFOLLOW | (side->is_writable ? O_RDWR : O_RDONLY));
    free(path);
    side->read_to = HEADER_SIZE;
    return status == RMS$_FNM && !(flags & O_CREAT) ? RMS$_FNF : status;
}

static VmsStatus decode_header(Text header, RmsAttributes *attributes, Seal *seal)
{
    if (header.length < AT_FIELDS || memcmp(header.start, MAGIC, AT_VERSION) != 0)
        return RMS$_IFA;
    if (bytes_load32(header.start + AT_VERSION) != VERSION)
        return RMS$_PLV;
    if (header.length < HEADER_SIZE || bytes_load64(header.start + AT_CHECKSUM) !=
                                           hash_bytes(0, (Text){header.start, AT_CHECKSUM}))
        return RMS$_IFA;

    *attributes = (RmsAttributes){0};
    for (size_t i = 0; i < ATTRIBUTE_FIELD_COUNT; i++)
        if (!rules_store(&attribute_fields[i], attributes,
                         bytes_load64(header.start + AT_FIELDS + 8 * i)))
            return RMS$_IFA;
    seal->is_set = bytes_load64(header.start + AT_SEALED);
    seal->length = bytes_load64(header.start + AT_LENGTH);
    seal->fingerprint = bytes_load64(header.start + AT_FINGERPRINT);
    memcpy(seal->head, header.start + AT_HEAD, SIDE_HEAD_SIZE);

    uint32_t key;
    attributes_complete(attributes);
    return vms_succeeded(rms_attributes_check(attributes, &key)) ? RMS$_NORMAL : RMS$_IFA;
}

VmsStatus side_save(SideFile *side, Disk *data, const RmsAttributes *attributes)
{
    if (!side_exists(side)) {
        VmsStatus status = open_beside(side, data, O_CREAT | O_TRUNC);
        if (!vms_succeeded(status))
            return status == RMS$_FNF ? RMS$_NORMAL : status; /* the file has been erased */
    }
    struct stat facts;
    if (fstat(data->descriptor, &facts) == 0)
        fchmod(side->disk.descriptor, facts.st_mode & DEFFILEMODE);

    char header[HEADER_SIZE] = MAGIC;
    bytes_store32(header + AT_VERSION, VERSION);
    for (size_t i = 0; i < ATTRIBUTE_FIELD_COUNT; i++)
        bytes_store64(header + AT_FIELDS + 8 * i, rules_load(&attribute_fields[i], attributes));
    bytes_store64(header + AT_SEALED, side->seal.is_set);
    bytes_store64(header + AT_LENGTH, side->seal.length);
    bytes_store64(header + AT_FINGERPRINT, side->seal.fingerprint);
    memcpy(header + AT_HEAD, side->seal.head, SIDE_HEAD_SIZE);
    bytes_store64(header + AT_CHECKSUM, hash_bytes(0, (Text){header, AT_CHECKSUM}));
    return disk_write(&side->disk, 0, (Text){header, sizeof header});
}

void side_close(SideFile *side)
{
    disk_close(&side->disk);
    ARRAY_FREE(&side->irregulars);
}

/* Irregular records */

static size_t count_before(const SideFile *side, uint64_t offset)
{
    size_t low = 0, high = side->irregulars.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (side->irregulars.items[middle].offset < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Irregular *side_find_irregular(const SideFile *side, uint64_t offset)
{
    size_t place = count_before(side, offset);
    return place < side->irregulars.count && side->irregulars.items[place].offset == offset
               ? &side->irregulars.items[place]
               : NULL;
}

/* An entry without a span cancels those from its offset on. */
static void apply(SideFile *side, Irregular entry)
{
    size_t place = count_before(side, entry.offset), count = side->irregulars.count;
    if (!entry.span) {
        side->irregulars.count = place;
        return;
    }
    if (!side_find_irregular(side, entry.offset)) {
        ARRAY_PUSH(&side->irregulars, entry);
        memmove(&side->irregulars.items[place + 1], &side->irregulars.items[place],
                (count - place) * sizeof entry);
    }
    side->irregulars.items[place] = entry;
}

VmsStatus side_add_irregular(SideFile *side, Irregular record)
{
    char entry[IRREGULAR_SIZE];
    bytes_store64(entry, record.offset);
    bytes_store16(entry + 8, record.length);
    bytes_store16(entry + 10, record.span);
    bytes_store32(entry + IRREGULAR_CHECKED,
                  (uint32_t)hash_bytes(0, (Text){entry, IRREGULAR_CHECKED}));
    if (side->is_writable && side_exists(side)) {
        VmsStatus status = disk_write(&side->disk, side->read_to, (Text){entry, sizeof entry});
        if (!vms_succeeded(status))
            return status;
        side->read_to += sizeof entry;
    }
    apply(side, record);
    return RMS$_NORMAL;
}

VmsStatus side_forget_irregulars(SideFile *side, uint64_t from)
{
    return count_before(side, from) < side->irregulars.count
               ? side_add_irregular(side, (Irregular){from})
               : RMS$_NORMAL;
}

static VmsStatus read_irregulars(SideFile *side)
{
    for (;; side->read_to += IRREGULAR_SIZE) {
        Text bytes;
        VmsStatus status = disk_view(&side->disk, side->read_to, IRREGULAR_SIZE, &bytes);
        if (!vms_succeeded(status) || bytes.length < IRREGULAR_SIZE)
            return status;
        Irregular entry = {bytes_load64(bytes.start), bytes_load16(bytes.start + 8),
                           bytes_load16(bytes.start + 10)};
        uint32_t checksum = (uint32_t)hash_bytes(0, (Text){bytes.start, IRREGULAR_CHECKED});
        if (checksum != bytes_load32(bytes.start + IRREGULAR_CHECKED) ||
            entry.length > entry.span || entry.offset > INT64_MAX)
            return RMS$_IFA;
        apply(side, entry);
    }
}

/* A record is logged before it is written, so a writer that dies may leave the entry alone. */
static VmsStatus forget_unwritten(SideFile *side, const Disk *data)
{
    size_t kept = count_before(side, data->size);
    const Irregular *last = kept ? &side->irregulars.items[kept - 1] : NULL;
    return side_forget_irregulars(
        side, last && last->offset + last->span > data->size ? last->offset : data->size);
}

/* Rewriting a cell */

VmsStatus side_overwrite(SideFile *side, Disk *data, uint64_t offset, Text bytes)
{
    if (disk_is_one_write(offset, bytes.length) || !side_exists(side))
        return disk_write(data, offset, bytes);

    Buffer entry = {0};
    buffer_append_number(&entry, offset, 8);
    buffer_append_number(&entry, hash_bytes(offset, bytes), 8);
    buffer_append_text(&entry, bytes);
    VmsStatus status = disk_write(&side->disk, HEADER_SIZE, buffer_text(&entry));
    buffer_free(&entry);
    if (vms_succeeded(status))
        status = disk_write(data, offset, bytes);
    VmsStatus cleared = disk_resize(&side->disk, HEADER_SIZE);
    return vms_succeeded(status) ? cleared : status;
}

/* A reader finishes the write too, if the host lets it; otherwise it cannot trust the cell. */
static VmsStatus finish_write(Disk *data, uint64_t offset, Text bytes)
{
    Text present;
    VmsStatus status = disk_view(data, offset, bytes.length, &present);
    if (!vms_succeeded(status) || present.length < bytes.length ||
        memcmp(present.start, bytes.start, bytes.length) == 0)
        return status;
    Disk writable;
    status = disk_open(&writable, data->path, O_WRONLY);
    if (vms_succeeded(status))
        status = disk_write(&writable, offset, bytes);
    disk_close(&writable);
    disk_refresh(data);
    return status;
}

static VmsStatus replay_rewrite(SideFile *side, Disk *data)
{
    if (side->disk.size <= HEADER_SIZE)
        return RMS$_NORMAL;
    Text entry;
    VmsStatus status = disk_view(&side->disk, HEADER_SIZE,
                                 REWRITE_HEADER_SIZE + RMS_LARGEST_BUCKET * RMS_BLOCK_SIZE, &entry);
    if (vms_succeeded(status) && entry.length > REWRITE_HEADER_SIZE) {
        uint64_t offset = bytes_load64(entry.start);
        Text bytes = text_slice(entry, REWRITE_HEADER_SIZE, SIZE_MAX);
        if (bytes_load64(entry.start + 8) == hash_bytes(offset, bytes))
            status = finish_write(data, offset, bytes);
    }
    return vms_succeeded(status) && side->is_writable ? disk_resize(&side->disk, HEADER_SIZE)
                                                      : status;
}

VmsStatus side_load(SideFile *side, Disk *data, RmsAttributes *attributes)
{
    Text header;
    VmsStatus status = open_beside(side, data, 0);
    if (vms_succeeded(status))
        status = disk_view(&side->disk, 0, HEADER_SIZE, &header);
    if (vms_succeeded(status))
        status = decode_header(header, attributes, &side->seal);
    if (vms_succeeded(status) && attributes_are_stream(attributes))
        status = read_irregulars(side);
    return status == RMS$_DEV ? RMS$_IFA : status;
}

VmsStatus side_catch_up(SideFile *side, Disk *data, const RmsAttributes *attributes)
{
    if (!side_exists(side))
        return RMS$_NORMAL;
    disk_refresh(&side->disk);
    if (attributes->organization == FAB$C_REL)
        return replay_rewrite(side, data);
    VmsStatus status = attributes_are_stream(attributes) ? read_irregulars(side) : RMS$_NORMAL;
    return vms_succeeded(status) ? forget_unwritten(side, data) : status;
}
