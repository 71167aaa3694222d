#include "rmslib/indexed/store/vfs.h"

#include <stdio.h>

enum {
    SECTOR_SIZE = 512
};

typedef struct {
    sqlite3_file base;
    Vfs *vfs;
} File;

static Pages *pages_of(sqlite3_file *file)
{
    return ((File *)file)->vfs->pages;
}

static int result_of(sqlite3_file *file, VmsStatus status, int failure)
{
    if (vms_succeeded(status))
        return SQLITE_OK;
    ((File *)file)->vfs->failure = status;
    return failure;
}

/* The database */

/* SQLite reads whole pages, parts of the header, and parts of overflow pages. */
static int read_bytes(sqlite3_file *file, void *bytes, int size, sqlite3_int64 offset)
{
    const Pages *pages = pages_of(file);
    if ((uint64_t)offset + (size_t)size > pages_end(pages)) {
        memset(bytes, 0, (size_t)size);
        return SQLITE_IOERR_SHORT_READ;
    }
    size_t lead = (uint64_t)offset % pages->size;
    size_t count = (lead + (size_t)size + pages->size - 1) / pages->size;
    char *whole =
        count * pages->size == (size_t)size ? bytes : memory_allocate(count * pages->size);
    VmsStatus status =
        pages_fetch(pages, (uint32_t)((uint64_t)offset / pages->size + 1), (uint32_t)count, whole);
    if (whole != bytes) {
        memcpy(bytes, whole + lead, (size_t)size);
        free(whole);
    }
    return result_of(file, status, SQLITE_IOERR_READ);
}

static int write_bytes(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    Pages *pages = pages_of(file);
    if ((size_t)size != pages->size || offset % size || !(pages->is_new || pages->frames_start))
        return SQLITE_IOERR_WRITE;
    return result_of(file, pages_write(pages, (uint32_t)(offset / size + 1), bytes),
                     SQLITE_IOERR_WRITE);
}

static int truncate_pages(sqlite3_file *file, sqlite3_int64 size)
{
    pages_set_count(pages_of(file), (uint32_t)((uint64_t)size / pages_of(file)->size));
    return SQLITE_OK;
}

static int measure(sqlite3_file *file, sqlite3_int64 *size)
{
    *size = (sqlite3_int64)pages_end(pages_of(file));
    return SQLITE_OK;
}

static int close_nothing(sqlite3_file *file)
{
    (void)file;
    return SQLITE_OK;
}

/* For syncs, locks and unlocks. */
static int do_nothing(sqlite3_file *file, int kind)
{
    (void)file, (void)kind;
    return SQLITE_OK;
}

static int find_no_writer(sqlite3_file *file, int *is_reserved)
{
    (void)file;
    *is_reserved = false;
    return SQLITE_OK;
}

static int know_no_control(sqlite3_file *file, int request, void *argument)
{
    (void)file, (void)request, (void)argument;
    return SQLITE_NOTFOUND;
}

static int give_sector_size(sqlite3_file *file)
{
    (void)file;
    return SECTOR_SIZE;
}

static int give_characteristics(sqlite3_file *file)
{
    (void)file;
    return SQLITE_IOCAP_POWERSAFE_OVERWRITE;
}

static const sqlite3_io_methods file_methods = {
    .iVersion = 1,
    .xClose = close_nothing,
    .xRead = read_bytes,
    .xWrite = write_bytes,
    .xTruncate = truncate_pages,
    .xSync = do_nothing,
    .xFileSize = measure,
    .xLock = do_nothing,
    .xUnlock = do_nothing,
    .xCheckReservedLock = find_no_writer,
    .xFileControl = know_no_control,
    .xSectorSize = give_sector_size,
    .xDeviceCharacteristics = give_characteristics,
};

/* Names */

static int open_file(sqlite3_vfs *methods, const char *name, sqlite3_file *file, int flags,
                     int *granted)
{
    sqlite3_vfs *host = sqlite3_vfs_find(NULL);
    if (!name)
        return host->xOpen(host, name, file, flags, granted);
    *(File *)file = (File){{flags & SQLITE_OPEN_MAIN_DB ? &file_methods : NULL}, (Vfs *)methods};
    if (granted)
        *granted = flags;
    return file->pMethods ? SQLITE_OK : SQLITE_CANTOPEN;
}

static int delete_nothing(sqlite3_vfs *methods, const char *name, int syncs_folder)
{
    (void)methods, (void)name, (void)syncs_folder;
    return SQLITE_OK;
}

static int find_nothing(sqlite3_vfs *methods, const char *name, int flags, int *exists)
{
    (void)methods, (void)name, (void)flags;
    *exists = false;
    return SQLITE_OK;
}

static int keep_name(sqlite3_vfs *methods, const char *name, int size, char *full_name)
{
    (void)methods;
    snprintf(full_name, (size_t)size, "%s", name);
    return SQLITE_OK;
}

/* Time, sleep and randomness stay the default VFS's. */
int vfs_register(Vfs *vfs, Pages *pages)
{
    const sqlite3_vfs *host = sqlite3_vfs_find(NULL);
    if (!host)
        return SQLITE_NOMEM;
    *vfs = (Vfs){*host, .pages = pages};
    snprintf(vfs->name, sizeof vfs->name, "rms-%p", (void *)vfs);
    vfs->methods.zName = vfs->name;
    vfs->methods.szOsFile += (int)sizeof(File);
    vfs->methods.xOpen = open_file;
    vfs->methods.xDelete = delete_nothing;
    vfs->methods.xAccess = find_nothing;
    vfs->methods.xFullPathname = keep_name;
    return sqlite3_vfs_register(&vfs->methods, false);
}

void vfs_unregister(Vfs *vfs)
{
    sqlite3_vfs_unregister(&vfs->methods);
}
