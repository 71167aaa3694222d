/* Finds and builds the files that options files name. */
#pragma once

#include "cli/input_file.h"
#include "project/options/options.h"

/* Appends the file to `inputs`. One that is there already only gets the options file's qualifiers.
 * False after a report. */
bool listed_files_add(Invocation *invocation, const ListedFile *listed, InputList *inputs,
                      PathList *read);

/* Warns of each shareable image that the run-time system does not stand for. */
void listed_files_check_shareables(Invocation *invocation, const LinkPlan *plan);
