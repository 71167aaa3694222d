/* The first step of parsing: one string's logical names are translated, and nothing is defaulted.
 */
#pragma once

#include "rmslib/names/levels.h"
#include "rmslib/names/state.h"

/* A device and the root below it, which are given or defaulted together. */
typedef struct {
    Text name;      /* without its colon; empty if there is none */
    Text concealer; /* the concealed logical name that stands for `name` and `hidden_root` */
    Levels hidden_root, root;
} Volume;

typedef struct {
    Levels levels;
    bool is_given, is_relative, is_uic;
} Directory;

/* A specification in which any part may be missing. */
typedef struct {
    Text node;
    Volume volume;
    Directory directory;
    Text name, type, version; /* with their punctuation */
    bool is_from_list;        /* a search list was translated on the way */
    bool is_host_file;        /* a host path gave the name */
} PartialName;

typedef ARRAY(PartialName) PartialNames;

/* Appends one name for each element of a search list. They live in the arena. */
VmsStatus translate_name(Names *names, Arena *arena, Text text, PartialNames *result);

/* Gives `outer`; if that is a relative directory, it is applied to `inner`. */
Directory directory_over(Arena *arena, Directory outer, Directory inner);
