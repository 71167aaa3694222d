/* RMS's rules for access by key, whatever holds the keys' orders. Every kind of match is a search
 * for the first entry from some bound on, or the last before it. The functions are in line, so that
 * a constant KeyOrders costs no call through a pointer. */
#pragma once

#include "rmslib/engine/engine.h"

/* Both give RMS$_EOF if there is none. */
typedef struct {
    /* The first record from an entry on, or after it. `from` may be the entry of `found`. */
    VmsStatus (*read_from)(RmsStream *stream, uint8_t key_number, const KeyEntry *from,
                           bool is_past, Found *found);

    /* The last entry before the bound, which it replaces. */
    VmsStatus (*find_entry_before)(RmsFile *file, size_t key_number, KeyEntry *bound);
} KeyOrders;

/* Turns a key prefix into a bound above every entry that starts with the prefix. */
static inline void match_pass_prefix(const RmsKey *key, KeyEntry *bound)
{
    size_t length = key_entry_length(key) + 1;
    memset(bound->bytes + bound->length, UINT8_MAX, length - bound->length);
    bound->length = length;
}

static inline VmsStatus match_encode(const RmsKey *key, const RmsRequest *request, KeyEntry *value)
{
    size_t whole = rms_key_size(key), size = request->key_size;
    if (key_is_text(key) ? !size || size > whole : size && size != whole)
        return RMS$_KSZ;
    return request->key ? key_encode(key, (Text){request->key, size ? size : whole}, value)
                        : RMS$_KBF;
}

/* Characters of equal weight sort together, but only the same characters match. */
static inline bool match_has_characters(const RmsKey *key, const RmsRequest *request, Text record)
{
    uint8_t plain[RMS_LONGEST_KEY];
    return key_type(key->type)->kind != KEY_COLLATED ||
           (key_extract(key, record, plain) && memcmp(plain, request->key, request->key_size) == 0);
}

static inline VmsStatus match_exactly(const KeyOrders *orders, RmsStream *stream,
                                      const RmsRequest *request, const KeyEntry *value,
                                      Found *found)
{
    const RmsKey *key = &stream->file->attributes.keys[request->key_number];
    VmsStatus status = orders->read_from(stream, request->key_number, value, false, found);
    for (; vms_succeeded(status); status = orders->read_from(stream, request->key_number,
                                                             &found->place.entry, true, found)) {
        if (!key_entry_starts(value, key_entry_text(&found->place.entry)))
            return RMS$_RNF;
        if (match_has_characters(key, request, found->data))
            break;
    }
    return status;
}

/* A reverse search also lands on the first of a set of duplicates, or on the first of the records
 * that a generic key matches. */
static inline VmsStatus match_nearest(const KeyOrders *orders, RmsStream *stream,
                                      const RmsRequest *request, KeyEntry *bound, Found *found)
{
    const RmsKey *key = &stream->file->attributes.keys[request->key_number];
    bool is_reverse = request->options & RAB$M_REV, skips_equal = request->options & RAB$M_KGT;
    if (key_type(key->type)->kind == KEY_COLLATED)
        bound->length = request->key_size;
    if (skips_equal && !is_reverse)
        match_pass_prefix(key, bound);
    if (is_reverse && !skips_equal) {
        VmsStatus status = orders->read_from(stream, request->key_number, bound, false, found);
        if (vms_succeeded(status) ? key_entry_starts(bound, key_entry_text(&found->place.entry))
                                  : status != RMS$_EOF)
            return status;
    }
    if (is_reverse) {
        VmsStatus status = orders->find_entry_before(stream->file, request->key_number, bound);
        if (!vms_succeeded(status))
            return status;
        bound->length = key_value_length(key);
    }
    return orders->read_from(stream, request->key_number, bound, false, found);
}

static inline VmsStatus match_key(const KeyOrders *orders, RmsStream *stream,
                                  const RmsRequest *request, Found *found)
{
    const RmsAttributes *attributes = &stream->file->attributes;
    uint32_t match = request->options & (RAB$M_KGE | RAB$M_KGT);
    if (request->key_number >= attributes->key_count)
        return RMS$_KRF;
    if (match == (RAB$M_KGE | RAB$M_KGT) || (!match && (request->options & RAB$M_REV)))
        return RMS$_ROP;
    KeyEntry value;
    VmsStatus status = match_encode(&attributes->keys[request->key_number], request, &value);
    if (vms_succeeded(status))
        status = match ? match_nearest(orders, stream, request, &value, found)
                       : match_exactly(orders, stream, request, &value, found);
    return status == RMS$_EOF ? RMS$_RNF : status;
}

/* With ROP=LIM, RMS$_OK_LIM for a record whose key is no longer the request's. */
static inline VmsStatus match_limit(const RmsKey *key, const RmsRequest *request,
                                    const Found *found)
{
    if (!(request->options & RAB$M_LIM) || request->mode != RAB$C_SEQ)
        return RMS$_NORMAL;
    KeyEntry limit;
    VmsStatus status = match_encode(key, request, &limit);
    return vms_succeeded(status) && !key_entry_starts(&limit, key_entry_text(&found->place.entry))
               ? RMS$_OK_LIM
               : status;
}
