/* The output of a conversion. A new file gets its name only when it is whole, and Ctrl-C takes
 * effect only when nothing is left half done. */
#pragma once

#include "cli/rms/tool.h"

typedef struct {
    Invocation *invocation;
    const char *operand;
    bool exists; /* it is added to */
} Destination;

/* Writes the file at `path`. If it fails, it reports why and leaves things as they were. */
typedef bool DestinationWriter(void *context, const char *path);

bool destination_write(const Destination *destination, DestinationWriter *write, void *context);

/* As with cp, what is made from now on is closed to those who may not use this file. */
void destination_inherit_permissions(const char *input);

/* For a writer to ask after each record. It looks for Ctrl-C only now and then. */
bool destination_is_abandoned(uint64_t record_count);
