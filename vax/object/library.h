/* Macro, object, help and text libraries in the format of DEC's librarian. */
#pragma once

#include "base/arena.h"
#include "base/array.h"
#include "base/buffer.h"
#include "vax/time.h"

typedef enum {
    LIBRARY_OBJECT = 1,
    LIBRARY_MACRO = 2,
    LIBRARY_HELP = 3,
    LIBRARY_TEXT = 4,
} LibraryKind;

enum {
    LIBRARY_LONGEST_TEXT_NAME = 39 /* of a help or text module; the others have up to 31 */
};

typedef struct {
    Text name;
    Text ident;    /* of an object module */
    Text contents; /* an object module framed as on disk, or lines that each end in a line feed */
    VmsTime inserted;

    /* From library_read_records: its header record, and where that is in the file. */
    Text header;
    uint32_t block;
    uint16_t offset;
} LibraryModule;

/* A global symbol that a module of an object library defines. */
typedef struct {
    Text name;
    size_t module; /* an index into `modules` */
} LibrarySymbol;

/* A zeroed one is empty. */
typedef struct {
    LibraryKind kind;
    VmsTime created;
    ARRAY(LibraryModule) modules; /* sorted by library_name_order */
    ARRAY(LibrarySymbol) symbols; /* sorted by name */
    Arena arena;
} Library;

/* Whether the bytes start as a library of any kind does, a damaged one too. */
bool library_recognize(Text bytes);

/* Returns NULL, or what is wrong, as a clause: "its index is damaged". The library keeps nothing of
 * `bytes`. Free it either way. */
const char *library_read(Text bytes, Library *library);

/* The same, but the contents of every kind are framed records, for library_take_record. */
const char *library_read_records(Text bytes, Library *library);
Text library_take_record(Text *contents);

/* The names are unique in each list, and are not too long for the kind. No line is longer than
 * LBR$C_MAXRECSIZ. */
void library_write(const Library *library, Buffer *out);

/* Sorts by name, and symbols of one name by module. */
void library_sort_symbols(Library *library);

/* For qsort: compares two structures whose first member is a module's name. Only a help library
 * ignores case; macros and texts have names in upper case. */
typedef int LibraryOrder(const void *left, const void *right);
LibraryOrder *library_name_order(LibraryKind kind);

/* NULL if there is none. */
const LibraryModule *library_find_module(const Library *library, Text name);
const LibraryModule *library_find_symbol(const Library *library, Text name);

/* If the line starts a topic of help, as "2 Examples" does, gives its level and sets `*key`.
 * Otherwise 0. */
unsigned library_help_key(Text line, Text *key);

/* "object", "macro" and so on. */
const char *library_kind_name(LibraryKind kind);

void library_free(Library *library);
