/* What sequential and relative files have in common: their bytes lie in one host file, and their
 * attributes in a side file that must be kept in step with it (sealing.h). */
#pragma once

#include "rmslib/engine/engine.h"

extern const Organization organization_sequential, organization_relative;

/* When a file is opened: clears up after a writer that died in mid-record. */
VmsStatus flat_file_recover(RmsFile *file);

/* Adds an entry to the log of irregular records. */
VmsStatus flat_file_log(RmsFile *file, Irregular entry);

/* Each of these is all or nothing if the writer is killed, but for a line that is appended. */
VmsStatus flat_file_overwrite(RmsFile *file, uint64_t offset, Text bytes);
VmsStatus flat_file_append(RmsFile *file, uint64_t offset, Text bytes);
VmsStatus flat_file_cut(RmsFile *file, uint64_t size);

/* Drops the bytes from this offset on. A writer truncates the file; a reader only ignores them. */
VmsStatus flat_file_drop_tail(RmsFile *file, uint64_t from);

/* For an Organization. */
VmsStatus flat_file_enter(RmsFile *file);
VmsStatus flat_file_leave(RmsFile *file, VmsStatus status);
VmsStatus flat_file_close(RmsFile *file);
