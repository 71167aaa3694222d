/* What files and streams hold, and what an organization does for them. The rules that all three
 * organizations share, such as access, record context and locking, are in services/record.c. */
#pragma once

#include "rmslib/key.h"
#include "rmslib/locking/locks.h"
#include "rmslib/locking/sharing.h"
#include "rmslib/rms.h"
#include "rmslib/rules.h"
#include "rmslib/side/side_file.h"
#include "vax/vms.h"

typedef struct Organization Organization;
typedef struct Database Database;
typedef struct Cursor Cursor;
typedef struct VmsLayout VmsLayout;

struct RmsFile {
    const Organization *organization;
    RmsAttributes attributes; /* of what is on disk; the file owns the keys */
    Sharing sharing;
    uint32_t options;
    RmsListener *listener;
    void *context;
    Disk disk;
    SideFile side;
    Database *database;
    VmsLayout *vms_layout; /* of an indexed file in VMS's own layout */
    ARRAY(RmsStream *) streams;
    Buffer scratch; /* the record being written, as it will be stored */

    uint64_t put_end;    /* where the last record that we appended ends, if we still know */
    uint64_t padding;    /* bytes of padding beyond `disk.size` */
    Stretch unseen;      /* an unfinished last record, which a reader ignores */
    uint64_t zeros_from; /* if not 0, no counted record begins from here on */
    Buffer short_record; /* a last FIX record that is short, filled with zeros */

    size_t longest;          /* LRL of a sequential file */
    uint64_t longest_within; /* the file size for which `longest` is valid */

    RmsDoubt doubt;
    bool has_said_doubt, has_said_refusal, has_said_loss;

    bool is_new, is_stated;
    bool is_recognised;    /* as counted records, by its content alone */
    bool was_abandoned;    /* its last writer died */
    bool is_variable_text; /* created as VAR, stored as STMLF */
    bool is_stale;         /* changed since its attributes were recorded */
    bool has_foreign_side; /* the side file at its name is another file's */
    bool checks_stamps;    /* the irregular records' stamps can be trusted */
    bool has_had_records, has_had_blocks, was_block_written;
    bool has_given_history; /* more than the host knows */
    bool has_given_revision, has_given_protection;
};

/* Where a record is. */
typedef struct {
    uint64_t id;  /* its offset, its number, or its row */
    uint64_t end; /* the `id` from which a search for the one after it starts */
    uint8_t key_number;
    KeyEntry entry; /* in that key's index */
} RecordPlace;

/* Where a sequential read goes on: at `place`, or with `is_past` just after it. */
typedef struct {
    RecordPlace place;
    bool is_past;
} Bookmark;

typedef struct {
    RecordPlace place;
    Text data, control;
    bool is_absent; /* an empty cell that ROP=NXR reached */
} Found;

struct RmsStream {
    RmsFile *file;
    bool allows_records, allows_blocks;
    RecordLocks locks;

    Bookmark next;
    RecordPlace current;
    bool has_current, is_current_absent;
    bool was_found;     /* by the last call, a $FIND, so that a sequential $GET reads it */
    bool is_appending;  /* stays at the end while others add to a sequential file */
    KeyEntry last_put;  /* the primary key that a sequential $PUT must not fall below */
    size_t buffer_size; /* of the $GET in hand */
    Cursor *cursor;

    uint64_t next_block;
};

/* Those marked optional may be NULL. */
struct Organization {
    /* Both run while no other opener does. `open` also follows `create`. */
    VmsStatus (*create)(RmsFile *file);
    VmsStatus (*open)(RmsFile *file);
    VmsStatus (*close)(RmsFile *file);
    VmsStatus (*flush)(RmsFile *file);

    /* These bracket all of the calls below. `leave` gives the operation's final status. */
    VmsStatus (*enter)(RmsFile *file);
    VmsStatus (*leave)(RmsFile *file, VmsStatus status); /* optional */

    /* Optional: true if no other opener has changed the file since `leave`. It makes no system
     * call. If it is true both before and after a search, the search needed neither the gate nor
     * `enter`. */
    bool (*is_unchanged)(const RmsFile *file);

    /* Gives the start of the file, or its end. `place` comes zeroed, but for the key number. */
    VmsStatus (*start)(RmsStream *stream, bool at_end, RecordPlace *place);

    /* These leave the stream's context alone. `locate` is for access by key or RFA. */
    VmsStatus (*scan)(RmsStream *stream, const RecordPlace *from, bool is_past, Found *found);
    VmsStatus (*locate)(RmsStream *stream, const RmsRequest *request, Found *found);

    /* Optional: the status of a record that is about to be delivered with ROP=LIM or CDK. */
    VmsStatus (*qualify)(RmsStream *stream, const RmsRequest *request, const Found *found);

    /* The caller has checked the record's size. `put` updates the stream's next record. */
    VmsStatus (*put)(RmsStream *stream, const RmsRequest *request, uint64_t *id);
    VmsStatus (*update)(RmsStream *stream, const RmsRequest *request);
    VmsStatus (*remove)(RmsStream *stream);   /* optional */
    VmsStatus (*truncate)(RmsStream *stream); /* optional */

    /* Optional: stores the attributes, so that other openers see them. */
    VmsStatus (*save_attributes)(RmsFile *file);

    /* Optional: looks for damage that reading every record would not meet, and describes it. */
    VmsStatus (*verify)(RmsFile *file, Buffer *problem);
};

/* Tells the user something about the file, in words that follow its name. */
void file_say(const RmsFile *file, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Tells a listener of the file's doubt, if it has one, and only once. */
void file_say_doubt(RmsFile *file);

/* Before a record service: RMS$_IFA if it writes, and the file's doubt forbids that. */
VmsStatus file_heed_doubt(RmsFile *file, bool writes);

/* Ends $FLUSH and $CLOSE: the status becomes RMS$_WER if what has been written is in a file that
 * another tool has removed or replaced. */
VmsStatus file_confirm_stored(RmsFile *file, VmsStatus status);

/* Call these around each operation. file_leave must follow even if file_enter failed. */
VmsStatus file_enter(RmsFile *file);
VmsStatus file_leave(RmsFile *file, VmsStatus status);

/* Whether the file was opened with FAC=BIO, so that its record format is ignored. */
static inline bool file_is_only_blocks(const RmsFile *file)
{
    return (file->sharing.access & (FAB$M_BIO | FAB$M_BRO)) == FAB$M_BIO;
}

static inline bool file_is_sequential_only(const RmsFile *file)
{
    return (file->options & FAB$M_SQO) && file->attributes.organization == FAB$C_SEQ;
}

/* The earlier failure, if there was one. */
static inline VmsStatus status_first(VmsStatus earlier, VmsStatus later)
{
    return vms_succeeded(earlier) && !vms_succeeded(later) ? later : earlier;
}

/* An impossible RFA gives an id that no record has. */
uint64_t record_id(const RmsFile *file, RmsAddress address);

enum {
    RECORD_NUMBER_SIZE = 4
};

/* The relative record number in a request: RMS$_KSZ or RMS$_KEY if there is none. */
VmsStatus record_number(const RmsRequest *request, uint64_t *number);

/* Appends the control bytes of a VFC record: the request's, else `old`, else zeros. */
void record_append_control(RmsFile *file, const RmsRequest *request, Text old);

/* Sets the next record of a sequential or relative file. */
static inline void stream_move_to(RmsStream *stream, uint64_t id)
{
    stream->next.place.id = id;
    stream->next.is_past = false;
}

static inline uint64_t place_start(const RecordPlace *place, bool is_past)
{
    return is_past ? place->end : place->id;
}
