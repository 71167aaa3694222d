/* The eighteen key types and their encodings, which docs/indexed.md describes. */
#include "rmslib/key.h"

#include "base/memory.h"
#include "vax/vms.h"

enum {
    DESCENDING = XAB$C_DSTG - XAB$C_STG,
    SIGN_BIT = 0x80,
};

static const KeyType types[] = {
    [XAB$C_STG] = {KEY_STRING},    [XAB$C_IN2] = {KEY_SIGNED, 2},   [XAB$C_BN2] = {KEY_UNSIGNED, 2},
    [XAB$C_IN4] = {KEY_SIGNED, 4}, [XAB$C_BN4] = {KEY_UNSIGNED, 4}, [XAB$C_PAC] = {KEY_PACKED},
    [XAB$C_IN8] = {KEY_SIGNED, 8}, [XAB$C_BN8] = {KEY_UNSIGNED, 8}, [XAB$C_COL] = {KEY_COLLATED},
};

const KeyType *key_type(unsigned code)
{
    code &= ~(unsigned)DESCENDING;
    return code < COUNT_OF(types) ? &types[code] : NULL;
}

static bool key_is_descending(const RmsKey *key)
{
    return key->type & DESCENDING;
}

bool key_is_text(const RmsKey *key)
{
    KeyKind kind = key_type(key->type)->kind;
    return kind == KEY_STRING || kind == KEY_COLLATED;
}

size_t rms_key_segments(const RmsKey *key)
{
    size_t count = 0;
    while (count < RMS_MOST_SEGMENTS && key->sizes[count])
        count++;
    return count;
}

size_t rms_key_size(const RmsKey *key)
{
    size_t size = 0;
    for (size_t i = 0; i < RMS_MOST_SEGMENTS && key->sizes[i]; i++)
        size += key->sizes[i];
    return size;
}

size_t rms_key_shortest_record(const RmsKey *key)
{
    size_t shortest = 0;
    for (size_t i = 0; i < RMS_MOST_SEGMENTS && key->sizes[i]; i++)
        if (shortest < (size_t)key->positions[i] + key->sizes[i])
            shortest = (size_t)key->positions[i] + key->sizes[i];
    return shortest;
}

size_t key_value_length(const RmsKey *key)
{
    KeyKind kind = key_type(key->type)->kind;
    size_t size = rms_key_size(key);
    return kind == KEY_COLLATED ? 2 * size : kind == KEY_PACKED ? size + 1 : size;
}

size_t key_entry_length(const RmsKey *key)
{
    return key_value_length(key) + (key->flags & XAB$M_DUP ? KEY_SERIAL_SIZE : 0);
}

bool key_extract(const RmsKey *key, Text record, uint8_t plain[RMS_LONGEST_KEY])
{
    for (size_t i = 0; i < RMS_MOST_SEGMENTS && key->sizes[i]; i++) {
        if (record.length < (size_t)key->positions[i] + key->sizes[i])
            return false;
        memcpy(plain, record.start + key->positions[i], key->sizes[i]);
        plain += key->sizes[i];
    }
    return true;
}

static void invert(uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bytes[i] = (uint8_t)~bytes[i];
}

static bool is_all(const uint8_t *bytes, size_t count, uint8_t value)
{
    for (size_t i = 0; i < count; i++)
        if (bytes[i] != value)
            return false;
    return true;
}

static bool is_packed_zero(const uint8_t *plain, size_t size)
{
    return is_all(plain, size - 1, 0) && plain[size - 1] >> 4 == 0;
}

/* Encodes a sign byte and then the digits, inverted if the number is negative. -0 equals +0. */
static VmsStatus encode_packed(const uint8_t *plain, size_t size, KeyEntry *entry)
{
    unsigned sign = plain[size - 1] & 0x0F;
    uint8_t *digits = entry->bytes + 1;
    memcpy(digits, plain, size);
    digits[size - 1] &= 0xF0;
    for (size_t i = 0; i < size; i++)
        if (digits[i] >> 4 > 9 || (digits[i] & 0x0F) > 9)
            return RMS$_KEY;
    bool is_negative = (sign == 0xB || sign == 0xD) && !is_packed_zero(plain, size);
    if (is_negative)
        invert(digits, size);
    entry->bytes[0] = !is_negative;
    entry->length = size + 1;
    return sign > 9 ? RMS$_NORMAL : RMS$_KEY;
}

/* The weights give the order; the characters themselves tell "dog" from "DOG". */
static void encode_collated(const RmsKey *key, const uint8_t *plain, size_t size, KeyEntry *entry)
{
    for (size_t i = 0; i < size; i++)
        entry->bytes[i] = key->weights[plain[i]];
    if (size == rms_key_size(key)) {
        memcpy(entry->bytes + size, plain, size);
        entry->length += size;
    }
}

VmsStatus key_encode(const RmsKey *key, Text plain, KeyEntry *entry)
{
    const uint8_t *bytes = (const uint8_t *)plain.start;
    KeyKind kind = key_type(key->type)->kind;
    VmsStatus status = RMS$_NORMAL;
    entry->length = plain.length;
    switch (kind) {
    case KEY_STRING:
        key_entry_set(entry, plain);
        break;
    case KEY_COLLATED:
        encode_collated(key, bytes, plain.length, entry);
        break;
    case KEY_SIGNED:
    case KEY_UNSIGNED:
        for (size_t i = 0; i < plain.length; i++)
            entry->bytes[i] =
                bytes[plain.length - 1 - i] ^ (kind == KEY_SIGNED && !i ? SIGN_BIT : 0);
        break;
    case KEY_PACKED:
        status = encode_packed(bytes, plain.length, entry);
        break;
    }
    if (key_is_descending(key))
        invert(entry->bytes, entry->length);
    return status;
}

static bool is_null(const RmsKey *key, const uint8_t *plain, size_t size)
{
    if (key_type(key->type)->kind == KEY_PACKED)
        return is_packed_zero(plain, size);
    return is_all(plain, size, key_is_text(key) ? key->null_value : 0);
}

VmsStatus key_of_record(const RmsKey *key, Text record, KeyEntry *entry)
{
    uint8_t plain[RMS_LONGEST_KEY];
    size_t size = rms_key_size(key);
    entry->length = 0;
    if (!size || !key_extract(key, record, plain) ||
        ((key->flags & XAB$M_NUL) && is_null(key, plain, size)))
        return RMS$_NORMAL;
    return key_encode(key, (Text){(const char *)plain, size}, entry);
}

void key_append_serial(const RmsKey *key, uint64_t serial, KeyEntry *entry)
{
    if (entry->length && (key->flags & XAB$M_DUP))
        for (int shift = 8 * (KEY_SERIAL_SIZE - 1); shift >= 0; shift -= 8)
            entry->bytes[entry->length++] = (uint8_t)(serial >> shift);
}
