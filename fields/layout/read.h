/* Reads a layout in whichever language it is written. */
#pragma once

#include "fields/layout/layout.h"

typedef struct {
    Charset charset;
    bool has_g_floating; /* REAL*8 and COMP-2 are G, not D */
    StringList variants; /* the names that choose among REDEFINES, MAPs, records and structures */
} LayoutOptions;

/* `file` is for messages. NULL after a report. */
Layout *layout_read(Text source, const char *file, const LayoutOptions *options,
                    Diagnostics *diagnostics);
