/* The file that --exceptions names, for the records that a conversion cannot take. */
#pragma once

#include "cli/rms/tool.h"

typedef struct {
    Invocation *invocation;
    const char *path; /* NULL without the option: then such a record stops the conversion */
    RmsFile *file;
    RmsStream *stream;
    uint64_t count;
    bool is_made;
} Exceptions;

/* `input` describes the records. False after a report. Either way, call exceptions_close. */
bool exceptions_open(Invocation *invocation, const RmsAttributes *input, Exceptions *exceptions);

/* These count one exception. A row of a table goes after its heading, as lines of text. */
bool exceptions_add(Exceptions *exceptions, const RmsRecord *record);
bool exceptions_add_row(Exceptions *exceptions, Text heading, Text row);

/* Comes before the output is closed, so that no record is in neither. False after a report. */
bool exceptions_close(Exceptions *exceptions);

/* Says how many there were, or removes the file if the conversion has failed. */
void exceptions_conclude(const Exceptions *exceptions, bool is_done);
