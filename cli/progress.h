/* A line that tells how far the work is, on standard error if that is a terminal. A zeroed one
 * shows nothing. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *verb; /* "converted" */
    bool is_shown;
    uint64_t megabytes; /* written or read, whichever was more, at the last report */
} Progress;

Progress progress_begin(const char *verb);

/* These show something only now and then. `count` is of records, and `total` is the size of the
 * input that is being read. */
void progress_show(Progress *progress, uint64_t count);
void progress_show_bytes(Progress *progress, uint64_t written, uint64_t read, uint64_t total);

/* Clears the line, so that a message can follow. */
void progress_end(Progress *progress);
