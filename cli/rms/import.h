/* Makes records of the rows of a CSV or JSON file. */
#pragma once

#include "cli/rms/loader.h"
#include "fields/layout/layout.h"

// clang-format off
#define IMPORT_OPTIONS \
    {"encoding", "NAME", "of CSV or JSON that is not Unicode: windows-1252..."}, \
    {"no-header", NULL, "the columns of CSV have no names, and are in order"}, \
    {"decimal", "MARK", "numbers have a decimal point or comma"}, \
    {"date-order", "ORDER", "1/2/1994 is dmy or mdy"}, \
    {"empty-as-zero", NULL, "an empty number or time is zero"}
#define IMPORT_OPTION_NAMES "encoding no-header decimal date-order empty-as-zero"
// clang-format on

/* Whether --format, or else the input's name, says that it is CSV or JSON. */
bool import_is_announced(const Invocation *invocation);

/* `loader` comes with its destination and options. */
ExitStatus import_run(Loader *loader, const Layout *layout);
