/* Gathers macros, object modules, topics of help or texts into a library. */
#pragma once

#include "base/diagnostics.h"
#include "vax/object/library.h"

typedef struct {
    LibraryModule module;
    const char *path;
    unsigned line;       /* of a macro */
    size_t order;        /* in which it was added */
    bool is_replaceable; /* it comes from a library, so a later module of its name is an update */
} LibrarianEntry;

/* Fill in `library.kind`, `library.created` and `diagnostics`, and leave the rest zero. */
typedef struct {
    Library library;
    Diagnostics *diagnostics;
    ARRAY(LibrarianEntry) entries;
} Librarian;

/* `bytes` is a library of the same kind, or else objects or text, as the kind asks.
 * The librarian keeps `path`, but nothing of the bytes. False after a report. */
bool librarian_add(Librarian *librarian, const char *path, Text bytes);

/* Fills in the library's modules and symbols. False after a report. */
bool librarian_finish(Librarian *librarian);

void librarian_free(Librarian *librarian);
