/* `run --trace`: a log of what the program does, on standard error. */
#pragma once

#include "debugger/values.h"
#include "runtime/core/options.h"

/* A zeroed one logs nothing. */
typedef struct {
    bool logs_rms, logs_calls, logs_instructions;

    /* The rest is the trace's own. A line is held back until its result is known, unless something
     * else must be logged first. */
    Observer observer;
    Subject subject;
    Buffer line;
    const Call *line_call; /* the call that the line is about; NULL for an instruction */
    uint32_t registers[VM_REGISTER_COUNT]; /* before the instruction */
} Trace;

#define TRACE_KINDS "rms, calls or instructions"

/* Adds the kinds in a list such as "rms,calls". If one is unknown, returns false and gives it. */
bool trace_add_kinds(Trace *trace, Text list, Text *unknown);

/* For one run of the image. NULL if there is nothing to log. */
Observer *trace_observer(Trace *trace, const Image *image);
