/* Reads text of any length a piece at a time, as UTF-8. A byte-order mark, or the zeros of UTF-16,
 * tell the encoding unless it is stated. Bytes that are not UTF-8 pass as they are. */
#pragma once

#include <iconv.h>

#include "base/buffer.h"

typedef struct {
    int descriptor;
    const char *encoding; /* NULL for UTF-8 */
    iconv_t converter;
    Buffer raw, text;
    size_t taken; /* of the text */
    bool has_ended, is_within_line;

    size_t line;         /* of the last piece, from 1 */
    const char *failure; /* why there are no more pieces, unless the file has simply ended */
} TextStream;

/* `encoding` is a name that iconv knows, or NULL. */
void text_stream_open(TextStream *stream, int descriptor, const char *encoding);

/* What has been read and not yet taken: at first, the start of the file. */
Text text_stream_ahead(const TextStream *stream);

/* A line with its LF, CR LF or CR, or part of a long one. It lasts until the next call. */
bool text_stream_next(TextStream *stream, Text *piece);

void text_stream_close(TextStream *stream);
