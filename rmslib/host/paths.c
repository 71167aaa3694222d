#include "rmslib/host/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "rmslib/host/disk.h"
#include "rmslib/host/hash.h"
#include "vax/vms.h"

#define DRAFT_PREFIX ".draft-"

enum {
    DRAFT_DIGITS = 16
};

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_folder(const char *path)
{
    size_t length = (size_t)(path_name(path) - path);
    return text_to_string(length ? (Text){path, length > 1 ? length - 1 : length} : TEXT("."));
}

char *path_beside(const char *path, const char *format, ...)
{
    Buffer result = {0};
    buffer_append(&result, path, (size_t)(path_name(path) - path));
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(&result, format, arguments);
    va_end(arguments);
    return buffer_string(&result);
}

char *path_draft(const char *path)
{
    char host[HOST_NAME_MAX + 1] = {0};
    gethostname(host, sizeof host - 1);
    uint64_t hash = hash_bytes(hash_bytes(0, text_of(host)), text_of(path_name(path)));
    return path_beside(path, DRAFT_PREFIX "%0*llx", DRAFT_DIGITS, (unsigned long long)hash);
}

bool path_is_draft(const char *path)
{
    const char *name = path_name(path);
    return strncmp(name, DRAFT_PREFIX, strlen(DRAFT_PREFIX)) == 0 &&
           strlen(name) == strlen(DRAFT_PREFIX) + DRAFT_DIGITS;
}

VmsStatus path_check_free(const char *path)
{
    struct stat facts;
    if (lstat(path, &facts) == 0)
        return RMS$_FEX;
    return errno == ENOENT ? RMS$_NORMAL : disk_status(errno, RMS$_ACC);
}

/* Some file systems, and kernels before 3.15, do not know RENAME_NOREPLACE. There only the folder's
 * lock keeps the name free between the look and the renaming. */
VmsStatus path_move(const char *from, const char *to)
{
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return RMS$_NORMAL;
    if (errno != EINVAL && errno != ENOSYS && errno != EOPNOTSUPP)
        return disk_status(errno, RMS$_ENT);
    VmsStatus status = path_check_free(to);
    return !vms_succeeded(status) || rename(from, to) == 0 ? status : disk_status(errno, RMS$_ENT);
}

VmsStatus path_remove(const char *path)
{
    if (unlink(path) == 0)
        return RMS$_NORMAL;
    return disk_means_absent(errno) ? RMS$_FNF : disk_status(errno, RMS$_MKD);
}

/* A folder that may not be read cannot be synced, and neither can one on some file systems, which
 * say so with EINVAL. */
VmsStatus path_sync_folder(const char *path)
{
    char *folder = path_folder(path);
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int error = descriptor < 0 || fsync(descriptor) != 0 ? errno : 0;
    free(folder);
    if (descriptor >= 0)
        close(descriptor);
    return !error || error == EACCES || error == EINVAL ? RMS$_NORMAL
                                                        : disk_status(error, RMS$_WER);
}
