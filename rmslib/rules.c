/* The manual's rules for file attributes: defaults, limits, and what $CREATE refuses. */
#include "rmslib/rules.h"

#include "rmslib/key.h"
#include "vax/vms.h"

enum {
    CARRIAGE_CONTROL = FAB$M_CR | FAB$M_FTN | FAB$M_PRN,
    LONGEST_INDEXED_RECORD = 32225, /* one more than the manual says */
    INDEXED_BUCKET_OVERHEAD = 31,
    USUAL_INDEXED_BUCKET = 2,
    LONGEST_PACKED_KEY = 16,
    HIGHEST_GLOBAL_BUFFERS = 32767,
};

#define ATTRIBUTE(member) FIELD(RmsAttributes, #member, member)
#define HISTORY(member) FIELD(RmsAttributes, #member, history.member)

const Field attribute_fields[] = {
    ATTRIBUTE(organization),   ATTRIBUTE(format),        ATTRIBUTE(record_attributes),
    ATTRIBUTE(control_size),   ATTRIBUTE(bucket_size),   ATTRIBUTE(record_size),
    ATTRIBUTE(last_number),    ATTRIBUTE(allocation),    ATTRIBUTE(extension),
    ATTRIBUTE(global_buffers), ATTRIBUTE(version_limit), ATTRIBUTE(area_count),
    HISTORY(created),          HISTORY(revised),         HISTORY(expires),
    HISTORY(backed_up),        HISTORY(revision),        HISTORY(has_protection),
    HISTORY(protection),       HISTORY(owner),           ATTRIBUTE(contiguity),
};

uint64_t rules_load(const Field *field, const void *structure)
{
    uint64_t value = 0;
    memcpy(&value, (const char *)structure + field->offset, field->size);
    return value;
}

bool rules_store(const Field *field, void *structure, uint64_t value)
{
    const char *name = field->name;
    bool is_flag = strncmp(name, "has_", 4) == 0 || strncmp(name, "is_", 3) == 0;
    if (is_flag ? value > 1 : field->size < sizeof value && value >> 8 * field->size)
        return false;
    memcpy((char *)structure + field->offset, &value, field->size);
    return true;
}

bool attributes_are_stream(const RmsAttributes *attributes)
{
    return attributes->format >= FAB$C_STM;
}

bool attributes_have_carriage_control(const RmsAttributes *attributes)
{
    return attributes->record_attributes & CARRIAGE_CONTROL;
}

bool attributes_make_variable_text(const RmsAttributes *attributes)
{
    return attributes->format == FAB$C_VAR && attributes_have_carriage_control(attributes) &&
           !(attributes->record_attributes & FAB$M_MSB);
}

static size_t length_word_size(const RmsAttributes *attributes)
{
    return attributes->format == FAB$C_VAR || attributes->format == FAB$C_VFC ? 2 : 0;
}

size_t attributes_cell_size(const RmsAttributes *attributes)
{
    return 1 + length_word_size(attributes) + attributes->control_size + attributes->record_size;
}

/* The limit whatever MRS says. */
static size_t longest_possible(const RmsAttributes *attributes)
{
    size_t overhead = length_word_size(attributes) + attributes->control_size;
    if (attributes->organization == FAB$C_IDX)
        return LONGEST_INDEXED_RECORD;
    if (attributes->organization == FAB$C_REL)
        return (size_t)RMS_LARGEST_BUCKET * RMS_BLOCK_SIZE - 1 - overhead;
    if ((attributes->record_attributes & FAB$M_BLK) && attributes->format != FAB$C_UDF)
        return RMS_BLOCK_SIZE - overhead;
    return RMS_LONGEST_RECORD - (size_t)attributes->control_size;
}

size_t attributes_longest_record(const RmsAttributes *attributes)
{
    return attributes->record_size ? attributes->record_size : longest_possible(attributes);
}

static size_t smallest_bucket(const RmsAttributes *attributes)
{
    size_t bytes = attributes->organization == FAB$C_REL
                       ? attributes_cell_size(attributes)
                       : (size_t)attributes->record_size + INDEXED_BUCKET_OVERHEAD;
    return (size_t)blocks_in(bytes);
}

static uint8_t default_bucket(const RmsAttributes *attributes)
{
    size_t least = attributes->organization == FAB$C_IDX ? USUAL_INDEXED_BUCKET : 1;
    return (uint8_t)(smallest_bucket(attributes) > least ? smallest_bucket(attributes) : least);
}

void attributes_complete(RmsAttributes *attributes)
{
    if (attributes->format != FAB$C_VFC)
        attributes->control_size = 0;
    else if (!attributes->control_size)
        attributes->control_size = 2;

    if (attributes->organization == FAB$C_SEQ)
        attributes->bucket_size = 0;
    else if (!attributes->bucket_size)
        attributes->bucket_size = default_bucket(attributes);

    if (attributes->organization != FAB$C_REL)
        attributes->last_number = 0;
    if (attributes->organization != FAB$C_IDX)
        attributes->key_count = 0;
    if (!attributes->area_count)
        attributes->area_count = 1;
}

RmsArea rms_area(const RmsAttributes *attributes, uint8_t number)
{
    RmsArea area = attributes->area_count > 1 ? attributes->areas[number] : (RmsArea){0};
    if (!area.bucket_size)
        area.bucket_size = attributes->bucket_size;
    if (number == 0) {
        uint64_t others = 0;
        for (size_t other = 1; other < attributes->area_count; other++)
            others += attributes->areas[other].allocation;
        area.allocation = others < attributes->allocation ? attributes->allocation - others : 0;
        area.extension = attributes->extension;
    }
    return area;
}

void attributes_complete_key(RmsKey *key)
{
    const KeyType *type = key_type(key->type);
    if (type && !key->sizes[0])
        key->sizes[0] = type->size;
}

static VmsStatus check_segments(const RmsAttributes *attributes, const RmsKey *key)
{
    const KeyType *type = key_type(key->type);
    size_t size = rms_key_size(key);
    if (rms_key_segments(key) > 1 && !key_is_text(key))
        return RMS$_SEG;
    if (!size || size > (type->kind == KEY_PACKED ? LONGEST_PACKED_KEY : RMS_LONGEST_KEY) ||
        (type->size && size != type->size))
        return RMS$_SIZ;
    return rms_key_shortest_record(key) > attributes_longest_record(attributes) ? RMS$_POS
                                                                                : RMS$_NORMAL;
}

static VmsStatus check_key(const RmsAttributes *attributes, size_t number)
{
    RmsKey key = attributes->keys[number];
    attributes_complete_key(&key);
    size_t bucket = (size_t)attributes->bucket_size * RMS_BLOCK_SIZE;
    if (!key_type(key.type))
        return RMS$_DTP;
    if (number == 0 && (key.flags & (XAB$M_CHG | XAB$M_NUL)))
        return RMS$_FLG;
    if (number == 0 && key.prologue > XAB$C_PRG3)
        return RMS$_PLV;
    if (key.data_area >= attributes->area_count)
        return RMS$_DAN;
    if (key.index_area >= attributes->area_count)
        return RMS$_IAN;
    if (key.lowest_index_area >= attributes->area_count)
        return RMS$_LAN;
    if (key.data_fill > bucket)
        return RMS$_DFL;
    return key.index_fill > bucket ? RMS$_IFL : check_segments(attributes, &key);
}

static VmsStatus check_keys(const RmsAttributes *attributes, uint32_t *key)
{
    if (!attributes->key_count)
        return RMS$_NPK;
    if (attributes->key_count > RMS_MOST_KEYS)
        return RMS$_REF;
    for (size_t number = 0; number < attributes->key_count; number++) {
        VmsStatus status = check_key(attributes, number);
        if (!vms_succeeded(status)) {
            *key = (uint32_t)number;
            return status;
        }
    }
    return RMS$_NORMAL;
}

static VmsStatus check_format(const RmsAttributes *attributes)
{
    static const struct {
        uint8_t organization, first, last;
    } formats[] = {
        {FAB$C_SEQ, FAB$C_UDF, FAB$C_STMCR},
        {FAB$C_REL, FAB$C_FIX, FAB$C_VFC},
        {FAB$C_IDX, FAB$C_FIX, FAB$C_VAR},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (formats[i].organization == attributes->organization)
            return attributes->format >= formats[i].first && attributes->format <= formats[i].last
                       ? RMS$_NORMAL
                       : RMS$_RFM;
    return RMS$_ORG;
}

static VmsStatus check_records(const RmsAttributes *attributes)
{
    unsigned control = attributes->record_attributes & CARRIAGE_CONTROL;
    bool needs_size = attributes->format == FAB$C_FIX || attributes->organization == FAB$C_REL;
    if ((control & (control - 1)) ||
        (attributes_are_stream(attributes) && (attributes->record_attributes & FAB$M_BLK)))
        return RMS$_RAT;

    /* In a relative file, a cell too large for any bucket gives RMS$_BKS below, not RMS$_MRS. */
    size_t longest =
        attributes->organization == FAB$C_REL ? RMS_LONGEST_RECORD : longest_possible(attributes);
    if ((needs_size && !attributes->record_size) || attributes->record_size > longest)
        return RMS$_MRS;
    if (attributes->bucket_size > RMS_LARGEST_BUCKET)
        return RMS$_BKS;
    if (attributes->organization != FAB$C_SEQ &&
        attributes->bucket_size < smallest_bucket(attributes))
        return attributes->organization == FAB$C_REL ? RMS$_BKS : RMS$_MRS;
    if (attributes->last_number > INT32_MAX)
        return RMS$_MRN;
    if (attributes->allocation > INT32_MAX)
        return RMS$_ALQ;
    return attributes->global_buffers > HIGHEST_GLOBAL_BUFFERS ? RMS$_GBC : RMS$_NORMAL;
}

VmsStatus rms_attributes_check(const RmsAttributes *attributes, uint32_t *key)
{
    RmsAttributes complete = *attributes;
    attributes_complete(&complete);
    *key = 0;
    VmsStatus status = check_format(&complete);
    if (vms_succeeded(status))
        status = check_records(&complete);
    if (vms_succeeded(status) && complete.organization == FAB$C_IDX)
        status = check_keys(&complete, key);
    return status;
}
