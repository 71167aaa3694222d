/* The writing half of a conversion, as DEC's CONVERT does it. The caller opens the files and reads
 * the records.
 *
 *     rms_open(path, &COPY_OPENING, &file);        or rms_create, with COPY_CREATION
 *     copy_begin(&copy, file, (CopyOptions){.mode = COPY_MERGE});
 *     for (each record) {
 *         status = copy_put(&copy, &record);
 *         if (copy_is_exception(status))
 *             status = copy_reject(&copy, exceptions, &record);
 *     }
 *     copy_end(&copy);
 *     rms_close(file);
 */
#pragma once

#include "base/array.h"
#include "rmslib/rms.h"
#include "vax/vms.h"

/* For a new output or exceptions file, and for an output that exists. */
#define COPY_CREATION ((RmsOpening){FAB$M_PUT, .options = FAB$M_DFW})
#define COPY_OPENING                                                                               \
    ((RmsOpening){FAB$M_GET | FAB$M_PUT | FAB$M_DEL | FAB$M_TRN, .options = FAB$M_DFW})

/* An indexed file takes each record by its key, and a sequential one at its end, in any mode. */
typedef enum {
    COPY_NEW,    /* into an empty file; between relative files, records keep their numbers */
    COPY_APPEND, /* into a relative file, records go after its last one */
    COPY_MERGE,  /* they keep their numbers, or if they have none go after the last one */
} CopyMode;

typedef struct {
    CopyMode mode;
    bool pads, truncates; /* /PAD, /TRUNCATE */
    uint8_t pad_byte;
    bool moves_control; /* /FIXED_CONTROL: where only one file is VFC, control bytes are data */
    bool can_undo;      /* copy_undo may be called */
} CopyOptions;

typedef struct {
    uint64_t processed, rejected, written; /* CONVERT's total, exception and valid records */
    size_t last_length;                    /* of the last record that was put, once fitted */
    RmsAttributes attributes;              /* of the output */

    CopyOptions options;
    RmsStream *stream;
    Buffer fitted;
    ARRAY(RmsAddress) added; /* for undoing; in a sequential file, only the first */
} Copy;

/* Whatever the status, call copy_end. */
VmsStatus copy_begin(Copy *copy, RmsFile *output, CopyOptions options);

VmsStatus copy_put(Copy *copy, const RmsRecord *record);

/* Whether copy_put failed because of the record itself, so that later ones may still go in. */
bool copy_is_exception(VmsStatus status);

/* The attributes for an exceptions file: sequential, and able to hold the input's records
 * unchanged. */
RmsAttributes copy_exceptions_attributes(const RmsAttributes *input);

/* Counts an exception, and writes the record as it was read, unless `exceptions` is NULL. */
VmsStatus copy_reject(Copy *copy, RmsStream *exceptions, const RmsRecord *record);

/* Takes out every record that was put. The file must have been opened with COPY_OPENING. */
VmsStatus copy_undo(Copy *copy);

/* Frees memory. The stream ends when the file is closed. */
void copy_end(Copy *copy);
