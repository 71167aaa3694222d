#include "project/dcl/times.h"

#include <ctype.h>

#include "base/memory.h"

enum {
    TICKS_PER_HUNDREDTH = VMS_TICKS_PER_SECOND / 100,
    MOST_DAYS = 9999,
    LAST_YEAR = 9999,
    FIRST_YEAR = 1858,
    TM_BASE_YEAR = 1900,
};

static bool take(Text *text, char c)
{
    return text->length && *text->start == c && text_take(text, 1, &(Text){0});
}

static size_t count_digits(Text text)
{
    size_t count = 0;
    while (count < text.length && isdigit((uint8_t)text.start[count]))
        count++;
    return count;
}

/* A field that is left out keeps its value. False if it is too large. */
static bool take_field(Text *text, int largest, int *field)
{
    Text digits = {0};
    text_take(text, count_digits(*text), &digits);
    for (size_t i = 0; i < digits.length; i++) {
        *field = (i ? *field * 10 : 0) + digits.start[i] - '0';
        if (*field > largest)
            return false;
    }
    return true;
}

/* [hh][:mm][:ss][.cc], where what is left out is zero. */
static bool take_clock(Text *text, VmsTime *ticks)
{
    int hours = 0, minutes = 0, seconds = 0, thousandths = 0;
    if (!take_field(text, 23, &hours) || (take(text, ':') && !take_field(text, 59, &minutes)) ||
        (take(text, ':') && !take_field(text, 59, &seconds)))
        return false;
    Text digits = {0};
    if (take(text, '.'))
        text_take(text, count_digits(*text), &digits);
    for (size_t i = 0; i < 3; i++)
        thousandths = thousandths * 10 + (i < digits.length ? digits.start[i] - '0' : 0);
    *ticks = ((hours * 60 + minutes) * 60 + seconds) * VMS_TICKS_PER_SECOND +
             (VmsTime)((thousandths + 5) / 10) * TICKS_PER_HUNDREDTH;
    return true;
}

static bool is_followed_by(Text text, size_t offset, char c)
{
    return offset < text.length && text.start[offset] == c;
}

/* [dddd-][hh][:mm][:ss][.cc], which must be the whole text. */
static bool read_delta(Text text, VmsTime *ticks)
{
    int days = 0;
    size_t digits = count_digits(text);
    bool has_days =
        is_followed_by(text, digits, '-') || (digits && is_followed_by(text, digits, ' '));
    if (!text.length || (has_days && !take_field(&text, MOST_DAYS, &days)))
        return false;
    text = text_slice(text, has_days, SIZE_MAX);
    if (!take_clock(&text, ticks))
        return false;
    *ticks += days * VMS_TICKS_PER_DAY;
    return !text.length;
}

/* [dd]-[mmm][-[yyyy]], where what is left out is today's. */
static bool take_date(Text *text, VmsTime *day)
{
    struct tm date = vms_time_split(*day);
    int year = date.tm_year + TM_BASE_YEAR;
    if (!take_field(text, 31, &date.tm_mday) || !take(text, '-'))
        return false;
    for (int month = 0; month < (int)COUNT_OF(vms_month_names); month++)
        if (text_starts_with_ignoring_case(*text, text_of(vms_month_names[month]))) {
            date.tm_mon = month;
            *text = text_slice(*text, strlen(vms_month_names[month]), SIZE_MAX);
            break;
        }
    if ((take(text, '-') && !take_field(text, LAST_YEAR, &year)) || year < FIRST_YEAR)
        return false;
    date.tm_year = year - TM_BASE_YEAR;
    *day = vms_time_join(date);
    return *day >= 0 && vms_time_split(*day).tm_mday == date.tm_mday;
}

/* TODAY and its like, which may be abbreviated. */
static bool take_day_name(Text *text, VmsTime *day)
{
    static const struct {
        const char *name;
        int days;
    } names[] = {{"TODAY", 0}, {"TOMORROW", 1}, {"YESTERDAY", -1}};
    Text word = {text->start};
    while (word.length < text->length && isalpha((uint8_t)text->start[word.length]))
        word.length++;
    unsigned found = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (text_starts_with_ignoring_case(text_of(names[i].name), word) && !found++)
            *day += names[i].days * VMS_TICKS_PER_DAY;
    return found == 1 && text_take(text, word.length, &word);
}

/* Up to the sign of a delta time. With nothing before that sign, the time is now. */
static bool take_absolute(Text *text, VmsTime now, VmsTime *time)
{
    size_t digits = count_digits(*text);
    bool is_named = isalpha((uint8_t)*text->start);
    bool is_date = is_followed_by(*text, digits, '-') &&
                   (digits || (text->length > 1 &&
                               (text->start[1] == '-' || isalpha((uint8_t)text->start[1]))));
    *time = now;
    if (!is_date && (*text->start == '+' || *text->start == '-'))
        return true;
    *time -= now % VMS_TICKS_PER_DAY;
    if (is_named ? !take_day_name(text, time) : is_date && !take_date(text, time))
        return false;
    if ((is_named || is_date) && !take(text, ':') && !take(text, ' '))
        return true;
    VmsTime clock;
    if (!take_clock(text, &clock))
        return false;
    *time += clock;
    return true;
}

bool dcl_absolute_time(Text text, VmsTime now, Buffer *out)
{
    VmsTime time, delta = 0;
    text = text_trim(text);
    if (!text.length || !take_absolute(&text, now, &time))
        return false;
    if (text.length) {
        bool is_earlier = take(&text, '-');
        if ((!is_earlier && !take(&text, '+')) || !read_delta(text, &delta))
            return false;
        time += is_earlier ? -delta : delta;
    }
    if (time < 0 || vms_time_split(time).tm_year + TM_BASE_YEAR > LAST_YEAR)
        return false;
    char formatted[VMS_TIME_TEXT_LENGTH + 1];
    vms_time_format(time, formatted);
    buffer_append_text(out, text_trim(text_of(formatted)));
    return true;
}

bool dcl_delta_time(Text text, Buffer *out)
{
    VmsTime ticks;
    text = text_trim(text);
    take(&text, '+');
    if (!read_delta(text, &ticks))
        return false;
    char clock[VMS_TIME_TEXT_LENGTH + 1];
    vms_time_format(ticks % VMS_TICKS_PER_DAY, clock);
    buffer_format(out, "%d%s", (int)(ticks / VMS_TICKS_PER_DAY), strrchr(clock, ' '));
    return true;
}
