/* Keeps other SQLite programs away, with locks on the bytes that SQLite itself locks. Ours belong
 * to the open file description, so closing another descriptor of the file does not end them. */
#pragma once

#include "rmslib/indexed/store/io.h"

typedef enum {
    FOREIGN_WRITERS,  /* any number of openers may bar these at once */
    FOREIGN_READERS,  /* one at a time, with a descriptor that is open for writing */
    FOREIGN_RECOVERY, /* whoever would absorb a leftover, as the holder looks like a reader */
} Foreigners;

/* RMS$_FLK if one is at work; with `waits`, only if it still is after five seconds. */
VmsStatus foreign_bar(int descriptor, Foreigners who, bool waits);
VmsStatus foreign_admit(int descriptor, Foreigners who);
