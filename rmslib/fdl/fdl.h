/* DEC's File Definition Language: a file's attributes as text. read.c, write.c and keywords.c
 * implement this. */
#pragma once

#include "base/buffer.h"
#include "base/diagnostics.h"
#include "rmslib/attributes.h"

/* `attributes.keys` points into the definition itself. */
typedef struct {
    RmsAttributes attributes;
    RmsKey keys[RMS_MOST_KEYS];
} FdlDefinition;

/* Reports every mistake and then gives NULL. It does not check that the attributes go together. The
 * caller frees the definition. */
FdlDefinition *fdl_read(Text source, const char *source_name, Diagnostics *diagnostics);

/* Appends text that reads back as the same attributes, but for dates and owner. */
void fdl_write(Buffer *out, const RmsAttributes *attributes);

/* Keywords and their codes. Each list ends with an empty entry. */
typedef struct {
    const char *name;
    uint8_t code;
} FdlKeyword;

extern const FdlKeyword fdl_organizations[], fdl_formats[], fdl_carriage_controls[],
    fdl_key_types[];

const char *fdl_keyword_name(const FdlKeyword *keywords, unsigned code);

/* The names with commas between them. The caller frees it. */
Buffer fdl_keyword_list(const FdlKeyword *keywords);

/* Finds a keyword, in any case, by its name or an unambiguous abbreviation. NULL if there is
 * none. */
const FdlKeyword *fdl_keyword_find(const FdlKeyword *keywords, Text word);
