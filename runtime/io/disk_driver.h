/* Block I/O on a channel to a disk file. */
#pragma once

#include "rmslib/rms.h"
#include "runtime/core/process.h"

enum {
    CHANNEL_BLOCK_SIZE = 512
};

/* An open host file, for block I/O by $QIO and for $CRMPSC. */
typedef struct {
    int descriptor;
    uint32_t allocated_blocks; /* may pass the end of the host file */
    bool is_writable;
    uint8_t record_format, record_attributes; /* as FAT$B_RTYPE and FAT$B_RATTRIB */
    uint16_t record_size;
    RmsHistory history;
} ChannelFile;

/* The file's size in blocks, counting those that are allocated past its end. */
uint32_t channel_file_blocks(const ChannelFile *file);

/* Blocks count from 1. What lies past the end of the host file reads as zeros. */
VmsStatus channel_file_read(const ChannelFile *file, uint32_t block, void *bytes, size_t size);
VmsStatus channel_file_write(const ChannelFile *file, uint32_t block, const void *bytes,
                             size_t size);
