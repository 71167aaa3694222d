/* Lays a tree of items out as fields: repeats are written out, one of each set of alternatives is
 * chosen, and every field gets an offset and a name of its own. */
#pragma once

#include "fields/layout/item.h"
#include "fields/layout/layout.h"

/* An alternative is chosen if it is, or holds, an item that `variants` names. `layout` comes with
 * only its character set. False after a report. */
bool placing_lay_out(ItemTree *tree, const StringList *variants, Layout *layout);
