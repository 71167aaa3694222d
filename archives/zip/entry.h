/* Unpacks one file of a zip, wherever its description has come from. */
#pragma once

#include <zlib.h>

#include "archives/medium.h"
#include "archives/member.h"

enum {
    ENTRY_HAS_SIZES_AFTER = 8, /* in the flags: the local header lacks the sizes and the CRC */
    ENTRY_HOST_VMS = 2,
};

typedef struct {
    Text name, extra;
    Text local_extra;
    unsigned host, flags, method;
    uint32_t dos_time, external_attributes, crc;
    uint64_t data_at, packed_size, size;
    bool lacks_sizes;  /* then it ends where its deflated data does, and a descriptor has its CRC */
    bool is_misplaced; /* no local header that agrees is where the directory says */
    bool is_unlisted;  /* there is no directory, so its header is all that describes it */
    bool has_two_names; /* its header has another than the directory */
} Entry;

/* A zeroed one, with the medium and the receiver set, is ready. */
typedef struct {
    Medium *medium;
    Receiver *receiver;
    Member member;
    struct libdeflate_decompressor *decompressor;
    z_stream stream;
    bool has_stream;
    Buffer packed, plain;
} EntryReader;

/* Gives the offset at which its data ends, as far as that is known. */
uint64_t entry_read(EntryReader *reader, const Entry *entry);

void entry_reader_free(EntryReader *reader);
