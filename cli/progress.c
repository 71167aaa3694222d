/* Rewrites one line of the terminal as the work goes on. */
#include "cli/progress.h"

#include <stdio.h>
#include <unistd.h>

enum {
    RECORDS_PER_REPORT = 20000,
    MEGABYTES_PER_REPORT = 4,
    MEGABYTE_BITS = 20,
};

Progress progress_begin(const char *verb)
{
    return (Progress){isatty(STDERR_FILENO) ? verb : NULL};
}

void progress_show(Progress *progress, uint64_t count)
{
    if (!progress->verb || count % RECORDS_PER_REPORT)
        return;
    fprintf(stderr, "\r%llu records %s", (unsigned long long)count, progress->verb);
    progress->is_shown = true;
}

void progress_show_bytes(Progress *progress, uint64_t written, uint64_t read, uint64_t total)
{
    uint64_t megabytes = (written > read ? written : read) >> MEGABYTE_BITS;
    if (!progress->verb || megabytes < progress->megabytes + MEGABYTES_PER_REPORT)
        return;
    progress->megabytes = megabytes;
    fprintf(stderr, "\r%llu MiB %s, %u%% read", (unsigned long long)written >> MEGABYTE_BITS,
            progress->verb, read < total ? (unsigned)(100 * read / total) : 100);
    progress->is_shown = true;
}

void progress_end(Progress *progress)
{
    if (progress->is_shown)
        fputs("\r\033[K", stderr);
    progress->is_shown = false;
}
