/* Erases, renames and links a file together with the files that belong to it. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "rmslib/indexed/indexed.h"

typedef ARRAY(char *) Paths;

/* Only beside an indexed file are names such as NAME-wal ours. */
static bool is_indexed(const char *path)
{
    Disk disk;
    bool result = vms_succeeded(disk_open(&disk, path, O_RDONLY | O_NOFOLLOW)) &&
                  indexed_is_recognised(&disk);
    disk_close(&disk);
    return result;
}

static Paths companions_of(const char *path, bool has_log)
{
    Paths paths = {0};
    ARRAY_PUSH(&paths, side_path(path));
    for (size_t i = 0; has_log && i < COUNT_OF(indexed_log_endings); i++)
        ARRAY_PUSH(&paths, memory_format("%s%s", path, indexed_log_endings[i]));
    return paths;
}

VmsStatus rms_erase(const char *path)
{
    Paths companions = companions_of(path, is_indexed(path));
    VmsStatus status = unlink(path) == 0 ? RMS$_NORMAL : disk_status(errno, RMS$_MKD);
    for (size_t i = 0; i < companions.count && vms_succeeded(status); i++)
        unlink(companions.items[i]);
    ARRAY_FREE_WITH_ITEMS(&companions);
    return status;
}

/* Some file systems do not know RENAME_NOREPLACE. */
static VmsStatus move(const char *from, const char *to)
{
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return RMS$_NORMAL;
    if (errno != EINVAL)
        return disk_status(errno, RMS$_ENT);
    if (access(to, F_OK) == 0)
        return RMS$_FEX;
    return rename(from, to) == 0 ? RMS$_NORMAL : disk_status(errno, RMS$_ENT);
}

/* A file must not lose its attributes, so if a companion cannot follow, everything goes back. */
VmsStatus rms_rename(const char *from, const char *to)
{
    bool has_log = is_indexed(from);
    VmsStatus status = move(from, to);
    if (!vms_succeeded(status))
        return status;
    Paths old = companions_of(from, has_log), new = companions_of(to, has_log);
    size_t moved = 0;
    for (; moved < old.count && vms_succeeded(status); moved++) {
        if (access(old.items[moved], F_OK) != 0)
            unlink(new.items[moved]);
        else if (rename(old.items[moved], new.items[moved]) != 0)
            status = disk_status(errno, RMS$_ENT);
    }
    if (!vms_succeeded(status)) {
        while (--moved)
            rename(new.items[moved - 1], old.items[moved - 1]);
        rename(to, from);
    }
    ARRAY_FREE_WITH_ITEMS(&old);
    ARRAY_FREE_WITH_ITEMS(&new);
    return status;
}

/* Side files are rewritten in place, so both names go on sharing one. */
VmsStatus rms_link(const char *from, const char *to)
{
    if (is_indexed(from))
        return RMS$_SUPPORT;
    if (link(from, to) != 0)
        return disk_status(errno, RMS$_ENT);
    char *old = side_path(from), *new = side_path(to);
    unlink(new);
    VmsStatus status = RMS$_NORMAL;
    if (access(old, F_OK) == 0 && link(old, new) != 0) {
        status = disk_status(errno, RMS$_ENT);
        unlink(to);
    }
    free(old);
    free(new);
    return status;
}
