/* The pages and cells of an index b-tree, as "The SQLite Database File Format" defines them. A
 * table WITHOUT ROWID is such a tree too. Nothing in a page is trusted: false or 0 means damage. */
#pragma once

#include "rmslib/indexed/tree/reader.h"
#include "rmslib/indexed/tree/row.h"

enum {
    PAGE_NUMBER_SIZE = 4,
};

typedef struct {
    const char *bytes;
    size_t usable_size;
    bool is_leaf;
    unsigned count; /* of cells; an inner page has a child before each, and one after the last */
} Page;

/* A row's start, and where the rest is. */
typedef struct {
    Text whole; /* as it lies in a leaf */
    Text local;
    size_t length;      /* of the row */
    uint32_t next_page; /* each page of the rest starts with the number of the next */
} Cell;

/* What a tree is sorted by: the first column of its rows. */
typedef struct {
    size_t length;
    bool is_id; /* the column is a number, which row_id_key turns into the key */
} KeyForm;

/* `bytes` may be NULL, for a page that could not be got. */
bool page_open(const Pages *pages, const char *bytes, Page *page);

uint32_t page_child(const Page *page, unsigned index);
bool page_cell(const Page *page, unsigned index, Cell *cell);

/* How much of a row stays in its cell. */
size_t page_local_length(size_t usable_size, size_t length);

/* A row that spills into other pages is put together in `spill`. */
bool page_cell_row(PageReader *reader, const Cell *cell, Buffer *spill, Text *row);

/* The key lies in the cell or in `spill`. */
bool page_key(PageReader *reader, const Page *page, unsigned index, KeyForm form, Buffer *spill,
              Text *key);

/* Writing */

/* How many bytes a page has for cells, and how many of them a cell of that size takes. */
size_t page_capacity(size_t usable_size, bool is_leaf);
size_t page_cell_cost(size_t size, bool is_leaf);

/* Fills a page from its end. Children are ignored in a leaf. */
typedef struct {
    char *bytes;
    size_t free_end;
    bool is_leaf;
    unsigned count;
} PageBuilder;

PageBuilder page_begin(const Pages *pages, char *bytes, bool is_leaf);
void page_add(PageBuilder *builder, uint32_t child, Text cell);
void page_finish(PageBuilder *builder, uint32_t last_child);
