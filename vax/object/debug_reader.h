/* Gives an image the symbols and source lines of a debug symbol table. The rest of such a table
 * describes types and scopes, which only compilers write. */
#pragma once

#include "vax/object/image.h"

typedef struct {
    Image *image;
    uint32_t module;         /* an index into the image's modules */
    StringList source_paths; /* the files that the module has just been assembled from */
    /* Whether the image gets this symbol in another way. May be NULL. */
    bool (*is_known)(void *context, const ImageSymbol *symbol);
    void *context;
} DebugReader;

/* Takes the records of one module. */
void debug_read_module(const DebugReader *reader, Text table);

/* Sorts the image's symbols and lines. */
void debug_read_finish(Image *image);
