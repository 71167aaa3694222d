/* Once a command definition has been read: joins each name to what it means, and checks the rules
 * that span several clauses. */
#pragma once

#include "project/commands/statements.h"

void resolve_definition(CommandFile *file);
