#include "rmslib/services/companions.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rmslib/host/erasure.h"
#include "rmslib/host/paths.h"
#include "rmslib/indexed/indexed.h"
#include "rmslib/locking/folder_lock.h"

enum {
    COPY_SIZE = 64 << 10
};

/* The side files of an old name and a new one. */
typedef struct {
    char *from, *to;
    bool has_old;
} Sides;

static VmsStatus unless_absent(VmsStatus status)
{
    return status == RMS$_FNF ? RMS$_NORMAL : status;
}

static VmsStatus look_for(const char *side, bool *exists)
{
    VmsStatus status = path_check_free(side);
    *exists = status == RMS$_FEX;
    return *exists || status == RMS$_FNM ? RMS$_NORMAL : status;
}

static VmsStatus sides_of(const char *from, const char *to, Sides *sides)
{
    *sides = (Sides){side_path(from), side_path(to)};
    return look_for(sides->from, &sides->has_old);
}

static void sides_free(Sides *sides)
{
    free(sides->from);
    free(sides->to);
}

static VmsStatus copy_file(const char *from, const char *to)
{
    Disk old, new = {.descriptor = -1};
    struct stat facts;
    VmsStatus status = disk_open(&old, from, O_RDONLY | O_NOFOLLOW);
    if (vms_succeeded(status))
        status = fstat(old.descriptor, &facts) == 0
                     ? disk_open_as(&new, to, O_WRONLY | O_CREAT | O_EXCL, true)
                     : RMS$_ACC;
    if (vms_succeeded(status))
        status = disk_set_mode(&new, facts.st_mode & DEFFILEMODE);
    for (Text bytes; vms_succeeded(status) && new.size < old.size;)
        if (vms_succeeded(status = disk_view(&old, new.size, COPY_SIZE, &bytes)))
            status = disk_write(&new, new.size, bytes);
    if (vms_succeeded(status))
        status = disk_sync(&new);
    disk_close(&old);
    disk_close(&new);
    return status;
}

/* Side files are rewritten in place, so with a link both names, and those who have the file open,
 * go on sharing one. Some file systems have no links, and none allows one to another's file. */
static VmsStatus link_side(const char *from, const char *to)
{
    if (link(from, to) == 0)
        return RMS$_NORMAL;
    return errno == EPERM || errno == EOPNOTSUPP || errno == ENOSYS || errno == EMLINK
               ? copy_file(from, to)
               : disk_status(errno, RMS$_ENT);
}

static VmsStatus rename_side(const char *from, const char *to)
{
    return rename(from, to) == 0 ? RMS$_NORMAL : disk_status(errno, RMS$_ENT);
}

typedef VmsStatus Step(const char *from, const char *to);

/* Brings the side file to a free name. The first sync ensures that, after a loss of power, it is
 * not found beside a data file that had this name earlier. */
static VmsStatus prepare_name(const Sides *sides, const char *to, Step *bring_side)
{
    VmsStatus status = path_check_free(to);
    bool has_orphan = false;
    if (vms_succeeded(status))
        status = look_for(sides->to, &has_orphan);
    if (!vms_succeeded(status) || !(has_orphan || sides->has_old))
        return status;
    status = path_sync_folder(to);
    if (vms_succeeded(status) && has_orphan)
        status = unless_absent(path_remove(sides->to));
    if (vms_succeeded(status) && sides->has_old)
        status = bring_side(sides->from, sides->to);
    return vms_succeeded(status) ? path_sync_folder(to) : status;
}

static VmsStatus bring(const Sides *sides, const char *from, const char *to, Step *bring_side,
                       Step *bring_data)
{
    VmsStatus status = prepare_name(sides, to, bring_side);
    if (vms_succeeded(status))
        status = bring_data(from, to);
    if (!vms_succeeded(status) && sides->has_old && vms_succeeded(path_check_free(to)))
        path_remove(sides->to);
    return status;
}

/* The data file has left the name, so nothing is lost if its side file cannot. */
static void retire_side(const char *side)
{
    if (vms_succeeded(path_sync_folder(side)))
        path_remove(side);
}

/* An indexed file whose log cannot be folded in is erased all the same. */
VmsStatus companions_erase(const char *path)
{
    char *side = side_path(path);
    bool has_side;
    indexed_make_whole(path);
    VmsStatus status = look_for(side, &has_side);
    int erased = erasure_begin(path);
    if (vms_succeeded(status))
        status = path_remove(path);
    erasure_end(erased);
    if (vms_succeeded(status) && has_side)
        retire_side(side);
    free(side);
    return status;
}

static bool is_same_folder(const char *a, const char *b)
{
    size_t length = (size_t)(path_name(a) - a);
    return length == (size_t)(path_name(b) - b) && memcmp(a, b, length) == 0;
}

VmsStatus companions_move(const char *from, const char *to)
{
    Sides sides;
    VmsStatus status = sides_of(from, to, &sides);
    if (vms_succeeded(status))
        status = indexed_make_whole(from);
    if (vms_succeeded(status))
        status = bring(&sides, from, to, link_side, path_move);
    if (vms_succeeded(status) && sides.has_old &&
        (is_same_folder(from, to) || vms_succeeded(path_sync_folder(to))))
        retire_side(sides.from);
    sides_free(&sides);
    return status;
}

static VmsStatus link_data(const char *from, const char *to)
{
    return link(from, to) == 0 ? RMS$_NORMAL : disk_status(errno, RMS$_ENT);
}

VmsStatus companions_link(const char *from, const char *to)
{
    Sides sides;
    VmsStatus status = sides_of(from, to, &sides);
    if (vms_succeeded(status))
        status = indexed_make_whole(from);
    if (vms_succeeded(status))
        status = bring(&sides, from, to, link_side, link_data);
    sides_free(&sides);
    return status;
}

static int exchange(const char *one, const char *other)
{
    return renameat2(AT_FDCWD, one, AT_FDCWD, other, RENAME_EXCHANGE) == 0 ? 0 : errno;
}

/* Here the data file goes first: it has no records yet, so the old side file can do it no harm.
 * Where the host can exchange two names, the old file is kept until the side file has followed. */
static VmsStatus replace(const Sides *sides, const char *draft, const char *path)
{
    bool has_rival;
    VmsStatus status = look_for(sides->to, &has_rival);
    if (!vms_succeeded(status))
        return status;
    indexed_make_whole(path);
    int error = exchange(draft, path);
    bool is_exchanged = !error;
    if (error == EINVAL || error == ENOSYS || error == EOPNOTSUPP)
        error = rename(draft, path) == 0 ? 0 : errno;
    if (error)
        return disk_status(error, RMS$_ENT);

    if (has_rival || sides->has_old)
        status = path_sync_folder(path);
    if (vms_succeeded(status) && (has_rival || sides->has_old))
        status = sides->has_old ? rename_side(sides->from, sides->to)
                                : unless_absent(path_remove(sides->to));
    if (is_exchanged && !vms_succeeded(status))
        exchange(draft, path);
    else if (is_exchanged)
        path_remove(draft);
    if (vms_succeeded(status) && (has_rival || sides->has_old))
        path_sync_folder(path); /* the first $FLUSH or $CLOSE tries again, and reports */
    return status;
}

VmsStatus companions_publish(const char *draft, const char *path, bool replaces)
{
    Sides sides;
    VmsStatus status = sides_of(draft, path, &sides);
    int erased = replaces ? erasure_begin(path) : -1;
    if (vms_succeeded(status))
        status = replaces ? replace(&sides, draft, path)
                          : bring(&sides, draft, path, rename_side, path_move);
    erasure_end(erased);
    sides_free(&sides);
    return status;
}

VmsStatus companions_discard(const char *draft)
{
    char *side = side_path(draft);
    VmsStatus status = unless_absent(path_remove(side));
    free(side);
    return status_first(status, unless_absent(path_remove(draft)));
}

/* The same operations for callers that do not hold the folder's lock */

VmsStatus rms_erase(const char *path)
{
    FolderLock lock;
    char *folder = path_folder(path);
    VmsStatus status = folder_lock_to_change(&lock, folder, NULL);
    if (vms_succeeded(status))
        status = companions_erase(path);
    folder_lock_end(&lock);
    free(folder);
    return status;
}

VmsStatus rms_rename(const char *from, const char *to)
{
    FolderLock lock;
    char *old = path_folder(from), *new = path_folder(to);
    VmsStatus status = folder_lock_to_change(&lock, old, new);
    if (vms_succeeded(status))
        status = companions_move(from, to);
    folder_lock_end(&lock);
    free(old);
    free(new);
    return status;
}
