/* Erases, renames and links a file together with the files that belong to it. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "rmslib/indexed/indexed.h"

typedef ARRAY(char *) Paths;

static Paths companions_of(const char *path)
{
    Paths paths = {0};
    ARRAY_PUSH(&paths, side_path(path));
    return paths;
}

VmsStatus rms_erase(const char *path)
{
    indexed_make_whole(path); /* if that fails, the log is left rather than deleted on a guess */
    Paths companions = companions_of(path);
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
    VmsStatus status = indexed_make_whole(from);
    if (vms_succeeded(status))
        status = move(from, to);
    if (!vms_succeeded(status))
        return status;
    Paths old = companions_of(from), new = companions_of(to);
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
    Disk disk;
    bool is_indexed = false;
    VmsStatus status = RMS$_NORMAL;
    if (vms_succeeded(disk_open(&disk, from, O_RDONLY | O_NOFOLLOW)))
        status = indexed_recognise(&disk, &is_indexed);
    disk_close(&disk);
    if (!vms_succeeded(status) || is_indexed)
        return is_indexed ? RMS$_SUPPORT : status;
    if (link(from, to) != 0)
        return disk_status(errno, RMS$_ENT);
    char *old = side_path(from), *new = side_path(to);
    unlink(new);
    if (access(old, F_OK) == 0 && link(old, new) != 0) {
        status = disk_status(errno, RMS$_ENT);
        unlink(to);
    }
    free(old);
    free(new);
    return status;
}
