/* The macro libraries of one assembly. The last one added is searched first, and the built-in
 * system library last. */
#pragma once

#include "base/buffer.h"
#include "base/suggest.h"
#include "lexer/reports.h"
#include "macros/split.h"
#include "vax/object/library.h"

/* Gives the host path of a library, on the heap, or NULL if there is no such file. `name` is a VMS
 * or host name, whose type defaults to `type` (".MLB" or ".MAR"). */
typedef char *MacroLibraryFinder(void *context, const char *name, const char *type);

typedef struct {
    char *name, *path;
    Buffer lines;           /* of a plain source */
    Library modules;        /* of a library file */
    MacroSourceList macros; /* sorted by name */
    unsigned used;          /* how many macros have been taken from it */
} MacroLibrary;

typedef struct {
    MacroLibraryFinder *finder; /* NULL takes every name as a host path */
    void *finder_context;
    Reports *reports;
    ARRAY(MacroLibrary) list;
    unsigned system_used;
    bool lacks_one; /* a library could not be read */
    Site lack;      /* where the last library that could not be read was named */
} MacroLibraries;

typedef struct {
    Text source; /* from .MACRO to .ENDM */
    const char *file;
    unsigned line;
    bool is_system;
} LibraryMacro;

/* Whether the name is that of a helper macro or a variable of the system macros. */
static inline bool macro_name_is_private(Text name)
{
    return text_starts_with_ignoring_case(name, TEXT("$$"));
}

/* Reads a library file or a plain source of macros. A failure is reported at `site`. */
void macro_libraries_add(MacroLibraries *libraries, Text name, Site site);

/* The name is in upper case. macro_libraries_find counts the macro as used. */
bool macro_libraries_have(const MacroLibraries *libraries, Text name);
bool macro_libraries_find(MacroLibraries *libraries, Text name, LibraryMacro *found);

void macro_libraries_suggest(const MacroLibraries *libraries, Suggestion *suggestion);
void macro_libraries_free(MacroLibraries *libraries);
