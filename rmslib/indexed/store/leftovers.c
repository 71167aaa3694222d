/* Reads the write-ahead log and the rollback journal as "The SQLite Database File Format" defines
 * them. SQLite's own recovery would go by names alone, and delete what it does not understand. */
#include "rmslib/indexed/store/leftovers.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bytes.h"
#include "rmslib/host/disk.h"
#include "rmslib/indexed/store/foreign.h"

enum {
    MAGIC_SIZE = 8,
    LARGEST_PAGE = 65536,

    WAL_MAGIC = 0x377F0682, /* plus 1 if the checksums take words as big-endian */
    WAL_PAGE_SIZE = 8,
    WAL_SALTS = 16,
    WAL_CHECKSUM = 24,
    WAL_HEADER_SIZE = 32,
    FRAME_PAGE_COUNT = 4, /* not 0 in the last frame of a transaction */
    FRAME_SALTS = 8,
    FRAME_CHECKSUM = 16,
    FRAME_HEADER_SIZE = 24,
    INDEX_REGION_SIZE = 32768, /* NAME-shm is made of these */

    JOURNAL_RECORD_COUNT = 8,
    JOURNAL_NONCE = 12,
    JOURNAL_PAGE_COUNT = 16,
    JOURNAL_SECTOR_SIZE = 20,
    JOURNAL_PAGE_SIZE = 24,
    JOURNAL_HEADER_SIZE = 28,
    JOURNAL_CHECKSUM_STEP = 200,
    NUMBER_SIZE = 4,
};

static const char *const endings[] = {[LEFTOVER_JOURNAL] = "-journal", [LEFTOVER_WAL] = "-wal"};
static const char journal_magic[MAGIC_SIZE + 1] = "\xD9\xD5\x05\xF9\x20\xA1\x63\xD7";

VmsStatus leftovers_look_beside(const char *path, bool *is_possible)
{
    VmsStatus status = RMS$_NORMAL;
    *is_possible = false;
    for (LeftoverKind kind = LEFTOVER_JOURNAL; kind <= LEFTOVER_WAL; kind++) {
        char *name = memory_format("%s%s", path, endings[kind]);
        if (lstat(name, &(struct stat){0}) == 0)
            *is_possible = true;
        else if (!disk_means_absent(errno))
            status = disk_status(errno, RMS$_ACC);
        free(name);
    }
    return status;
}

/* Opens the file of that kind's name, if it starts as that kind does. An empty log counts too. */
static VmsStatus open_leftover(const char *database, LeftoverKind kind, Leftover *leftover,
                               uint64_t *size)
{
    *leftover =
        (Leftover){.path = memory_format("%s%s", database, endings[kind]), .descriptor = -1};
    struct stat facts;
    *size = 0;
    if (lstat(leftover->path, &facts) != 0)
        return disk_means_absent(errno) ? RMS$_NORMAL : disk_status(errno, RMS$_ACC);
    if (!S_ISREG(facts.st_mode) || (facts.st_size && facts.st_size < MAGIC_SIZE))
        return RMS$_NORMAL;
    leftover->descriptor = open(leftover->path, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
    if (leftover->descriptor < 0)
        return errno == EACCES ? RMS$_PRV : RMS$_ACC;

    char magic[MAGIC_SIZE] = {0};
    *size = (uint64_t)facts.st_size;
    VmsStatus status = *size ? io_read(leftover->descriptor, 0, magic, sizeof magic) : RMS$_NORMAL;
    if (kind == LEFTOVER_WAL ? !*size || (io_load32(magic) & ~1u) == WAL_MAGIC
                             : memcmp(magic, journal_magic, sizeof magic) == 0)
        leftover->kind = kind;
    return status;
}

static bool is_power_of_two(size_t size, size_t least)
{
    return size >= least && size <= LARGEST_PAGE && !(size & (size - 1));
}

/* The write-ahead log */

typedef struct {
    bool is_big_endian;
    uint32_t sums[2];
} WalChecksum;

static void add_to_checksum(WalChecksum *checksum, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += NUMBER_SIZE) {
        size_t which = at / NUMBER_SIZE % 2;
        uint32_t word = checksum->is_big_endian ? io_load32(bytes + at) : bytes_load32(bytes + at);
        checksum->sums[which] += word + checksum->sums[!which];
    }
}

static bool is_checksum(const WalChecksum *checksum, const char *stored)
{
    return checksum->sums[0] == io_load32(stored) &&
           checksum->sums[1] == io_load32(stored + NUMBER_SIZE);
}

static VmsStatus list_wal(Leftover *wal, uint64_t size, size_t page_size)
{
    char header[WAL_HEADER_SIZE];
    VmsStatus status = io_read(wal->descriptor, 0, header, sizeof header);
    if (!vms_succeeded(status))
        return size < sizeof header ? RMS$_NORMAL : status;
    WalChecksum checksum = {io_load32(header) & 1};
    add_to_checksum(&checksum, header, WAL_CHECKSUM);
    if (!is_checksum(&checksum, header + WAL_CHECKSUM) ||
        io_load32(header + WAL_PAGE_SIZE) != page_size) {
        wal->kind = LEFTOVER_MISSING_WAL;
        return status;
    }
    wal->page_size = page_size;
    size_t frame_size = FRAME_HEADER_SIZE + page_size, committed = 0;
    char *frame = memory_allocate(frame_size);
    for (uint64_t offset = sizeof header; offset + frame_size <= size; offset += frame_size) {
        status = io_read(wal->descriptor, offset, frame, frame_size);
        add_to_checksum(&checksum, frame, FRAME_SALTS);
        add_to_checksum(&checksum, frame + FRAME_HEADER_SIZE, page_size);
        if (!vms_succeeded(status) || !io_load32(frame) ||
            bytes_load64(frame + FRAME_SALTS) != bytes_load64(header + WAL_SALTS) ||
            !is_checksum(&checksum, frame + FRAME_CHECKSUM))
            break;
        ARRAY_PUSH(&wal->pages, (LeftoverPage){io_load32(frame), offset + FRAME_HEADER_SIZE});
        if (io_load32(frame + FRAME_PAGE_COUNT)) {
            wal->page_count = io_load32(frame + FRAME_PAGE_COUNT);
            committed = wal->pages.count;
        }
    }
    wal->pages.count = committed;
    free(frame);
    return status;
}

/* The rollback journal */

/* Lists the records after one of the journal's headers. RMS$_EOF at the first that is not whole. */
static VmsStatus list_records(Leftover *journal, const char *header, uint64_t *offset)
{
    size_t size = journal->page_size + 2 * NUMBER_SIZE;
    char *record = memory_allocate(size), *page = record + NUMBER_SIZE;
    VmsStatus status = RMS$_NORMAL;
    for (uint32_t left = io_load32(header + JOURNAL_RECORD_COUNT); left; left--) {
        status = io_read(journal->descriptor, *offset, record, size);
        uint32_t sum = io_load32(header + JOURNAL_NONCE);
        for (size_t at = journal->page_size; at > JOURNAL_CHECKSUM_STEP;)
            sum += (uint8_t)page[at -= JOURNAL_CHECKSUM_STEP];
        if (vms_succeeded(status) &&
            (!io_load32(record) || sum != io_load32(page + journal->page_size)))
            status = RMS$_EOF;
        if (!vms_succeeded(status))
            break;
        ARRAY_PUSH(&journal->pages, (LeftoverPage){io_load32(record), *offset + NUMBER_SIZE});
        *offset += size;
    }
    free(record);
    return status;
}

static VmsStatus list_journal(Leftover *journal, uint64_t size)
{
    char header[JOURNAL_HEADER_SIZE];
    VmsStatus status = io_read(journal->descriptor, size - MAGIC_SIZE, header, MAGIC_SIZE);

    /* It ends so if its transaction was over several databases. Only SQLite can settle that. */
    if (vms_succeeded(status) && size > MAGIC_SIZE &&
        memcmp(header, journal_magic, MAGIC_SIZE) == 0)
        return RMS$_SUPPORT;
    for (uint64_t offset = 0, sector = 0; vms_succeeded(status);) {
        status = io_read(journal->descriptor, offset, header, sizeof header);
        if (!vms_succeeded(status) || memcmp(header, journal_magic, MAGIC_SIZE) != 0)
            break;
        if (!offset) {
            sector = io_load32(header + JOURNAL_SECTOR_SIZE);
            journal->page_size = io_load32(header + JOURNAL_PAGE_SIZE);
            if (!is_power_of_two(sector, 32) || !is_power_of_two(journal->page_size, 512))
                break;
            journal->page_count = io_load32(header + JOURNAL_PAGE_COUNT);
        }
        offset += sector;
        status = list_records(journal, header, &offset);
        offset = (offset + sector - 1) / sector * sector;
    }
    return status == RMS$_EOF || status == RMS$_CHK ? RMS$_NORMAL : status;
}

/* The transaction has advanced the change counter by one at most. If it has not journalled page 1,
 * the header still has the old size. */
static VmsStatus check_journal_fits(Leftover *journal, const Header *present)
{
    bool fits = journal->page_count == header_get(present, HEADER_PAGE_COUNT) &&
                journal->page_size == header_page_size(present);
    VmsStatus status = RMS$_NORMAL;
    ARRAY_FOR_EACH (page, &journal->pages)
        if (page->number == 1 && vms_succeeded(status)) {
            Header old = {0};
            status = io_read(journal->descriptor, page->offset, old.bytes, HEADER_SIZE);
            uint32_t advance = header_get(present, HEADER_CHANGE_COUNTER) -
                               header_get(&old, HEADER_CHANGE_COUNTER);
            fits = advance <= 1 && header_is_recognised((Text){old.bytes, HEADER_SIZE});
        }
    if (!fits || !journal->page_count)
        journal->kind = LEFTOVER_NONE;
    return status;
}

/* Finding and applying */

VmsStatus leftovers_find(int descriptor, const char *path, Leftover *leftover)
{
    *leftover = (Leftover){.descriptor = -1};
    Header header;
    FileState state;
    uint64_t size;
    VmsStatus status = io_read(descriptor, 0, header.bytes, HEADER_SIZE);
    if (!vms_succeeded(status) || !vms_succeeded(header_check(&header, &state)))
        return status;
    if (path && state != STATE_LOGGING && state != STATE_COPYING)
        status = open_leftover(path, LEFTOVER_JOURNAL, leftover, &size);
    if (vms_succeeded(status) && leftover->kind)
        status = list_journal(leftover, size);
    if (vms_succeeded(status) && leftover->kind)
        status = check_journal_fits(leftover, &header);
    if (!vms_succeeded(status) || leftover->kind || state != STATE_WAL)
        return status;

    leftovers_free(leftover);
    if (path)
        status = open_leftover(path, LEFTOVER_WAL, leftover, &size);
    if (vms_succeeded(status) && leftover->kind)
        return list_wal(leftover, size, header_page_size(&header));
    leftover->kind = LEFTOVER_MISSING_WAL;
    return status;
}

static VmsStatus write_pages(const Leftover *leftover, int descriptor)
{
    size_t size = leftover->page_size;
    char *bytes = memory_allocate(size + 1);
    VmsStatus status = RMS$_NORMAL;
    ARRAY_FOR_EACH (page, &leftover->pages) {
        if (!vms_succeeded(status) || page->number > leftover->page_count)
            continue;
        status = io_read(leftover->descriptor, page->offset, bytes, size);
        if (vms_succeeded(status))
            status = io_write(descriptor, (uint64_t)(page->number - 1) * size, bytes, size);
    }
    free(bytes);
    return vms_succeeded(status) && leftover->page_count
               ? io_resize(descriptor, (uint64_t)leftover->page_count * size)
               : status;
}

static VmsStatus leave_wal_mode(int descriptor)
{
    Header header;
    FileState state;
    uint64_t size;
    VmsStatus status = io_read(descriptor, 0, header.bytes, HEADER_SIZE);
    if (vms_succeeded(status))
        status = header_check(&header, &state);
    if (!vms_succeeded(status) || state != STATE_WAL ||
        !vms_succeeded(status = io_size(descriptor, &size)))
        return status;
    header_set(&header, HEADER_PAGE_COUNT, header_page_count(&header, size));
    header_set_state(&header, STATE_PLAIN, 0, header_get(&header, HEADER_CHANGE_COUNTER) + 1);
    return io_write(descriptor, 0, header.bytes, HEADER_SIZE);
}

VmsStatus leftovers_apply(const Leftover *leftover, int descriptor)
{
    VmsStatus status = write_pages(leftover, descriptor);
    return vms_succeeded(status) ? leave_wal_mode(descriptor) : status;
}

/* A journal that came back after a power loss would undo later changes. */
static VmsStatus sync_folder_of(const char *path)
{
    char *copy = memory_copy_string(path);
    int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    free(copy);
    if (folder < 0)
        return disk_status(errno, RMS$_ACC);
    VmsStatus status = fsync(folder) == 0 || errno == EINVAL ? RMS$_NORMAL : RMS$_WER;
    close(folder);
    return status;
}

static VmsStatus remove_wal_index(const char *wal)
{
    char *path = memory_format("%.*s-shm", (int)(strlen(wal) - strlen(endings[LEFTOVER_WAL])), wal);
    struct stat facts;
    bool has_failed =
        lstat(path, &facts) != 0
            ? errno != ENOENT
            : S_ISREG(facts.st_mode) && facts.st_size % INDEX_REGION_SIZE == 0 && unlink(path) != 0;
    VmsStatus status = has_failed ? disk_status(errno, RMS$_MKD) : RMS$_NORMAL;
    free(path);
    return status;
}

/* Each step can be repeated from the leftover until the last one, which deletes it. */
static VmsStatus absorb(const Leftover *leftover, int descriptor)
{
    VmsStatus status = io_sync(leftover->descriptor);
    if (vms_succeeded(status))
        status = write_pages(leftover, descriptor);
    if (vms_succeeded(status))
        status = io_sync(descriptor);
    if (vms_succeeded(status) && leftover->kind == LEFTOVER_WAL)
        status = remove_wal_index(leftover->path);
    if (vms_succeeded(status))
        status = leave_wal_mode(descriptor);
    if (vms_succeeded(status))
        status = io_sync(descriptor);
    if (vms_succeeded(status) && unlink(leftover->path) != 0)
        status = disk_status(errno, RMS$_MKD);
    return vms_succeeded(status) ? sync_folder_of(leftover->path) : status;
}

/* It looks only under the lock, since another process may have absorbed what the caller found. */
VmsStatus leftovers_absorb(int descriptor, const char *path)
{
    VmsStatus status = foreign_bar(descriptor, FOREIGN_READERS, true);
    if (!vms_succeeded(status))
        return status;
    Leftover leftover;
    status = leftovers_find(descriptor, path, &leftover);
    if (vms_succeeded(status) && leftover_is_file(&leftover))
        status = absorb(&leftover, descriptor);
    leftovers_free(&leftover);
    VmsStatus admitted = foreign_admit(descriptor, FOREIGN_READERS);
    return vms_succeeded(status) ? admitted : status;
}

void leftovers_free(Leftover *leftover)
{
    if (leftover->descriptor >= 0)
        close(leftover->descriptor);
    free(leftover->path);
    ARRAY_FREE(&leftover->pages);
    *leftover = (Leftover){.descriptor = -1};
}

static VmsStatus rename_to_orphan(const char *path)
{
    char *orphan = memory_format("%s.orphan", path);
    struct stat facts;
    for (unsigned count = 2; lstat(orphan, &facts) == 0; count++) {
        free(orphan);
        orphan = memory_format("%s.%u.orphan", path, count);
    }
    bool was_renamed = errno == ENOENT && rename(path, orphan) == 0;
    VmsStatus status = was_renamed ? sync_folder_of(path) : disk_status(errno, RMS$_ENT);
    free(orphan);
    return status;
}

VmsStatus leftovers_set_aside(const char *path)
{
    VmsStatus status = RMS$_NORMAL;
    for (LeftoverKind kind = LEFTOVER_JOURNAL; kind <= LEFTOVER_WAL && vms_succeeded(status);
         kind++) {
        Leftover leftover;
        uint64_t size;
        status = open_leftover(path, kind, &leftover, &size);
        if (vms_succeeded(status) && leftover.kind && size)
            status = rename_to_orphan(leftover.path);
        leftovers_free(&leftover);
    }
    return status == RMS$_PRV ? RMS$_NORMAL : status; /* then it is not this user's to move */
}
