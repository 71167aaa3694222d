/* Makes the rewriting of a record all or nothing if the writer is killed. The host may stop a write
 * between two pages, so the new bytes first go to the end of the side file, and whoever comes next
 * finishes the write from there. */
#pragma once

#include "rmslib/side/side_file.h"

/* Without a side file, or within one page, this is a plain write. */
VmsStatus journal_overwrite(SideFile *side, const RmsAttributes *attributes, Disk *data,
                            uint64_t offset, Text bytes);

/* Finishes a write that the header tells of. A writer then clears the journal. */
VmsStatus journal_replay(SideFile *side, const RmsAttributes *attributes, Disk *data);
