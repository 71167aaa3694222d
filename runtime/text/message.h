/* Messages for condition values, as $GETMSG and $PUTMSG give them. */
#pragma once

#include "runtime/core/call.h"

/* The bits of $GETMSG's flags argument. */
enum {
    MESSAGE_TEXT = 1,
    MESSAGE_IDENT = 2,
    MESSAGE_SEVERITY = 4,
    MESSAGE_FACILITY = 8,
    MESSAGE_WHOLE = 15,
};

/* Appends the message for a status as $GETMSG gives it, directives and all. Returns SS$_NORMAL or
 * SS$_MSGNOTFND. */
VmsStatus message_get(Runtime *runtime, VmsStatus status, unsigned parts, Buffer *output);

/* What $GETMSG stores at `outadr`: the $FAO count in byte 1, and the user's value in byte 2. */
uint32_t message_details(Runtime *runtime, VmsStatus status);

/* Conditions, each followed by its arguments. */
typedef struct {
    Address next;
    size_t left;       /* longwords */
    bool ends_with_pc; /* a PC and a PSL follow those, for the messages of exceptions */
    unsigned parts;
    Text facility;  /* if not empty, replaces that of the first message */
    Address action; /* if not 0, a procedure that sees each line and says whether to print it */
    uint32_t action_parameter;
} MessageVector;

/* Prints the messages on standard error. */
void message_put(Call *call, MessageVector *vector);

/* Prints the message of a status that has come without its arguments. */
void message_put_status(Runtime *runtime, VmsStatus status);
