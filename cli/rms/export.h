/* Gives an input's records as the rows of a table. A bad field is reported and left empty, and the
 * result is then false although the table is whole. */
#pragma once

#include "cli/rms/destination.h"
#include "cli/rms/input.h"
#include "fields/tables/printer.h"

/* On standard output. */
bool export_print(Input *input, const Layout *layout, PrinterStyle style);

bool export_to_text(Input *input, const Layout *layout, PrinterStyle style,
                    const Destination *destination);
bool export_to_database(Input *input, const Layout *layout, const Destination *destination);
