/* The STR$ routines that compare and search. Most return a number, not a status. */
#include "base/wildcard.h"
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"

/* Gives the rank of a character in an order. */
typedef unsigned Collation(uint8_t c);

static unsigned by_code(uint8_t c)
{
    return c;
}

static unsigned by_code_ignoring_case(uint8_t c)
{
    return character_upper(c);
}

/* An accented letter counts as the letter that it is made from. */
static unsigned by_letter(uint8_t c)
{
    enum {
        FIRST_ACCENTED = 0xC0
    };
    static const char plain[] = "AAAAAAACEEEEIIII?NOOOOOOOUUUUY?S";
    if (c < FIRST_ACCENTED || !character_is_letter(c))
        return character_upper(c);
    return (uint8_t)plain[character_upper(c) - FIRST_ACCENTED];
}

/* Compares the first two arguments, the shorter one filled with blanks: -1, 0 or 1. */
static uint32_t compare(Call *call, Collation *rank)
{
    Text a = rtl_string(call, 1), b = rtl_string(call, 2);
    for (size_t i = 0; i < a.length || i < b.length; i++) {
        unsigned left = rank(i < a.length ? (uint8_t)a.start[i] : ' ');
        unsigned right = rank(i < b.length ? (uint8_t)b.start[i] : ' ');
        if (left != right)
            return left < right ? UINT32_MAX : 1;
    }
    return 0;
}

static VmsStatus str_compare(Call *call)
{
    return compare(call, by_code);
}

static VmsStatus str_case_blind_compare(Call *call)
{
    return compare(call, by_code_ignoring_case);
}

static VmsStatus str_compare_eql(Call *call)
{
    return !text_equal(rtl_string(call, 1), rtl_string(call, 2));
}

/* Letters decide first, then accents, then case. */
static VmsStatus str_compare_multi(Call *call)
{
    enum {
        MULTINATIONAL = 1,
        LAST_LANGUAGE = 6,
    };
    bool ignores_case = call_argument(call, 3) & 1;
    if (call_argument(call, 4) > LAST_LANGUAGE)
        call_stop(call, LONGWORDS(LIB$_INVARG));
    if (call_argument(call, 4) > MULTINATIONAL)
        call_stop(call, LONGWORDS(call_unsupported(call, "the order of a national language")));
    uint32_t order = compare(call, by_letter);
    if (!order)
        order = compare(call, by_code_ignoring_case);
    return order || ignores_case ? order : compare(call, by_code);
}

static uint32_t find_first(Text text, Text set, bool in_set)
{
    bool is_member[CHARACTER_COUNT] = {0};
    for (size_t i = 0; i < set.length; i++)
        is_member[(uint8_t)set.start[i]] = true;
    for (uint32_t i = 0; i < text.length; i++)
        if (is_member[(uint8_t)text.start[i]] == in_set)
            return i + 1;
    return 0;
}

static VmsStatus str_find_first_in_set(Call *call)
{
    return find_first(rtl_string(call, 1), rtl_string(call, 2), true);
}

static VmsStatus str_find_first_not_in_set(Call *call)
{
    Text text = rtl_string(call, 1), set = rtl_string(call, 2);
    if (!text.length)
        return 1;
    return set.length ? find_first(text, set, false) : 0;
}

static VmsStatus str_find_first_substring(Call *call)
{
    enum {
        LEADING_ARGUMENTS = 3
    };
    Text text = rtl_string(call, 1);
    uint32_t earliest = 0, which = 0;
    for (unsigned i = 1; LEADING_ARGUMENTS + i <= call->count; i++) {
        uint32_t position = characters_find(text, rtl_string(call, LEADING_ARGUMENTS + i));
        if (position && (!earliest || position < earliest)) {
            earliest = position;
            which = i;
        }
    }
    guest_set_long(call, call_argument(call, 2), earliest);
    guest_set_long(call, call_argument(call, 3), which);
    return earliest != 0;
}

static VmsStatus str_position(Call *call)
{
    Text text = rtl_string(call, 1);
    int32_t start = rtl_number_or(call, 3, 1);
    size_t skipped = text_slice(text, 0, start > 1 ? (size_t)start - 1 : 0).length;
    uint32_t found = characters_find(text_slice(text, skipped, text.length), rtl_string(call, 2));
    return found ? found + (uint32_t)skipped : 0;
}

static bool stands_for(Text pattern, size_t *at, char c)
{
    char element = pattern.start[(*at)++];
    return element == '%' || element == c;
}

static VmsStatus str_match_wild(Call *call)
{
    Text text = rtl_string(call, 1), pattern = rtl_string(call, 2);
    return wildcard_matches(pattern, text, stands_for) ? STR$_MATCH : STR$_NOMATCH;
}

static const Routine routines[] = {
    {"STR$CASE_BLIND_COMPARE", str_case_blind_compare, "first:string second:string"},
    {"STR$COMPARE", str_compare, "first:string second:string"},
    {"STR$COMPARE_EQL", str_compare_eql, "first:string second:string"},
    {"STR$COMPARE_MULTI", str_compare_multi, "first:string second:string [flags:mask language]",
     .note = "Only the multinational order, in which an accented letter follows its plain one."},
    {"STR$FIND_FIRST_IN_SET", str_find_first_in_set, "source:string set:string"},
    {"STR$FIND_FIRST_NOT_IN_SET", str_find_first_not_in_set, "source:string set:string"},
    {"STR$FIND_FIRST_SUBSTRING", str_find_first_substring,
     "source:string position:>long which:>long part:string [part:string ...]"},
    {"STR$MATCH_WILD", str_match_wild, "candidate:string pattern:string"},
    {"STR$POSITION", str_position, "source:string part:string [start:long]"},
    {"STR$POSITION_R6", str_position, "r0:string r1:string r2", LINKAGE_JSB},
};

const RoutineFamily family_str_search = ROUTINE_FAMILY("Comparing and searching strings", routines);
