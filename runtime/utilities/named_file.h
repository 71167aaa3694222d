/* A file that a utility routine opens for itself, by a VMS name. RMS's services open it, so names,
 * versions and reach are as for the program. It is closed when the call ends, however that is. */
#pragma once

#include "runtime/rms/session.h"

/* FOP bits that would leave it without a stream, or finish in the background. */
#define NAMED_FILE_FORBIDDEN_OPTIONS (FAB$M_UFO | FAB$M_ASY)

typedef struct {
    Call *call;
    Address fab;    /* with a NAM, on the program's stack; the caller may set any other field */
    OpenFile *open; /* NULL unless it is open */
    RmsStream *stream;
    Address rab; /* in place of the stream, for a terminal or a pipe */
} NamedFile;

NamedFile *named_file_prepare(Call *call, Text name, Text defaults);

/* Each sets FAB$B_FAC to `access`. */
VmsStatus named_file_open(NamedFile *file, uint8_t access);
VmsStatus named_file_create(NamedFile *file, uint8_t access);

/* For records or, if the file was opened with FAB$M_BIO, for blocks. */
VmsStatus named_file_connect(NamedFile *file, uint8_t key_number);

/* The record's texts last until the next call on the file. */
VmsStatus named_file_get(NamedFile *file, RmsRecord *record);
VmsStatus named_file_put(NamedFile *file, Text record);

VmsStatus named_file_close(NamedFile *file);

/* The resultant name, or else the expanded one, or else the one that was given. */
Text named_file_name(const NamedFile *file);

/* Gives `status`, whose message takes the file's name. If `signals`, it is signalled first, and
 * followed by the RMS status `cause`. */
VmsStatus named_file_fail(const NamedFile *file, bool signals, VmsStatus status, VmsStatus cause);

/* The utilities raise the severity of an error that stops them. */
static inline VmsStatus utility_severe(VmsStatus status)
{
    return (status & ~STS$M_SEVERITY) | STS$K_SEVERE;
}
