#include "fields/tables/printer.h"

#include <sys/param.h>

#include "fields/tables/quoting.h"

enum {
    COLUMN_GAP = 2,
    ESCAPE_WIDTH = sizeof "\\xNN" - 1,
};

static ValueKind kind_of(const Layout *layout, size_t index)
{
    return layout->fields.items[index].form.type->kind;
}

/* Each character is taken to be one column wide. */
static size_t width_of(Text text)
{
    size_t width = 0;
    for (size_t i = 0; i < text.length; i++) {
        uint8_t byte = (uint8_t)text.start[i];
        width += byte < ' ' ? ESCAPE_WIDTH : (byte & 0xC0) != 0x80;
    }
    return width;
}

Printer printer_new(const Layout *layout, PrinterStyle style)
{
    Printer printer = {style, layout, memory_allocate(layout->fields.count * sizeof(size_t))};
    for (size_t i = 0; i < layout->fields.count; i++)
        printer.widths[i] = width_of(layout->fields.items[i].name);
    return printer;
}

void printer_free(Printer *printer)
{
    free(printer->widths);
}

void printer_measure(Printer *printer, const Row *row)
{
    for (size_t i = 0; i < printer->layout->fields.count; i++)
        printer->widths[i] = MAX(printer->widths[i], width_of(row_cell_text(row, i)));
}

/* Numbers go to the right. Blanks are `*owed` until some text follows them. */
static void append_column(const Printer *printer, size_t index, Text text, size_t *owed,
                          Buffer *out)
{
    size_t width = width_of(text),
           spare = printer->widths[index] - MIN(width, printer->widths[index]);
    size_t before = value_kind_is_number(kind_of(printer->layout, index)) ? spare : 0;
    *owed += before;
    if (text.length) {
        buffer_fill(out, ' ', *owed);
        *owed = 0;
    }
    for (size_t i = 0; i < text.length; i++) {
        if ((uint8_t)text.start[i] < ' ')
            buffer_format(out, "\\x%02X", text.start[i]);
        else
            buffer_append_byte(out, (uint8_t)text.start[i]);
    }
    *owed += spare - before + COLUMN_GAP;
}

void printer_heading(const Printer *printer, Buffer *out)
{
    if (printer->style == PRINTER_JSON)
        return;
    size_t owed = 0;
    for (size_t i = 0; i < printer->layout->fields.count; i++) {
        Text name = printer->layout->fields.items[i].name;
        if (printer->style == PRINTER_COLUMNS) {
            append_column(printer, i, name, &owed, out);
            continue;
        }
        buffer_fill(out, ',', i > 0);
        quoting_append_csv(out, name);
    }
    buffer_append_byte(out, '\n');
}

/* Quotes tell a row of empty cells from the empty lines that a reader passes over. */
static void append_csv(const Layout *layout, const Row *row, Buffer *out)
{
    if (!row->text.length)
        buffer_append_text(out, TEXT("\"\""));
    for (size_t i = 0; i < layout->fields.count; i++) {
        if (value_kind_is_text(kind_of(layout, i)))
            quoting_append_csv(out, row_cell_text(row, i));
        else
            buffer_append_text(out, row_cell_text(row, i));
        buffer_append_byte(out, ',');
    }
    out->length--;
}

static void append_json(const Layout *layout, const Row *row, Buffer *out)
{
    for (size_t i = 0; i < layout->fields.count; i++) {
        ValueKind kind = kind_of(layout, i);
        buffer_append_text(out, i ? TEXT(", ") : TEXT("{"));
        quoting_append_json(out, layout->fields.items[i].name);
        buffer_append_text(out, TEXT(": "));
        if (row->cells[i].is_null)
            buffer_append_text(out, TEXT("null"));
        else if (value_kind_is_number(kind) || kind == VALUE_LOGICAL)
            buffer_append_text(out, row_cell_text(row, i));
        else
            quoting_append_json(out, row_cell_text(row, i));
    }
    buffer_append_byte(out, '}');
}

void printer_row(const Printer *printer, const Row *row, Buffer *out)
{
    if (printer->style == PRINTER_CSV)
        append_csv(printer->layout, row, out);
    else if (printer->style == PRINTER_JSON)
        append_json(printer->layout, row, out);
    else
        for (size_t i = 0, owed = 0; i < printer->layout->fields.count; i++)
            append_column(printer, i, row_cell_text(row, i), &owed, out);
    buffer_append_byte(out, '\n');
}
