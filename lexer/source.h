/* Turns a source file, as it arrives, into plain lines. */
#pragma once

#include "base/buffer.h"

/* Puts the text of `bytes` in `lines`, every line ended by a line feed. It reads LF, CR LF and
 * lone CR line ends, a byte-order mark, the VMS record formats of records.h, and a final Ctrl-Z or
 * NUL padding. UTF-16 becomes UTF-8; any other bytes pass unchanged. False if this is no text file.
 */
bool source_decode(Text bytes, Buffer *lines);
bool source_decode_in_place(Buffer *file);

/* Reads and decodes a file into empty `lines`, which a failure leaves empty. Returns 0 or an errno
 * value, which source_error_text explains. */
int source_read(const char *path, Buffer *lines);
const char *source_error_text(int error);

/* Takes the first line, without its line feed, from the front of `lines`. */
static inline Text source_take_line(Text *lines)
{
    const char *start = lines->start, *end = memchr(start, '\n', lines->length);
    size_t length = end ? (size_t)(end - start) : lines->length;
    size_t taken = length + (end != NULL);
    *lines = (Text){start + taken, lines->length - taken};
    return (Text){start, length};
}
