/* Fetches pages for a walk: in place if they are mapped, otherwise by reading. A page lasts until
 * the reader is next asked for one. */
#pragma once

#include "rmslib/indexed/store/pages.h"

/* Pages that have been read. */
typedef struct {
    uint32_t first, count;
    Buffer bytes;
} PageRun;

/* Set `pages`, and zero the rest. */
typedef struct {
    Pages *pages;
    PageRun single, ahead;
    uint32_t last_scanned;
    bool is_scanning;
    bool has_read_error; /* the last page that it failed to get was not merely missing */
} PageReader;

/* NULL if there is no such page, or it cannot be read. */
const char *reader_get(PageReader *reader, uint32_t number);

/* Advice, before a page is got. A scan enters pages that follow each other, and those are read
 * together. */
void reader_expect_search(PageReader *reader, uint32_t number);
void reader_expect_scan(PageReader *reader, uint32_t number);

/* Appends a page, and leaves the reader's own pages alone. */
bool reader_copy(PageReader *reader, uint32_t number, Buffer *copy);

/* The status after a page could not be got, or made no sense. */
VmsStatus reader_failure(PageReader *reader);

/* It can still be used, and has then forgotten what it has read. */
void reader_free(PageReader *reader);
