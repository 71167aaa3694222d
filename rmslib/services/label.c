/* Gives a file that has just been written its side file, at the least cost. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "rmslib/flat/seal.h"
#include "rmslib/rms.h"
#include "rmslib/side/carried.h"
#include "vax/vms.h"

/* An existing side file at this name belongs to a file that is gone, and is replaced. */
static VmsStatus write_side_file(const char *data_path, mode_t mode, Text contents)
{
    const int flags = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
    char *path = side_path(data_path);
    int descriptor = open(path, flags, mode);
    if (descriptor < 0 && errno == EEXIST && unlink(path) == 0)
        descriptor = open(path, flags, mode);
    int error = descriptor < 0 ? errno : file_write_all(descriptor, contents);
    if (descriptor >= 0 && close(descriptor) != 0 && !error)
        error = errno;
    free(path);
    return error ? disk_status(error, RMS$_WER) : RMS$_NORMAL;
}

VmsStatus rms_label(const char *path, const RmsAttributes *attributes)
{
    Disk data = {open(path, O_RDONLY | O_NOFOLLOW | O_CLOEXEC)};
    struct stat facts = {0};
    VmsStatus status = data.descriptor < 0 || fstat(data.descriptor, &facts) != 0
                           ? disk_status(errno, RMS$_ACC)
                           : RMS$_NORMAL;
    data.size = (uint64_t)facts.st_size;
    SideFile side = side_none(false);
    side.header = (SideHeader){.version = SIDE_VERSION, .state = SIDE_CLOSED};
    if (vms_succeeded(status))
        status = seal_take(&data, attributes, &side.header.seal);
    Buffer contents = side_contents(&side, attributes);
    if (vms_succeeded(status))
        status = write_side_file(path, facts.st_mode & DEFFILEMODE, buffer_text(&contents));
    if (vms_succeeded(status))
        carried_save(&side, &data, attributes);
    buffer_free(&contents);
    disk_close(&data);
    return status;
}
