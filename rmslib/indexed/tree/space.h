/* Hands out pages while trees are rewritten, and takes back those that they no longer need. What is
 * left over goes on SQLite's list of free pages. */
#pragma once

#include "rmslib/indexed/tree/page.h"

/* Set `pages`, and zero the rest. */
typedef struct {
    Pages *pages;
    ARRAY(uint32_t) spare; /* used oldest first, so that a tree's pages stay in their order */
    size_t used;
    Buffer page;
} Space;

VmsStatus space_take(Space *space, uint32_t *number);
void space_give_back(Space *space, uint32_t number);

/* Appends the cell for a row, and writes the pages into which the row spills. */
VmsStatus space_make_cell(Space *space, Text row, Buffer *cell);

/* Gives back the pages into which a cell's row spills. */
VmsStatus space_drop_cell(Space *space, const Cell *cell);

/* Frees the space. If `status` is a success, it first lists the spare pages as free. */
VmsStatus space_finish(Space *space, VmsStatus status);
