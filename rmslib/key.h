/* Key values, encoded so that the order of their bytes is the order of the index. */
#pragma once

#include "base/text.h"
#include "rmslib/attributes.h"

enum {
    KEY_SERIAL_SIZE = 6,
    KEY_LONGEST_ENTRY = 2 * RMS_LONGEST_KEY + KEY_SERIAL_SIZE,
};

typedef enum {
    KEY_STRING,
    KEY_COLLATED,
    KEY_SIGNED,
    KEY_UNSIGNED,
    KEY_PACKED,
} KeyKind;

typedef struct {
    KeyKind kind;
    uint8_t size; /* 0 if the key chooses */
} KeyType;

/* Of an ascending or descending XAB$B_DTP; NULL if there is no such type. */
const KeyType *key_type(unsigned code);

bool key_is_text(const RmsKey *key);

/* An encoded value; in an index with duplicates, a serial number follows it. Empty means none. */
typedef struct {
    size_t length;
    uint8_t bytes[KEY_LONGEST_ENTRY + 1];
} KeyEntry;

/* The length of an encoded value, and of an entry, which may add a serial number. */
size_t key_value_length(const RmsKey *key);
size_t key_entry_length(const RmsKey *key);

/* Copies the key's segments, one after another. False if the record is too short. */
bool key_extract(const RmsKey *key, Text record, uint8_t plain[RMS_LONGEST_KEY]);

/* `plain` may be the start of a text key; the entry is then the start of an encoded value.
 * RMS$_KEY if it is not a packed decimal number and should be. */
VmsStatus key_encode(const RmsKey *key, Text plain, KeyEntry *entry);

/* The value under which the record belongs in the index: none if it is too short, or null. */
VmsStatus key_of_record(const RmsKey *key, Text record, KeyEntry *entry);

/* Appends the serial number, if the key allows duplicates, so that they sort in order of
 * insertion. */
void key_append_serial(const RmsKey *key, uint64_t serial, KeyEntry *entry);

static inline Text key_entry_text(const KeyEntry *entry)
{
    return (Text){(const char *)entry->bytes, entry->length};
}

static inline void key_entry_set(KeyEntry *entry, Text bytes)
{
    enum {
        WORD = sizeof(uint64_t)
    };
    entry->length = bytes.length;
    if (bytes.length >= WORD && bytes.length <= 2 * WORD) { /* the usual, worth doing in line */
        memcpy(entry->bytes, bytes.start, WORD);
        memcpy(entry->bytes + bytes.length - WORD, bytes.start + bytes.length - WORD, WORD);
    } else if (bytes.length)
        memcpy(entry->bytes, bytes.start, bytes.length);
}

/* Turns an entry into the lowest bound that is above it. */
static inline void key_entry_pass(KeyEntry *bound)
{
    bound->bytes[bound->length++] = 0;
}

static inline bool key_entry_starts(const KeyEntry *start, Text whole)
{
    return whole.length >= start->length &&
           text_equal(key_entry_text(start), (Text){whole.start, start->length});
}
