/* The LIB$ routines that look into a string. A position counts from 1, and 0 is "not found". */
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"

/* As a variant: stop at the first character that passes the test, or at the first that fails. */
enum {
    UNTIL_FAILS,
    UNTIL_PASSES,
};

static VmsStatus lib_char(Call *call)
{
    return lib_result(call, call_argument(call, 1), 0, guest_text(call, call_argument(call, 2), 1));
}

static VmsStatus lib_ichar(Call *call)
{
    Text source = rtl_string(call, 1);
    return source.length ? (uint8_t)source.start[0] : 0;
}

static VmsStatus lib_len(Call *call)
{
    return guest_descriptor(call, call_argument(call, 1)).length;
}

static VmsStatus lib_index(Call *call)
{
    return characters_find(rtl_string(call, 1), rtl_string(call, 2));
}

static VmsStatus lib_matchc(Call *call)
{
    return characters_find(rtl_string(call, 2), rtl_string(call, 1));
}

static VmsStatus lib_locc(Call *call)
{
    char wanted = (char)rtl_first_character(call, 1);
    Text source = rtl_string(call, 2);
    for (uint32_t i = 0; i < source.length; i++)
        if ((source.start[i] == wanted) == call->routine->variant)
            return i + 1;
    return 0;
}

/* The table is read an entry at a time, since a program's may be shorter than 256 bytes. */
static VmsStatus lib_scanc(Call *call)
{
    Text source = rtl_string(call, 1);
    Address table = call_argument(call, 2);
    uint8_t mask = guest_byte(call, call_argument(call, 3));
    for (uint32_t i = 0; i < source.length; i++) {
        bool passes = guest_byte(call, table + (uint8_t)source.start[i]) & mask;
        if (passes == call->routine->variant)
            return i + 1;
    }
    return 0;
}

static Text keyword_of(Call *call, Address entry)
{
    Address counted = guest_long(call, entry);
    return guest_text(call, counted + 1, guest_byte(call, counted));
}

/* The table counts its longwords, and then has a keyword's address and a value for each entry. An
 * ambiguous abbreviation still gives its first keyword. */
static VmsStatus lib_lookup_key(Call *call)
{
    if (call->count < 2)
        return LIB$_INVARG;
    Text wanted = rtl_string(call, 1);
    Address entry = call_argument(call, 2) + 4, found = 0;
    VmsStatus status = LIB$_UNRKEY;
    for (uint32_t left = guest_long(call, entry - 4) / 2; left; left--, entry += 8) {
        Text keyword = keyword_of(call, entry);
        if (!text_equal(text_slice(keyword, 0, wanted.length), wanted))
            continue;
        bool is_exact = keyword.length == wanted.length;
        status = is_exact || !found ? SS$_NORMAL : LIB$_AMBKEY;
        if (status == SS$_NORMAL)
            found = entry;
        if (is_exact)
            break;
    }
    if (found)
        guest_set_optional_long(call, call_argument(call, 3), guest_long(call, found + 4));
    if (found && call_argument(call, 4))
        lib_result(call, call_argument(call, 4), call_argument(call, 5), keyword_of(call, found));
    return status;
}

static const Routine routines[] = {
    {"LIB$CHAR", lib_char, "result:>string code:byte"},
    {"LIB$ICHAR", lib_ichar, "source:string"},
    {"LIB$INDEX", lib_index, "source:string part:string"},
    {"LIB$LEN", lib_len, "source:string"},
    {"LIB$LOCC", lib_locc, "character:string source:string", .variant = UNTIL_PASSES},
    {"LIB$LOOKUP_KEY", lib_lookup_key,
     "word:string [table:address value:>long keyword:>string length:>word]"},
    {"LIB$MATCHC", lib_matchc, "part:string source:string"},
    {"LIB$SCANC", lib_scanc, "source:string table:address mask:byte", .variant = UNTIL_PASSES},
    {"LIB$SKPC", lib_locc, "character:string source:string", .variant = UNTIL_FAILS},
    {"LIB$SPANC", lib_scanc, "source:string table:address mask:byte", .variant = UNTIL_FAILS},
};

const RoutineFamily family_scanning = ROUTINE_FAMILY("Characters and keywords", routines);
