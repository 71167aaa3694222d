/* Gathers what tracebacks and the debugger are told of a module: its symbols and its lines. */
#pragma once

#include "codegen/state/assembly.h"
#include "vax/object/writer.h"

void debugging_write(const Assembly *assembly, ObjectWriter *writer);
