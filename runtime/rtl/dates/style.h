/* The style of dates as text: the formats, and the spellings of months and days. It comes from a
 * context that the program has filled, or else from logical names, or else is VMS's own. */
#pragma once

#include "runtime/core/call.h"
#include "vax/vms.h"

enum {
    STYLE_COMPONENT_COUNT = LIB$K_FORMAT_MNEMONICS + 1,
    STYLE_MOST_ELEMENTS = 12,
};

#define STYLE_STANDARD_DATE "!DB-!MAAU-!Y4"
#define STYLE_STANDARD_TIME "!H04:!M0:!S0.!C2"

typedef struct {
    Text elements[STYLE_MOST_ELEMENTS];
    size_t count;
    bool is_given; /* by the program, whose spellings keep their case */
} StyleComponent;

/* Its texts are good until the call runs guest code. */
typedef struct {
    StyleComponent components[STYLE_COMPONENT_COUNT]; /* by LIB$K_ code */
    /* SS$_NORMAL, or a status that says a default was used. */
    VmsStatus status;
} Style;

/* The style for the optional context argument at this position. */
const Style *style_argument(Call *call, unsigned position);
