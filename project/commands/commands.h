/* Reads the language of DEC's Command Definition Utility, and compiles it to an object that has a
 * command table: see table.h. */
#pragma once

#include "project/commands/definition.h"
#include "project/module.h"

ModuleCompiler commands_compile;

/* Reads the text of a command table, and says nothing of its mistakes. Free `definition` either
 * way. */
bool commands_read(Text text, Definition *definition);
