/* The messages that a program brings with it: those linked into its images, and those in the files
 * that their pointer sections name. */
#pragma once

#include "runtime/core/process.h"
#include "vax/object/message_section.h"

/* The program's own image needs no such call. This one must last as long as the process. */
void message_files_add_image(Runtime *runtime, const Image *image);

bool message_files_find(Runtime *runtime, VmsStatus status, SectionMessage *message);
