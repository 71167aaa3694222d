/* The program's open files and connected streams, by FAB$W_IFI and RAB$W_ISI. Whatever is still
 * open when the program ends, however it ends, is closed. */
#pragma once

#include "rmslib/rms.h"
#include "runtime/rms/unit.h"

typedef enum {
    MEDIUM_FILE,
    MEDIUM_UNIT,
    MEDIUM_DIRECTORY, /* it has attributes, but nothing to read */
} Medium;

#define OPEN_FILE_DISPOSITIONS (FAB$M_DLT | FAB$M_SCF | FAB$M_SPL)

typedef struct {
    uint16_t identifier;
    bool is_ready;                   /* $OPEN or $CREATE has succeeded */
    bool is_new, has_given_revision; /* $CREATE made it; $CREATE was given its revision date */
    bool is_held;                    /* by a utility routine, so that the program cannot close it */
    FoundFile found;
    uint8_t access, sharing;      /* FAC with its defaults, and SHR */
    uint8_t organization, format; /* ORG and RFM */
    uint16_t record_size;         /* MRS */
    uint32_t disposition;         /* the FOP bits that $CLOSE acts on */

    Medium medium;
    RmsFile *engine;
    RmsOpening opening; /* of the engine */
    Unit unit;
    uint16_t mailbox; /* its channel, if the unit is one */
} OpenFile;

typedef struct Stream Stream;

/* What a record or block service does between finding its stream and storing its status. */
typedef VmsStatus StreamOperation(Service *service, Stream *stream);

/* An operation that has given RMS$_PENDING. */
typedef struct {
    StreamOperation *go_on; /* NULL if there is none */
    Address on_error, on_success;
    VmsTime deadline;           /* of a wait for a lock */
    const TerminalReply *reply; /* of a terminal read, once it has come */
} Pending;

struct Stream {
    uint16_t identifier;
    OpenFile *file;
    RmsStream *engine; /* NULL on a unit */
    Address locate_buffer;

    Address busy_rab; /* the RAB whose operation waits or is pending, or 0 */
    Pending pending;
    VmsTime deadlock_search; /* when its wait for a lock is next examined; 0 if it has none */
};

Session *session_of(Runtime *runtime);

/* A new file entry. It is removed when the call ends, unless `is_ready` has been set. */
OpenFile *session_new_file(Service *service);
Stream *session_new_stream(Service *service, OpenFile *file);

/* NULL if there is no such thing. */
OpenFile *session_file(const Session *session, uint16_t identifier);
Stream *session_stream(const Session *session, uint16_t identifier);

/* The one with the next higher identifier. NULL after the last. */
OpenFile *session_next_file(const Session *session, uint16_t after);
Stream *session_next_stream(const Session *session, uint16_t after);

/* Remembers which file a status concerned. RMS's messages name no file, so if the program exits
 * with this status a note gives the name. */
void session_note_failure(Session *session, VmsStatus status, const char *name);

bool session_file_is_busy(const Session *session, const OpenFile *file);

/* Each frees what it is given, whatever the status. */
VmsStatus session_disconnect(Session *session, Stream *stream);
VmsStatus session_close(Session *session, OpenFile *file);

static inline bool open_file_is_written(const OpenFile *file)
{
    return file->access & (FAB$M_PUT | FAB$M_UPD | FAB$M_DEL | FAB$M_TRN);
}
