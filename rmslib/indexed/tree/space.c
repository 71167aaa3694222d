/* The list of free pages is a chain of trunks. Each is a free page that holds the number of the
 * next trunk, a count, and the numbers of that many other free pages. */
#include "rmslib/indexed/tree/space.h"

enum {
    TRUNK_COUNT = 4,
    TRUNK_NUMBERS = 8,
    TRUNK_UNUSED_NUMBERS = 6, /* SQLite before 3.6.0 rejects a fuller trunk */
    MOST_PAGES = 0x3FFFFFFF,  /* SQLite's usual limit */
};

static char *blank_page(Space *space)
{
    space->page.length = 0;
    buffer_fill(&space->page, 0, space->pages->size);
    return space->page.data;
}

void space_give_back(Space *space, uint32_t number)
{
    if (space->used == space->spare.count)
        space->used = space->spare.count = 0;
    ARRAY_PUSH(&space->spare, number);
}

static VmsStatus take_trunk(Space *space)
{
    Pages *pages = space->pages;
    uint32_t trunk = header_get(&pages->header, HEADER_FIRST_TRUNK);
    uint32_t free_count = header_get(&pages->header, HEADER_FREE_COUNT);
    char *bytes = blank_page(space);
    VmsStatus status = pages_include(pages, trunk) ? pages_fetch(pages, trunk, 1, bytes) : RMS$_CHK;
    if (!vms_succeeded(status))
        return status;
    uint32_t count = io_load32(bytes + TRUNK_COUNT);
    if (count >= free_count || count > (pages->usable_size - TRUNK_NUMBERS) / PAGE_NUMBER_SIZE)
        return RMS$_CHK;
    space_give_back(space, trunk);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t number = io_load32(bytes + TRUNK_NUMBERS + i * PAGE_NUMBER_SIZE);
        if (!pages_include(pages, number))
            return RMS$_CHK;
        space_give_back(space, number);
    }
    header_set(&pages->header, HEADER_FIRST_TRUNK, io_load32(bytes));
    header_set(&pages->header, HEADER_FREE_COUNT, free_count - count - 1);
    return status;
}

VmsStatus space_take(Space *space, uint32_t *number)
{
    Pages *pages = space->pages;
    if (space->used == space->spare.count && header_get(&pages->header, HEADER_FIRST_TRUNK)) {
        VmsStatus status = take_trunk(space);
        if (!vms_succeeded(status))
            return status;
    }
    if (space->used < space->spare.count) {
        *number = space->spare.items[space->used++];
        return RMS$_NORMAL;
    }
    *number = pages->count + 1 + (pages_end(pages) == PAGES_LOCK_BYTE);
    if (*number > MOST_PAGES)
        return RMS$_FUL;
    pages_set_count(pages, *number);
    return RMS$_NORMAL;
}

VmsStatus space_make_cell(Space *space, Text row, Buffer *cell)
{
    size_t usable_size = space->pages->usable_size;
    size_t done = page_local_length(usable_size, row.length);
    row_append_size(cell, row.length);
    buffer_append(cell, row.start, done);
    if (done == row.length)
        return RMS$_NORMAL;

    uint32_t number = 0;
    VmsStatus status = space_take(space, &number);
    io_store32(buffer_extend(cell, PAGE_NUMBER_SIZE), number);
    while (done < row.length && vms_succeeded(status)) {
        Text share = text_slice(row, done, usable_size - PAGE_NUMBER_SIZE);
        uint32_t next = 0;
        done += share.length;
        if (done < row.length)
            status = space_take(space, &next);
        char *bytes = blank_page(space);
        io_store32(bytes, next);
        memcpy(bytes + PAGE_NUMBER_SIZE, share.start, share.length);
        if (vms_succeeded(status))
            status = pages_write(space->pages, number, bytes);
        number = next;
    }
    return status;
}

VmsStatus space_drop_cell(Space *space, const Cell *cell)
{
    const Pages *pages = space->pages;
    uint32_t number = cell->next_page;
    for (size_t done = cell->local.length; done < cell->length;) {
        if (!pages_include(pages, number))
            return RMS$_CHK;
        space_give_back(space, number);
        done += pages->usable_size - PAGE_NUMBER_SIZE;
        VmsStatus status =
            done < cell->length ? pages_fetch(pages, number, 1, blank_page(space)) : RMS$_NORMAL;
        if (!vms_succeeded(status))
            return status;
        number = done < cell->length ? io_load32(space->page.data) : 0;
    }
    return RMS$_NORMAL;
}

/* The last spare pages go first, so that the list comes out in their order. */
static VmsStatus add_trunk(Space *space)
{
    Header *header = &space->pages->header;
    size_t most = (space->pages->usable_size - TRUNK_NUMBERS) / PAGE_NUMBER_SIZE;
    size_t count = space->spare.count - space->used - 1;
    if (count > most - TRUNK_UNUSED_NUMBERS)
        count = most - TRUNK_UNUSED_NUMBERS;
    space->spare.count -= count + 1;
    const uint32_t *numbers = space->spare.items + space->spare.count;

    char *bytes = blank_page(space);
    io_store32(bytes, header_get(header, HEADER_FIRST_TRUNK));
    io_store32(bytes + TRUNK_COUNT, (uint32_t)count);
    for (size_t i = 0; i < count; i++)
        io_store32(bytes + TRUNK_NUMBERS + i * PAGE_NUMBER_SIZE, numbers[1 + i]);
    header_set(header, HEADER_FIRST_TRUNK, numbers[0]);
    header_set(header, HEADER_FREE_COUNT,
               header_get(header, HEADER_FREE_COUNT) + (uint32_t)count + 1);
    return pages_write(space->pages, numbers[0], bytes);
}

VmsStatus space_finish(Space *space, VmsStatus status)
{
    while (vms_succeeded(status) && space->used < space->spare.count)
        status = add_trunk(space);
    ARRAY_FREE(&space->spare);
    buffer_free(&space->page);
    return status;
}
