#include "rmslib/indexed/tree/page.h"

#include <assert.h>

#include "base/bytes.h"

enum {
    KIND_INNER = 2,
    KIND_LEAF = 10,
    HEADER_CELL_COUNT = 3,
    HEADER_CELLS_START = 5,
    HEADER_LAST_CHILD = 8,
    LEAF_HEADER_SIZE = 8,
    INNER_HEADER_SIZE = 12,
    CELL_OFFSET_SIZE = 2,
};

static unsigned load_word(const char *from)
{
    return __builtin_bswap16(bytes_load16(from));
}

static void store_word(char *to, size_t word)
{
    bytes_store16(to, __builtin_bswap16((uint16_t)word));
}

static size_t header_size(bool is_leaf)
{
    return is_leaf ? LEAF_HEADER_SIZE : INNER_HEADER_SIZE;
}

/* Where the offset of that cell is kept. */
static size_t pointer_offset(bool is_leaf, size_t index)
{
    return header_size(is_leaf) + index * CELL_OFFSET_SIZE;
}

bool page_open(const Pages *pages, const char *bytes, Page *page)
{
    if (!bytes)
        return false;
    char kind = *bytes;
    *page =
        (Page){bytes, pages->usable_size, kind == KIND_LEAF, load_word(bytes + HEADER_CELL_COUNT)};
    return (kind == KIND_LEAF || kind == KIND_INNER) &&
           pointer_offset(page->is_leaf, page->count) <= page->usable_size;
}

/* From the cell's start to the page's end; empty if it lies outside. */
static inline Text cell_bytes(const Page *page, unsigned index)
{
    size_t size = page->usable_size;
    if (index >= page->count)
        return TEXT("");
    size_t offset = load_word(page->bytes + pointer_offset(page->is_leaf, index));
    return offset < size ? (Text){page->bytes + offset, size - offset} : TEXT("");
}

uint32_t page_child(const Page *page, unsigned index)
{
    if (index == page->count)
        return io_load32(page->bytes + HEADER_LAST_CHILD);
    Text cell = cell_bytes(page, index);
    return cell.length >= PAGE_NUMBER_SIZE ? io_load32(cell.start) : 0;
}

/* The format calls these bounds X, M and K. */
inline size_t page_local_length(size_t usable_size, size_t length)
{
    size_t most = (usable_size - 12) * 64 / 255 - 23;
    if (length <= most)
        return length;
    size_t least = (usable_size - 12) * 32 / 255 - 23;
    size_t filling = least + (length - least) % (usable_size - PAGE_NUMBER_SIZE);
    return filling <= most ? filling : least;
}

inline bool page_cell(const Page *page, unsigned index, Cell *cell)
{
    Text bytes = cell_bytes(page, index), number;
    if (!text_take(&bytes, page->is_leaf ? 0 : PAGE_NUMBER_SIZE, &number))
        return false;
    const char *start = bytes.start;
    if (!row_take_size(&bytes, &cell->length) ||
        !text_take(&bytes, page_local_length(page->usable_size, cell->length), &cell->local))
        return false;
    bool spills = cell->local.length < cell->length;
    if (spills && !text_take(&bytes, PAGE_NUMBER_SIZE, &number))
        return false;
    cell->next_page = spills ? io_load32(number.start) : 0;
    cell->whole = (Text){start, (size_t)(bytes.start - start)};
    return true;
}

bool page_cell_row(PageReader *reader, const Cell *cell, Buffer *spill, Text *row)
{
    *row = cell->local;
    if (cell->local.length == cell->length)
        return true;
    size_t share = reader->pages->usable_size - PAGE_NUMBER_SIZE;
    spill->length = 0;
    buffer_append_text(spill, cell->local);
    for (uint32_t number = cell->next_page; spill->length < cell->length;) {
        size_t start = spill->length;
        if (!reader_copy(reader, number, spill))
            return false;
        number = io_load32(spill->data + start);
        memmove(spill->data + start, spill->data + start + PAGE_NUMBER_SIZE, share);
        spill->length = start + share;
    }
    *row = (Text){spill->data, cell->length};
    return true;
}

static inline bool first_column(Text row, KeyForm form, Buffer *spill, Text *key)
{
    Columns columns;
    uint64_t id;
    if (!columns_open(row, &columns))
        return false;
    if (!form.is_id)
        return columns_take_bytes(&columns, key) && key->length == form.length;
    if (!columns_take_natural(&columns, &id))
        return false;
    spill->length = 0;
    *key = row_id_key(id, buffer_extend(spill, ROW_ID_KEY_SIZE));
    return true;
}

bool page_key(PageReader *reader, const Page *page, unsigned index, KeyForm form, Buffer *spill,
              Text *key)
{
    Cell cell;
    Text row;
    return page_cell(page, index, &cell) &&
           (first_column(cell.local, form, spill, key) ||
            (page_cell_row(reader, &cell, spill, &row) && first_column(row, form, spill, key)));
}

/* Writing */

size_t page_capacity(size_t usable_size, bool is_leaf)
{
    return usable_size - header_size(is_leaf);
}

size_t page_cell_cost(size_t size, bool is_leaf)
{
    return CELL_OFFSET_SIZE + (is_leaf ? 0 : PAGE_NUMBER_SIZE) + size;
}

PageBuilder page_begin(const Pages *pages, char *bytes, bool is_leaf)
{
    memset(bytes, 0, pages->size);
    *bytes = is_leaf ? KIND_LEAF : KIND_INNER;
    return (PageBuilder){bytes, pages->usable_size, is_leaf};
}

void page_add(PageBuilder *builder, uint32_t child, Text cell)
{
    size_t pointer = pointer_offset(builder->is_leaf, builder->count++);
    assert(cell.length &&
           pointer + page_cell_cost(cell.length, builder->is_leaf) <= builder->free_end);
    builder->free_end -= cell.length;
    memcpy(builder->bytes + builder->free_end, cell.start, cell.length);
    if (!builder->is_leaf) {
        builder->free_end -= PAGE_NUMBER_SIZE;
        io_store32(builder->bytes + builder->free_end, child);
    }
    store_word(builder->bytes + pointer, builder->free_end);
}

/* In a page of 65,536 bytes with no cells their start is stored as 0, as the format wants. */
void page_finish(PageBuilder *builder, uint32_t last_child)
{
    store_word(builder->bytes + HEADER_CELL_COUNT, builder->count);
    store_word(builder->bytes + HEADER_CELLS_START, builder->free_end);
    if (!builder->is_leaf)
        io_store32(builder->bytes + HEADER_LAST_CHILD, last_child);
}
