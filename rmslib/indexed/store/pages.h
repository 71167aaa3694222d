/* The pages of an indexed file's tables, numbered from 1.
 *
 * A page is never changed where it lies, its home. Its new version goes into a frame after the
 * file's end, and is read from there, until store.c has made all the frames safe and has them
 * copied home. */
#pragma once

#include "base/array.h"
#include "base/buffer.h"
#include "rmslib/indexed/store/header.h"
#include "rmslib/indexed/store/mapping.h"

enum {
    PAGES_LOCK_BYTE = 0x40000000, /* SQLite's locks start here, and it never uses that page */
    PAGES_STRETCH_SIZE = 2 << 20,
    PAGES_MAPPED_STRETCHES = 512,
};

typedef struct {
    int descriptor;
    size_t size, usable_size; /* of a page */
    uint32_t count;
    Header header; /* as that of a plain file with these pages; it stands in for page 1's start */
    bool is_new;   /* nobody has been promised the file yet, so pages are written at home */

    /* Mapped pages count as the process's memory, so only the stretches first asked for are used.
     */
    Mapping mapping;
    bool is_in_use[PAGES_MAPPED_STRETCHES];
    size_t stretches_in_use, most_stretches;

    uint64_t frames_start;    /* 0 while there can be none */
    ARRAY(uint32_t) frames;   /* the page in each, or 0 */
    ARRAY(uint32_t) frame_of; /* by page: 1 + its frame, or 0 */
    Buffer unwritten;         /* the last frames */
} Pages;

static inline uint64_t pages_home(const Pages *pages, uint32_t number)
{
    return (uint64_t)(number - 1) * pages->size;
}

static inline uint64_t pages_end(const Pages *pages)
{
    return (uint64_t)pages->count * pages->size;
}

/* Page 1 has the schema, so it is in no tree of ours and never free. */
static inline bool pages_include(const Pages *pages, uint32_t number)
{
    return number > 1 && number <= pages->count;
}

static inline uint32_t pages_frame_of(const Pages *pages, uint32_t number)
{
    return number < pages->frame_of.count ? pages->frame_of.items[number] : 0;
}

/* NULL if the page must be read. */
static inline const char *pages_mapped(Pages *pages, uint32_t number)
{
    uint64_t home = pages_home(pages, number), stretch = home / PAGES_STRETCH_SIZE;
    if (!pages_include(pages, number) || home >= pages->mapping.size ||
        pages_frame_of(pages, number))
        return NULL;
    if (!pages->is_in_use[stretch] && pages->stretches_in_use < pages->most_stretches) {
        pages->is_in_use[stretch] = true;
        pages->stretches_in_use++;
    }
    return pages->is_in_use[stretch] ? pages->mapping.start + home : NULL;
}

/* Keeps the mapped pages within this much of the process's memory. */
void pages_limit_mapping(Pages *pages, size_t size);

/* RMS$_CHK if there are no such pages. */
VmsStatus pages_fetch(const Pages *pages, uint32_t first, uint32_t count, char *bytes);

/* The page may lie past the last one. */
VmsStatus pages_write(Pages *pages, uint32_t number, const char *bytes);
void pages_set_count(Pages *pages, uint32_t count);

/* Writes the remaining frames and then a list of all, and gives the list's offset. Neither then
 * lies in the home of any page. */
VmsStatus pages_write_list(Pages *pages, uint64_t *offset);

/* Takes the frames from such a list. RMS$_CHK if it is not there. */
VmsStatus pages_read_list(Pages *pages, uint64_t offset);

/* Leaves the file's header alone. It can be repeated after any failure. */
VmsStatus pages_copy_home(Pages *pages);

void pages_forget_frames(Pages *pages);
