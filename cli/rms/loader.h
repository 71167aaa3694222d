/* Puts records into the RMS file that is a conversion's output, and explains those it cannot take.
 */
#pragma once

#include "cli/progress.h"
#include "cli/rms/destination.h"
#include "cli/rms/exceptions.h"
#include "rmslib/convert/copy.h"

typedef struct Loader Loader;

struct Loader {
    Destination destination;
    CopyOptions options;
    RmsAttributes attributes;       /* of a new output */
    const RmsAttributes *of_source; /* for the exceptions file */
    const char *source_path;
    bool (*feed)(Loader *loader); /* puts every record; false after a report */
    void *source;

    Copy copy;
    Exceptions exceptions;
    Progress progress;
    bool splits_lines; /* it is text without a side file, and no warning has been given */
};

/* Takes --pad, --truncate, --fixed-control, --append and --merge. False after a report. */
bool loader_read_options(Invocation *invocation, CopyOptions *options);

/* Sets the attributes as --fdl or --to say, or else as `usual`. The caller frees `*definition`. */
ExitStatus loader_choose_attributes(Loader *loader, const RmsAttributes *usual,
                                    FdlDefinition **definition);

/* Makes or opens the output, and calls `feed`. A failure leaves the output as it was. */
bool loader_run(Loader *loader);

typedef enum {
    LOADER_TAKEN,
    LOADER_REJECTED, /* the caller adds it to the exceptions */
    LOADER_STOPPED,
} LoaderOutcome;

/* `unit` and `position` name it in messages: "record 7", "line 8". */
LoaderOutcome loader_put(Loader *loader, const RmsRecord *record, const char *unit,
                         uint64_t position);

/* Reports a row that gives no record. */
LoaderOutcome loader_refuse_row(Loader *loader, size_t line, const char *fault);
