/* Writes rows as CSV, as a JSON object on each line, or in aligned columns. */
#pragma once

#include "fields/tables/row.h"

typedef enum {
    PRINTER_CSV,
    PRINTER_JSON,
    PRINTER_COLUMNS,
} PrinterStyle;

typedef struct {
    PrinterStyle style;
    const Layout *layout;
    size_t *widths;
} Printer;

Printer printer_new(const Layout *layout, PrinterStyle style);
void printer_free(Printer *printer);

/* For columns, which are as wide as the rows that have been measured before the heading. */
void printer_measure(Printer *printer, const Row *row);

void printer_heading(const Printer *printer, Buffer *out);

/* Except for JSON, the row must have its control characters escaped. */
void printer_row(const Printer *printer, const Row *row, Buffer *out);
