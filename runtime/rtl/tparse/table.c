#include "runtime/rtl/tparse/table.h"

#include "runtime/core/guest.h"
#include "vax/vms.h"

/* The flags that follow a transition's type. */
enum {
    NOT_A_CHARACTER = 1 << 0,
    HAS_MORE_FLAGS = 1 << 1,
    IS_LAST = 1 << 2,
    HAS_SUBEXPRESSION = 1 << 3,
    HAS_TARGET = 1 << 4,
    HAS_MASK = 1 << 5,
    HAS_CELL = 1 << 6,
    HAS_ACTION = 1 << 7,
    HAS_ARGUMENT = 1 << 0, /* of the second byte */
};

enum {
    MOST_KEYWORDS = 220,
    KEYWORD_END = 0xFF, /* a second one ends the keywords of a state */
    LARGEST_TABLE = 1 << 16,
};

/* Takes a signed byte, word or longword. */
static int32_t take(Call *call, Address *at, unsigned size)
{
    *at += size;
    return size == 1   ? (int8_t)guest_byte(call, *at - size)
           : size == 2 ? (int16_t)guest_word(call, *at - size)
                       : (int32_t)guest_long(call, *at - size);
}

/* A pointer in a table is an offset from the byte after itself. */
static Address take_pointer(Call *call, Address *at, unsigned size)
{
    Address distance = (Address)take(call, at, size);
    return *at + distance;
}

Transition table_transition(Call *call, Address at)
{
    Transition transition = {.type = (uint8_t)take(call, &at, 1)};
    uint8_t flags = (uint8_t)take(call, &at, 1);
    if (flags & NOT_A_CHARACTER)
        transition.type += TPA$_KEYWORD;
    transition.is_last = flags & IS_LAST;
    transition.has_mask = flags & HAS_MASK;
    transition.has_argument = flags & HAS_MORE_FLAGS && take(call, &at, 1) & HAS_ARGUMENT;
    if (flags & HAS_SUBEXPRESSION)
        transition.subexpression = take_pointer(call, &at, 2);
    if (transition.has_argument)
        transition.argument = (uint32_t)take(call, &at, 4);
    if (flags & HAS_ACTION)
        transition.action = take_pointer(call, &at, 4);
    if (flags & HAS_CELL)
        transition.cell = take_pointer(call, &at, 4);
    if (transition.has_mask)
        transition.mask = (uint32_t)take(call, &at, 4);
    if (flags & HAS_TARGET) {
        int32_t distance = take(call, &at, 2);
        transition.state = at + (Address)distance;
        transition.target = distance == TPA$_EXIT   ? TARGET_EXIT
                            : distance == TPA$_FAIL ? TARGET_FAIL
                                                    : TARGET_STATE;
    }
    transition.end = at;
    return transition;
}

Address table_next_state(Call *call, Transition transition)
{
    if (transition.target == TARGET_STATE)
        return transition.state;
    for (Address start = transition.end; !transition.is_last;) {
        if (transition.end - start > LARGEST_TABLE)
            call_return(call, LIB$_INVTYPE);
        transition = table_transition(call, transition.end);
    }
    return transition.end;
}

bool table_is_keyword(unsigned type)
{
    return type >= TPA$_KEYWORD && type < TPA$_KEYWORD + MOST_KEYWORDS;
}

static Text keyword_at(Call *call, Address address)
{
    size_t length = 0;
    while (guest_byte(call, address + (Address)length) != KEYWORD_END)
        if (++length > UINT8_MAX)
            call_return(call, LIB$_INVTYPE);
    return guest_text(call, address, length);
}

static bool abbreviates(Text word, Text keyword)
{
    return text_equal(word, text_slice(keyword, 0, word.length));
}

/* Looks at the keywords that follow in the same state. */
static bool is_ambiguous(Call *call, Address next, Text word)
{
    for (int i = 0; i < MOST_KEYWORDS; i++) {
        Text keyword = keyword_at(call, next);
        if (!keyword.length)
            break;
        if (abbreviates(word, keyword))
            return true;
        next += (Address)keyword.length + 1;
    }
    return false;
}

bool table_keyword_matches(Call *call, Address keywords, unsigned type, Text word,
                           uint32_t *options)
{
    Address entry = keywords + 2 * (type - TPA$_KEYWORD);
    Address address = keywords + (Address)take(call, &entry, 2);
    Text keyword = keyword_at(call, address);
    if (!word.length || *options & TPA$M_AMBIG || !abbreviates(word, keyword))
        return false;
    if (word.length == keyword.length || *options & TPA$M_ABBRFM)
        return true;
    if (!(*options & TPA$M_ABBREV)) {
        size_t fewest = *options >> 8 * (TPA$B_MCOUNT - TPA$L_OPTIONS);
        return fewest && word.length >= fewest;
    }
    if (is_ambiguous(call, address + (Address)keyword.length + 1, word))
        *options |= TPA$M_AMBIG;
    return !(*options & TPA$M_AMBIG);
}
