/* Makes the members of an archive files under the current folder. */
#pragma once

#include "archives/restore/places.h"
#include "archives/restore/spool.h"

typedef struct {
    Receiver receiver; /* first, so that its functions can find the rest */
    uint64_t most_bytes;
    uint64_t bytes, files; /* so far; the files that are whole */

    Places places;
    Member member; /* in hand; the texts are the reader's */
    Buffer path;
    Spool data, lines;
} Restoration;

/* Fills in the receiver's `begin`, `write` and `end`. The caller sets `most_bytes` and the rest of
 * the receiver, and zeros all else. */
void restore_begin(Restoration *restoration);

/* Records the newest versions' numbers, and frees what it holds. */
void restore_end(Restoration *restoration);
