/* --layout, and the options that go with it. */
#pragma once

#include "cli/command.h"
#include "fields/layout/layout.h"

// clang-format off
#define LAYOUT_OPTIONS \
    {"layout", "LAYOUT", "the fields: a file, or as 'id:long name:ascii(10)'"}, \
    {"charset", "NAME", "of the records' text: dec-mcs, latin1, utf-8..."}, \
    {"variant", "NAME", "read the REDEFINES, MAP or record with this name"}, \
    {"g-float", NULL, "REAL*8 and COMP-2 are G floating, not D"}
// clang-format on

/* `*layout` is NULL if the option is absent, or after a report. The caller frees it. */
ExitStatus layout_option_read(Invocation *invocation, Layout **layout);
