/* The STR$ routines that make a string from others. Positions count from 1. One that lies outside
 * the string is moved to its nearer end, and the status says so. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"

typedef enum {
    JOIN_APPEND,
    JOIN_PREFIX,
} Join;

static VmsStatus str_join(Call *call)
{
    if (rtl_is_fixed(guest_descriptor(call, call_argument(call, 1))))
        call_stop(call, LONGWORDS(STR$_ILLSTRCLA));
    bool appends = call->routine->variant == JOIN_APPEND;
    Buffer *result = call_buffer(call);
    buffer_append_text(result, rtl_string(call, appends ? 1 : 2));
    buffer_append_text(result, rtl_string(call, appends ? 2 : 1));
    return str_result(call, buffer_text(result), SS$_NORMAL);
}

static VmsStatus str_concat(Call *call)
{
    Buffer *result = call_buffer(call);
    for (unsigned position = 2; position <= call->count; position++)
        buffer_append_text(result, rtl_string(call, position));
    return str_result(call, buffer_text(result), SS$_NORMAL);
}

static VmsStatus str_dupl_char(Call *call)
{
    int32_t count = rtl_number_or(call, 2, 1);
    uint32_t character = rtl_argument(call, 3);
    if (!rtl_is_jsb(call))
        character = character ? guest_byte(call, character) : ' ';
    if (count > GUEST_LONGEST_STRING)
        call_stop(call, LONGWORDS(STR$_STRTOOLON));
    Buffer *result = call_buffer(call);
    if (count > 0)
        buffer_fill(result, (char)character, (size_t)count);
    return str_result(call, buffer_text(result), count < 0 ? STR$_NEGSTRLEN : SS$_NORMAL);
}

static Text substring(Text text, int64_t first, int64_t last)
{
    if (first < 1)
        first = 1;
    return text_slice(text, (size_t)first - 1, last < first ? 0 : (size_t)(last - first + 1));
}

static VmsStatus check_positions(Text text, int64_t first, int64_t last)
{
    if (first < 1 || last < 0 || first > (int64_t)text.length + 1 || last > (int64_t)text.length)
        return STR$_ILLSTRPOS;
    return last < first - 1 ? STR$_ILLSTRSPE : SS$_NORMAL;
}

static VmsStatus extract(Call *call, Text source, int64_t first, int64_t last)
{
    return str_result(call, substring(source, first, last), check_positions(source, first, last));
}

static VmsStatus str_left(Call *call)
{
    return extract(call, rtl_string(call, 2), 1, rtl_number(call, 3));
}

static VmsStatus str_right(Call *call)
{
    Text source = rtl_string(call, 2);
    return extract(call, source, rtl_number(call, 3), (int64_t)source.length);
}

static VmsStatus str_pos_extr(Call *call)
{
    return extract(call, rtl_string(call, 2), rtl_number(call, 3), rtl_number(call, 4));
}

static VmsStatus str_len_extr(Call *call)
{
    Text source = rtl_string(call, 2);
    int64_t first = rtl_number(call, 3), length = rtl_number(call, 4);
    Text result = substring(source, first, (first < 1 ? 1 : first) + length - 1);
    VmsStatus status = check_positions(source, first, first - 1);
    if (status == SS$_NORMAL && length != (int64_t)result.length)
        status = length < 0 ? STR$_NEGSTRLEN : STR$_ILLSTRSPE;
    return str_result(call, result, status);
}

static VmsStatus str_replace(Call *call)
{
    Text source = rtl_string(call, 2);
    int64_t first = rtl_number(call, 3), last = rtl_number(call, 4);
    Buffer *result = call_buffer(call);
    buffer_append_text(result, substring(source, 1, first - 1));
    buffer_append_text(result, rtl_string(call, 5));
    buffer_append_text(result, substring(source, last + 1, (int64_t)source.length));
    VmsStatus status = check_positions(source, first, last);
    return str_result(call, buffer_text(result),
                      status == SS$_NORMAL && last < first ? STR$_ILLSTRSPE : status);
}

static VmsStatus str_element(Call *call)
{
    int32_t number = rtl_number(call, 2);
    Text delimiter = rtl_string(call, 3), rest = rtl_string(call, 4);
    if (delimiter.length != 1)
        return STR$_INVDELIM;
    uint32_t end = characters_find(rest, delimiter);
    for (; number > 0 && end; number--) {
        rest = text_slice(rest, end, rest.length);
        end = characters_find(rest, delimiter);
    }
    if (number > 0)
        return STR$_NOELEM;
    return str_result(call, end ? text_slice(rest, 0, end - 1) : rest, SS$_NORMAL);
}

static VmsStatus str_translate(Call *call)
{
    Text translation = rtl_string(call, 3), match = rtl_string(call, 4);
    char table[CHARACTER_COUNT];
    for (int c = 0; c < CHARACTER_COUNT; c++)
        table[c] = (char)c;
    /* Backwards, since the first mention of a character is the one that counts. */
    for (size_t i = match.length; i--;)
        table[(uint8_t)match.start[i]] = i < translation.length ? translation.start[i] : ' ';

    Buffer *result = rtl_string_copy(call, 2);
    for (size_t i = 0; i < result->length; i++)
        result->data[i] = table[(uint8_t)result->data[i]];
    return str_result(call, buffer_text(result), SS$_NORMAL);
}

static VmsStatus str_trim(Call *call)
{
    VmsStatus status = lib_result(call, call_argument(call, 1), call_argument(call, 3),
                                  characters_trim_end(rtl_string(call, 2)));
    return status == LIB$_STRTRU ? STR$_TRU : status;
}

static VmsStatus str_upcase(Call *call)
{
    Buffer *result = rtl_string_copy(call, 2);
    characters_to_upper(result->data, result->length);
    return str_result(call, buffer_text(result), SS$_NORMAL);
}

static const Routine routines[] = {
    {"STR$APPEND", str_join, "result:>string source:string", .variant = JOIN_APPEND},
    {"STR$CONCAT", str_concat, "result:>string source:string [source:string ...]"},
    {"STR$DUPL_CHAR", str_dupl_char, "result:>string [count:long character:byte]"},
    {"STR$DUPL_CHAR_R8", str_dupl_char, "r0:>string r1 r2", LINKAGE_JSB},
    {"STR$DUPL_CHARR8", str_dupl_char, "r0:>string r1 r2", LINKAGE_JSB},
    {"STR$ELEMENT", str_element, "result:>string number:long delimiter:string source:string"},
    {"STR$ELEMENT_R8", str_element, "r0:>string r1 r2:string r3:string", LINKAGE_JSB},
    {"STR$LEFT", str_left, "result:>string source:string end:long"},
    {"STR$LEFT_R8", str_left, "r0:>string r1:string r2", LINKAGE_JSB},
    {"STR$LEN_EXTR", str_len_extr, "result:>string source:string start:long length:long"},
    {"STR$LEN_EXTR_R8", str_len_extr, "r0:>string r1:string r2 r3", LINKAGE_JSB},
    {"STR$POS_EXTR", str_pos_extr, "result:>string source:string start:long end:long"},
    {"STR$POS_EXTR_R8", str_pos_extr, "r0:>string r1:string r2 r3", LINKAGE_JSB},
    {"STR$PREFIX", str_join, "result:>string source:string", .variant = JOIN_PREFIX},
    {"STR$REPLACE", str_replace, "result:>string source:string start:long end:long new:string"},
    {"STR$REPLACE_R8", str_replace, "r0:>string r1:string r2 r3 r4:string", LINKAGE_JSB},
    {"STR$RIGHT", str_right, "result:>string source:string start:long"},
    {"STR$RIGHT_R8", str_right, "r0:>string r1:string r2", LINKAGE_JSB},
    {"STR$TRANSLATE", str_translate, "result:>string source:string to:string from:string"},
    {"STR$TRIM", str_trim, "result:>string source:string [length:>word]"},
    {"STR$UPCASE", str_upcase, "result:>string source:string"},
};

const RoutineFamily family_str_edit = ROUTINE_FAMILY("Editing strings", routines);
