/* Reads the linker's options files: lists of input files, and options such as CLUSTER. */
#pragma once

#include "linker/linker.h"

typedef struct {
    Text name;    /* as it was written */
    Text related; /* the device and directory of the file before it on its line; may be empty */
    InputUse use;
} ListedFile;

typedef ARRAY(ListedFile) ListedFiles;

/* Adds the options to the plan and the files to the list, whose text is in the plan's arena. Both
 * keep `path`. Reports every mistake, and returns false if any was an error. */
bool options_read(const char *path, Text bytes, Diagnostics *diagnostics, LinkPlan *plan,
                  ListedFiles *files);
