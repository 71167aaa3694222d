/* LRL, the length of the longest record of a sequential file. Finding it means reading the file, so
 * a writer that knows it leaves it in an extended attribute, with the file's length and time. */
#pragma once

#include "rmslib/engine/engine.h"

/* When a writer opens the file, and when it has closed it. Nothing is lost if these fail. */
bool longest_recall(RmsFile *file);
void longest_remember(const RmsFile *file);

/* After a record has been appended to a file that had `old_size` bytes. */
static inline void longest_note(RmsFile *file, uint64_t old_size, size_t length)
{
    if (file->longest_within != old_size)
        return;
    file->longest_within = file->disk.size;
    if (file->longest < length)
        file->longest = length;
}

static inline void longest_forget(RmsFile *file)
{
    file->longest_within = file->longest = 0;
}

/* Gives LRL. After an I/O error, gives the largest record size that RMS allows. */
size_t longest_find(RmsFile *file);
