#include "rmslib/services/protection.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

/* Where each class of user is in a protection word and in a host mode. The system is the owner. */
static const struct {
    unsigned protection_shift, mode_shift;
} classes[] = {{XAB$V_SYS, 6}, {XAB$V_OWN, 6}, {XAB$V_GRP, 3}, {XAB$V_WLD, 0}};

uint16_t protection_of_mode(unsigned mode)
{
    unsigned protection = 0;
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        unsigned allowed = mode >> classes[i].mode_shift;
        unsigned denied = (allowed & S_IROTH ? 0 : XAB$M_NOREAD | XAB$M_NOEXE) |
                          (allowed & S_IWOTH ? 0 : XAB$M_NOWRITE | XAB$M_NODEL);
        protection |= denied << classes[i].protection_shift;
    }
    return (uint16_t)protection;
}

unsigned protection_restrict(unsigned mode, uint16_t protection)
{
    for (size_t i = 1; i < COUNT_OF(classes); i++) {
        unsigned denied = protection >> classes[i].protection_shift;
        unsigned lost =
            (denied & XAB$M_NOREAD ? S_IROTH : 0) | (denied & XAB$M_NOWRITE ? S_IWOTH : 0);
        mode &= ~(lost << classes[i].mode_shift);
    }
    return mode & ALLPERMS;
}

uint16_t rms_protection_in_force(const RmsFile *file)
{
    struct stat facts;
    uint16_t denied = protection_of_mode(
        (fstat(file->disk.descriptor, &facts) == 0 ? facts.st_mode : 0) | S_IRWXU);
    return file->attributes.history.protection | denied;
}

static void ignore(void *context, const char *path, const char *text)
{
    (void)context, (void)path, (void)text;
}

/* Whether the host has failed, so that nothing has been learnt about the file. */
static bool is_host_failure(VmsStatus status)
{
    static const VmsStatus failures[] = {RMS$_ACC, RMS$_ATR, RMS$_CHN, RMS$_DME,
                                         RMS$_ENQ, RMS$_RER, RMS$_WER};
    for (size_t i = 0; i < COUNT_OF(failures); i++)
        if (status == failures[i])
            return true;
    return false;
}

/* `*file` is NULL also if the file cannot be read, or its openers do not share it. */
static VmsStatus look_into(const char *path, RmsFile **file)
{
    static const RmsOpening beside_anyone = {
        FAB$M_GET, FAB$M_SHRGET | FAB$M_SHRPUT | FAB$M_SHRUPD | FAB$M_SHRDEL, .listener = ignore};
    VmsStatus status = rms_open(path, &beside_anyone, file);
    return is_host_failure(status) ? status : RMS$_NORMAL;
}

VmsStatus rms_check_unwritten(const char *path)
{
    RmsFile *file;
    VmsStatus status = rms_open(path, &(RmsOpening){FAB$M_GET, .listener = ignore}, &file);
    if (file)
        rms_close(file);
    return status == RMS$_FLK || is_host_failure(status) ? status : RMS$_NORMAL;
}

static VmsStatus inherit_recorded(const char *previous, RmsHistory *history)
{
    RmsFile *file;
    VmsStatus status = look_into(previous, &file);
    if (!file)
        return status;
    history->has_protection = file->attributes.history.has_protection;
    history->protection = file->attributes.history.protection;
    rms_close(file);
    return status;
}

/* What the old file's group was allowed is not passed to another group. */
static mode_t inherited_mode(const struct stat *old, const struct stat *new)
{
    mode_t mode = old->st_mode & ACCESSPERMS;
    return old->st_gid == new->st_gid ? mode : mode &(~S_IRWXG | mode << 3);
}

/* The owner keeps access while the file is open, since its side file is opened by name. */
VmsStatus protection_begin(RmsFile *file, const char *previous)
{
    RmsHistory *history = &file->attributes.history;
    struct stat old, new;
    if (!previous && !history->has_protection)
        return RMS$_NORMAL;
    if (fstat(file->disk.descriptor, &new) != 0)
        return RMS$_ATR;
    mode_t mode = new.st_mode;
    VmsStatus status = RMS$_NORMAL;
    if (previous && stat(previous, &old) == 0) {
        mode = inherited_mode(&old, &new);
        status = inherit_recorded(previous, history);
    } else if (previous && !disk_means_absent(errno) && errno != ELOOP) {
        status = disk_status(errno, RMS$_ATR);
    }
    mode = protection_restrict(mode, history->has_protection ? history->protection : 0);
    return vms_succeeded(status) ? disk_set_mode(&file->disk, mode | S_IRUSR | S_IWUSR) : status;
}

/* The side file follows the data file's permissions, also where chmod has changed them. */
VmsStatus protection_end(RmsFile *file)
{
    bool has_side = side_exists(&file->side);
    struct stat facts;
    if (!file->sharing.writes || !(file->has_given_protection || has_side))
        return RMS$_NORMAL;
    if (fstat(file->disk.descriptor, &facts) != 0)
        return RMS$_ATR;
    mode_t mode = facts.st_mode;
    VmsStatus status = RMS$_NORMAL;
    if (file->has_given_protection) {
        mode = protection_restrict(mode, file->attributes.history.protection);
        status = disk_set_mode(&file->disk, mode);
    }
    return has_side ? status_first(status, disk_set_mode(&file->side.disk, mode & DEFFILEMODE))
                    : status;
}

/* As on VMS, it is enough that one of the user's classes is allowed. Here root is the system. */
VmsStatus rms_check_deletion(const RmsFile *file)
{
    const RmsHistory *history = &file->attributes.history;
    struct stat facts;
    if (!history->has_protection)
        return RMS$_NORMAL;
    if (fstat(file->disk.descriptor, &facts) != 0)
        return RMS$_ATR;
    unsigned own_classes =
        (geteuid() == 0) << XAB$V_SYS | (geteuid() == facts.st_uid) << XAB$V_OWN |
        (getegid() == facts.st_gid || group_member(facts.st_gid)) << XAB$V_GRP | 1 << XAB$V_WLD;
    return (own_classes * XAB$M_NODEL) & ~history->protection ? RMS$_NORMAL : RMS$_PRV;
}

VmsStatus rms_check_deletion_of(const char *path)
{
    RmsFile *file;
    VmsStatus status = look_into(path, &file);
    if (file) {
        status = rms_check_deletion(file);
        rms_close(file);
    }
    return status;
}
