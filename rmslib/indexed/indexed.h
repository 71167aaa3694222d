/* All that the rest of the engine knows of indexed files. The other headers in this folder are its
 * own. */
#pragma once

#include "rmslib/engine/engine.h"

extern const Organization organization_indexed;

/* What follows an indexed file's name in the names of the files that are kept beside it. */
extern const char *const indexed_log_endings[2];

/* Whether the file begins as one of ours does. */
bool indexed_is_recognised(Disk *disk);

/* Before a stream is connected for block I/O: brings every record into the file's own blocks.
 * RMS$_FLK or RMS$_PRV if some are only in a log, which others use or we may not fold in. */
VmsStatus indexed_begin_blocks(RmsFile *file);

/* At $DISCONNECT: afterwards the changes so far survive the process. */
VmsStatus indexed_commit(RmsFile *file);

/* These free what a stream or a file holds, if anything. They accept any organization. */
void indexed_free_stream(RmsStream *stream);
void indexed_free_file(RmsFile *file);
