/* Finds the file that an operand names, and tells by its contents what it is. */
#pragma once

#include "cli/assemble.h"
#include "linker/linker.h"

typedef enum {
    INPUT_SOURCE,
    INPUT_OBJECT,
    INPUT_LIBRARY,
    INPUT_IMAGE,
    INPUT_OPTIONS,
} InputKind;

typedef ARRAY(char *) PathList;

typedef struct {
    const char *path;
    InputKind kind;
    Buffer bytes;
    StringList sources; /* the files that it has been assembled from */
    InputUse use;
} InputFile;

typedef ARRAY(InputFile) InputList;

/* The operand is a host or a VMS name. Paths are added to `read`, which owns them. False after a
 * report. Free `input` either way. */
bool input_file_read(Invocation *invocation, const char *operand, InputFile *input, PathList *read);

/* The same, but a source is assembled, and gives an object. */
bool input_file_build(Invocation *invocation, const char *operand, InputFile *input,
                      PathList *read);

/* The image that an operand without a type means, as it would to VMS's RUN, on the heap. NULL if
 * there is none, or after a warning if its source or object has changed since. */
char *input_file_find_image(Invocation *invocation, const char *operand);

/* The host path of an existing file, on the heap, or NULL. --define applies, and `type` is the
 * default. */
char *input_file_find(Invocation *invocation, Text name, Text type);

/* The same for a name without device or directory, in a host folder. */
char *input_file_find_in(const char *folder, Text name, Text type);

/* True, after a warning that says so, if the source is newer than what was built from it. */
bool input_file_is_outdated(Invocation *invocation, const char *built, const char *source);

/* How much of an operand comes before its /OPTIONS: all of it if it has none. */
size_t input_file_name_length(const char *operand);

void input_file_free(InputFile *input);
