#include "rmslib/host/erasure.h"

#include <fcntl.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <unistd.h>

#include "vax/vms.h"

int erasure_begin(const char *path)
{
    return open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
}

/* After a failure here, a writer is told that its records are gone, which is still true. */
void erasure_end(int descriptor)
{
    struct stat facts;
    if (descriptor < 0)
        return;
    if (fstat(descriptor, &facts) == 0 && !facts.st_nlink)
        fchmod(descriptor, facts.st_mode | S_ISVTX);
    close(descriptor);
}

/* Some file systems accept a mode and do not keep it. */
static bool can_be_marked(int descriptor, mode_t mode)
{
    struct stat facts;
    bool is_kept = fchmod(descriptor, mode | S_ISVTX) == 0 && fstat(descriptor, &facts) == 0 &&
                   (facts.st_mode & S_ISVTX);
    fchmod(descriptor, mode);
    return is_kept;
}

VmsStatus erasure_check(int descriptor)
{
    struct stat facts;
    if (fstat(descriptor, &facts) != 0)
        return RMS$_ATR;
    return !facts.st_nlink && !(facts.st_mode & S_ISVTX) && can_be_marked(descriptor, facts.st_mode)
               ? RMS$_FNF
               : RMS$_NORMAL;
}
