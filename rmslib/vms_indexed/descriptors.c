#include "rmslib/vms_indexed/descriptors.h"

#include "base/bytes.h"
#include "rmslib/host/prologue_block.h"
#include "rmslib/vms_indexed/state.h"

enum {
    COMPRESSION = KEY$M_IDX_COMPR | KEY$M_KEY_COMPR | KEY$M_REC_COMPR,
    AREAS_IN_BLOCK = RMS_BLOCK_SIZE / AREA$C_BLN,
};

static VmsStatus read_block(VmsIndexed *file, uint32_t block, const uint8_t **bytes)
{
    Text text;
    VmsStatus status = vms_indexed_blocks(file, block, RMS_BLOCK_SIZE, &text);
    *bytes = (const uint8_t *)text.start;
    if (vms_succeeded(status) && !prologue_is_sound(text))
        return vms_indexed_fail(file, RMS$_PLG, block, "the prologue's checksum is wrong");
    return status;
}

/* The flags are an XABKEY's, except that its bits say what is not compressed. */
static RmsKey decode_key(const VmsIndexed *file, const uint8_t *descriptor)
{
    unsigned flags = descriptor[KEY$B_FLAGS];
    unsigned kept = descriptor[KEY$B_KEYREF] ? XAB$M_DUP | XAB$M_CHG | XAB$M_NUL : XAB$M_DUP;
    RmsKey key = {
        .type = descriptor[KEY$B_DATATYPE],
        .flags = (flags & kept) | (file->is_prologue_3 ? ~flags & COMPRESSION : 0),
        .null_value = descriptor[KEY$B_NULLCHAR],
        .data_area = descriptor[KEY$B_DANUM],
        .index_area = descriptor[KEY$B_IANUM],
        .lowest_index_area = descriptor[KEY$B_LANUM],
        .data_fill = bytes_load16(descriptor + KEY$W_DATFILL),
        .index_fill = bytes_load16(descriptor + KEY$W_IDXFILL),
    };
    for (size_t i = 0; i < descriptor[KEY$B_SEGMENTS] && i < RMS_MOST_SEGMENTS; i++) {
        key.positions[i] = bytes_load16(descriptor + KEY$W_POSITION + i * sizeof(uint16_t));
        key.sizes[i] = descriptor[KEY$B_SIZE + i];
    }
    memcpy(key.name, descriptor + KEY$T_KEYNAM, sizeof key.name);
    return key;
}

static VmsStatus add_key(VmsIndexed *file, uint32_t block, const uint8_t *descriptor)
{
    size_t number = file->attributes.key_count;
    RmsKey key = decode_key(file, descriptor);
    if (number == RMS_MOST_KEYS || descriptor[KEY$B_KEYREF] != number || !key_type(key.type) ||
        !key.sizes[0] || rms_key_size(&key) != descriptor[KEY$B_KEYSZ])
        return vms_indexed_fail(file, RMS$_PLG, block, "the descriptor of key %zu is damaged",
                                number);
    if (key_type(key.type)->kind == KEY_COLLATED)
        return vms_indexed_fail(
            file, RMS$_SUPPORT, block,
            "key %zu is collated, and reading VMS's collating tables is not implemented", number);
    unsigned flags = descriptor[KEY$B_FLAGS];
    file->indexes[number] =
        (Index){flags & KEY$M_INITIDX ? 0 : bytes_load32(descriptor + KEY$L_LDVBN),
                (size_t)descriptor[KEY$B_DATBKTSZ] * RMS_BLOCK_SIZE,
                file->is_prologue_3 && (flags & KEY$M_KEY_COMPR)};
    file->keys[file->attributes.key_count++] = key;
    return RMS$_NORMAL;
}

/* Key 0's descriptor starts the file, and each says where the next is. */
static VmsStatus read_keys(VmsIndexed *file)
{
    for (uint32_t block = 1, offset = 0; block;) {
        const uint8_t *bytes;
        VmsStatus status = read_block(file, block, &bytes);
        if (vms_succeeded(status))
            status = add_key(file, block, bytes + offset);
        if (!vms_succeeded(status))
            return status;
        uint32_t next = bytes_load32(bytes + offset + KEY$L_IDXFL);
        offset = bytes_load16(bytes + offset + KEY$W_NOFF);
        if (next && offset > PROLOGUE_CHECKSUM - KEY$C_BLN)
            return vms_indexed_fail(file, RMS$_PLG, block, "the link to the next key is damaged");
        block = next;
    }
    return RMS$_NORMAL;
}

static VmsStatus read_areas(VmsIndexed *file, uint32_t first_block)
{
    RmsAttributes *attributes = &file->attributes;
    for (uint32_t number = 0; number < attributes->area_count; number++) {
        const uint8_t *bytes;
        VmsStatus status = read_block(file, first_block + number / AREAS_IN_BLOCK, &bytes);
        if (!vms_succeeded(status))
            return status;
        bytes += (size_t)(number % AREAS_IN_BLOCK) * AREA$C_BLN;
        attributes->areas[number] = (RmsArea){
            .allocation = bytes_load32(bytes + AREA$L_TOTAL_ALLOC),
            .extension = bytes_load16(bytes + AREA$W_DEQ),
            .bucket_size = bytes[AREA$B_ARBKTSZ],
        };
        if (attributes->bucket_size < bytes[AREA$B_ARBKTSZ])
            attributes->bucket_size = bytes[AREA$B_ARBKTSZ];
    }
    attributes->extension = attributes->areas[0].extension;
    return RMS$_NORMAL;
}

VmsStatus descriptors_read(VmsIndexed *file)
{
    Text block;
    VmsStatus viewed = disk_view(&file->disk, 0, RMS_BLOCK_SIZE, &block);
    if (!vms_succeeded(viewed))
        return viewed;
    if (!prologue_is_of_indexed(block))
        return vms_indexed_fail(file, RMS$_PLG, 1,
                                "this is not the prologue of an indexed file in VMS's own layout");
    uint8_t first[RMS_BLOCK_SIZE];
    memcpy(first, block.start, sizeof first);
    unsigned flags = first[KEY$B_FLAGS];
    file->is_prologue_3 = first[PLG$W_VER_NO] == PLG$C_VER_3;
    file->compresses_keys = file->is_prologue_3 && (flags & KEY$M_KEY_COMPR);
    file->compresses_data = file->is_prologue_3 && (flags & KEY$M_REC_COMPR);
    file->bucket_bytes = (size_t)first[KEY$B_DATBKTSZ] * RMS_BLOCK_SIZE;
    file->first_bucket = flags & KEY$M_INITIDX ? 0 : bytes_load32(first + KEY$L_LDVBN);
    if (!file->first_bucket && !(flags & KEY$M_INITIDX))
        return vms_indexed_fail(file, RMS$_PLG, 1, "key 0 has an index but no first data bucket");

    uint64_t blocks = file->disk.size / RMS_BLOCK_SIZE;
    file->attributes = (RmsAttributes){
        .organization = FAB$C_IDX,
        .allocation = blocks < INT32_MAX ? (uint32_t)blocks : INT32_MAX,
        .area_count = first[PLG$B_AMAX],
        .keys = file->keys,
    };
    VmsStatus status = read_keys(file);
    file->keys[0].prologue = first[PLG$W_VER_NO];
    return vms_succeeded(status) ? read_areas(file, first[PLG$B_AVBN]) : status;
}
