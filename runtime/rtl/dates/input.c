/* Text to dates, in a style. The text may start and end anywhere in the format, and a field is left
 * out if its punctuation stands without it: "-MAR" is a month, and "::23" a second. */
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/dates/format.h"
#include "runtime/rtl/dates/style.h"
#include "runtime/rtl/families.h"

enum {
    ALL_FIELDS = (1 << TIME_FIELD_COUNT) - 1,
    TIME_OF_DAY_FIELDS = LIB$M_HOUR | LIB$M_MINUTE | LIB$M_SECOND | LIB$M_HUNDREDTHS,
    NOT_FOUND = -1,
};

typedef struct {
    Call *call;
    const Style *style;
    Text rest;
    uint16_t this_year;
    uint32_t fields[FORMAT_FIELD_COUNT]; /* the fraction is in ticks */
    uint32_t found;                      /* a bit for each field */
    bool is_half_day;
} Reader;

/* Checks an input format: each field occurs once, the date's fields are together, and AM or PM is
 * present just if the hour is of a 12-hour clock. */
static Text checked_format(Call *call, const Style *style)
{
    Text format = text_trim(style->components[LIB$K_INPUT_FORMAT].elements[0]);
    uint32_t seen = 0, needed = ALL_FIELDS;
    int groups = 0, group = NOT_FOUND;
    for (Text rest = format; rest.length;) {
        const Mnemonic *mnemonic = format_take(call, &rest);
        if (!mnemonic)
            continue;
        if (mnemonic->field == FORMAT_WEEKDAY)
            call_return(call, LIB$_UNRFORCOD);
        if (seen >> mnemonic->field & 1)
            call_return(call, LIB$_ILLFORMAT);
        seen |= 1u << mnemonic->field;
        needed |= (uint32_t)mnemonic->is_half_day << FORMAT_MERIDIEM;
        groups += group != format_is_of_date(mnemonic);
        group = format_is_of_date(mnemonic);
    }
    if (seen != needed || groups != 2)
        call_return(call, LIB$_ILLFORMAT);
    return format;
}

static void skip(Reader *reader, size_t count)
{
    reader->rest = text_slice(reader->rest, count, SIZE_MAX);
}

/* Takes one of the spellings, or enough of it to tell it from the others, and returns its index. */
static int read_spelling(Reader *reader, unsigned component)
{
    const StyleComponent *spellings = &reader->style->components[component];
    Text word = text_slice(reader->rest, 0, characters_span(reader->rest, character_is_letter));
    int found = NOT_FOUND;
    for (size_t i = 0; word.length && i < spellings->count; i++) {
        if (!text_starts_with_ignoring_case(spellings->elements[i], word))
            continue;
        if (found != NOT_FOUND)
            call_return(reader->call, LIB$_AMBDATTIM);
        found = (int)i;
    }
    if (found != NOT_FOUND)
        skip(reader, word.length);
    return found;
}

static int64_t read_word(Reader *reader, const Mnemonic *mnemonic)
{
    if (mnemonic->field != TIME_MONTH)
        return read_spelling(reader, mnemonic->spellings);
    int month = read_spelling(reader, LIB$K_MONTH_NAME);
    if (month == NOT_FOUND)
        month = read_spelling(reader, LIB$K_MONTH_NAME_ABB);
    return month == NOT_FOUND ? NOT_FOUND : month + 1;
}

static int64_t read_number(Reader *reader, const Mnemonic *mnemonic)
{
    uint64_t value;
    size_t digits = characters_number(text_slice(reader->rest, 0, mnemonic->digits), 10, &value);
    if (!digits)
        return NOT_FOUND;
    skip(reader, digits);
    if (mnemonic->field == TIME_HUNDREDTHS)
        value *= format_power_of_ten(FORMAT_TICK_DIGITS - digits);
    if (mnemonic->field == TIME_YEAR) /* missing leading digits come from this year */
        value += reader->this_year - reader->this_year % format_power_of_ten(digits);
    reader->is_half_day |= mnemonic->is_half_day;
    return (int64_t)value;
}

static void read_field(Reader *reader, const Mnemonic *mnemonic)
{
    int64_t value = mnemonic->digits ? read_number(reader, mnemonic) : read_word(reader, mnemonic);
    if (value == NOT_FOUND)
        return;
    reader->fields[mnemonic->field] = (uint32_t)value;
    reader->found |= 1u << mnemonic->field;
}

/* True if it takes all the text. A blank in the text passes over the format up to its next blank.
 */
static bool read_by_format(Reader *reader, Text format)
{
    bool is_skipping = false;
    while (format.length && reader->rest.length) {
        Text punctuation = text_slice(format, 0, 1);
        const Mnemonic *mnemonic = format_take(reader->call, &format);
        size_t blanks = characters_span(reader->rest, character_is_blank);
        if (!mnemonic && character_is_blank((uint8_t)punctuation.start[0])) {
            if (reader->found && reader->rest.start[0] == ':') {
                if (!(reader->found & LIB$M_DAY))
                    return false;
                blanks = 1; /* a colon may join the time to a whole date */
            }
            skip(reader, blanks);
            is_skipping = false;
        } else if (is_skipping) {
            continue;
        } else if (mnemonic) {
            skip(reader, mnemonic->showing == SHOWN_BLANK_FILLED ? blanks : 0);
            read_field(reader, mnemonic);
        } else if (text_starts_with_ignoring_case(reader->rest, punctuation)) {
            skip(reader, 1);
        } else if (blanks) {
            is_skipping = true;
        } else {
            return false;
        }
    }
    return !reader->rest.length;
}

static void read_relative_day(Reader *reader, VmsTime now)
{
    int day = read_spelling(reader, LIB$K_RELATIVE_DAY_NAME);
    if (day == NOT_FOUND || reader->rest.length)
        call_return(reader->call, LIB$_IVTIME);
    struct tm date = vms_time_split(now + (day - 1) * VMS_TICKS_PER_DAY);
    reader->fields[TIME_YEAR] = (uint32_t)date.tm_year + 1900;
    reader->fields[TIME_MONTH] = (uint32_t)date.tm_mon + 1;
    reader->fields[TIME_DAY] = (uint32_t)date.tm_mday;
    reader->found = LIB$M_YEAR | LIB$M_MONTH | LIB$M_DAY;
}

static Reader read_date(Reader start, VmsTime now)
{
    for (Text format = checked_format(start.call, start.style); format.length;
         format_take(start.call, &format)) {
        Reader attempt = start;
        if (read_by_format(&attempt, format))
            return attempt;
    }
    read_relative_day(&start, now);
    return start;
}

/* Merges the fields that were read into the vector, which holds the defaults. */
static bool join_fields(Reader *reader, uint16_t vector[TIME_FIELD_COUNT], VmsTime *time)
{
    uint32_t *fields = reader->fields, ticks = fields[TIME_HUNDREDTHS];
    if (reader->is_half_day && fields[TIME_HOUR] > 12)
        return false;
    if (reader->is_half_day)
        fields[TIME_HOUR] = fields[TIME_HOUR] % 12 + 12 * fields[FORMAT_MERIDIEM];
    fields[TIME_HUNDREDTHS] = 0;
    for (TimeField field = 0; field < TIME_FIELD_COUNT; field++)
        if (reader->found >> field & 1)
            vector[field] = (uint16_t)fields[field];
    if (!vector[TIME_YEAR] || !time_from_vector(vector, time))
        return false;
    *time += ticks;
    return true;
}

static VmsStatus lib_convert_date_string(Call *call)
{
    if (!call_argument(call, 1) || !call_argument(call, 2))
        return LIB$_INVARG;
    VmsTime now = vms_time_now(), time;
    struct tm today = vms_time_split(now);
    uint16_t vector[TIME_FIELD_COUNT] = {(uint16_t)(today.tm_year + 1900),
                                         (uint16_t)(today.tm_mon + 1), (uint16_t)today.tm_mday};
    const Style *style = style_argument(call, 3);
    Reader reader =
        read_date((Reader){call, style, text_trim(rtl_string(call, 1)), vector[TIME_YEAR]}, now);
    uint32_t omitted = ALL_FIELDS & ~reader.found;
    if (omitted & ~(uint32_t)rtl_number_or(call, 4, TIME_OF_DAY_FIELDS))
        return LIB$_INCDATTIM;
    if (call_argument(call, 5))
        memcpy(vector, guest_readable(call, call_argument(call, 5), sizeof vector), sizeof vector);
    if (!join_fields(&reader, vector, &time))
        return LIB$_IVTIME;
    guest_set_quad(call, call_argument(call, 2), (uint64_t)time);
    guest_set_optional_long(call, call_argument(call, 6), omitted);
    return style->status;
}

/* The style's mnemonics are in the order of the fields, with a month's name last. */
static VmsStatus lib_get_date_format(Call *call)
{
    const Style *style = style_argument(call, 2);
    const StyleComponent *legible = &style->components[LIB$K_FORMAT_MNEMONICS];
    Buffer *text = call_buffer(call);
    for (Text format = checked_format(call, style); format.length;) {
        uint8_t punctuation = (uint8_t)format.start[0];
        const Mnemonic *mnemonic = format_take(call, &format);
        if (!mnemonic) {
            if (character_is_blank(punctuation))
                format = text_trim(format);
            buffer_append_byte(text, character_is_blank(punctuation) ? ' ' : punctuation);
            continue;
        }
        bool is_named_month = mnemonic->field == TIME_MONTH && !mnemonic->digits;
        buffer_append_text(
            text, legible->elements[is_named_month ? legible->count - 1 : mnemonic->field]);
        if (mnemonic->field == TIME_YEAR || mnemonic->field == TIME_HUNDREDTHS)
            buffer_format(text, "%u", mnemonic->digits);
    }
    VmsStatus status = lib_result(call, call_argument(call, 1), 0, buffer_text(text));
    return status == SS$_NORMAL ? style->status : status;
}

static const Routine routines[] = {
    {"LIB$CONVERT_DATE_STRING", lib_convert_date_string,
     "text:string time:>time [context:>long optional:long defaults:address defaulted:>long]"},
    {"LIB$GET_DATE_FORMAT", lib_get_date_format, "result:>string [context:>long]"},
};

const RoutineFamily family_date_input = ROUTINE_FAMILY("Text to dates", routines);
