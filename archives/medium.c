#include "archives/medium.h"

#include <errno.h>
#include <unistd.h>

enum {
    SEARCH_SIZE = 8 << 10
};

Text medium_read(Medium *medium, uint64_t offset, size_t size, Buffer *bytes)
{
    uint64_t left = offset < medium->size ? medium->size - offset : 0;
    size = size < left ? size : (size_t)left;
    bytes->length = 0;
    buffer_reserve(bytes, size);
    while (bytes->length < size) {
        ssize_t count = pread(medium->descriptor, bytes->data + bytes->length, size - bytes->length,
                              (off_t)(offset + bytes->length));
        if (count > 0)
            bytes->length += (size_t)count;
        else if (count == 0 || errno != EINTR)
            break;
    }
    if (bytes->length < size && !medium->error)
        medium->error = errno ?: EIO;
    return buffer_text(bytes);
}

uint64_t medium_find(Medium *medium, uint64_t from, Text mark)
{
    Buffer bytes = {0};
    const char *found = NULL;
    for (; !found && from < medium->size;
         from += found ? (size_t)(found - bytes.data) : SEARCH_SIZE) {
        medium_read(medium, from, SEARCH_SIZE + mark.length - 1, &bytes);
        found = memmem(bytes.data, bytes.length, mark.start, mark.length);
    }
    buffer_free(&bytes);
    return found ? from : medium->size;
}
