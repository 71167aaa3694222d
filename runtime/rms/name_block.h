/* A FAB's file name and its NAM or NAML block: what the program asks for, and what it is told. */
#pragma once

#include "rmslib/names/directory.h"
#include "runtime/rms/service.h"

typedef struct {
    Service *service; /* the service to fail if a field is bad */
    const uint8_t *fab;
    Address address;
    uint8_t *nam; /* NULL if the FAB has none; then nothing is stored */
    bool is_long; /* it is a NAML */
} NameBlock;

NameBlock name_block_of(Service *service, const uint8_t *fab);

static inline bool name_block_has_option(const NameBlock *block, uint8_t option)
{
    return block->nam && (block->nam[NAM$B_NOP] & option);
}

/* FNA, DNA and the related names, which last until the call ends. */
NameRequest name_block_request(const NameBlock *block);

/* The expanded string that an earlier service left. It fails the service if there is none. */
Text name_block_expanded(const NameBlock *block);

/* Fails the service unless there is a buffer for the resultant string, short or long. */
void name_block_require_resultant(const NameBlock *block);

/* Reads the ID at `offset`, NAM$W_FID or NAM$W_DID. False if it is zero. */
bool name_block_id(const NameBlock *block, unsigned offset, FileId *id);
void name_block_set_id(const NameBlock *block, unsigned offset, FileId id);

/* Formats a device's name as NAM$T_DVI holds it. The device may be NULL. */
void name_block_device_field(const NamedDevice *device, char field[NAM$S_DVI]);
void name_block_set_device(const NameBlock *block, const NamedDevice *device);

/* Each stores its string if there is a buffer for it, and points NAM$L_DEV, NAM$L_DIR and the rest
 * into that buffer. Storing the expanded string also empties the resultant one. */
void name_block_set_expanded(const NameBlock *block, const FileName *name);
void name_block_set_resultant(const NameBlock *block, const FileName *name);

/* Stores the resultant string, the file and directory IDs, and the device. */
void name_block_set_found(const NameBlock *block, const FoundFile *file);
