/* What an archive's reader tells of each file in it, and whom it tells. */
#pragma once

#include "base/buffer.h"
#include "base/diagnostics.h"
#include "rmslib/attributes.h"

#define MEMBER_UNKNOWN_SIZE UINT64_MAX

typedef struct {
    Text name;        /* as the archive has it */
    Buffer path;      /* on the host, without the version; no step is empty, "." or ".." */
    unsigned version; /* 0 if it has none */
    bool is_folder;
    const char *refusal; /* why it cannot be unpacked, or NULL */

    uint64_t size;       /* up to the end of file */
    unsigned mode;       /* the permissions that it may have at most */
    bool has_attributes; /* otherwise only the history's revision date is set */
    RmsAttributes attributes;
    uint16_t longest_record;
} Member;

/* For each member a reader calls `begin`. If that wants it, it calls `write` with its bytes in
 * rising order, and then `end`. */
typedef struct Receiver Receiver;

struct Receiver {
    const char *archive; /* for messages */
    Diagnostics *diagnostics;
    bool has_stopped; /* the receiver sets it to end the reading */

    bool (*begin)(Receiver *receiver, const Member *member);
    void (*write)(Receiver *receiver, uint64_t offset, Text bytes);
    void (*end)(Receiver *receiver, const char *damage); /* NULL if it is whole */

    /* These may be NULL. `tell` comes now and then, and `interrupt` before any message. */
    void (*tell)(Receiver *receiver, uint64_t done, uint64_t total);
    void (*interrupt)(Receiver *receiver);
};

/* A message about the archive. */
void member_report(Receiver *receiver, Severity severity, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Makes it a plain file of no known size, keeping only the path's memory. */
void member_clear(Member *member);

/* These set the name, path and version, or else the refusal. */
void member_set_vms_name(Member *member, Text name);                    /* [DIR.SUB]NAME.TYPE;1 */
void member_set_host_name(Member *member, Text name, bool is_from_vms); /* dir/sub/name.type;1 */

/* From the 32 bytes that $FATDEF describes. It sets the size too. */
void member_set_record_attributes(Member *member, Text area);

/* From an end-of-file block, which may be 0 for unknown, and its first free byte. */
void member_set_end(Member *member, uint32_t block, uint16_t first_free_byte);

void member_set_protection(Member *member, uint16_t protection);

/* The little-endian number in up to eight bytes from that offset on; 0 past the end. */
uint64_t member_number(Text bytes, size_t offset, size_t size);
