#include "lexer/source.h"

#include <errno.h>
#include <sys/param.h>

#include "base/bytes.h"
#include "base/file.h"
#include "base/utf8.h"
#include "lexer/records.h"

enum {
    SAMPLE_SIZE = 512, /* how much of a file decides what it is */
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_BITS = 10,
    BYTE_ORDER_MARK = 0xFEFF,
};

#define UTF8_MARK TEXT("\xEF\xBB\xBF")

typedef enum {
    NOT_UTF16,
    UTF16_LITTLE_ENDIAN,
    UTF16_BIG_ENDIAN,
} Utf16Order;

/* UTF-16 without a byte-order mark is recognized by every second byte being zero. */
static Utf16Order utf16_order(Text bytes)
{
    if (bytes.length < 2)
        return NOT_UTF16;
    if (bytes_load16(bytes.start) == BYTE_ORDER_MARK)
        return UTF16_LITTLE_ENDIAN;
    if (bytes_load16(bytes.start) == __builtin_bswap16(BYTE_ORDER_MARK))
        return UTF16_BIG_ENDIAN;

    size_t sampled = MIN(records_without_padding(bytes).length, SAMPLE_SIZE), zeros[2] = {0};
    for (size_t i = 0; i < sampled; i++)
        zeros[i % 2] += bytes.start[i] == '\0';
    if (zeros[1] > sampled / 3 && !zeros[0])
        return UTF16_LITTLE_ENDIAN;
    return zeros[0] > sampled / 3 && !zeros[1] ? UTF16_BIG_ENDIAN : NOT_UTF16;
}

static uint32_t utf16_unit(const char *at, Utf16Order order)
{
    return order == UTF16_BIG_ENDIAN ? __builtin_bswap16(bytes_load16(at)) : bytes_load16(at);
}

static void decode_utf16(Text bytes, Utf16Order order, Buffer *out)
{
    for (size_t at = 0; at + 2 <= bytes.length; at += 2) {
        uint32_t code = utf16_unit(bytes.start + at, order);
        if (code >= HIGH_SURROGATE && code < LOW_SURROGATE && at + 4 <= bytes.length) {
            uint32_t low = utf16_unit(bytes.start + at + 2, order) - LOW_SURROGATE;
            if (low >> SURROGATE_BITS == 0) {
                code = 0x10000 + ((code - HIGH_SURROGATE) << SURROGATE_BITS | low);
                at += 2;
            }
        }
        utf8_append(out, code);
    }
}

static bool is_text(Text text)
{
    size_t sampled = MIN(text.length, SAMPLE_SIZE), controls = 0;
    for (size_t i = 0; i < sampled; i++)
        controls += records_is_binary(text.start[i]);
    return controls <= sampled / 16;
}

/* CR CR LF, left by converting a file twice, is one line end. */
static size_t line_end_length(Text text)
{
    if (text_starts_with_ignoring_case(text, TEXT("\r\r\n")))
        return 3;
    return text_starts_with_ignoring_case(text, TEXT("\r\n")) ? 2 : 1;
}

/* Replaces the contents of the buffer by `text`, which lies within it, with line feeds. */
static void unify_line_ends(Buffer *file, Text text)
{
    bool is_empty = !text.length;
    for (file->length = 0; text.length;) {
        const char *end = memchr(text.start, '\r', text.length);
        size_t length = end ? (size_t)(end - text.start) : text.length;
        if (text.start != file->data)
            memmove(file->data + file->length, text.start, length);
        file->length += length;
        text = text_slice(text, length, SIZE_MAX);
        if (end) {
            text = text_slice(text, line_end_length(text), SIZE_MAX);
            file->data[file->length++] = '\n';
        }
    }
    if (!is_empty)
        buffer_append_byte(file, '\n');
}

bool source_decode_in_place(Buffer *file)
{
    Buffer decoded = {0};
    Text bytes = buffer_text(file);
    Utf16Order order = utf16_order(bytes);
    if (order != NOT_UTF16)
        decode_utf16(bytes, order, &decoded);
    if (order != NOT_UTF16 || records_decode(bytes, &decoded)) {
        Buffer raw = *file;
        *file = decoded;
        decoded = raw;
    }
    buffer_free(&decoded);

    Text text = buffer_text(file);
    if (text_starts_with_ignoring_case(text, UTF8_MARK))
        text = text_slice(text, UTF8_MARK.length, SIZE_MAX);
    text = records_without_padding(text);
    if (!is_text(text))
        return false;
    unify_line_ends(file, text);
    return true;
}

bool source_decode(Text bytes, Buffer *lines)
{
    lines->length = 0;
    buffer_append_text(lines, bytes);
    return source_decode_in_place(lines);
}

int source_read(const char *path, Buffer *lines)
{
    int error = file_read(path, lines);
    if (!error && !source_decode_in_place(lines))
        error = EILSEQ;
    if (error)
        lines->length = 0;
    return error;
}

const char *source_error_text(int error)
{
    return error == EILSEQ ? "this is not a text file" : file_error_text(error);
}
