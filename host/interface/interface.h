/* An interface file: the routines and data that MACRO-32 modules share with a host program. */
#pragma once

#include "base/array.h"
#include "host/interface/line.h"

enum {
    INTERFACE_VERSION = 1 /* that of a file that states none */
};

/* A zeroed one is empty. */
typedef struct {
    ARRAY(Line) lines;
    Arena arena;
} Interface;

/* Reports every mistake, and returns false if there was one. The interface keeps `path`, but
 * nothing of `text`. Free it either way. */
bool interface_read(const char *path, Text text, Diagnostics *diagnostics, Interface *interface);

/* The line for a symbol or, if asked, for a COMMON block. NULL if there is none. */
const Line *interface_find(const Interface *interface, Text name, bool is_common);

/* The ELF symbol by which a host routine, a variable or a COMMON block is known, on the heap. */
char *interface_host_symbol(const Line *line);

void interface_free(Interface *interface);
