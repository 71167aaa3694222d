/* Finds the verb, qualifier or keyword that a typed word means. A name may be abbreviated as long
 * as it stays unique, and of a verb or a qualifier DCL needs only the first four letters right. */
#pragma once

#include "project/commands/definition.h"
#include "vax/messages.h"

/* Each returns SS$_NORMAL or the CLI$_ status of the mistake. */
VmsStatus dcl_find_verb(const Definition *definition, Text word, const Block **verb);
VmsStatus dcl_find_entity(const Entities *entities, EntityKind kind, Text word,
                          const Entity **entity, bool *is_negated);

/* The length of the name that the text starts with. */
size_t dcl_name_length(Text text);
