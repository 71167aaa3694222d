/* A data file that a subcommand reads from start to end. */
#pragma once

#include "cli/progress.h"
#include "cli/rms/filter.h"
#include "rmslib/vms_indexed/catalogue.h"

/* For a Command's options: how to read the input, above all one that has no attributes. */
// clang-format off
#define INPUT_OPTIONS \
    {"format", "FORMAT", "read it as fixed, variable, vfc, stream..."}, \
    {"size", "BYTES", "the size of fixed records"}, \
    {"control-size", "BYTES", "the size of vfc records' control area (2)"}, \
    {"input-fdl", "FDL", "read the input as this FDL describes it"}, \
    {"text", NULL, "read it as an editor saved it, even in UTF-16"}, \
    {"share", NULL, "let programs write the file meanwhile; slower"}, \
    {"keep-zeros", NULL, "read zeros that fill the last block as records"}
#define INPUT_KEY_OPTION {"key", "NUMBER", "read an indexed file in this key's order (0)", 'k'}
// clang-format on

typedef struct {
    Invocation *invocation;
    char *path;      /* for messages */
    char *temporary; /* the copy that is read in its place, if it is decoded or no regular file */
    RmsFile *file;
    RmsStream *stream;
    VmsIndexed *vms_indexed; /* if set, it gives the records, and `file` is open only as blocks */
    Catalogue *catalogue;    /* for such a file in the order of an alternate key */
    size_t place;            /* in that order */
    RmsDescription description;
    uint8_t key_number;
    uint64_t count; /* of the records read */
    bool is_stated, has_failed;
    Filter filter;
    Progress progress;
} Input;

/* What --format and its sizes, or the option that takes an FDL, say of a file. */
ExitStatus input_read_stated(Invocation *invocation, const char *fdl_option, RmsAttributes *stated,
                             bool *is_stated);

/* Positions at the first record in the order of --key. Whatever it returns, call input_close. */
ExitStatus input_open(Invocation *invocation, const char *operand, Input *input);

/* False at the end, and after reporting a failure. */
bool input_next(Input *input, RmsRecord *record);

/* False after reporting a failure. */
bool input_rewind(Input *input);

/* From here on, reads the file as fixed records of this size, and says so, if it has no attributes,
 * is not lines of that size, and is as long as a whole number of them. False after a report. */
bool input_try_fixed(Input *input, size_t size);

/* Reads to the end, and goes back to the start. False after reporting a failure. */
bool input_find_longest(Input *input, uint16_t *length);

/* The file that is in fact read. */
static inline const char *input_real_path(const Input *input)
{
    return input->temporary ?: input->path;
}

void input_close(Input *input);
