#include "rmslib/indexed/tree/row.h"

#include "base/memory.h"

enum {
    TYPE_ZERO = 8,
    TYPE_ONE = 9,
    LONGEST_SIZE = 3, /* of one up to ROW_LONGEST, or of its type */
};

static const uint8_t number_sizes[] = {[1] = 1, 2, 3, 4, 6, 8}; /* by type */

bool columns_take_natural(Columns *columns, uint64_t *number)
{
    size_t type;
    if (!row_take_size(&columns->types, &type))
        return false;
    *number = type == TYPE_ONE;
    if (type == TYPE_ZERO || type == TYPE_ONE)
        return true;
    Text bytes;
    if (!type || type >= COUNT_OF(number_sizes) ||
        !text_take(&columns->values, number_sizes[type], &bytes))
        return false;
    for (size_t i = 0; i < bytes.length; i++)
        *number = *number << 8 | (uint8_t)bytes.start[i];
    return (int8_t)*bytes.start >= 0;
}

bool row_open(Text bytes, Row *row)
{
    Columns *columns = &row->alternates;
    return columns_open(bytes, columns) && columns_take_bytes(columns, &row->primary) &&
           columns_take_natural(columns, &row->id) && columns_take_bytes(columns, &row->data);
}

/* Writing */

static char *put_size(char *to, size_t size)
{
    for (int shift = 7 * (LONGEST_SIZE - 1); shift; shift -= 7)
        if (size >> shift)
            *to++ = (char)(size >> shift | 0x80);
    *to = (char)(size & 0x7F);
    return to + 1;
}

void row_append_size(Buffer *to, size_t size)
{
    char *start = buffer_extend(to, LONGEST_SIZE);
    to->length = (size_t)(put_size(start, size) - to->data);
}

typedef struct {
    size_t type;
    Text value;
} Column;

static Column column_of_bytes(Text bytes)
{
    return (Column){bytes.length ? ROW_TYPE_FIRST_BYTES + 2 * bytes.length : 0, bytes};
}

static Column column_of_id(uint64_t id, char room[ROW_ID_KEY_SIZE])
{
    size_t type = 1;
    while (id >> (8 * number_sizes[type] - 1))
        type++;
    size_t size = number_sizes[type];
    return (Column){type, {row_id_key(id, room).start + ROW_ID_KEY_SIZE - size, size}};
}

static void append_columns(Buffer *to, const Column *columns, size_t count)
{
    size_t header_size = 1, values_size = 0;
    for (size_t i = 0; i < count; i++) {
        header_size += 1 + (columns[i].type >= 1 << 7) + (columns[i].type >= 1 << 14);
        values_size += columns[i].value.length;
    }
    header_size += header_size >= 1 << 7;
    char *types = buffer_extend(to, header_size + values_size), *values = types + header_size;
    types = put_size(types, header_size);
    for (size_t i = 0; i < count; i++) {
        types = put_size(types, columns[i].type);
        if (columns[i].type)
            values = mempcpy(values, columns[i].value.start, columns[i].value.length);
    }
}

void row_append_record(Buffer *to, uint64_t id, Text data, const KeyEntry *entries, size_t count)
{
    char room[ROW_ID_KEY_SIZE];
    Column columns[RMS_MOST_KEYS + 2];
    columns[0] = column_of_bytes(key_entry_text(&entries[0]));
    columns[1] = column_of_id(id, room);
    columns[2] = column_of_bytes(data);
    for (size_t i = 1; i < count; i++)
        columns[2 + i] = column_of_bytes(key_entry_text(&entries[i]));
    append_columns(to, columns, count + 2);
}

void row_append_alternate(Buffer *to, Text entry, Text primary)
{
    append_columns(to, (Column[]){column_of_bytes(entry), column_of_bytes(primary)}, 2);
}

void row_append_id(Buffer *to, uint64_t id, Text primary)
{
    char room[ROW_ID_KEY_SIZE];
    append_columns(to, (Column[]){column_of_id(id, room), column_of_bytes(primary)}, 2);
}

void row_append_keys(Buffer *to, Row row, size_t count)
{
    char room[ROW_ID_KEY_SIZE];
    Column columns[RMS_MOST_KEYS + 2];
    columns[0] = column_of_bytes(row.primary);
    columns[1] = column_of_id(row.id, room);
    columns[2] = (Column){0};
    for (size_t i = 1; i < count; i++) {
        Text entry = {0};
        row_take_entry(&row, i, &entry);
        columns[2 + i] = column_of_bytes(entry);
    }
    append_columns(to, columns, count + 2);
}
