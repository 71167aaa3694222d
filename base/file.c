#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

enum {
    READ_SIZE = 64 * 1024
};

/* The buffer doubles, but not past the limit, so that refusing an endless input takes no more
 * memory than that. `total` bytes of the input are in it. */
static void grow(Buffer *contents, size_t total)
{
    size_t most = contents->length - total + FILE_LARGEST_INPUT + READ_SIZE + 1;
    if (contents->capacity > most / 2 && contents->capacity < most) {
        contents->data = memory_resize(contents->data, most);
        contents->capacity = most;
    }
    buffer_reserve(contents, READ_SIZE);
}

static bool is_too_long(int descriptor)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 && status.st_size > (off_t)FILE_LARGEST_INPUT;
}

/* The buffer grows only when it is full, so that a short file is never copied. */
static int read_to_end(int descriptor, Buffer *contents)
{
    for (size_t total = 0; total <= FILE_LARGEST_INPUT;) {
        if (contents->length + 1 >= contents->capacity) {
            if (total && is_too_long(descriptor))
                break;
            grow(contents, total);
        }
        ssize_t count = read(descriptor, contents->data + contents->length,
                             contents->capacity - contents->length - 1);
        if (count == 0)
            return 0;
        if (count < 0 && errno != EINTR)
            return errno;
        if (count > 0) {
            contents->length += (size_t)count;
            total += (size_t)count;
        }
    }
    return EFBIG;
}

int file_read(const char *path, Buffer *contents)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    int error = read_to_end(descriptor, contents);
    close(descriptor);
    return error;
}

const char *file_error_text(int error)
{
    _Static_assert(FILE_LARGEST_INPUT == 512 << 20, "the message states the limit");
    return error == EFBIG ? "this is longer than the limit of 512 MB for an input"
                          : strerror(error);
}

int file_write_all(int descriptor, Text contents)
{
    while (contents.length) {
        ssize_t count = write(descriptor, contents.start, contents.length);
        if (count < 0 && errno != EINTR)
            return errno;
        if (count > 0)
            contents = text_slice(contents, (size_t)count, contents.length);
    }
    return 0;
}

static int write_to(const char *path, int flags, Text contents, bool syncs)
{
    int descriptor = open(path, O_WRONLY | O_CLOEXEC | flags, 0666);
    if (descriptor < 0)
        return errno;
    int error = file_write_all(descriptor, contents);
    if (!error && syncs && fsync(descriptor) != 0)
        error = errno;
    if (close(descriptor) != 0 && !error)
        error = errno;
    return error;
}

static int replace(const char *path, Text contents, bool syncs)
{
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return write_to(path, 0, contents, false);

    char *link_target = realpath(path, NULL);
    if (link_target)
        path = link_target;
    char *draft = memory_format("%s.%ld.tmp", path, (long)getpid());
    int error = write_to(draft, O_CREAT | O_TRUNC | O_NOFOLLOW, contents, syncs);
    if (!error && rename(draft, path) != 0)
        error = errno;
    if (error)
        unlink(draft);
    free(draft);
    free(link_target);
    return error;
}

int file_replace(const char *path, Text contents)
{
    return replace(path, contents, false);
}

int file_replace_durably(const char *path, Text contents)
{
    return replace(path, contents, true);
}
