#include "rmslib/flat/seal.h"

#include "rmslib/host/hash.h"
#include "rmslib/rules.h"
#include "vax/vms.h"

enum {
    PIECE_SIZE = 64 << 10
};

static VmsStatus fingerprint(Disk *data, uint64_t length, bool is_of_all, uint64_t *hash)
{
    VmsStatus status = RMS$_NORMAL;
    *hash = length;
    for (uint64_t offset = 0; offset < length && vms_succeeded(status); offset += PIECE_SIZE) {
        if (offset && offset + PIECE_SIZE < length && !is_of_all)
            offset = length - PIECE_SIZE;
        Text piece;
        status = disk_view_part(
            data, offset, length - offset < PIECE_SIZE ? length - offset : PIECE_SIZE, &piece);
        *hash = hash_bytes(*hash, piece);
    }
    return status;
}

/* Where the seal's head is taken. Relative files have similar prologues, so there it is the first
 * cell. */
static uint64_t head_offset(const RmsAttributes *attributes)
{
    return attributes->organization == FAB$C_REL ? RMS_BLOCK_SIZE : 0;
}

VmsStatus seal_take(Disk *data, const RmsAttributes *attributes, Seal *seal)
{
    Seal taken = {data->size};
    Text head;
    VmsStatus status = disk_view_part(data, head_offset(attributes), SIDE_HEAD_SIZE, &head);
    memcpy(taken.head, head.start, head.length);
    if (vms_succeeded(status))
        status = fingerprint(data, taken.length, false, &taken.fingerprint);
    if (vms_succeeded(status))
        *seal = taken;
    return status;
}

void seal_foretell(Text first, Seal *seal)
{
    *seal = (Seal){0};
    memcpy(seal->head, first.start, text_slice(first, 0, SIDE_HEAD_SIZE).length);
}

/* After a loss of power the first block may be all zeros. */
static VmsStatus check_foretold(Disk *data, const Seal *seal, bool *is_intact)
{
    Text block;
    VmsStatus status = disk_view_part(data, 0, RMS_BLOCK_SIZE, &block);
    bool differs = false, is_blank = true;
    for (size_t i = 0; i < block.length; i++) {
        differs |= i < SIDE_HEAD_SIZE && seal->head[i] && seal->head[i] != block.start[i];
        is_blank &= !block.start[i];
    }
    *is_intact = !differs || is_blank;
    return status;
}

/* Version 1 has the fingerprint of the whole file, if it lists any irregular record. */
VmsStatus seal_check(SideFile *side, Disk *data, const RmsAttributes *attributes, SealCheck *check)
{
    const Seal *seal = &side->header.seal;
    bool may_be_of_all = side->header.version == 1 && attributes_are_stream(attributes);
    uint64_t hash = ~seal->fingerprint, offset = head_offset(attributes);
    VmsStatus status = may_be_of_all ? side_read_log(side) : RMS$_NORMAL;
    if (vms_succeeded(status) && data->size >= seal->length)
        status = fingerprint(data, seal->length, may_be_of_all && side->irregulars.count, &hash);
    *check = (SealCheck){.is_intact = hash == seal->fingerprint};
    if (vms_succeeded(status) && !seal->length && side->header.state == SIDE_APPENDING)
        return check_foretold(data, seal, &check->is_intact);
    if (!vms_succeeded(status) || check->is_intact || seal->length <= offset)
        return status;

    Text head;
    status = disk_view_part(data, offset, SIDE_HEAD_SIZE, &head);
    head = text_slice(head, 0, seal->length - offset);
    check->has_same_head = head.length && memcmp(head.start, seal->head, head.length) == 0 &&
                           memcmp(head.start, head.start + 1, head.length - 1) != 0;
    return status;
}
