/* The assembler as its callers see it: sources in, an object and a listing out, in memory. */
#pragma once

#include "base/array.h"
#include "base/buffer.h"
#include "base/diagnostics.h"
#include "codegen/state/cross_reference.h"
#include "macros/library.h"

typedef struct {
    const char *path; /* read from the host, unless `contents` is given */
    Text contents;    /* the file's bytes, in any encoding that lexer/source.h reads */
} AssemblerSource;

typedef struct {
    const AssemblerSource *sources; /* together they are one module */
    size_t source_count;
    StringList libraries;             /* --library, by VMS or host name */
    StringList definitions;           /* -D: "SYMBOL=VALUE", or "SYMBOL" for 1 */
    StringList show;                  /* --show: "expansions,binary", "noconditionals" */
    MacroLibraryFinder *find_library; /* NULL takes every name as a host path */
    void *find_library_context;
    bool wants_listing, wants_expansion;
    CrossReference cross_reference;
    unsigned limit_halvings; /* shrinks the limits of work and memory, so that fuzzing is quick */
} AssemblerOptions;

typedef struct {
    Buffer object;    /* framed as on a VMS disk; empty after an error */
    Buffer listing;   /* made after an error too */
    Buffer expansion; /* the source with its macros expanded */
    ARRAY(char *) files_read;
} AssemblerOutput;

/* Reports every mistake, and returns false if any was an error. Free `output` either way. */
bool assembler_run(const AssemblerOptions *options, Diagnostics *diagnostics,
                   AssemblerOutput *output);

void assembler_output_free(AssemblerOutput *output);
