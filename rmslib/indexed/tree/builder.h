/* Builds a b-tree from left to right, out of rows and of whole subtrees that are kept as they are.
 *
 * Level 0 collects cells for leaves. Each level above collects the children of inner pages, each
 * with the cell that follows it. To make a page of a level's first cells is the same step at every
 * level: the last of them moves up a level, with the new page as its child. So the rows end with an
 * empty cell, the end mark, which rises to the root and is never written. */
#pragma once

#include "rmslib/indexed/tree/space.h"
#include "rmslib/indexed/tree/tree.h"

typedef struct {
    uint32_t child;
    uint32_t size;
} BuilderCell;

typedef struct {
    ARRAY(BuilderCell) cells;
    Buffer bytes; /* of those cells, one after another */
    size_t cost;  /* what they would take of a page */
} BuilderLevel;

/* Set `space`, and zero the rest. */
typedef struct {
    Space *space;
    BuilderLevel levels[TREE_DEEPEST + 1];
    Buffer page;
} Builder;

/* At level 0 there is no child. At any other, the levels below must be empty. */
VmsStatus builder_add(Builder *builder, size_t level, uint32_t child, Text cell);

/* Empties the levels below this one, unless one of them has too little for a page of its own. */
VmsStatus builder_close_below(Builder *builder, size_t level, bool *is_closed);

/* After the end mark: writes the rest, with the top page at `root`. */
VmsStatus builder_finish(Builder *builder, uint32_t root);

void builder_free(Builder *builder);
