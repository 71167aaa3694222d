#include "runtime/rtl/dates/format.h"

#include "vax/vms.h"

#define NUMBER(zero_filled, blank_filled, unfilled, field, ...)                                    \
    {zero_filled, field, SHOWN_ZERO_FILLED, 2, __VA_ARGS__},                                       \
        {blank_filled, field, SHOWN_BLANK_FILLED, 2, __VA_ARGS__},                                 \
    {                                                                                              \
        unfilled, field, SHOWN_UNFILLED, 2, __VA_ARGS__                                            \
    }

#define WORD(stem, field, spellings)                                                               \
    {stem "U", field, SHOWN_UPPER, 0, spellings},                                                  \
        {stem "C", field, SHOWN_CAPITALIZED, 0, spellings},                                        \
    {                                                                                              \
        stem "L", field, SHOWN_LOWER, 0, spellings                                                 \
    }

/* No mnemonic is a prefix of another, so their order does not matter. */
static const Mnemonic mnemonics[] = {
    {"Y1", TIME_YEAR, .digits = 1},
    {"Y2", TIME_YEAR, .digits = 2},
    {"Y3", TIME_YEAR, .digits = 3},
    {"Y4", TIME_YEAR, .digits = 4},
    NUMBER("MN0", "MNB", "MNM", TIME_MONTH, ),
    WORD("MA", TIME_MONTH, LIB$K_MONTH_NAME),
    WORD("MAA", TIME_MONTH, LIB$K_MONTH_NAME_ABB),
    NUMBER("D0", "DB", "DD", TIME_DAY, ),
    WORD("W", FORMAT_WEEKDAY, LIB$K_WEEKDAY_NAME),
    WORD("WA", FORMAT_WEEKDAY, LIB$K_WEEKDAY_NAME_ABB),
    NUMBER("H04", "HB4", "HH4", TIME_HOUR, ),
    NUMBER("H02", "HB2", "HH2", TIME_HOUR, .is_half_day = true),
    NUMBER("M0", "MB", "MM", TIME_MINUTE, ),
    NUMBER("S0", "SB", "SS", TIME_SECOND, ),
    {"C1", TIME_HUNDREDTHS, .digits = 1},
    {"C2", TIME_HUNDREDTHS, .digits = 2},
    {"C3", TIME_HUNDREDTHS, .digits = 3},
    {"C4", TIME_HUNDREDTHS, .digits = 4},
    {"C5", TIME_HUNDREDTHS, .digits = 5},
    {"C6", TIME_HUNDREDTHS, .digits = 6},
    {"C7", TIME_HUNDREDTHS, .digits = 7},
    WORD("MI", FORMAT_MERIDIEM, LIB$K_MERIDIEM_INDICATOR),
};

const Mnemonic *format_take(Call *call, Text *format)
{
    bool is_punctuation = format->start[0] != '!';
    *format = text_slice(*format, 1, SIZE_MAX);
    if (is_punctuation)
        return NULL;
    for (const Mnemonic *mnemonic = mnemonics; mnemonic < mnemonics + COUNT_OF(mnemonics);
         mnemonic++) {
        if (text_starts_with_ignoring_case(*format, text_of(mnemonic->code))) {
            *format = text_slice(*format, strlen(mnemonic->code), SIZE_MAX);
            return mnemonic;
        }
    }
    call_return(call, LIB$_UNRFORCOD);
}
