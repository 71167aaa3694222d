/* Passes each line to the client, for the listing. A line of a system macro has its comment
 * aligned first, or is marked as bookkeeping. */
#pragma once

#include "macros/state.h"

/* Tells the client of the line that has just been read. */
void announce_line(MacroProcessor *processor, LineKind kind);
static inline void announce_operator(MacroProcessor *processor, const Identifier *name,
                                     bool is_definition)
{
    const MacroClient *client = &processor->setup.client;
    if (client->operator_mentioned)
        client->operator_mentioned(client->context, name, is_definition);
}
/* In a system macro, the statement of an .IIF is listed in place of its line. */
void announce_conditional_statement(MacroProcessor *processor, Text statement, LineKind kind);
