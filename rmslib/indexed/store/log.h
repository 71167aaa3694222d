/* An append-only log inside a file. It is mapped, so an entry costs no system call and still
 * outlives the process. Where the file cannot be mapped, entries are read and written instead.
 *
 * Each entry's checksum continues from the one before, and the log ends at the first that is wrong.
 * So a kill or a power loss leaves the first so many entries, whole. */
#pragma once

#include "rmslib/indexed/store/io.h"
#include "rmslib/indexed/store/mapping.h"

enum {
    LOG_LONGEST = 168 << 20,
    LOG_LONGEST_ENTRY = 1 << 20,
};

/* Set the first five fields, and zero the rest. */
typedef struct {
    int descriptor;
    uint64_t start; /* in the file; the other offsets count from here */
    uint32_t seed;  /* tells it from earlier logs in the same place */
    bool may_map, is_writable;

    Mapping mapping;
    char *bytes;      /* the mapping, or a copy; NULL until it is open */
    size_t end;       /* of the entries that have been taken or appended */
    uint32_t check;   /* of the last of them */
    size_t check_at;  /* where that is stored, or the seed if there is no entry */
    size_t visible;   /* how many of `bytes` are known to be the file's */
    size_t allocated; /* the file is known to reach this far */
    size_t flushed;   /* the log was at least this long on the disk when it was opened */
} Log;

/* Writes an empty log, and opens it. */
VmsStatus log_create(Log *log);

/* RMS$_EOF if the log is not there, and RMS$_PLV for a later version. */
VmsStatus log_open(Log *log);

/* Takes the next entry, or gives RMS$_EOF. Entries stay where they are until the log is closed. */
VmsStatus log_next(Log *log, Text *entry);

/* True if the last entry is still there, and no next one. This makes no system call. */
static inline bool log_is_at_end(const Log *log)
{
    return log->mapping.start && log->end + sizeof(uint32_t) <= log->visible &&
           !__atomic_load_n((const uint32_t *)(log->bytes + log->end), __ATOMIC_ACQUIRE) &&
           *(const uint32_t *)(log->bytes + log->check_at) == log->check;
}

/* The offset in the file from which the log needs no bytes. */
static inline uint64_t log_limit(const Log *log)
{
    return log->start + log->end + sizeof(uint32_t);
}

/* Only after log_next has given RMS$_EOF. `*entry` becomes the log's own copy. */
VmsStatus log_append(Log *log, Text *entry);

/* RMS$_CHK if another tool has cut entries off. */
VmsStatus log_check_length(const Log *log);

/* RMS$_CHK if another tool has put an earlier copy of the same log in its place. */
VmsStatus log_check_last(const Log *log);

/* Records that the log is on the disk up to here, so that a shorter one is known to be damaged. */
VmsStatus log_note_flush(Log *log, size_t end);

void log_close(Log *log);
