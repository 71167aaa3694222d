/* Finds and builds the files that options files name. */
#pragma once

#include "cli/input_file.h"
#include "project/options/options.h"

/* Appends the file to `inputs`. One that is there already only gets the options file's qualifiers.
 * False after a report. */
bool listed_files_add(Invocation *invocation, const ListedFile *listed, InputList *inputs,
                      PathList *read);

/* The same for a file with /SHAREABLE. One that is built in needs no file, and one that is missing
 * is passed over with a warning. */
bool listed_files_add_shareable(Invocation *invocation, const PlanShareable *shareable,
                                InputList *inputs, PathList *read);
