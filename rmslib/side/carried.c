#include "rmslib/side/carried.h"

#include <errno.h>
#include <sys/xattr.h>

#include "vax/vms.h"

#define NAME "user.macro32.rms"

/* On ext4, all of a file's extended attributes must fit one block. */
enum {
    MOST_ENTRIES = 128,
    LARGEST = SIDE_HEADER_SIZE + MOST_ENTRIES * IRREGULAR_ENTRY_SIZE,
};

static bool means_none(int error)
{
    return error == ENODATA || error == ENOTSUP || error == ENOSYS;
}

VmsStatus carried_load(SideFile *side, const Disk *data, RmsAttributes *attributes)
{
    char bytes[LARGEST];
    ssize_t length = fgetxattr(data->descriptor, NAME, bytes, sizeof bytes);
    if (length < 0)
        return means_none(errno) || errno == ERANGE || errno == EACCES || errno == EPERM ? RMS$_FNF
                                                                                         : RMS$_RER;
    VmsStatus status = header_decode((Text){bytes, (size_t)length}, &side->header, attributes);
    for (ssize_t at = SIDE_HEADER_SIZE; vms_succeeded(status) && at < length;
         at += IRREGULAR_ENTRY_SIZE) {
        Irregular entry;
        if (at + IRREGULAR_ENTRY_SIZE <= length && irregulars_decode(bytes + at, &entry))
            irregulars_apply(&side->irregulars, entry);
        else
            status = RMS$_IFA;
    }
    if (!vms_succeeded(status))
        side_close(side);
    return status == RMS$_IFA ? RMS$_FNF : status;
}

/* While a writer has the file open, new irregular records are logged only in the side file. */
void carried_save(SideFile *side, const Disk *data, const RmsAttributes *attributes)
{
    bool has_list = side_log_end(side) <= LARGEST && vms_succeeded(side_read_log(side)) &&
                    side->irregulars.count <= MOST_ENTRIES;
    SideFile copy = {.header = side->header};
    if (has_list)
        copy.irregulars = side->irregulars;
    copy.header.is_without_list =
        !has_list || (side->header.state != SIDE_CLOSED && side->irregulars.count);
    copy.header.append = (Stretch){0};
    copy.header.journal_at = 0;
    Buffer contents = side_contents(&copy, attributes);
    if (fsetxattr(data->descriptor, NAME, contents.data, contents.length, 0) != 0 &&
        !means_none(errno))
        carried_remove(data);
    buffer_free(&contents);
}

VmsStatus carried_remove(const Disk *data)
{
    return fremovexattr(data->descriptor, NAME) == 0 || means_none(errno)
               ? RMS$_NORMAL
               : disk_status(errno, RMS$_WER);
}
