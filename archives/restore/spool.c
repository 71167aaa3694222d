#include "archives/restore/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"

enum {
    MOST_HELD = 1 << 20,
    WINDOW_SIZE = 256 << 10,
};

static void discard_file(Spool *spool)
{
    if (!spool->path)
        return;
    close(spool->descriptor);
    unlink(spool->path);
    free(spool->path);
    spool->path = NULL;
}

void spool_begin(Spool *spool, const char *folder, unsigned mode)
{
    discard_file(spool);
    spool->held.length = spool->window.length = 0;
    *spool = (Spool){folder, mode, .held = spool->held, .window = spool->window};
}

static int create(const Spool *spool, const char *path)
{
    return open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, spool->mode);
}

static void spill(Spool *spool)
{
    for (unsigned number = 0; !spool->path && !spool->error; number++) {
        char *path = memory_format("%s.unpacking-%d-%u", spool->folder, getpid(), number);
        if ((spool->descriptor = create(spool, path)) >= 0) {
            spool->path = path;
            break;
        }
        spool->error = errno == EEXIST ? 0 : errno;
        free(path);
    }
    if (!spool->error)
        spool->error = file_write_all(spool->descriptor, buffer_text(&spool->held));
    spool->held.length = 0;
}

void spool_append(Spool *spool, Text bytes)
{
    if (spool->held.length + bytes.length > (spool->path ? WINDOW_SIZE : MOST_HELD))
        spill(spool);
    if (spool->path && !spool->held.length && bytes.length >= WINDOW_SIZE / 4 && !spool->error)
        spool->error = file_write_all(spool->descriptor, bytes);
    else
        buffer_append_text(&spool->held, bytes);
    spool->size += bytes.length;
}

void spool_skip_to(Spool *spool, uint64_t size)
{
    if (size <= spool->size)
        return;
    spill(spool);
    if (!spool->error && (ftruncate(spool->descriptor, (off_t)size) != 0 ||
                          lseek(spool->descriptor, 0, SEEK_END) < 0))
        spool->error = errno;
    spool->size = size;
}

Text spool_view(Spool *spool, uint64_t offset, size_t least)
{
    if (!spool->path)
        return text_slice(buffer_text(&spool->held), offset, SIZE_MAX);
    if (spool->held.length)
        spill(spool);
    if (offset < spool->window_start ||
        MIN(offset + least, spool->size) > spool->window_start + spool->window.length) {
        Medium file = {spool->descriptor, spool->size};
        medium_read(&file, spool->window_start = offset, MAX(least, WINDOW_SIZE), &spool->window);
        spool->error = spool->error ?: file.error;
    }
    return text_slice(buffer_text(&spool->window), offset - spool->window_start, SIZE_MAX);
}

/* Some file systems cannot rename without replacing, and others have no links. */
static int give_name(const char *hidden, const char *path)
{
    if (renameat2(AT_FDCWD, hidden, AT_FDCWD, path, RENAME_NOREPLACE) == 0)
        return 0;
    return errno == EINVAL && link(hidden, path) == 0 ? 0 : errno;
}

/* Few bytes are written under their own name at once, which saves the renaming. */
int spool_keep(Spool *spool, const char *path, struct timespec modified)
{
    int descriptor = spool->error ? -1 : spool->path ? dup(spool->descriptor) : create(spool, path);
    if (descriptor < 0)
        return spool->error ?: errno;
    int error = file_write_all(descriptor, buffer_text(&spool->held));
    if (modified.tv_sec)
        futimens(descriptor, (struct timespec[]){{.tv_nsec = UTIME_OMIT}, modified});
    if (close(descriptor) != 0 && !error)
        error = errno;
    if (error && !spool->path)
        unlink(path);
    return error || !spool->path ? error : give_name(spool->path, path);
}

void spool_free(Spool *spool)
{
    discard_file(spool);
    buffer_free(&spool->held);
    buffer_free(&spool->window);
}
