/* No cell takes much over a quarter of a page. That is why cells which overfill a page can always
 * be split so that each page has one, besides the cell that moves up. */
#include "rmslib/indexed/tree/builder.h"

#include <assert.h>

enum {
    LEAST_CELLS = 2,     /* one for the page, and one that moves up */
    LEAST_FILL_PART = 3, /* a page that is less than a third full joins its neighbour */
    MOST_WAITING_PAGES = 3,
};

static size_t capacity(const Builder *builder, size_t level)
{
    return page_capacity(builder->space->pages->usable_size, level == 0);
}

static size_t cost_of(const Builder *builder, size_t level, size_t index)
{
    return page_cell_cost(builder->levels[level].cells.items[index].size, level == 0);
}

static void append_cell(BuilderLevel *to, size_t level, uint32_t child, Text cell)
{
    ARRAY_PUSH(&to->cells, (BuilderCell){child, (uint32_t)cell.length});
    buffer_append_text(&to->bytes, cell);
    to->cost += page_cell_cost(cell.length, level == 0);
}

/* What a level's cells would take of one page, since the last moves up. */
static size_t cost_in_page(const Builder *builder, size_t level)
{
    const BuilderLevel *from = &builder->levels[level];
    return from->cost - cost_of(builder, level, from->cells.count - 1);
}

/* Writes the first `count` cells as that page. `*rest` is the offset of the next cell's bytes. */
static VmsStatus write_page(Builder *builder, size_t level, size_t count, uint32_t number,
                            size_t *rest)
{
    const BuilderLevel *from = &builder->levels[level];
    Pages *pages = builder->space->pages;
    buffer_reserve(&builder->page, pages->size);
    PageBuilder page = page_begin(pages, builder->page.data, level == 0);
    *rest = 0;
    for (const BuilderCell *cell = from->cells.items; cell < from->cells.items + count; cell++) {
        page_add(&page, cell->child, (Text){from->bytes.data + *rest, cell->size});
        *rest += cell->size;
    }
    page_finish(&page, from->cells.items[count].child);
    return pages_write(pages, number, page.bytes);
}

/* Makes a page of the first cells that cost no more than the goal, and moves the next one up. */
static VmsStatus make_page(Builder *builder, size_t level, size_t goal)
{
    BuilderLevel *from = &builder->levels[level];
    size_t count = 0, cost = 0, rest;
    while (count + 1 < from->cells.count && cost + cost_of(builder, level, count) <= goal)
        cost += cost_of(builder, level, count++);
    assert(count && from->cells.count - count - 1 != 1);
    uint32_t number;
    VmsStatus status = level < TREE_DEEPEST ? space_take(builder->space, &number) : RMS$_CHK;
    if (!vms_succeeded(status) ||
        !vms_succeeded(status = write_page(builder, level, count, number, &rest)))
        return status;
    Text rising = text_slice(buffer_text(&from->bytes), rest, from->cells.items[count].size);
    status = builder_add(builder, level + 1, number, rising);

    from->cost -= cost + cost_of(builder, level, count);
    from->cells.count -= count + 1;
    from->bytes.length -= rest + rising.length;
    memmove(from->cells.items, from->cells.items + count + 1,
            from->cells.count * sizeof(BuilderCell));
    memmove(from->bytes.data, from->bytes.data + rest + rising.length, from->bytes.length);
    return status;
}

VmsStatus builder_add(Builder *builder, size_t level, uint32_t child, Text cell)
{
    append_cell(&builder->levels[level], level, child, cell);
    size_t room = capacity(builder, level);
    return builder->levels[level].cost > MOST_WAITING_PAGES * room ? make_page(builder, level, room)
                                                                   : RMS$_NORMAL;
}

/* The cells are spread evenly over as few pages as will hold them. */
static VmsStatus close_level(Builder *builder, size_t level)
{
    const BuilderLevel *from = &builder->levels[level];
    VmsStatus status = RMS$_NORMAL;
    while (from->cells.count && vms_succeeded(status)) {
        size_t room = capacity(builder, level), cost = cost_in_page(builder, level);
        status = make_page(builder, level, cost / ((cost + room - 1) / room));
    }
    return status;
}

VmsStatus builder_close_below(Builder *builder, size_t level, bool *is_closed)
{
    VmsStatus status = RMS$_NORMAL;
    *is_closed = false;
    for (size_t below = 0; below < level && vms_succeeded(status); below++) {
        const BuilderLevel *from = &builder->levels[below];
        if (from->cells.count && (from->cells.count < LEAST_CELLS ||
                                  from->cost < capacity(builder, below) / LEAST_FILL_PART))
            return status;
        status = close_level(builder, below);
    }
    *is_closed = true;
    return status;
}

/* The end */

static bool is_top(const Builder *builder, size_t level)
{
    while (++level <= TREE_DEEPEST)
        if (builder->levels[level].cells.count)
            return false;
    return true;
}

static void free_level(BuilderLevel *level)
{
    ARRAY_FREE(&level->cells);
    buffer_free(&level->bytes);
}

static VmsStatus take_page_apart(Builder *builder, size_t level, uint32_t number, Text following,
                                 BuilderLevel *to)
{
    const Pages *pages = builder->space->pages;
    Page page;
    buffer_reserve(&builder->page, pages->size);
    VmsStatus status =
        pages_include(pages, number) ? pages_fetch(pages, number, 1, builder->page.data) : RMS$_CHK;
    if (!vms_succeeded(status))
        return status;
    if (!page_open(pages, builder->page.data, &page) || page.is_leaf != (level == 0) || !page.count)
        return RMS$_CHK;
    for (unsigned i = 0; i <= page.count; i++) {
        Cell cell = {following};
        if (i < page.count && !page_cell(&page, i, &cell))
            return RMS$_CHK;
        append_cell(to, level, level ? page_child(&page, i) : 0, cell.whole);
    }
    space_give_back(builder->space, number);
    return status;
}

/* Undoes the making of the level's last page, whose cells come back before the present ones. */
static VmsStatus reopen(Builder *builder, size_t level)
{
    assert(!is_top(builder, level));
    BuilderLevel *above = &builder->levels[level + 1], *present = &builder->levels[level];
    VmsStatus status = above->cells.count ? RMS$_NORMAL : reopen(builder, level + 1);
    if (!vms_succeeded(status))
        return status;
    BuilderCell last = above->cells.items[--above->cells.count];
    above->bytes.length -= last.size;
    above->cost -= page_cell_cost(last.size, false);
    Text following = {last.size ? above->bytes.data + above->bytes.length : "", last.size};

    BuilderLevel joined = {0};
    status = take_page_apart(builder, level, last.child, following, &joined);
    Text bytes = buffer_text(&present->bytes), cell;
    ARRAY_FOR_EACH (later, &present->cells)
        if (text_take(&bytes, later->size, &cell))
            append_cell(&joined, level, later->child, cell);
    free_level(present);
    *present = joined;
    return status;
}

VmsStatus builder_finish(Builder *builder, uint32_t root)
{
    VmsStatus status = RMS$_NORMAL;
    for (size_t level = 0, rest; vms_succeeded(status);) {
        size_t count = builder->levels[level].cells.count;
        bool is_last = is_top(builder, level);
        assert(count || !is_last);
        if (count == 1 && !is_last)
            status = reopen(builder, level); /* the end mark alone makes no page */
        else if (count == 1 && level)
            status = reopen(builder, --level); /* a root with one child gives way to it */
        else if (is_last && cost_in_page(builder, level) <= capacity(builder, level))
            return write_page(builder, level, count - 1, root, &rest);
        else
            status = close_level(builder, level++);
    }
    return status;
}

void builder_free(Builder *builder)
{
    for (size_t level = 0; level <= TREE_DEEPEST; level++)
        free_level(&builder->levels[level]);
    buffer_free(&builder->page);
}
