/* minizip reads a byte at a time, so it is given a stream with two windows: one serves the
 * directory, and the other the local headers. */
#include "archives/zip/directory.h"

#include <minizip/unzip.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"

enum {
    WINDOW_SIZE = 2 << 10
};

typedef struct {
    Buffer bytes;
    uint64_t start;
} Window;

struct Directory {
    Medium *medium;
    Window windows[2];
    size_t last_used;
    uint64_t position;

    unzFile zip;
    uint64_t left;
    bool has_started;
    char name[UINT16_MAX + 1], extra[UINT16_MAX], local_extra[UINT16_MAX];
};

static void *open_stream(void *context, const void *name, int mode)
{
    (void)name, (void)mode;
    return context;
}

static bool has_bytes(const Window *window, uint64_t position, size_t size)
{
    return position >= window->start && position - window->start + size <= window->bytes.length;
}

static uLong read_stream(void *context, void *stream, void *bytes, uLong size)
{
    (void)stream;
    Directory *directory = context;
    uint64_t position = directory->position;
    directory->last_used ^= !has_bytes(&directory->windows[directory->last_used], position, size);
    Window *window = &directory->windows[directory->last_used];
    if (!has_bytes(window, position, size))
        medium_read(directory->medium, window->start = position, MAX(size, WINDOW_SIZE),
                    &window->bytes);
    Text part = text_slice(buffer_text(&window->bytes), position - window->start, size);
    memcpy(bytes, part.start, part.length);
    directory->position += part.length;
    return part.length;
}

static ZPOS64_T tell_stream(void *context, void *stream)
{
    (void)stream;
    return ((Directory *)context)->position;
}

static long seek_stream(void *context, void *stream, ZPOS64_T offset, int origin)
{
    (void)stream;
    Directory *directory = context;
    directory->position = offset + (origin == ZLIB_FILEFUNC_SEEK_END   ? directory->medium->size
                                    : origin == ZLIB_FILEFUNC_SEEK_CUR ? directory->position
                                                                       : 0);
    return directory->position > directory->medium->size ? -1 : 0;
}

static int leave_stream(void *context, void *stream)
{
    (void)context, (void)stream;
    return 0;
}

Directory *directory_open(Medium *medium)
{
    Directory *directory = memory_allocate(sizeof *directory);
    directory->medium = medium;
    directory->zip =
        unzOpen2_64("", &(zlib_filefunc64_def){open_stream, read_stream, NULL, tell_stream,
                                               seek_stream, leave_stream, leave_stream, directory});
    unz_global_info64 whole;
    if (directory->zip && unzGetGlobalInfo64(directory->zip, &whole) == UNZ_OK) {
        directory->left = whole.number_entry;
        return directory;
    }
    directory_close(directory);
    return NULL;
}

/* Opening an entry compares its local header with the directory, and finds its data. */
static bool find_data(Directory *directory, Entry *entry)
{
    if (unzOpenCurrentFile2(directory->zip, NULL, NULL, true) != UNZ_OK)
        return false;
    int length = unzGetLocalExtrafield(directory->zip, directory->local_extra,
                                       sizeof directory->local_extra);
    entry->local_extra = (Text){directory->local_extra, length > 0 ? (size_t)length : 0};
    entry->data_at = unzGetCurrentFileZStreamPos64(directory->zip);
    unzCloseCurrentFile(directory->zip);
    char name[UINT8_MAX];
    size_t compared = MIN(sizeof name, entry->name.length);
    directory->position = entry->data_at - entry->local_extra.length - entry->name.length;
    entry->has_two_names = read_stream(directory, NULL, name, compared) != compared ||
                           memcmp(name, entry->name.start, compared) != 0;
    return length >= 0;
}

DirectoryStatus directory_next(Directory *directory, Entry *entry)
{
    if (!directory->left--)
        return DIRECTORY_END;
    unz_file_info64 facts;
    int status = (directory->has_started ? unzGoToNextFile : unzGoToFirstFile)(directory->zip);
    directory->has_started = true;
    if (status != UNZ_OK ||
        unzGetCurrentFileInfo64(directory->zip, &facts, directory->name, sizeof directory->name,
                                directory->extra, sizeof directory->extra, NULL, 0) != UNZ_OK)
        return DIRECTORY_DAMAGED;
    *entry = (Entry){
        .name = {directory->name, facts.size_filename},
        .extra = {directory->extra, facts.size_file_extra},
        .local_extra = TEXT(""),
        .host = (unsigned)facts.version >> 8,
        .flags = (unsigned)facts.flag,
        .method = (unsigned)facts.compression_method,
        .dos_time = (uint32_t)facts.dosDate,
        .external_attributes = (uint32_t)facts.external_fa,
        .crc = (uint32_t)facts.crc,
        .packed_size = facts.compressed_size,
        .size = facts.uncompressed_size,
    };
    entry->is_misplaced = !find_data(directory, entry);
    return DIRECTORY_ENTRY;
}

void directory_close(Directory *directory)
{
    if (directory->zip)
        unzClose(directory->zip);
    for (size_t i = 0; i < COUNT_OF(directory->windows); i++)
        buffer_free(&directory->windows[i].bytes);
    free(directory);
}
