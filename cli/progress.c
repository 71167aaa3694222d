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

void progress_show_bytes(Progress *progress, uint64_t done, uint64_t total)
{
    if (!progress->verb || done >> MEGABYTE_BITS < progress->megabytes + MEGABYTES_PER_REPORT)
        return;
    progress->megabytes = done >> MEGABYTE_BITS;
    fprintf(stderr, "\r%llu of %llu MiB %s", (unsigned long long)progress->megabytes,
            (unsigned long long)total >> MEGABYTE_BITS, progress->verb);
    progress->is_shown = true;
}

void progress_end(Progress *progress)
{
    if (progress->is_shown)
        fputs("\r\033[K", stderr);
    progress->is_shown = false;
}
