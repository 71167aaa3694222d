/* The RMS engine: sequential, relative and indexed files on host paths. docs/storage.md has the
 * formats. Statuses, options and their meaning are RMS's own, so FAC, SHR, FOP, RAC and ROP are
 * passed as they are, and the engine applies their defaults and makes every check on them.
 *
 *     RmsFile *file;
 *     RmsStream *stream;
 *     RmsRecord record;
 *     rms_open("a.dat", &(RmsOpening){.access = FAB$M_GET}, &file);
 *     rms_connect(file, 0, 0, &stream);
 *     while (vms_succeeded(rms_get(stream, &(RmsRequest){0}, &record)))
 *         use(record.data);
 *     rms_close(file);
 *
 * A process that wants RMS$_FUL at its file size limit must ignore SIGXFSZ.
 *
 * services/ implements this: open.c, create.c and file.c for files; companions.c for erasing and
 * renaming; label.c, protection.c and history.c for what is recorded about a file; stream.c,
 * record.c, block.c and deadlock.c for streams. rms_doubt_text is in engine/engine.c. */
#pragma once

#include "base/buffer.h"
#include "rmslib/attributes.h"

typedef struct RmsFile RmsFile;
typedef struct RmsStream RmsStream;

/* Files */

/* Hears what the user should know about a file: a doubt about its format, or the cause and the
 * remedy of a refusal. */
typedef void RmsListener(void *context, const char *path, const char *text);

/* How a new file takes its name among others, for a caller that holds the folder's lock. */
typedef struct {
    const char *previous; /* may be NULL: the version whose protection is the default */
    bool replaces;        /* the file that has the name, in one step */

    /* May be NULL. It frees the name, once the new file is whole at the path `newcomer`. */
    VmsStatus (*make_room)(void *context, const char *newcomer);
    void *context;
} RmsPlacement;

typedef struct {
    uint8_t access, sharing; /* FAC, SHR */
    uint32_t options;        /* FOP: DFW, SQO and UFO count here */

    /* For rms_open, may be NULL: the file is read as this, whatever is recorded about it. */
    const RmsAttributes *stated;

    /* Zeros that fill up the last block are no records, if the format is stated or recognised. */
    bool drops_padding;

    /* For a caller of rms_open that reads VMS's own indexed files through vms_indexed/. If it is
     * set, such a file gives RMS$_SUPPORT, and this gets its recorded format, or else UDF. */
    RmsAttributes *vms_layout;

    const RmsPlacement *placement; /* for rms_create; may be NULL */

    /* Without a listener, refusals go to standard error, and doubts only into the description. */
    RmsListener *listener;
    void *context;
} RmsOpening;

/* On failure `*result` is NULL. RMS$_ORG for a relative file whose attributes are not known, and
 * RMS$_SUPPORT for an indexed file in VMS's own layout that is to be written. */
VmsStatus rms_open(const char *path, const RmsOpening *opening, RmsFile **result);

/* RMS$_FEX if the path exists. A failure leaves nothing behind. */
VmsStatus rms_create(const char *path, const RmsAttributes *attributes, const RmsOpening *opening,
                     RmsFile **result);

/* Disconnects the streams and frees the file, whatever the status. */
VmsStatus rms_close(RmsFile *file);

/* For FOP=UFO: a descriptor for the file's bytes, or -1. After rms_close it alone keeps others out,
 * as FAC and SHR ask, until it and its duplicates are closed. */
int rms_hand_over(const RmsFile *file);

/* These take a file's side file along. The file may be open. Renaming replaces nothing. */
VmsStatus rms_erase(const char *path);
VmsStatus rms_rename(const char *from, const char *to);

typedef enum {
    RMS_REMEDY_NONE,
    RMS_REMEDY_STATE,   /* the format, as in `options` */
    RMS_REMEDY_CONFIRM, /* the recorded attributes, or state others */
    RMS_REMEDY_COPY,    /* the file, reading it with `options` */
} RmsRemedy;

/* Why a file's records may not be what they are read as. */
typedef struct {
    char problem[192]; /* empty if there is no doubt */
    char options[48];  /* of `macro32 rms` */
    RmsRemedy remedy;
    bool forbids_writing; /* the services that change records give RMS$_IFA */
} RmsDoubt;

/* The problem and its remedy, for the user of a program or of a command that takes those options.
 * The caller frees it. */
char *rms_doubt_text(const RmsDoubt *doubt, bool takes_options);

typedef struct {
    RmsAttributes attributes; /* defaults filled in; the keys last until the file is closed */
    uint32_t end_block;       /* EBK */
    uint16_t first_free_byte; /* FFB */
    bool has_stale_side_file; /* another tool has changed the file */
    bool is_recognised; /* it has no attributes, but its records are beyond doubt counted ones */
    uint64_t padding;   /* the bytes that `drops_padding` leaves out */
    RmsDoubt doubt;
} RmsDescription;

RmsDescription rms_describe(RmsFile *file);

/* Records these attributes for a sequential or relative file; with NULL, those that were last
 * recorded for it, or RMS$_IFA. The data stays as it is. RMS$_IRC if the records cannot all be read
 * so, and RMS$_IOP for an indexed file. */
VmsStatus rms_set_attributes(const char *path, const RmsAttributes *stated, bool drops_padding,
                             RmsDescription *description);

/* Records attributes, with their history, for a file that the caller has just written and that
 * nobody has open. It reads no record and syncs nothing. They must be complete and valid, but that
 * an indexed file, which is in VMS's own layout, has no keys among them. */
VmsStatus rms_label(const char *path, const RmsAttributes *attributes);

/* LRL. It may read the whole file. */
uint16_t rms_longest_record(RmsFile *file);

/* The recorded protection, less what the host's permissions deny to the group and the world. */
uint16_t rms_protection_in_force(const RmsFile *file);

/* RMS$_PRV if a recorded protection denies the user delete access, which renaming needs too. A file
 * that is closed to the user, or too damaged to open, counts as having none. */
VmsStatus rms_check_deletion(const RmsFile *file);
VmsStatus rms_check_deletion_of(const char *path);

/* RMS$_FLK if the file is open for writing, or without sharing. */
VmsStatus rms_check_unwritten(const char *path);

/* Takes effect when the file is closed; RMS$_FAC unless it is open for writing. Closing advances
 * the revision date and number, unless a revision date is given here. */
VmsStatus rms_set_history(RmsFile *file, const RmsHistory *history);

/* Adds to the allocation of an area that the file has. */
VmsStatus rms_extend(RmsFile *file, uint8_t area, uint32_t blocks);

/* Looks for damage that reading every record would not meet. If the status alone does not say what
 * is wrong, a few words are appended to `problem`. */
VmsStatus rms_verify(RmsFile *file, Buffer *problem);

/* Streams */

/* `options` are ROP: BIO and EOF count. */
VmsStatus rms_connect(RmsFile *file, uint32_t options, uint8_t key_number, RmsStream **result);

/* Frees the stream, whatever the status. */
VmsStatus rms_disconnect(RmsStream *stream);

VmsStatus rms_rewind(RmsStream *stream, uint8_t key_number);
VmsStatus rms_flush(RmsStream *stream);

/* Records */

typedef struct {
    uint32_t block;
    uint16_t offset;
} RmsAddress;

/* Lets some time pass while ROP=WAT waits for a lock. A failure ends the wait with that status. It
 * may use other streams, but must leave this one, and the request's buffers, alone. */
typedef VmsStatus RmsPause(void *context, unsigned microseconds);

typedef struct {
    uint8_t mode;       /* RAC */
    uint8_t key_number; /* KRF */
    uint8_t timeout;    /* TMO */
    uint32_t options;   /* ROP */
    RmsAddress address; /* RFA */

    uint16_t more_options; /* ROP_2: NODLCKBLK counts here */

    /* KBF and KSZ. `rms_key_bytes` says how much of `key` is read. */
    const void *key;
    uint8_t key_size;

    uint32_t buffer_size; /* USZ: how much to get from a UDF file; 0 for a block */
    Text data;            /* RBF and RSZ */
    const void *control;  /* RHB, or NULL */

    RmsPause *pause; /* NULL to sleep */
    void *context;
} RmsRequest;

/* The texts last until the next call on the file. After a failure all is zero, but for the
 * number of the cell at which a sequential call has stopped. */
typedef struct {
    Text data; /* the whole record; the caller checks for RMS$_RTB */
    Text control;
    RmsAddress address;
    uint32_t number; /* in a relative file, for BKT; otherwise 0 */
} RmsRecord;

/* How many bytes at `key` rms_get or rms_find would read; with `is_put`, rms_put. Often 0. */
size_t rms_key_bytes(const RmsStream *stream, const RmsRequest *request, bool is_put);

/* FSZ for VFC records, else 0: how many bytes are read at `control`. */
size_t rms_control_bytes(const RmsStream *stream);

VmsStatus rms_get(RmsStream *stream, const RmsRequest *request, RmsRecord *record);
VmsStatus rms_find(RmsStream *stream, const RmsRequest *request, RmsRecord *record);

/* These give only the address and the number. */
VmsStatus rms_put(RmsStream *stream, const RmsRequest *request, RmsRecord *record);
VmsStatus rms_update(RmsStream *stream, const RmsRequest *request, RmsRecord *record);
VmsStatus rms_delete(RmsStream *stream, RmsRecord *record);

VmsStatus rms_truncate(RmsStream *stream);
VmsStatus rms_free(RmsStream *stream);
VmsStatus rms_release(RmsStream *stream, RmsAddress address);

/* Looks for a cycle of waits, between any processes and files, that the stream's wait for a lock is
 * part of. `streams` are all that its process has. Each waiter calls this now and then, from its
 * RmsPause. In a cycle of N, just one is told, by the time that all have had N + 1 turns. Who has
 * called it must call rms_end_wait when the wait is over. */
bool rms_is_deadlocked(RmsStream *stream, RmsStream *const *streams, size_t count);
void rms_end_wait(RmsStream *stream);

/* Blocks count from 1, and 0 is the next one. `*block` becomes the first that was transferred. */

VmsStatus rms_read(RmsStream *stream, uint32_t *block, void *buffer, size_t size, size_t *length);

/* `options` are ROP: TPT counts. With RMS$_EOF, `*length` is how much the allocation had room for.
 */
VmsStatus rms_write(RmsStream *stream, uint32_t *block, Text data, uint32_t options,
                    size_t *length);

/* `*moved` is the number of blocks passed, for STV. */
VmsStatus rms_space(RmsStream *stream, int32_t blocks, uint32_t *moved);
