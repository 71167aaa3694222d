/* All that the rest of the engine knows of indexed files. The other headers in this folder are its
 * own; docs/indexed.md says how they fit together. */
#pragma once

#include "rmslib/engine/engine.h"

extern const Organization organization_indexed;

/* What follows an indexed file's name in the names of the files that SQLite, and so version 0.1,
 * may have left beside it. */
extern const char *const indexed_log_endings[2];

/* Whether the file begins as one of ours does. */
VmsStatus indexed_recognise(Disk *disk, bool *is_indexed);

/* Before a file is renamed or erased: takes in a log or a journal that SQLite has left
 * beside it. An indexed file has no other companions. Any other file is left alone. */
VmsStatus indexed_make_whole(const char *path);

/* Before a stream is connected for block I/O: brings every record into the tables. RMS$_FLK or
 * RMS$_PRV if some are only in a log, which others use or we may not fold in. */
VmsStatus indexed_begin_blocks(RmsFile *file);

/* These free what a stream or a file holds, if anything. They accept any organization. */
void indexed_free_stream(RmsStream *stream);
void indexed_free_file(RmsFile *file);
