/* A message file or a command definition on its way to an object. */
#pragma once

#include "base/buffer.h"
#include "base/diagnostics.h"

typedef struct {
    const char *path;
    Text bytes;        /* in any form that lexer/source.h reads */
    Text message_file; /* if not empty, a message file's object only points to this image */
    bool wants_listing;
} ModuleSource;

/* Appends the object unless there is an error, and the listing if one is wanted. Reports every
 * mistake, and returns false if any was an error. */
typedef bool ModuleCompiler(const ModuleSource *source, Diagnostics *diagnostics, Buffer *object,
                            Buffer *listing);
