/* Prepares what a thunk stands for. */
#pragma once

#include "host/library/crossing.h"

const Entry *entries_prepare(StoredEntry *stored);

static inline const Entry *entries_get(StoredEntry *stored)
{
    return __builtin_expect(stored->prepared != NULL, true) ? stored->prepared
                                                            : entries_prepare(stored);
}

/* The entry whose thunk this host function is, or NULL. */
const Entry *entries_of_function(uintptr_t function);
