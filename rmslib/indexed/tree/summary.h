/* The key values in a leaf, without their rows and with their common start kept once. Each $PUT
 * asks whether its values are in the file. For a leaf that is not mapped, this spares a system
 * call. */
#pragma once

#include "base/arena.h"
#include "rmslib/indexed/tree/page.h"

typedef struct Summary Summary;

/* `values` are the leaf's, in order and each of that length. There is at least one. */
const Summary *summary_make(Arena *arena, Text values, size_t length);

bool summary_has(const Summary *summary, Text value);
