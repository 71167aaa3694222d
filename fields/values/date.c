#include "fields/values/date.h"

#include <ctype.h>

#include "base/memory.h"

#define NO_DATE "is not a date such as 1994-03-15 10:30:00"

enum {
    FRACTION_DIGITS = 7,
    MOST_DIGITS = 9,
    SECONDS_PER_DAY = 24 * 60 * 60,
    DAYS_IN_4_YEARS = 4 * 365 + 1,
    DAYS_IN_400_YEARS = 100 * DAYS_IN_4_YEARS - 3,
    FIRST_DAY = 678881, /* 17 November 1858, counted from 1 March of the year 0 */
    DAYS_TO_YEAR_10000 = 2973484,
    LONGEST_INTERVAL = 10000, /* days */
};

typedef struct {
    unsigned year, month, day;
} Date;

/* In years that start in March, a leap day comes last, and every five months have 153 days. */
static Date date_of_day(unsigned day)
{
    unsigned quarters = 4 * (day + FIRST_DAY) + 3, century = quarters / DAYS_IN_400_YEARS;
    quarters = quarters % DAYS_IN_400_YEARS | 3;
    unsigned fifths = 5 * (quarters % DAYS_IN_4_YEARS / 4) + 2, month = fifths / 153 + 2;
    return (Date){100 * century + quarters / DAYS_IN_4_YEARS + month / 12, month % 12 + 1,
                  fifths % 153 / 5 + 1};
}

static long day_of_date(Date date)
{
    long year = (long)date.year - (date.month <= 2), month = (date.month + 9) % 12;
    return 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + date.day - 1 -
           FIRST_DAY;
}

static void put_pair(char *to, unsigned number)
{
    to[0] = (char)('0' + number / 10);
    to[1] = (char)('0' + number % 10);
}

static void append_date(Buffer *out, Date date)
{
    char *text = memcpy(buffer_extend(out, 10), "yyyy-mm-dd", 10);
    put_pair(text, date.year / 100);
    put_pair(text + 2, date.year % 100);
    put_pair(text + 5, date.month);
    put_pair(text + 8, date.day);
}

static void append_clock(Buffer *out, unsigned seconds, unsigned ticks)
{
    char *text = memcpy(buffer_extend(out, 9), " hh:mm:ss", 9);
    put_pair(text + 1, seconds / 3600);
    put_pair(text + 4, seconds / 60 % 60);
    put_pair(text + 7, seconds % 60);
    if (ticks)
        buffer_append_byte(out, '.');
    for (; ticks; ticks %= VMS_TICKS_PER_SECOND) {
        ticks *= 10;
        buffer_append_byte(out, '0' + ticks / VMS_TICKS_PER_SECOND);
    }
}

const char *date_to_text(VmsTime time, Buffer *out)
{
    uint64_t ticks = time < 0 ? -(uint64_t)time : (uint64_t)time;
    uint64_t seconds = ticks / VMS_TICKS_PER_SECOND, days = seconds / SECONDS_PER_DAY;
    if (days >= (time < 0 ? LONGEST_INTERVAL : DAYS_TO_YEAR_10000))
        return time < 0 ? "an interval has more than 9999 days" : "a time is after the year 9999";
    if (time < 0)
        buffer_format(out, "%u", (unsigned)days);
    else
        append_date(out, date_of_day((unsigned)days));
    append_clock(out, seconds % SECONDS_PER_DAY, ticks % VMS_TICKS_PER_SECOND);
    return NULL;
}

/* A number, or a month's name. */
typedef struct {
    unsigned value;
    size_t digits; /* 0 for a name */
} Part;

static bool take_any(Text *text, const char *characters)
{
    return text->length && text->start[0] && strchr(characters, text->start[0]) &&
           text_take(text, 1, &(Text){0});
}

static bool take_number(Text *text, Part *part)
{
    *part = (Part){0};
    for (; text->length && isdigit((uint8_t)text->start[0]) && part->digits < MOST_DIGITS;
         part->digits++) {
        part->value = part->value * 10 + (unsigned)(text->start[0] - '0');
        *text = text_slice(*text, 1, SIZE_MAX);
    }
    return part->digits;
}

static bool take_month(Text *text, Part *part)
{
    static const char *const months[] = {"January",   "February", "March",    "April",
                                         "May",       "June",     "July",     "August",
                                         "September", "October",  "November", "December"};
    Text word = {text->start, 0};
    while (word.length < text->length && isalpha((uint8_t)text->start[word.length]))
        word.length++;
    for (unsigned i = 0; i < COUNT_OF(months) && word.length >= 3; i++) {
        *part = (Part){i + 1};
        if (text_starts_with_ignoring_case(text_of(months[i]), word))
            return text_take(text, word.length, &word);
    }
    return false;
}

/* Points go with the day first, wherever they are used. */
static const char *settle_order(unsigned first, unsigned second, bool has_points, DateOrder *order,
                                DateOrder *found)
{
    *found = first > 12 || (has_points && !*order) ? DATE_DAY_FIRST
             : second > 12                         ? DATE_MONTH_FIRST
                                                   : *order;
    if (first == second)
        return NULL;
    if (!*found)
        return "may have its day or its month first; give --date-order dmy or --date-order mdy";
    if (*order && *order != *found)
        return "has its day and month in another order than the table's other dates";
    *order = *found;
    return NULL;
}

static const char *take_date(Text *text, DateOrder *order, Date *date)
{
    Part parts[3];
    bool has_points = false;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        has_points |= i && text->length && text->start[0] == '.';
        while (i && take_any(text, "-/., "))
            continue;
        if (!take_number(text, &parts[i]) && (i == 2 || !take_month(text, &parts[i])))
            return NO_DATE;
        if (parts[0].digits == sizeof "yyyymmdd" - 1) {
            *date =
                (Date){parts[0].value / 10000, parts[0].value / 100 % 100, parts[0].value % 100};
            return NULL;
        }
    }
    *date = (Date){parts[0].value, parts[1].value, parts[2].value};
    if (parts[0].digits == 4)
        return NULL;
    if (parts[2].digits != 4 || (!parts[0].digits && !parts[1].digits))
        return "has no year of four digits";
    DateOrder found = parts[0].digits ? DATE_DAY_FIRST : DATE_MONTH_FIRST;
    const char *fault =
        parts[0].digits && parts[1].digits
            ? settle_order(parts[0].value, parts[1].value, has_points, order, &found)
            : NULL;
    bool is_day_first = found == DATE_DAY_FIRST;
    *date = (Date){parts[2].value, parts[is_day_first].value, parts[!is_day_first].value};
    return fault;
}

static bool take_fraction(Text *text, VmsTime *ticks)
{
    Part fraction;
    if (!take_number(text, &fraction))
        return false;
    for (; fraction.digits > FRACTION_DIGITS && fraction.value % 10 == 0; fraction.digits--)
        fraction.value /= 10;
    for (; fraction.digits < FRACTION_DIGITS; fraction.digits++)
        fraction.value *= 10;
    *ticks = fraction.value;
    return fraction.digits == FRACTION_DIGITS;
}

/* hh:mm[:ss[.fraction]] [AM or PM], which must be all of the text. */
static const char *read_clock(Text text, VmsTime *ticks)
{
    Part hours, minutes, seconds = {0};
    *ticks = 0;
    if (!take_number(&text, &hours) || !take_any(&text, ":") || !take_number(&text, &minutes) ||
        (take_any(&text, ":") && (!take_number(&text, &seconds) ||
                                  (take_any(&text, ".,") && !take_fraction(&text, ticks)))))
        return NO_DATE;
    text = spelling_trim(text);
    bool is_afternoon = text_equal_ignoring_case(text, TEXT("PM"));
    if ((is_afternoon || text_equal_ignoring_case(text, TEXT("AM"))) && hours.value <= 12)
        hours.value = hours.value % 12 + (is_afternoon ? 12 : 0);
    else if (text.length)
        return take_any(&text, "Z+-") ? "has a time zone, which a VMS time cannot hold" : NO_DATE;
    if (hours.value > 23 || minutes.value > 59 || seconds.value > 59)
        return "has no such time of day";
    *ticks += ((hours.value * 60 + minutes.value) * 60 + seconds.value) * VMS_TICKS_PER_SECOND;
    return NULL;
}

static bool read_interval(Text text, VmsTime *time)
{
    Part days;
    if (!take_number(&text, &days) || days.value >= LONGEST_INTERVAL || !take_any(&text, " -") ||
        read_clock(text, time))
        return false;
    *time = -(*time + days.value * VMS_TICKS_PER_DAY);
    return true;
}

const char *date_from_text(Text text, DateOrder *order, VmsTime *time)
{
    if (read_interval(text, time))
        return NULL;
    Date date;
    const char *fault = take_date(&text, order, &date);
    if (fault)
        return fault;
    long day = day_of_date(date);
    if (day < 0)
        return "is before 17 November 1858, when VMS's time begins";
    Date again = date_of_day((unsigned)day);
    if (again.year != date.year || again.month != date.month || again.day != date.day)
        return "is no day of the calendar";
    while (take_any(&text, "T:, "))
        continue;
    *time = 0;
    fault = text.length ? read_clock(text, time) : NULL;
    *time += day * VMS_TICKS_PER_DAY;
    return fault;
}
