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

/* The operands are sources, objects, libraries, options files and shareable images in any mixture;
 * or a program's image, and after it any shareable images and command definitions. Reports every
 * mistake and returns false if there was one. Free `image` either way. */
bool program_load(Invocation *invocation, Image *image);

/* The same, but a program's image is not an operand. `wanted` may give the name, the target and the
 * relocation. Appends the link map to `map` unless that is NULL, and the paths of the inputs to
 * `read`. With a `relocation` the link is for a host program, and needs no operand if `read` has
 * its interface file. */
bool program_link(Invocation *invocation, LinkerOptions wanted, Image *image, Buffer *map,
                  PathList *read);

/* Reads an INPUT_IMAGE. False after a report. Free `image` either way. */
bool program_read_image(Invocation *invocation, const InputFile *input, Image *image);
