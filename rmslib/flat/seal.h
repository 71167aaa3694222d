/* Takes and checks the seal by which a side file knows its data file: the length, a fingerprint of
 * both ends, and the first bytes. The cost is the same at any size. */
#pragma once

#include "rmslib/side/side_file.h"

/* Of the file as it is now. */
VmsStatus seal_take(Disk *data, const RmsAttributes *attributes, Seal *seal);

/* Of an empty file that is about to begin with these bytes. */
void seal_foretell(Text first, Seal *seal);

typedef struct {
    bool is_intact;     /* the sealed bytes seem to be all there; more may follow */
    bool has_same_head; /* and the head is more than one byte over and over */
} SealCheck;

VmsStatus seal_check(SideFile *side, Disk *data, const RmsAttributes *attributes, SealCheck *check);
