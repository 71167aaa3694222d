/* What the fuzz targets for archives share. */
#pragma once

#include <ftw.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "archives/archive.h"
#include "archives/restore/restore.h"
#include "base/file.h"
#include "tests/harness/fuzz.h"

static inline int fuzzing_remove(const char *path, const struct stat *facts, int kind,
                                 struct FTW *place)
{
    (void)facts, (void)kind, (void)place;
    return remove(path);
}

/* Unpacks into a folder of its own, which must be all that its parent holds afterwards. */
static inline void fuzzing_unpack(Text archive)
{
    int descriptor = memfd_create("archive", 0);
    if (file_write_all(descriptor, archive) || mkdir("outer", S_IRWXU) ||
        mkdir("outer/inner", S_IRWXU) || chdir("outer/inner"))
        abort();
    Restoration restoration = {{"archive", &(Diagnostics){0}}, .most_bytes = 4 << 20};
    restore_begin(&restoration);
    archive_read(descriptor, &restoration.receiver);
    restore_end(&restoration);
    close(descriptor);
    if (chdir("../..") || nftw("outer/inner", fuzzing_remove, 16, FTW_DEPTH | FTW_PHYS) ||
        rmdir("outer"))
        abort();
}
