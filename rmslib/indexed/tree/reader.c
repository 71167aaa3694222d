#include "rmslib/indexed/tree/reader.h"

#include "rmslib/indexed/tree/prefetch.h"

enum {
    AHEAD_BYTES = 128 << 10,
    LONGEST_STEP = 2, /* a scan steps over the inner pages that lie among the leaves */
};

static const char *find_in_run(const Pages *pages, const PageRun *run, uint32_t number)
{
    return number - run->first < run->count ? run->bytes.data + (number - run->first) * pages->size
                                            : NULL;
}

static bool read_pages(PageReader *reader, uint32_t first, uint32_t count, char *bytes)
{
    VmsStatus status = pages_include(reader->pages, first)
                           ? pages_fetch(reader->pages, first, count, bytes)
                           : RMS$_CHK;
    reader->has_read_error = status == RMS$_RER;
    return vms_succeeded(status);
}

static void read_run(PageReader *reader, PageRun *run, uint32_t first, size_t size)
{
    const Pages *pages = reader->pages;
    uint32_t count = (uint32_t)(size / pages->size);
    if (first <= pages->count && count > pages->count - first + 1)
        count = pages->count - first + 1;
    buffer_reserve(&run->bytes, size);
    run->first = first;
    run->count = read_pages(reader, first, count, run->bytes.data) ? count : 0;
}

/* A scan reads even the pages that are mapped, since each would cost a fault for one visit. */
const char *reader_get(PageReader *reader, uint32_t number)
{
    Pages *pages = reader->pages;
    const char *page = find_in_run(pages, &reader->ahead, number);
    if (!page && !reader->is_scanning)
        page = pages_mapped(pages, number);
    if (!page && !find_in_run(pages, &reader->single, number))
        read_run(reader, &reader->single, number, pages->size);
    return page ?: find_in_run(pages, &reader->single, number);
}

void reader_expect_search(PageReader *reader, uint32_t number)
{
    const char *mapped = pages_mapped(reader->pages, number);
    if (mapped)
        prefetch(mapped, reader->pages->size);
    reader->is_scanning = false;
}

void reader_expect_scan(PageReader *reader, uint32_t number)
{
    reader->is_scanning =
        number > reader->last_scanned && number - reader->last_scanned <= LONGEST_STEP;
    reader->last_scanned = number;
    if (reader->is_scanning && !find_in_run(reader->pages, &reader->ahead, number))
        read_run(reader, &reader->ahead, number, AHEAD_BYTES);
}

bool reader_copy(PageReader *reader, uint32_t number, Buffer *copy)
{
    const char *mapped = pages_mapped(reader->pages, number);
    char *room = buffer_extend(copy, reader->pages->size);
    if (mapped)
        memcpy(room, mapped, reader->pages->size);
    return mapped || read_pages(reader, number, 1, room);
}

VmsStatus reader_failure(PageReader *reader)
{
    VmsStatus status = reader->has_read_error ? RMS$_RER : RMS$_CHK;
    reader->has_read_error = false;
    return status;
}

void reader_free(PageReader *reader)
{
    buffer_free(&reader->single.bytes);
    buffer_free(&reader->ahead.bytes);
    *reader = (PageReader){reader->pages};
}
