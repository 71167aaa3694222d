#include "rmslib/flat/longest.h"

#include <sys/stat.h>
#include <sys/xattr.h>

#include "rmslib/flat/framing.h"

#define NAME "user.macro32.longest"

enum {
    VERSION = 1,
    SMALL_FILE = 64 << 10, /* reading this much costs no more than a note */
};

/* The extended attribute. The fields before `longest` identify the content and format measured. */
typedef struct {
    uint64_t version, format, size, seconds, nanoseconds, longest;
} Note;

static bool describe(const RmsFile *file, Note *note)
{
    const RmsAttributes *attributes = &file->attributes;
    struct stat facts;
    if (attributes->format <= FAB$C_FIX || file->is_stated || file->disk.size <= SMALL_FILE ||
        fstat(file->disk.descriptor, &facts) != 0 || (uint64_t)facts.st_size != file->disk.size)
        return false;
    *note = (Note){VERSION,
                   attributes->format | attributes->control_size << 8,
                   file->disk.size,
                   (uint64_t)facts.st_mtim.tv_sec,
                   (uint64_t)facts.st_mtim.tv_nsec,
                   file->longest};
    return true;
}

bool longest_recall(RmsFile *file)
{
    Note now, noted;
    if (!describe(file, &now) ||
        fgetxattr(file->disk.descriptor, NAME, &noted, sizeof noted) != sizeof noted ||
        memcmp(&now, &noted, offsetof(Note, longest)) != 0)
        return false;
    file->longest_within = file->disk.size;
    file->longest = (size_t)noted.longest;
    return true;
}

static void measure(RmsFile *file)
{
    Found found = {0};
    VmsStatus status;
    longest_forget(file);
    while (vms_succeeded(status = framing_read(file, found.place.end, 0, &found)))
        if (file->longest < found.data.length)
            file->longest = found.data.length;
    if (status == RMS$_EOF)
        file->longest_within = file->disk.size;
    else if (status != RMS$_IRC)
        file->longest = RMS_LONGEST_RECORD;
}

void longest_remember(const RmsFile *file)
{
    Note note;
    if (file->longest_within == file->disk.size && describe(file, &note))
        fsetxattr(file->disk.descriptor, NAME, &note, sizeof note, 0);
}

size_t longest_find(RmsFile *file)
{
    if (!file->disk.size)
        longest_forget(file);
    else if (file->longest_within != file->disk.size && !longest_recall(file))
        measure(file);
    return file->longest;
}
