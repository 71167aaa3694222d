/* Whole host files. Each function returns 0 or an errno value. */
#pragma once

#include "base/buffer.h"

/* A longer input, such as a device that never ends, gives EFBIG. */
#define FILE_LARGEST_INPUT ((size_t)512 << 20)

/* Appends the file to `contents`. */
int file_read(const char *path, Buffer *contents);

/* As strerror, but for an error of file_read, so that EFBIG names the limit. */
const char *file_error_text(int error);

/* Replaces the file in one step, so that a failure leaves the old one as it was. A device or a
 * pipe is written in place. */
int file_replace(const char *path, Text contents);

/* For a file that cannot be made again: a loss of power leaves the old one or the new one, whole.
 */
int file_replace_durably(const char *path, Text contents);

/* Writes everything, through short writes and interruptions. */
int file_write_all(int descriptor, Text contents);
