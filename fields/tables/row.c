/* A field's offset holds while each field before it has its least size. `shift` is how much longer
 * those have been. */
#include "fields/tables/row.h"

#include "base/bytes.h"

#define SHORT_RECORD "the record is too short"

enum {
    LONGEST_QUOTATION = 40
};

Row row_new(const Layout *layout)
{
    return (Row){layout, memory_allocate(layout->fields.count * sizeof(Cell))};
}

void row_free(Row *row)
{
    free(row->cells);
    buffer_free(&row->text);
}

static void decode_cell(Row *row, size_t index, const ValueForm *form, Text bytes)
{
    Cell *cell = &row->cells[index];
    size_t start = row->text.length;
    const char *fault = bytes.start ? value_to_text(form, bytes, &row->layout->charset,
                                                    row->escapes_controls, &row->text)
                                    : SHORT_RECORD;
    *cell = (Cell){start, row->text.length - start, fault != NULL, .fault = fault};
    row->fault_count += fault != NULL;
}

/* -1 if the number is below zero or above the table's size. */
static long count_occurrences(const Layout *layout, Text number)
{
    size_t count = 0;
    for (size_t i = 0; i < number.length; i++) {
        count = count * 10 + (size_t)(number.start[i] - '0');
        if (number.start[i] < '0' || count > layout->most_occurrences)
            return -1;
    }
    return (long)count;
}

static size_t settle_occurrences(Row *row)
{
    size_t index = row->layout->count_field;
    long count = count_occurrences(row->layout, row_cell_text(row, index));
    if (count >= 0)
        return (size_t)count;
    row->cells[index] = (Cell){.is_null = true, .fault = "the count does not fit its table"};
    row->fault_count++;
    return 0;
}

void row_from_record(Row *row, Text record, uint64_t number)
{
    const Layout *layout = row->layout;
    size_t shift = 0, occurrences = 0;
    row->text.length = row->fault_count = 0;
    for (size_t i = 0; i < layout->fields.count; i++) {
        const LayoutField *field = &layout->fields.items[i];
        if (field->occurrence > occurrences) {
            row->cells[i] = (Cell){.is_null = true};
            continue;
        }
        size_t at = field->offset + shift, size = field->size;
        if (field->varies && at <= record.length) {
            size = value_measure(&field->form, text_slice(record, at, SIZE_MAX));
            shift += size - field->size;
        }
        Text bytes = field->is_record_number      ? (Text){(const char *)&number, sizeof(uint32_t)}
                     : at + size <= record.length ? (Text){record.start + at, size}
                                                  : (Text){0};
        decode_cell(row, i, &field->form, bytes);
        if (layout->most_occurrences && i == layout->count_field)
            occurrences = settle_occurrences(row);
    }
    row->unused = record.length > layout->size + shift ? record.length - layout->size - shift : 0;
}

void row_clear(Row *row)
{
    row->text.length = 0;
    for (size_t i = 0; i < row->layout->fields.count; i++)
        row->cells[i] = (Cell){.is_null = true};
}

void row_set_cell(Row *row, size_t index, Text text, bool is_number)
{
    row->cells[index] = (Cell){row->text.length, text.length, .is_number = is_number};
    buffer_append_text(&row->text, text);
}

static bool describe(const Row *row, size_t index, const char *fault, Buffer *problem)
{
    Charset utf8;
    charset_load("utf-8", &utf8);
    Text text = row_cell_text(row, index);
    buffer_format(problem, "%s: '", row->layout->fields.items[index].name.start);
    size_t start = problem->length;
    charset_decode(&utf8, text_slice(text, 0, LONGEST_QUOTATION), true, problem);
    for (size_t at = start; at < problem->length; at++)
        if (problem->data[at] == '\n' || problem->data[at] == '\r')
            problem->data[at] = ' ';
    buffer_format(problem, "%s' %s", text.length > LONGEST_QUOTATION ? "..." : "", fault);
    return false;
}

static const char *encode_number(const Row *row, size_t index, ValueReader *reader,
                                 uint32_t *number)
{
    Buffer bytes = {0};
    buffer_fill(&bytes, 0, sizeof *number);
    const char *fault =
        value_from_text(reader, &row->layout->fields.items[index].form, row_cell_text(row, index),
                        row->cells[index].is_number, &bytes);
    *number = bytes_load32(bytes.data);
    buffer_free(&bytes);
    return fault;
}

/* Nothing has been stored after a field that varies, so the rest of the record is made anew. */
static const char *encode_cell(const Row *row, size_t index, ValueReader *reader, Buffer *record)
{
    const Layout *layout = row->layout;
    const LayoutField *field = &layout->fields.items[index];
    size_t length = record->length, end = field->offset + field->size;
    record->length -= layout->size - end;
    const char *fault = value_from_text(reader, &field->form, row_cell_text(row, index),
                                        row->cells[index].is_number, record);
    if (field->varies)
        buffer_append_text(record, text_slice(buffer_text(&layout->blank), end, SIZE_MAX));
    else
        record->length = length;
    return fault;
}

static long stored_occurrences(const Layout *layout, const Buffer *record)
{
    const LayoutField *field = &layout->fields.items[layout->count_field];
    Buffer text = {0};
    number_to_text(&field->form, (const uint8_t *)record->data + field->offset, &text);
    long count = count_occurrences(layout, buffer_text(&text));
    buffer_free(&text);
    return count;
}

bool row_to_record(const Row *row, ValueReader *reader, Buffer *record, uint32_t *number,
                   Buffer *problem)
{
    const Layout *layout = row->layout;
    long occurrences = 0;
    size_t end = SIZE_MAX;
    *number = 0;
    record->length = 0;
    buffer_reserve(record, 0);
    buffer_append_text(record, buffer_text(&layout->blank));
    for (size_t i = 0; i < layout->fields.count; i++) {
        const LayoutField *field = &layout->fields.items[i];
        const char *fault = NULL;
        if ((long)field->occurrence <= occurrences)
            fault = field->is_record_number ? encode_number(row, i, reader, number)
                                            : encode_cell(row, i, reader, record);
        else if (row->cells[i].length)
            fault = "lies past the count of its table";
        else if (field->occurrence_offset < end)
            end = field->occurrence_offset;
        if (!fault && layout->most_occurrences && i == layout->count_field &&
            (occurrences = stored_occurrences(layout, record)) < 0)
            fault = "is a count that does not fit its table";
        if (fault)
            return describe(row, i, fault, problem);
    }
    if (end < record->length)
        record->length = end;
    return true;
}
