/* Applies sorted edits to a b-tree in one pass. Only the pages that they touch are rewritten. */
#pragma once

#include "rmslib/indexed/tree/space.h"
#include "rmslib/indexed/tree/tree.h"

typedef struct {
    Text key;
    Text row; /* it is added, or replaces the row with that key; if empty, any such row goes */
} TreeEdit;

/* Gives the edits in ascending order of their keys, then false. Each lasts until the next call. */
typedef bool NextEdit(void *context, TreeEdit *edit);

/* The root stays where it is. After a failure the new pages must be dropped. */
VmsStatus merge_edits(Space *space, const Tree *tree, NextEdit *next, void *context);
