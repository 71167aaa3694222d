/* A merge sort on disk. In a run, each item is its length, its key and its bytes. */
#include "rmslib/indexed/sorter.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/bytes.h"
#include "vax/vms.h"

enum {
    RUN_SIZE = 8 << 20,
    MOST_RUNS = 128,
    NUMBER_SIZE = 4,
};

bool sorter_is_full(const Sorter *sorter)
{
    return sorter->runs.count >= MOST_RUNS;
}

static VmsStatus open_run(Sorter *sorter, Disk *run)
{
    const char *neighbour = sorter->neighbour->path;
    char *path = memory_format("%.*s/.sorting-%d", (int)(strrchr(neighbour, '/') - neighbour),
                               neighbour, getpid());
    unlink(path);
    VmsStatus status = disk_open(run, path, O_RDWR | O_CREAT | O_EXCL);
    unlink(path);
    free(path);
    run->is_buffered = true;
    return status;
}

static int compare_keys(const void *a, const void *b, void *length)
{
    return memcmp(a, b, *(const size_t *)length);
}

static VmsStatus write_run(Sorter *sorter)
{
    size_t stride = sorter->key_length + NUMBER_SIZE;
    qsort_r(sorter->keys.data, sorter->keys.length / stride, stride, compare_keys,
            &sorter->key_length);
    SorterRun run = {0};
    VmsStatus status = open_run(sorter, &run.disk);
    for (size_t at = 0; at < sorter->keys.length && vms_succeeded(status); at += stride) {
        const char *item =
            sorter->items.data + bytes_load32(sorter->keys.data + at + sorter->key_length);
        status = disk_append(&run.disk, (Text){item, NUMBER_SIZE + bytes_load32(item)});
    }
    if (vms_succeeded(status))
        status = disk_drain(&run.disk);
    if (!vms_succeeded(status)) {
        disk_close(&run.disk);
        return status;
    }
    buffer_free(&run.disk.pending);
    ARRAY_PUSH(&sorter->runs, run);
    sorter->keys.length = sorter->items.length = 0;
    return status;
}

VmsStatus sorter_add(Sorter *sorter, const void *key, Text head, Text body)
{
    VmsStatus status = sorter->items.length >= RUN_SIZE ? write_run(sorter) : RMS$_NORMAL;
    if (!vms_succeeded(status))
        return status;
    buffer_append(&sorter->keys, key, sorter->key_length);
    buffer_append_number(&sorter->keys, sorter->items.length, NUMBER_SIZE);
    buffer_append_number(&sorter->items, sorter->key_length + head.length + body.length,
                         NUMBER_SIZE);
    buffer_append(&sorter->items, key, sorter->key_length);
    buffer_append_text(&sorter->items, head);
    buffer_append_text(&sorter->items, body);
    return status;
}

static VmsStatus advance(SorterRun *run)
{
    Text bytes;
    run->head = (Text){0};
    VmsStatus status = disk_view(&run->disk, run->offset, NUMBER_SIZE, &bytes);
    if (!vms_succeeded(status) || bytes.length < NUMBER_SIZE)
        return status;
    size_t length = bytes_load32(bytes.start);
    status = disk_view(&run->disk, run->offset, NUMBER_SIZE + length, &bytes);
    run->head = text_slice(bytes, NUMBER_SIZE, length);
    run->offset += NUMBER_SIZE + length;
    return status;
}

/* The runs are a heap, with the lowest head first and those that are used up last. */
static bool is_before(const Sorter *sorter, size_t a, size_t b)
{
    const SorterRun *runs = sorter->runs.items;
    return a < sorter->runs.count && runs[a].head.length &&
           (!runs[b].head.length ||
            memcmp(runs[a].head.start, runs[b].head.start, sorter->key_length) < 0);
}

static void sink(Sorter *sorter, size_t place)
{
    for (;;) {
        size_t lowest = place;
        for (size_t child = 2 * place + 1; child <= 2 * place + 2; child++)
            if (is_before(sorter, child, lowest))
                lowest = child;
        if (lowest == place)
            return;
        SorterRun run = sorter->runs.items[place];
        sorter->runs.items[place] = sorter->runs.items[lowest];
        sorter->runs.items[lowest] = run;
        place = lowest;
    }
}

static VmsStatus begin_merging(Sorter *sorter)
{
    VmsStatus status = sorter->keys.length ? write_run(sorter) : RMS$_NORMAL;
    buffer_free(&sorter->keys);
    buffer_free(&sorter->items);
    for (size_t place = sorter->runs.count; place-- && vms_succeeded(status);) {
        status = advance(&sorter->runs.items[place]);
        sink(sorter, place);
    }
    sorter->is_merging = true;
    return status;
}

VmsStatus sorter_take(Sorter *sorter, Text *item)
{
    VmsStatus status = sorter->is_merging ? advance(sorter->runs.items) : begin_merging(sorter);
    if (!vms_succeeded(status))
        return status;
    sink(sorter, 0);
    if (!sorter->runs.count || !sorter->runs.items[0].head.length)
        return RMS$_EOF;
    *item = text_slice(sorter->runs.items[0].head, sorter->key_length, SIZE_MAX);
    return status;
}

void sorter_free(Sorter *sorter)
{
    ARRAY_FOR_EACH (run, &sorter->runs)
        disk_close(&run->disk);
    ARRAY_FREE(&sorter->runs);
    buffer_free(&sorter->keys);
    buffer_free(&sorter->items);
}
