/* The hidden file `.NAME.rms`, which holds what Linux cannot about a sequential or relative file:
 * a header (header.h), a log of irregular records (irregulars.h), and at times a journal
 * (journal.h). An extended attribute of the data file carries a copy (carried.h). */
#pragma once

#include "rmslib/host/disk.h"
#include "rmslib/side/header.h"
#include "rmslib/side/irregulars.h"

typedef struct {
    Disk disk; /* closed if there is no side file */
    bool is_writable;
    SideHeader header;
    bool is_unsettled;            /* a change to the file has failed, and may be half done */
    char image[SIDE_HEADER_SIZE]; /* the header as it was last read or written */

    /* The log is read only when a record is, so that opening and appending do not pay for it. */
    Irregulars irregulars;
    uint64_t read_to; /* how much of the side file they account for */
} SideFile;

static inline SideFile side_none(bool is_writable)
{
    return (SideFile){.disk.descriptor = -1, .is_writable = is_writable};
}

static inline bool side_exists(const SideFile *side)
{
    return side->disk.descriptor >= 0;
}

/* The caller frees it. */
char *side_path(const char *data_path);

/* Opens the side file at the data file's present name, if there is one, and reads its header. Gives
 * RMS$_FNF if the data file has been erased, and otherwise what header_decode does. */
VmsStatus side_load(SideFile *side, Disk *data, RmsAttributes *attributes);

/* For a shared file. `*is_changed` says whether the header is, and so `attributes` has been set. */
VmsStatus side_reread(SideFile *side, RmsAttributes *attributes, bool *is_changed);

/* The header, and an entry for each irregular record that has been read. */
Buffer side_contents(const SideFile *side, const RmsAttributes *attributes);

/* Puts a whole, synced side file with those in place of any other. It does nothing if the data file
 * has been erased. */
VmsStatus side_make(SideFile *side, Disk *data, const RmsAttributes *attributes);

/* Rewrites the header, if there is a side file. */
VmsStatus side_save(SideFile *side, const RmsAttributes *attributes);

/* Brings the side file to the name that another tool has given the data file, or makes it anew. */
VmsStatus side_follow(SideFile *side, Disk *data, const RmsAttributes *attributes);

/* Removes whatever has the side file's name, and closes ours. */
VmsStatus side_remove(SideFile *side, Disk *data);

void side_close(SideFile *side);

/* The log */

/* Where its whole entries end. */
static inline uint64_t side_log_end(const SideFile *side)
{
    uint64_t end = side->header.journal_at && side->header.journal_at < side->disk.size
                       ? side->header.journal_at
                       : side->disk.size;
    return end < SIDE_HEADER_SIZE ? end : end - (end - SIDE_HEADER_SIZE) % IRREGULAR_ENTRY_SIZE;
}

static inline bool side_has_unread_log(const SideFile *side)
{
    return side->read_to < side->disk.size;
}

static inline bool side_may_have_irregulars(const SideFile *side)
{
    return side->irregulars.count || side->read_to < side_log_end(side);
}

/* Brings `irregulars` up to date. A damaged entry is RMS$_IFA in a closed file's log; in another it
 * is where a loss of power has ended the log. */
VmsStatus side_read_log(SideFile *side);

/* Without a side file to write to, this changes only `irregulars`. */
VmsStatus side_log(SideFile *side, Irregular entry);

/* A record is logged before it is written. This cancels those that a dead writer has left without
 * all of their bytes. With `is_last_only`, the log is not read unless its last entry is one. */
VmsStatus side_forget_unwritten(SideFile *side, uint64_t data_size, bool is_last_only);
