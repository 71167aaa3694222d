/* The commands of a process: the one that ran the image, and the one that the program has parsed
 * last. This is the part of DCL that the CLI$ routines, or a call-back, talk to. */
#pragma once

#include "runtime/core/call.h"

/* Before the program starts: if a verb runs the image, parses the words after `--` as its line,
 * and prompts on a terminal for what is missing. After a mistake the program does not start. */
void cli_start(Call *call);

typedef struct {
    bool has_line;
    Text line;
    Address table;                             /* 0 for the one whose verb ran the image */
    Address parameter_routine, prompt_routine; /* like LIB$GET_INPUT; each may be 0 */
    Text prompt;
} ParseRequest;

/* Each does the work of its CLI$ routine, and signals what that signals. The request's texts must
 * outlast calls of the program. */
VmsStatus cli_dcl_parse(Call *call, const ParseRequest *request);
VmsStatus cli_present(Call *call, Text entity);
VmsStatus cli_dispatch(Call *call, uint32_t argument);

/* The value lasts until the next command is parsed. It is empty unless the status is a success. */
VmsStatus cli_get_value(Call *call, Text entity, Text *value);
