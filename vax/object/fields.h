/* Takes the fields of a binary record in turn. Past the end it gives zeros and empty text, and
 * remembers that, so a reader checks once per record.
 *
 * Tables describe fields by letters: b w l an unsigned byte, word or longword; B W a signed byte or
 * word; n a counted name; r counted raw bytes. */
#pragma once

#include <stdint.h>

#include "base/buffer.h"

typedef struct {
    Text rest;
    bool is_short;
} Fields;

static inline Text fields_bytes(Fields *fields, size_t count)
{
    if (count > fields->rest.length) {
        *fields = (Fields){TEXT(""), true};
        return TEXT("");
    }
    Text bytes = {fields->rest.start, count};
    fields->rest = (Text){bytes.start + count, fields->rest.length - count};
    return bytes;
}

/* `size` is at most 8. */
static inline uint64_t fields_number(Fields *fields, size_t size)
{
    uint64_t number = 0;
    if (fields->rest.length >= size)
        memcpy(&number, fields->rest.start, size);
    fields_bytes(fields, size);
    return number;
}

static inline uint8_t fields_byte(Fields *fields)
{
    return fields_number(fields, 1);
}

static inline uint16_t fields_word(Fields *fields)
{
    return fields_number(fields, 2);
}

static inline uint32_t fields_long(Fields *fields)
{
    return fields_number(fields, 4);
}

/* A count byte, and that many bytes. */
static inline Text fields_counted(Fields *fields)
{
    return fields_bytes(fields, fields_byte(fields));
}

/* The text has at most 255 bytes. */
static inline void fields_put_counted(Buffer *out, Text text)
{
    buffer_append_byte(out, text.length);
    buffer_append_text(out, text);
}

/* For a structure whose fields lie at known offsets. */
static inline Fields fields_at(Text bytes, size_t offset)
{
    return (Fields){text_slice(bytes, offset, SIZE_MAX)};
}

/* Zero past the end. */
static inline uint32_t fields_number_at(Text bytes, size_t offset, size_t size)
{
    Fields fields = fields_at(bytes, offset);
    return fields_number(&fields, size);
}

static inline Text fields_counted_at(Text bytes, size_t offset)
{
    Fields fields = fields_at(bytes, offset);
    return fields_counted(&fields);
}
