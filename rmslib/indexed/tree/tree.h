/* Searches and walks one of the b-trees. Each function gives RMS$_NORMAL, RMS$_EOF if there is no
 * such row, RMS$_CHK for damage, or RMS$_RER. */
#pragma once

#include "rmslib/indexed/tree/summary.h"

enum {
    TREE_DEEPEST = 20 /* SQLite's own limit */
};

typedef struct Branch Branch;

/* An inner page holds whole rows, so a search through it would wait for memory at each step. The
 * first search to pass it makes an outline: its branches, and after them its keys alone. */
struct Branch {
    uint32_t page;
    uint16_t count; /* of keys in the outline */
    bool has_outline;
    union {
        Branch *outline;
        const Summary *summary; /* of a leaf, or NULL */
    };
};

typedef struct {
    Branch root;
    KeyForm form;
    Arena outlines;
    size_t most_outline_bytes; /* past this, all are forgotten */
    Arena summaries;           /* past as many bytes, no more are made */
} Tree;

/* A place in a tree. Only `tree` and the reader's pages need be set at first. */
typedef struct {
    Tree *tree;
    PageReader reader;
    struct {
        uint32_t page;
        unsigned index; /* of the child taken, and at the path's end of the row */
    } path[TREE_DEEPEST];
    size_t depth; /* of the path's end */
    Page page;    /* the one there */
    Buffer key_spill, row_spill;
} TreeWalk;

/* These go to the first row whose key is not below the bound, and to the last whose key is. */
VmsStatus tree_seek(TreeWalk *walk, Text bound);
VmsStatus tree_seek_before(TreeWalk *walk, Text bound);

/* Whether any key starts with the value, whose length must be the same each time. The walk is then
 * nowhere. */
VmsStatus tree_find_value(TreeWalk *walk, Text value);

/* These follow a move that has succeeded. The texts last until the next move. */
VmsStatus tree_next(TreeWalk *walk);
VmsStatus tree_key(TreeWalk *walk, Text *key);
VmsStatus tree_row(TreeWalk *walk, Text *row);

/* These free what has been remembered of the pages. The walk and the tree can still be used. */
void tree_walk_free(TreeWalk *walk);
void tree_forget(Tree *tree);
