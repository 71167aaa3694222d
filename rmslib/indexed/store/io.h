/* The system calls on an indexed file's descriptor. Each one finishes its job or gives a status. */
#pragma once

#include <stdint.h>

#include "base/text.h"
#include "vax/messages.h"
#include "vax/vms.h"

/* RMS$_CHK if the file ends first. */
VmsStatus io_read(int descriptor, uint64_t offset, void *bytes, size_t size);

VmsStatus io_write(int descriptor, uint64_t offset, const void *bytes, size_t size);
VmsStatus io_size(int descriptor, uint64_t *size);
VmsStatus io_resize(int descriptor, uint64_t size);
VmsStatus io_sync(int descriptor);

/* Advice that these bytes will be synced, so the disk may as well start on them. */
void io_start_writing(int descriptor, uint64_t offset, uint64_t size);

/* False on NFS and SMB, where a mapping need not show what another host has written. */
VmsStatus io_may_map(int descriptor, bool *may_map);

/* A nameless copy of the file, in $TMPDIR or /var/tmp. The caller closes it. */
VmsStatus io_copy_privately(int descriptor, int *copy);

/* SQLite's formats are big-endian. */

static inline uint32_t io_load32(const void *from)
{
    uint32_t number;
    memcpy(&number, from, sizeof number);
    return __builtin_bswap32(number);
}

static inline void io_store32(void *to, uint32_t number)
{
    number = __builtin_bswap32(number);
    memcpy(to, &number, sizeof number);
}
