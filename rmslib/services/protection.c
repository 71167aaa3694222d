#include "rmslib/services/protection.h"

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

/* A program can take permissions away, but gives none that the umask withheld. */
static mode_t restricted(mode_t mode, uint16_t protection)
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
    uint16_t denied =
        fstat(file->disk.descriptor, &facts) == 0 ? protection_of_mode(facts.st_mode | S_IRWXU) : 0;
    return file->attributes.history.protection | denied;
}

/* NULL if the file cannot be read, or its openers do not share it. */
static RmsFile *look_into(const char *path)
{
    static const RmsOpening beside_anyone = {FAB$M_GET, FAB$M_SHRGET | FAB$M_SHRPUT | FAB$M_SHRUPD |
                                                            FAB$M_SHRDEL};
    RmsFile *file;
    rms_open(path, &beside_anyone, &file);
    return file;
}

static void inherit_recorded(const char *previous, RmsHistory *history)
{
    RmsFile *file = look_into(previous);
    if (!file)
        return;
    history->has_protection = file->attributes.history.has_protection;
    history->protection = file->attributes.history.protection;
    rms_close(file);
}

/* What the old file's group was allowed is not passed to another group. */
static mode_t inherited_mode(const struct stat *old, const struct stat *new)
{
    mode_t mode = old->st_mode & ACCESSPERMS;
    return old->st_gid == new->st_gid ? mode : mode &(~S_IRWXG | mode << 3);
}

/* The owner keeps access while the file is open, since its companions are opened by name. */
void protection_begin(RmsFile *file, const char *previous, RmsHistory *history)
{
    struct stat old, new;
    if ((!previous && !history->has_protection) || fstat(file->disk.descriptor, &new) != 0)
        return;
    mode_t mode = new.st_mode;
    if (!history->has_protection && stat(previous, &old) == 0) {
        mode = inherited_mode(&old, &new);
        inherit_recorded(previous, history);
    }
    fchmod(file->disk.descriptor,
           restricted(mode, history->has_protection ? history->protection : 0) | S_IRUSR | S_IWUSR);
}

void protection_end(RmsFile *file)
{
    struct stat facts;
    if (!file->has_given_protection || fstat(file->disk.descriptor, &facts) != 0)
        return;
    mode_t mode = restricted(facts.st_mode, file->attributes.history.protection);
    fchmod(file->disk.descriptor, mode);
    if (side_exists(&file->side))
        fchmod(file->side.disk.descriptor, mode & DEFFILEMODE);
}

/* As on VMS, it is enough that one of the user's classes is allowed. Here root is the system. */
bool rms_allows_deletion(const RmsFile *file)
{
    const RmsHistory *history = &file->attributes.history;
    struct stat facts;
    if (!history->has_protection || fstat(file->disk.descriptor, &facts) != 0)
        return true;
    unsigned own_classes =
        (geteuid() == 0) << XAB$V_SYS | (geteuid() == facts.st_uid) << XAB$V_OWN |
        (getegid() == facts.st_gid || group_member(facts.st_gid)) << XAB$V_GRP | 1 << XAB$V_WLD;
    return (own_classes * XAB$M_NODEL) & ~history->protection;
}

bool rms_may_delete(const char *path)
{
    RmsFile *file = look_into(path);
    bool is_allowed = !file || rms_allows_deletion(file);
    if (file)
        rms_close(file);
    return is_allowed;
}
