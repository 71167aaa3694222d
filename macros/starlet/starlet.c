#include "macros/starlet/starlet.h"

#include <stdlib.h>

#include "base/memory.h"

/* Defines starlet_macros, and the string `sources` that holds their text. */
#include "macros/starlet/macro_table.inc"

const size_t starlet_macro_count = COUNT_OF(starlet_macros);

static int compare_name(const void *name, const void *macro)
{
    return text_compare(*(const Text *)name, text_of(((const StarletMacro *)macro)->name));
}

const StarletMacro *starlet_find(Text name)
{
    return bsearch(&name, starlet_macros, starlet_macro_count, sizeof *starlet_macros,
                   compare_name);
}

Text starlet_source(const StarletMacro *macro)
{
    return (Text){sources + macro->start, macro->length};
}
