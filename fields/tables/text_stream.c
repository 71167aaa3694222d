#include "fields/tables/text_stream.h"

#include <errno.h>
#include <unistd.h>

#include "base/memory.h"

enum {
    READ_SIZE = 64 << 10,
    MOST_GROWTH = 4, /* of a byte that becomes UTF-8 */
    CONTROL_Z = 0x1A,
};

#define BYTE_ORDER_MARK TEXT("\xEF\xBB\xBF")

static void read_raw(TextStream *stream)
{
    buffer_reserve(&stream->raw, READ_SIZE);
    for (size_t wanted = stream->raw.length + READ_SIZE; stream->raw.length < wanted;) {
        ssize_t count = read(stream->descriptor, stream->raw.data + stream->raw.length,
                             wanted - stream->raw.length);
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0)
            stream->failure = strerror(errno);
        if ((stream->has_ended = count <= 0))
            return;
        stream->raw.length += (size_t)count;
    }
}

/* Part of a character stays in `raw`. */
static void convert(TextStream *stream)
{
    Buffer *raw = &stream->raw, *text = &stream->text;
    char *from = raw->data;
    size_t left = raw->length, room = MOST_GROWTH * left;
    if (stream->encoding) {
        char *to = buffer_extend(text, room);
        bool has_failed = iconv(stream->converter, &from, &left, &to, &room) == (size_t)-1;
        text->length -= room;
        if (has_failed && (errno == EILSEQ || (errno == EINVAL && stream->has_ended))) {
            stream->failure = "the bytes after this are no text in the file's encoding";
            stream->has_ended = true;
        }
    } else {
        buffer_append(text, from, left);
        left = 0;
    }
    memmove(raw->data, from, left);
    raw->length = left;
}

static const char *marked_encoding(Text bytes)
{
    const struct {
        Text mark;
        const char *encoding;
    } marks[] = {{TEXT("\xFF\xFE\0\0"), "UTF-32LE"},
                 {TEXT("\0\0\xFE\xFF"), "UTF-32BE"},
                 {TEXT("\xFF\xFE"), "UTF-16LE"},
                 {TEXT("\xFE\xFF"), "UTF-16BE"}};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (text_equal(text_slice(bytes, 0, marks[i].mark.length), marks[i].mark))
            return marks[i].encoding;
    if (bytes.length < 4 || !bytes.start[0] != !bytes.start[2] ||
        !bytes.start[1] != !bytes.start[3] || !bytes.start[0] == !bytes.start[1])
        return NULL;
    return bytes.start[0] ? "UTF-16LE" : "UTF-16BE";
}

static bool starts_with_mark(const Buffer *bytes)
{
    return text_equal(text_slice(buffer_text(bytes), 0, BYTE_ORDER_MARK.length), BYTE_ORDER_MARK);
}

void text_stream_open(TextStream *stream, int descriptor, const char *encoding)
{
    *stream = (TextStream){descriptor};
    read_raw(stream);
    if (!starts_with_mark(&stream->raw))
        stream->encoding = marked_encoding(buffer_text(&stream->raw)) ?: encoding;
    if (stream->encoding &&
        (intptr_t)(stream->converter = iconv_open("UTF-8", stream->encoding)) == -1) {
        stream->failure = "the encoding is not one that 'iconv --list' shows";
        stream->encoding = NULL;
        stream->has_ended = true;
        return;
    }
    convert(stream);
    if (starts_with_mark(&stream->text))
        stream->taken = BYTE_ORDER_MARK.length;
}

Text text_stream_ahead(const TextStream *stream)
{
    return text_slice(buffer_text(&stream->text), stream->taken, SIZE_MAX);
}

static void refill(TextStream *stream)
{
    Text ahead = text_stream_ahead(stream);
    if (stream->taken)
        memmove(stream->text.data, ahead.start, ahead.length);
    stream->text.length = ahead.length;
    stream->taken = 0;
    read_raw(stream);
    convert(stream);
}

/* Ctrl-Z ends the files of some old programs. */
bool text_stream_next(TextStream *stream, Text *piece)
{
    while (!stream->has_ended && text_stream_ahead(stream).length < READ_SIZE / 8)
        refill(stream);
    Text ahead = text_stream_ahead(stream);
    if (stream->has_ended && ahead.length && ahead.start[ahead.length - 1] == CONTROL_Z)
        ahead.length--;
    if (!ahead.length)
        return false;
    size_t length = 0, most = ahead.length - !stream->has_ended; /* CR may be followed by LF */
    while (length < most && ahead.start[length] != '\n' && ahead.start[length] != '\r')
        length++;
    stream->line += !stream->is_within_line;
    stream->is_within_line = length == most;
    if (length < most && ahead.start[length++] == '\r' && length < ahead.length)
        length += ahead.start[length] == '\n';
    *piece = (Text){ahead.start, length};
    stream->taken += length;
    return true;
}

void text_stream_close(TextStream *stream)
{
    if (stream->encoding)
        iconv_close(stream->converter);
    buffer_free(&stream->raw);
    buffer_free(&stream->text);
}
