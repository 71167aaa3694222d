/* Keeps the state and the seal in a side file's header in step with what writers do. */
#pragma once

#include "rmslib/engine/engine.h"

/* Marks the side file as in use by a writer. It makes one only if the attributes need it. */
VmsStatus sealing_begin_writing(RmsFile *file);

/* Before bytes are written at or beyond the end of a sequential file. */
VmsStatus sealing_begin_appending(RmsFile *file, uint64_t offset, Text bytes);

/* Before any byte below the file's end is changed. The records up to `kept` stay where they are. */
VmsStatus sealing_begin_rewriting(RmsFile *file, uint64_t kept);

/* Makes sure that there is a side file, and that it outlasts the closing. */
VmsStatus sealing_keep_side(RmsFile *file);

/* These give plain text a side file, where it can have one: for the journal alone, until it is
 * closed; or to record that it is text, before binary bytes are put into it. */
VmsStatus sealing_borrow_side(RmsFile *file);
VmsStatus sealing_vouch_for_text(RmsFile *file);

/* For an Organization. */
VmsStatus sealing_flush(RmsFile *file);
VmsStatus sealing_save_attributes(RmsFile *file);

/* For a writer that has nothing pending, and has caught up with the others. */
VmsStatus sealing_end_writing(RmsFile *file);
