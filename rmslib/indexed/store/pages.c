#include "rmslib/indexed/store/pages.h"

#include <assert.h>

#include "base/bytes.h"
#include "rmslib/host/hash.h"

enum {
    TRANSFER_SIZE = 512 << 10,
    WRITEBACK_SIZE = 8 << 20,
    LIST_VERSION = 1,
};

/* The page number of each frame follows it, and then a checksum of it all. */
typedef struct {
    char magic[4];
    uint32_t version;
    uint64_t frames_start, frame_count;
} ListHead;

static const ListHead list_head = {{'M', '3', '2', 'F'}, LIST_VERSION};

static uint64_t frame_offset(const Pages *pages, size_t frame)
{
    return pages->frames_start + (uint64_t)frame * pages->size;
}

static size_t first_unwritten(const Pages *pages)
{
    return pages->frames.count - pages->unwritten.length / pages->size;
}

static char *find_unwritten(const Pages *pages, size_t frame)
{
    size_t first = first_unwritten(pages);
    return frame >= first ? pages->unwritten.data + (frame - first) * pages->size : NULL;
}

/* Where the page's present version lies. */
static uint64_t offset_of(const Pages *pages, uint32_t number)
{
    uint32_t frame = pages_frame_of(pages, number);
    return frame ? frame_offset(pages, frame - 1) : pages_home(pages, number);
}

static char *in_memory(const Pages *pages, uint32_t number)
{
    uint32_t frame = pages_frame_of(pages, number);
    return frame ? find_unwritten(pages, frame - 1) : NULL;
}

void pages_limit_mapping(Pages *pages, size_t size)
{
    pages->most_stretches = size / PAGES_STRETCH_SIZE;
    for (size_t stretch = PAGES_MAPPED_STRETCHES; pages->stretches_in_use > pages->most_stretches;)
        if (pages->is_in_use[--stretch]) {
            pages->is_in_use[stretch] = false;
            pages->stretches_in_use--;
            mapping_release(&pages->mapping, stretch * PAGES_STRETCH_SIZE, PAGES_STRETCH_SIZE);
        }
}

VmsStatus pages_fetch(const Pages *pages, uint32_t first, uint32_t count, char *bytes)
{
    if (!first || first > pages->count || count > pages->count - first + 1)
        return RMS$_CHK;
    VmsStatus status = RMS$_NORMAL;
    for (uint32_t done = 0, run; done < count && vms_succeeded(status); done += run) {
        uint32_t number = first + done;
        char *to = bytes + done * pages->size;
        run = 1;
        if (in_memory(pages, number)) {
            memcpy(to, in_memory(pages, number), pages->size);
            continue;
        }
        uint64_t offset = offset_of(pages, number);
        while (done + run < count && !in_memory(pages, number + run) &&
               offset_of(pages, number + run) == offset + run * pages->size)
            run++;
        status = io_read(pages->descriptor, offset, to, run * pages->size);
    }
    if (first == 1)
        memcpy(bytes, pages->header.bytes, HEADER_SIZE);
    return status;
}

/* Writing */

/* For writes in ascending order. The disk works on each full stretch while the next is made. */
static VmsStatus write_onward(const Pages *pages, uint64_t offset, const char *bytes, size_t size)
{
    VmsStatus status = io_write(pages->descriptor, offset, bytes, size);
    uint64_t stretch = offset / WRITEBACK_SIZE;
    if ((offset + size) / WRITEBACK_SIZE > stretch)
        io_start_writing(pages->descriptor, stretch * WRITEBACK_SIZE, WRITEBACK_SIZE);
    return status;
}

static VmsStatus write_frames(Pages *pages)
{
    VmsStatus status = write_onward(pages, frame_offset(pages, first_unwritten(pages)),
                                    pages->unwritten.data, pages->unwritten.length);
    if (vms_succeeded(status))
        pages->unwritten.length = 0;
    return status;
}

static void note_frame(Pages *pages, uint32_t number)
{
    if (number >= pages->frame_of.count) {
        size_t count = (size_t)(number > pages->count ? number : pages->count) / 2 * 3 + 2;
        uint32_t *larger = memory_allocate(count * sizeof *larger);
        if (pages->frame_of.count)
            memcpy(larger, pages->frame_of.items, pages->frame_of.count * sizeof *larger);
        free(pages->frame_of.items);
        pages->frame_of.items = larger;
        pages->frame_of.count = count;
    }
    ARRAY_PUSH(&pages->frames, number);
    pages->frame_of.items[number] = (uint32_t)pages->frames.count;
}

static VmsStatus add_frame(Pages *pages, uint32_t number, const char *bytes)
{
    note_frame(pages, number);
    buffer_append(&pages->unwritten, bytes, pages->size);
    return pages->unwritten.length >= TRANSFER_SIZE ? write_frames(pages) : RMS$_NORMAL;
}

void pages_set_count(Pages *pages, uint32_t count)
{
    pages->count = count;
    header_set(&pages->header, HEADER_PAGE_COUNT, count);
}

VmsStatus pages_write(Pages *pages, uint32_t number, const char *bytes)
{
    assert(number && (pages->is_new || pages->frames_start));
    if (number == 1)
        memcpy(pages->header.bytes, bytes, HEADER_SIZE);
    if (number > pages->count)
        pages_set_count(pages, number);
    if (!pages->is_new && !pages_frame_of(pages, number))
        return add_frame(pages, number, bytes);
    if (!in_memory(pages, number))
        return io_write(pages->descriptor, offset_of(pages, number), bytes, pages->size);
    memcpy(in_memory(pages, number), bytes, pages->size);
    return RMS$_NORMAL;
}

/* The list */

/* The tables may have grown over the first frames. Those move to the end. */
static VmsStatus clear_homes(Pages *pages)
{
    char *page = memory_allocate(pages->size);
    VmsStatus status = RMS$_NORMAL;
    for (size_t frame = 0; frame < pages->frames.count && vms_succeeded(status); frame++) {
        uint32_t number = pages->frames.items[frame];
        if (number <= pages->count && frame_offset(pages, frame) >= pages_end(pages))
            continue;
        pages->frames.items[frame] = 0;
        if (number <= pages->count && vms_succeeded(status = pages_fetch(pages, number, 1, page)))
            status = add_frame(pages, number, page);
    }
    free(page);
    return status;
}

VmsStatus pages_write_list(Pages *pages, uint64_t *offset)
{
    VmsStatus status = clear_homes(pages);
    if (vms_succeeded(status))
        status = write_frames(pages);
    if (!vms_succeeded(status))
        return status;
    *offset = frame_offset(pages, pages->frames.count);
    if (*offset < pages_end(pages))
        *offset = pages_end(pages);

    ListHead head = list_head;
    head.frames_start = pages->frames_start;
    head.frame_count = pages->frames.count;
    Buffer list = {0};
    buffer_append(&list, &head, sizeof head);
    buffer_append(&list, pages->frames.items, pages->frames.count * sizeof(uint32_t));
    buffer_append_number(&list, hash_bytes(*offset, buffer_text(&list)), sizeof(uint64_t));
    status = io_write(pages->descriptor, *offset, list.data, list.length);
    buffer_free(&list);
    return status;
}

static VmsStatus take_list(Pages *pages, uint64_t offset, Text list)
{
    list.length -= sizeof(uint64_t);
    if (bytes_load64(list.start + list.length) != hash_bytes(offset, list))
        return RMS$_CHK;
    for (size_t at = sizeof(ListHead); at < list.length; at += sizeof(uint32_t)) {
        uint32_t number = bytes_load32(list.start + at);
        if (number > pages->count ||
            (number && frame_offset(pages, pages->frames.count) < pages_end(pages)))
            return RMS$_CHK;
        note_frame(pages, number);
    }
    return RMS$_NORMAL;
}

VmsStatus pages_read_list(Pages *pages, uint64_t offset)
{
    ListHead head;
    VmsStatus status = io_read(pages->descriptor, offset, &head, sizeof head);
    if (!vms_succeeded(status))
        return status;
    if (memcmp(head.magic, list_head.magic, sizeof head.magic) != 0)
        return RMS$_CHK;
    if (head.version != LIST_VERSION)
        return RMS$_PLV;
    if (head.frames_start > offset || head.frame_count > (offset - head.frames_start) / pages->size)
        return RMS$_CHK;
    pages->frames_start = head.frames_start;
    size_t size = sizeof head + head.frame_count * sizeof(uint32_t) + sizeof(uint64_t);
    char *list = memory_allocate(size);
    status = io_read(pages->descriptor, offset, list, size);
    if (vms_succeeded(status))
        status = take_list(pages, offset, (Text){list, size});
    free(list);
    return status;
}

/* Copying */

static int compare_numbers(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

VmsStatus pages_copy_home(Pages *pages)
{
    assert(!pages->unwritten.length);
    ARRAY(uint32_t) numbers = {0};
    ARRAY_FOR_EACH (number, &pages->frames)
        if (*number)
            ARRAY_PUSH(&numbers, *number);
    ARRAY_SORT(&numbers, compare_numbers);

    buffer_reserve(&pages->unwritten, TRANSFER_SIZE);
    char *bytes = pages->unwritten.data;
    VmsStatus status = RMS$_NORMAL;
    for (uint32_t done = 0, run; done < numbers.count && vms_succeeded(status); done += run) {
        uint32_t first = numbers.items[done];
        for (run = 1; done + run < numbers.count && numbers.items[done + run] == first + run &&
                      run < TRANSFER_SIZE / pages->size;)
            run++;
        size_t skipped = first == 1 ? HEADER_SIZE : 0;
        status = pages_fetch(pages, first, run, bytes);
        if (vms_succeeded(status))
            status = write_onward(pages, pages_home(pages, first) + skipped, bytes + skipped,
                                  run * pages->size - skipped);
    }
    ARRAY_FREE(&numbers);
    return status;
}

void pages_forget_frames(Pages *pages)
{
    pages->frames_start = 0;
    ARRAY_FREE(&pages->frames);
    ARRAY_FREE(&pages->frame_of);
    buffer_free(&pages->unwritten);
}
