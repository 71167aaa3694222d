/* Tells a host path from DCL's qualifiers, since both have slashes. */
#pragma once

#include "project/commands/definition.h"

/* The length of the host path that the text starts with, or 0. A word is one if what follows its
 * first slash is not all qualifiers of the definition, and it either has a dot there or starts with
 * a folder that exists. Qualifiers may follow a path whose last part has a dot. */
size_t host_path_length(const Definition *definition, Text text);
