/* Rows in SQLite's record format: a header with the type of each column, and then the values.
 * Nothing in a row is trusted: false means damage. */
#pragma once

#include "base/buffer.h"
#include "rmslib/key.h"

enum {
    ROW_LONGEST = 1 << 20, /* far more than the longest record with every key */
    ROW_ID_KEY_SIZE = 8,
    ROW_TYPE_FIRST_BYTES = 12, /* from here on, blobs and texts of each length in turn */
};

/* The columns that have not yet been taken. */
typedef struct {
    Text types, values;
} Columns;

/* A row of the table `records`. SQLite puts the primary key first. */
typedef struct {
    Text primary;
    uint64_t id;
    Text data;
    Columns alternates;
} Row;

/* Seven bits to a byte, the highest first. */
static inline bool row_take_size(Text *from, size_t *size)
{
    *size = 0;
    for (Text byte; *size <= ROW_LONGEST && text_take(from, 1, &byte);) {
        uint8_t bits = (uint8_t)*byte.start;
        *size = *size << 7 | (bits & 0x7F);
        if (bits < 0x80)
            return *size <= ROW_LONGEST;
    }
    return false;
}

/* The header starts with its own size. */
static inline bool columns_open(Text bytes, Columns *columns)
{
    Text rest = bytes;
    size_t header_size;
    if (!row_take_size(&rest, &header_size) ||
        !text_take(&rest, header_size - (bytes.length - rest.length), &columns->types))
        return false;
    columns->values = rest;
    return true;
}

/* NULL is taken as no bytes. */
static inline bool columns_take_bytes(Columns *columns, Text *bytes)
{
    size_t type;
    return row_take_size(&columns->types, &type) && (!type || type >= ROW_TYPE_FIRST_BYTES) &&
           text_take(&columns->values, type ? (type - ROW_TYPE_FIRST_BYTES) / 2 : 0, bytes);
}

bool columns_take_natural(Columns *columns, uint64_t *number);

bool row_open(Text bytes, Row *row);

/* Gives the entry of each key in turn, from key 0 on; an empty one if the record is not in it. */
static inline bool row_take_entry(Row *row, size_t key_number, Text *entry)
{
    *entry = row->primary;
    return !key_number || columns_take_bytes(&row->alternates, entry);
}

/* An id as bytes that sort as the numbers do. */
static inline Text row_id_key(uint64_t id, char room[ROW_ID_KEY_SIZE])
{
    id = __builtin_bswap64(id);
    memcpy(room, &id, sizeof id);
    return (Text){room, ROW_ID_KEY_SIZE};
}

/* As text_compare, but in line, and quick when the texts differ early. */
static inline int row_compare(Text a, Text b)
{
    size_t common = a.length < b.length ? a.length : b.length;
    if (common < sizeof(uint64_t))
        return text_compare(a, b);
    for (size_t at = 0, last = common - sizeof(uint64_t);; at += sizeof(uint64_t)) {
        uint64_t first, second;
        memcpy(&first, a.start + (at < last ? at : last), sizeof first);
        memcpy(&second, b.start + (at < last ? at : last), sizeof second);
        if (first != second)
            return __builtin_bswap64(first) < __builtin_bswap64(second) ? -1 : 1;
        if (at >= last)
            return (a.length > b.length) - (a.length < b.length);
    }
}

void row_append_size(Buffer *to, size_t size);

/* A row of `records`, of an alternate key's index, and of the index of ids. */
void row_append_record(Buffer *to, uint64_t id, Text data, const KeyEntry *entries, size_t count);
void row_append_alternate(Buffer *to, Text entry, Text primary);
void row_append_id(Buffer *to, uint64_t id, Text primary);

/* The row without its data. It must have the entries of that many keys. */
void row_append_keys(Buffer *to, Row row, size_t count);
