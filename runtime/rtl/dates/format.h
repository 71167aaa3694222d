/* A format for dates, such as "!DB-!MAAU-!Y4": mnemonics among punctuation. */
#pragma once

#include "runtime/rtl/lib/times.h"

/* More fields, numbered on from TimeField. TIME_HUNDREDTHS stands for any fraction of a second. */
enum {
    FORMAT_MERIDIEM = TIME_FIELD_COUNT,
    FORMAT_WEEKDAY,
    FORMAT_FIELD_COUNT
};

enum {
    FORMAT_TICK_DIGITS = 7 /* of a second's fraction */
};

typedef enum {
    SHOWN_ZERO_FILLED,
    SHOWN_BLANK_FILLED,
    SHOWN_UNFILLED,
    SHOWN_UPPER,
    SHOWN_CAPITALIZED,
    SHOWN_LOWER,
} Showing;

typedef struct {
    char code[5];
    unsigned field;
    Showing showing;
    unsigned digits;    /* of a number; 0 for a word */
    unsigned spellings; /* of a word: the style's component */
    bool is_half_day;
} Mnemonic;

/* Removes the first item of the format. Returns its mnemonic, or NULL for one character of
 * punctuation. Ends the call with LIB$_UNRFORCOD if the mnemonic is unknown. */
const Mnemonic *format_take(Call *call, Text *format);

static inline bool format_is_of_date(const Mnemonic *mnemonic)
{
    return mnemonic->field <= TIME_DAY || mnemonic->field == FORMAT_WEEKDAY;
}

static inline uint32_t format_power_of_ten(size_t exponent)
{
    uint32_t power = 1;
    while (exponent--)
        power *= 10;
    return power;
}
