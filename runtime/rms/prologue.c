#include "runtime/rms/prologue.h"

#include "rmslib/key.h"
#include "vax/vms.h"

enum {
    SHORTEST_COMPRESSED_KEY = 6
};

static bool has_overlap(const RmsKey *key)
{
    for (size_t i = 1; i < rms_key_segments(key); i++)
        for (size_t j = 0; j < i; j++)
            if (key->positions[i] < key->positions[j] + key->sizes[j] &&
                key->positions[j] < key->positions[i] + key->sizes[i])
                return true;
    return false;
}

static bool has_only_text_keys(const RmsAttributes *attributes)
{
    for (size_t i = 0; i < attributes->key_count; i++)
        if (!key_is_text(&attributes->keys[i]))
            return false;
    return true;
}

/* XAB$B_PROLOG only chooses between level 3 and a lower one. The lower level is 1 if all keys are
 * strings, and otherwise 2. */
uint8_t prologue_level(const RmsAttributes *attributes)
{
    if (!attributes->key_count)
        return attributes->organization == FAB$C_REL;
    const RmsKey *primary = attributes->keys;
    if (primary->prologue ? primary->prologue == XAB$C_PRG3 : !has_overlap(primary))
        return XAB$C_PRG3;
    return has_only_text_keys(attributes) ? XAB$C_PRG1 : XAB$C_PRG2;
}

uint8_t prologue_key_flags(const RmsAttributes *attributes, const RmsKey *key)
{
    uint8_t flags = key->flags;
    if (prologue_level(attributes) != XAB$C_PRG3)
        return flags;
    if (!key_is_text(key) || rms_key_size(key) < SHORTEST_COMPRESSED_KEY)
        flags |= XAB$M_KEY_NCMPR | XAB$M_IDX_NCMPR;
    return key == attributes->keys ? flags : flags | XAB$M_DAT_NCMPR;
}

uint16_t prologue_fill(const RmsAttributes *attributes, uint8_t area, uint16_t wanted)
{
    uint16_t bucket = rms_area(attributes, area).bucket_size * RMS_BLOCK_SIZE;
    return !wanted || wanted > bucket ? bucket : wanted < bucket / 2 ? bucket / 2 : wanted;
}

static VmsStatus check_key(const RmsAttributes *attributes, const RmsKey *key)
{
    uint8_t wanted = attributes->keys[0].prologue;
    if (wanted == XAB$C_PRG3 && key == attributes->keys && has_overlap(key))
        return RMS$_SEG;

    /* The areas IAN and LAN must have the same bucket size, unless LAN or either size is 0. */
    uint8_t upper = attributes->areas[key->index_area].bucket_size;
    uint8_t lowest = attributes->areas[key->lowest_index_area].bucket_size;
    return key->lowest_index_area && upper && lowest && upper != lowest ? RMS$_IBK : RMS$_NORMAL;
}

VmsStatus prologue_check(const RmsAttributes *attributes, uint32_t *key)
{
    for (*key = 0; *key < attributes->key_count; ++*key) {
        VmsStatus status = check_key(attributes, &attributes->keys[*key]);
        if (!vms_succeeded(status))
            return status;
    }
    return RMS$_NORMAL;
}
