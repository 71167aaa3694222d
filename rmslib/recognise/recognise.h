/* Tells from its content what a file without attributes is, for programs and for `macro32 rms`
 * alike. Only the file's first bytes and its last are looked at. A file is taken for counted
 * records only if it can be nothing else; any other is lines, with or without a doubt. */
#pragma once

#include "rmslib/rms.h"

enum {
    RECOGNISE_SAMPLE_SIZE = 64 << 10,
    RECOGNISE_TEXT_SIZE = 8 << 10, /* which is enough if it is lines of text */
};

typedef struct {
    Text first; /* that many bytes, or the whole file */
    uint64_t size;
    char last; /* of the file, unless `first` is lines of text */
} Sample;

typedef struct {
    uint8_t format, record_attributes; /* RFM and RAT: STMLF, VAR or VFC */
    RmsDoubt doubt;
} Recognition;

Recognition recognise(Sample sample);

/* Whether there is a control character that text does not have. */
bool recognise_has_binary(Text bytes);

/* Whether they are text, with a line feed. */
bool recognise_is_lines(Text bytes);
