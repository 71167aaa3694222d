/* The services on an indexed file as a whole. It has no database while it is used for block I/O. */
#include "rmslib/indexed/indexed.h"

#include <fcntl.h>

#include "rmslib/indexed/cursor.h"
#include "rmslib/indexed/fold.h"
#include "rmslib/indexed/opening.h"
#include "rmslib/indexed/search.h"
#include "rmslib/indexed/store/foreign.h"
#include "rmslib/indexed/store/leftovers.h"
#include "rmslib/indexed/verify.h"
#include "rmslib/indexed/write.h"

const char *const indexed_log_endings[] = {"-wal", "-shm"};

VmsStatus indexed_recognise(Disk *disk, bool *is_indexed)
{
    Text start;
    VmsStatus status = disk_view(disk, 0, HEADER_SIZE, &start);
    *is_indexed = vms_succeeded(status) && header_is_recognised(start);
    return status;
}

static VmsStatus absorb_any_leftover(Disk *disk)
{
    Leftover leftover;
    VmsStatus status = leftovers_find(disk->descriptor, disk->path, &leftover);
    bool has_one = leftover_is_file(&leftover);
    leftovers_free(&leftover);
    if (!vms_succeeded(status) || !has_one)
        return status;
    Disk writable;
    status = disk_open(&writable, disk->path, O_RDWR);
    if (vms_succeeded(status))
        status = foreign_bar(writable.descriptor, FOREIGN_WRITERS, true);
    if (vms_succeeded(status))
        status = leftovers_absorb(writable.descriptor, writable.path);
    disk_close(&writable);
    return status;
}

/* Only a file with such a name beside it is opened, so one that cannot be read can still be moved.
 */
VmsStatus indexed_make_whole(const char *path)
{
    bool is_possible, is_indexed = false;
    VmsStatus status = leftovers_look_beside(path, &is_possible);
    if (!vms_succeeded(status) || !is_possible)
        return status;
    Disk disk;
    status = disk_open(&disk, path, O_RDONLY);
    if (vms_succeeded(status))
        status = indexed_recognise(&disk, &is_indexed);
    if (is_indexed)
        status = absorb_any_leftover(&disk);
    disk_close(&disk);
    return status == RMS$_FNF || status == RMS$_DEV ? RMS$_NORMAL : status;
}

/* With FAC=BIO the program brings the blocks itself. */
static VmsStatus create(RmsFile *file)
{
    return file_is_only_blocks(file) ? RMS$_NORMAL : opening_create(file);
}

static VmsStatus open_file(RmsFile *file)
{
    return file->is_new && file_is_only_blocks(file) ? RMS$_NORMAL : opening_open(file);
}

static VmsStatus fold_alone(RmsFile *file)
{
    VmsStatus status = file_enter(file);
    return file_leave(file, vms_succeeded(status) ? fold_log(file, FOLD_RECORDS) : status);
}

/* A sharer may have folded that log meanwhile. */
static VmsStatus note_flush(RmsFile *file, uint32_t seed, size_t end)
{
    Log *log = &file->database->store.log;
    VmsStatus status = file_enter(file);
    if (vms_succeeded(status) && log->bytes && log->seed == seed)
        status = log_note_flush(log, end);
    return file_leave(file, status);
}

/* After a sync that failed, a later one would succeed without storing the same writes. A fold
 * writes all of the changes anew. Otherwise sharers need not wait for the disk. */
static VmsStatus flush(RmsFile *file)
{
    const Store *store = file->database ? &file->database->store : NULL;
    bool must_fold = store && (store->has_failed_sync || file->disk.has_lost_writes);
    VmsStatus status = must_fold ? fold_alone(file) : RMS$_NORMAL;
    if (!vms_succeeded(status))
        return status;
    size_t end = store && file->disk.is_unsynced ? store->log.end : 0;
    status = disk_sync(&file->disk);
    return vms_succeeded(status) && end ? note_flush(file, store->log.seed, end) : status;
}

/* If the disk is full, or another program goes on reading, the log stays in the file. That loses no
 * record, and the revision date alone is no reason to fail. */
static VmsStatus fold_at_close(RmsFile *file)
{
    Database *database = file->database;
    VmsStatus status = database_enter(file);
    if (vms_succeeded(status))
        status = fold_log(file, FOLD_WITH_ATTRIBUTES);
    if ((status == RMS$_FUL || status == RMS$_FLK) && !file->has_given_history &&
        !database->store.has_failed_sync) {
        if (database->changes.count)
            file_say(file, "%s, so the latest records stay in its log, where only RMS reads them",
                     status == RMS$_FUL ? "the disk is full" : "another program is reading it");
        status = RMS$_NORMAL;
    }
    return status;
}

static VmsStatus close_file(RmsFile *file)
{
    VmsStatus status = file->database && file->sharing.writes ? fold_at_close(file) : RMS$_NORMAL;
    status = status_first(status, disk_sync(&file->disk));
    return file->is_new ? status_first(status, opening_clear_name(file)) : status;
}

static VmsStatus save_attributes(RmsFile *file)
{
    return file->database ? fold_log(file, FOLD_WITH_ATTRIBUTES) : RMS$_NORMAL;
}

VmsStatus indexed_begin_blocks(RmsFile *file)
{
    Database *database = file->database;
    if (!database)
        return RMS$_NORMAL;
    VmsStatus status = file_enter(file);
    if (vms_succeeded(status) && file->sharing.writes)
        status = fold_log(file, FOLD_WITH_ATTRIBUTES);
    bool is_whole = database->store.state == STATE_PLAIN && database->private_copy < 0;
    if (vms_succeeded(status) && !is_whole && !database->flaw)
        status = sharing_has_other_opener(&file->sharing) ? RMS$_FLK : RMS$_PRV;
    status = file_leave(file, status);
    if (!vms_succeeded(status))
        return status;
    opening_free(file);
    return disk_refresh(&file->disk);
}

void indexed_free_stream(RmsStream *stream)
{
    cursor_close(stream->cursor);
    stream->cursor = NULL;
}

void indexed_free_file(RmsFile *file)
{
    opening_free(file);
}

const Organization organization_indexed = {
    .create = create,
    .open = open_file,
    .close = close_file,
    .flush = flush,
    .enter = database_enter,
    .leave = database_leave,
    .is_unchanged = database_is_unchanged,
    .start = search_start,
    .scan = search_scan,
    .locate = search_locate,
    .qualify = search_qualify,
    .put = write_put,
    .update = write_update,
    .remove = write_delete,
    .save_attributes = save_attributes,
    .verify = verify_indexed_file,
};
