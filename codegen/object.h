/* Writes the finished module in DEC's object language. */
#pragma once

#include "codegen/state/assembly.h"

void object_write(const Assembly *assembly, Buffer *out);
