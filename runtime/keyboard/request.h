/* What a read of standard input asks for, and what it gets. */
#pragma once

#include "base/text.h"
#include "vax/messages.h"

typedef struct {
    Text prompt;      /* shown only if input is a terminal */
    Text initial;     /* counts as typed already, and can be edited */
    size_t most;      /* the read ends after so many characters; the rest stays for the next one */
    Text terminators; /* a bit for each character that ends the read; empty for a line */
    bool no_echo, no_editing, upper_case, purge_type_ahead;
    bool takes_escape_sequences; /* as terminators */
    bool hides_terminator;
    bool is_timed;
    uint32_t seconds;
} TerminalRequest;

typedef struct {
    VmsStatus status; /* SS$_NORMAL, SS$_ENDOFFILE, SS$_TIMEOUT or SS$_CONTROLC */
    Text text;        /* without the terminator; good until the call ends */
    Text terminator;  /* empty if the read ended otherwise; a line ends with a carriage return */
} TerminalReply;
