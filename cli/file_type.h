/* The languages that are known by a file's type. Any other text is taken for MACRO-32. */
#pragma once

#include "base/text.h"

typedef enum {
    FILE_OTHER,
    FILE_MESSAGES,  /* .MSG */
    FILE_COMMANDS,  /* .CLD */
    FILE_OPTIONS,   /* .OPT */
    FILE_PROCEDURE, /* .COM, .MMS or .MMK, which macro32 cannot run */
} FileType;

/* Letter case and a version do not count. */
FileType file_type_of(const char *path);

/* Whether the path has this type, such as ".obj". */
bool file_type_is(const char *path, const char *type);
