/* What the parts of the reader share. */
#pragma once

#include "rmslib/host/disk.h"
#include "rmslib/key.h"
#include "rmslib/vms_indexed/vms_indexed.h"
#include "vax/vms.h"

typedef struct {
    uint32_t block; /* its first; 0 before the first bucket */
    Text used;      /* the header and the entries, in the disk's window */
    size_t at;      /* where the next entry starts */

    /* Of the last entry that had one: a compressed key borrows its front. */
    uint8_t key[RMS_LONGEST_KEY];
    bool has_key;
} Bucket;

/* A record, what is left of a deleted one, or an RRV: a note of where a record has moved to. */
typedef struct {
    uint32_t block; /* in which it starts */
    size_t end;     /* in the bucket */
    bool is_rrv, is_deleted;
    bool is_at_home; /* its RFA names the place where it is */
    RmsAddress address;
    Text body;
} BucketEntry;

/* Where an alternate key's SIDRs are. */
typedef struct {
    uint32_t first_bucket; /* 0 if it has none */
    size_t bucket_bytes;
    bool compresses_keys;
} Index;

struct VmsIndexed {
    Disk disk;
    RmsAttributes attributes;
    RmsKey keys[RMS_MOST_KEYS];
    Index indexes[RMS_MOST_KEYS];

    /* How key 0's data is stored. */
    uint32_t first_bucket; /* 0 if the file has never had a record */
    size_t bucket_bytes;
    bool is_prologue_3, compresses_keys, compresses_data;
    size_t bare_size; /* of records that are stored without a size word; else 0 */

    Bucket bucket;
    uint8_t *visited; /* a bit for each block at which a bucket has been read */
    Buffer record;
    size_t record_at; /* where its entry starts in the bucket */
    KeyEntry last_key;
    char problem[160];
};

/* Keeps the words for vms_indexed_problem, and returns the status. `block` may be 0. */
VmsStatus vms_indexed_fail(VmsIndexed *file, VmsStatus status, uint32_t block, const char *format,
                           ...) __attribute__((format(printf, 4, 5)));

/* RMS$_CHK unless the file has them all. They last until the next call. */
VmsStatus vms_indexed_blocks(VmsIndexed *file, uint32_t block, size_t size, Text *bytes);
