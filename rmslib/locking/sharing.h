/* Who may have a file open at once. Openers advertise themselves with locks on bytes far beyond the
 * file's end. Those belong to the open file description, so they hold between the files of one
 * process too, and die with their owner. */
#pragma once

#include "base/array.h"
#include "rmslib/rms.h"

/* Sharing uses the offsets just below this one, and record locks those from it on. */
#define SHARING_LOCK_BASE (INT64_C(1) << 62)

/* Where the notices of those who wait for record locks begin. */
#define SHARING_NOTICE_BASE (INT64_C(1) << 61)

typedef struct {
    uint8_t access;  /* FAC, with what it implies */
    uint8_t allowed; /* what others may do, as FAC bits */
    bool writes;
    bool is_shared; /* others may have it open, and they or we may write */
    bool has_many_streams, locks_records, skips_queries;
} Sharing;

/* Applies the defaults of FAC and SHR. RMS$_UPI if block I/O would need RMS's interlocking. */
VmsStatus sharing_from_opening(const RmsOpening *opening, Sharing *sharing);

/* Only one opener at a time is between these two. Everything below must be called there. */
void sharing_enter(int descriptor);
void sharing_leave(int descriptor);

/* Joins the file's openers, until the descriptor is closed; or RMS$_FLK. */
VmsStatus sharing_join(int descriptor, const Sharing *sharing);

bool sharing_has_other_opener(int descriptor);
bool sharing_has_other_writer(int descriptor);

/* Marks bytes as ours, or no longer so. Any number of descriptors may mark the same byte. */
bool sharing_mark(int descriptor, int64_t offset);
void sharing_unmark(int descriptor, int64_t offset, int64_t count);

/* One of these offsets that another descriptor has marked, or -1. */
int64_t sharing_find_mark(int descriptor, int64_t offset, int64_t count);

typedef ARRAY(int64_t) Marks;

/* All of those, in ascending order. The caller frees the array. */
Marks sharing_list_marks(int descriptor, int64_t offset, int64_t count);
