/* Turns the files on a command line into an image in memory, for run, link and debug. */
#pragma once

#include "cli/input_file.h"
#include "linker/linker.h"

/* Entries for a subcommand's table of options. program_load reads these, and --define. */
#define PROGRAM_OPTIONS                                                                            \
    ASSEMBLE_LIBRARY_OPTION, ASSEMBLE_SYMBOL_OPTION,                                               \
        {"verb", "NAME", "the verb of a .CLD file that runs the program"},                         \
    {                                                                                              \
        "allow-undefined", NULL, "link despite undefined symbols; a call to one fails by name"     \
    }

/* The operands are sources, objects, libraries and options files in any mixture, or one image.
 * Reports every mistake and returns false if there was one. Free `image` either way. */
bool program_load(Invocation *invocation, Image *image);

/* The same, but an image is not an operand. Appends the link map to `map` unless that is NULL, and
 * the paths of the inputs to `read`. With a `relocation` the link is for a host program, and needs
 * no operand if `read` has its interface file. */
bool program_link(Invocation *invocation, Image *image, Buffer *map, PathList *read,
                  Relocation *relocation);

/* Reads an INPUT_IMAGE. False after a report. Free `image` either way. */
bool program_read_image(Invocation *invocation, const InputFile *input, Image *image);
