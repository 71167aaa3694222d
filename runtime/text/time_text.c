#include "runtime/text/time_text.h"

#include "base/memory.h"

enum {
    TICKS_PER_HUNDREDTH = VMS_TICKS_PER_SECOND / 100,
    MOST_DAYS = 9999,
    FIRST_YEAR = 1858,
    LAST_YEAR = 9999,
    TM_YEAR_BASE = 1900,
    OMITTED = -1,
    TOO_LARGE = 100000,
};

/* The first tick of the year 10000. */
#define END_OF_TIME (2973484 * VMS_TICKS_PER_DAY)

/* Hours, minutes, seconds and hundredths. */
static const struct {
    char before;
    int count;
    VmsTime ticks;
} clock_fields[] = {
    {'\0', 24, VMS_TICKS_PER_SECOND * 60 * 60},
    {':', 60, VMS_TICKS_PER_SECOND * 60},
    {':', 60, VMS_TICKS_PER_SECOND},
    {'.', 100, TICKS_PER_HUNDREDTH},
};

static int clock_field(VmsTime time, size_t field)
{
    return time / clock_fields[field].ticks % clock_fields[field].count;
}

bool time_text_is_valid(VmsTime time)
{
    return time > -(MOST_DAYS + 1) * VMS_TICKS_PER_DAY && time < END_OF_TIME;
}

static void append_day(VmsTime time, Buffer *output)
{
    if (time < 0)
        return buffer_format(output, "%4d ", (int)(-time / VMS_TICKS_PER_DAY));
    struct tm date = vms_time_split(time);
    buffer_format(output, "%2d-%s-", date.tm_mday, vms_month_names[date.tm_mon]);
    if (time < END_OF_TIME)
        buffer_format(output, "%d ", date.tm_year + TM_YEAR_BASE);
    else
        buffer_append_text(output, TEXT("**** "));
}

bool time_text_format(VmsTime time, bool time_of_day_only, Buffer *output)
{
    if (time < 0 && !time_text_is_valid(time))
        return false;
    if (!time_of_day_only)
        append_day(time, output);
    time = time < 0 ? -time : time;
    buffer_format(output, "%02d:%02d:%02d.%02d", clock_field(time, 0), clock_field(time, 1),
                  clock_field(time, 2), clock_field(time, 3));
    return true;
}

static bool accept(Text *text, char c)
{
    bool matches = text->length && text->start[0] == c;
    *text = text_slice(*text, matches, text->length);
    return matches;
}

static int take_digit(Text *text)
{
    if (!text->length || text->start[0] < '0' || text->start[0] > '9')
        return OMITTED;
    text->length--;
    return *text->start++ - '0';
}

static int take_number(Text *text, int otherwise)
{
    int number = take_digit(text);
    if (number == OMITTED)
        return otherwise;
    for (int digit; (digit = take_digit(text)) != OMITTED;)
        number = number < TOO_LARGE ? number * 10 + digit : TOO_LARGE;
    return number;
}

/* Reads the digits after the point as a decimal fraction, rounded to hundredths. */
static int take_hundredths(Text *text, int otherwise)
{
    int thousandths = 0, weight = 100;
    for (int digit; (digit = take_digit(text)) != OMITTED; weight /= 10)
        thousandths += digit * weight;
    return weight == 100 ? otherwise : (thousandths + 5) / 10;
}

/* Fields that are left out are those of `otherwise`. */
static bool parse_clock(Text text, VmsTime otherwise, VmsTime *ticks)
{
    *ticks = 0;
    for (size_t i = 0; i < COUNT_OF(clock_fields); i++) {
        int value = clock_field(otherwise, i);
        bool is_fraction = clock_fields[i].before == '.';
        if (i == 0 || accept(&text, clock_fields[i].before))
            value = is_fraction ? take_hundredths(&text, value) : take_number(&text, value);
        if (!is_fraction && value >= clock_fields[i].count)
            return false;
        *ticks += value * clock_fields[i].ticks;
    }
    return text.length == 0;
}

static int take_month(Text *text, int otherwise)
{
    for (int month = 0; month < (int)(sizeof vms_month_names / sizeof *vms_month_names); month++) {
        Text name = text_of(vms_month_names[month]);
        if (text_equal(text_slice(*text, 0, name.length), name)) {
            *text = text_slice(*text, name.length, text->length);
            return month;
        }
    }
    return otherwise;
}

static bool parse_date(Text text, VmsTime now, VmsTime *midnight)
{
    struct tm today = vms_time_split(now);
    struct tm date = {.tm_mday = take_number(&text, today.tm_mday)};
    if (!accept(&text, '-'))
        return false;
    date.tm_mon = take_month(&text, today.tm_mon);
    int year = today.tm_year + TM_YEAR_BASE;
    if (accept(&text, '-'))
        year = take_number(&text, year);
    if (text.length || year < FIRST_YEAR || year > LAST_YEAR)
        return false;
    date.tm_year = year - TM_YEAR_BASE;
    *midnight = vms_time_join(date);

    /* An impossible date, such as 31-FEB, does not survive conversion to a time and back. */
    struct tm check = vms_time_split(*midnight);
    return check.tm_mday == date.tm_mday && check.tm_mon == date.tm_mon &&
           check.tm_year == date.tm_year;
}

bool time_text_parse(Text text, VmsTime now, VmsTime *time)
{
    text = text_trim(text);
    size_t first_length = 0;
    while (first_length < text.length && text.start[first_length] != ' ')
        first_length++;
    Text first = text_slice(text, 0, first_length);
    Text clock = text_trim(text_slice(text, first_length, text.length));

    VmsTime day, ticks;
    if (first.length && memchr(first.start, '-', first.length)) {
        if (!parse_date(first, now, &day) || !parse_clock(clock, now, &ticks))
            return false;
        *time = day + ticks;
        return time_text_is_valid(*time);
    }
    int days = take_number(&first, OMITTED);
    if (days == OMITTED || first.length || !parse_clock(clock, 0, &ticks))
        return false;
    *time = -(days * VMS_TICKS_PER_DAY + ticks);
    return time_text_is_valid(*time);
}
