/* Marks: the host's read locks on single bytes far beyond the end of any file. They belong to an
 * open file description, so they hold between the files of one process too, and end with their
 * owner. Any number of descriptors may mark one byte, and one that is open read-only may as well.
 *
 * Every call gives RMS$_FLK if another tool's lock covers the bytes, RMS$_SUPPORT if the file
 * system has no such locks, and RMS$_ENQ for any other failure. */
#pragma once

#include "base/array.h"
#include "vax/messages.h"

/* No mark lies below this offset. */
#define MARKS_BASE (INT64_C(1) << 60)

VmsStatus marks_set(int descriptor, int64_t offset);
VmsStatus marks_clear(int descriptor, int64_t offset, int64_t count);

/* `*mark` becomes one of these offsets that another descriptor has marked, or -1. */
VmsStatus marks_find(int descriptor, int64_t offset, int64_t count, int64_t *mark);

typedef ARRAY(int64_t) Marks;

/* Appends all of those, in ascending order. */
VmsStatus marks_list(int descriptor, int64_t offset, int64_t count, Marks *marks);

/* Sets the mark at a moment when no other descriptor has marked `rival`, and waits for one. If the
 * two are the same offset, one descriptor at a time has the mark. */
VmsStatus marks_set_without(int descriptor, int64_t offset, int64_t rival);

/* Waits until no other descriptor has marked the offset. */
VmsStatus marks_await_none(int descriptor, int64_t offset);

/* Waits for the host's own lock on a byte. An exclusive one needs a descriptor that is open for
 * writing, and has the mark `notice` while it waits. `marks_clear` ends the lock. */
VmsStatus marks_lock(int descriptor, int64_t offset, bool is_exclusive, int64_t notice);
