/* Integers, bit fields, packed decimals and numeric strings, as exact decimal text and back. */
#pragma once

#include "base/buffer.h"
#include "fields/values/types.h"

/* Appends the number at `bytes`, which has the form's size. Returns NULL, or what is wrong. */
const char *number_to_text(const ValueForm *form, const uint8_t *bytes, Buffer *out);

/* The number digits * 10^exponent. */
typedef struct {
    bool is_negative;
    Text digits;
    long exponent;
} ExactNumber;

/* Stores it without rounding; the bits beside a bit field stay. Returns NULL, or what is wrong. */
const char *number_store(const ValueForm *form, ExactNumber number, uint8_t *bytes);
