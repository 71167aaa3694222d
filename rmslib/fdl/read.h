/* The reader of FDL's statements, as values.c and FDL$PARSE need it. Others use fdl.h. */
#pragma once

#include "rmslib/fdl/grammar.h"

typedef struct FdlReader FdlReader;

/* For a caller that makes use of attributes which the file itself does not keep. */
typedef struct {
    Text defaults; /* FDL that is read first, and that the source may overrule */

    /* Is given each attribute, by its full name if the grammar has it. */
    void (*on_attribute)(FdlReader *reader, Text name, Text value);
    void *context;

    unsigned statements; /* set to the number of the first wrong statement, or else the last */
} FdlExtension;

struct FdlReader {
    Diagnostics *diagnostics;
    Place line;
    unsigned errors;
    FdlDefinition *definition;
    const FdlSection *section;
    void *target; /* what the section's attributes set */

    /* Where each key and area was defined; the line is 0 if it was not. */
    Place key_places[RMS_MOST_KEYS], area_places[RMS_MOST_AREAS];
    bool has_weights[RMS_MOST_KEYS];
    FdlExtension *extension;
};

FdlDefinition *fdl_read_extended(Text source, const char *source_name, Diagnostics *diagnostics,
                                 FdlExtension *extension);

/* Finds an attribute by its name or an unambiguous abbreviation. NULL if there is none. */
const FdlAttribute *fdl_find_attribute(const FdlAttribute *attributes, Text word);

static inline bool fdl_is_quote(char c)
{
    return c == '"' || c == '\'';
}
