/* Arithmetic on times, and their conversion to and from calendar units. An interval is negative,
 * and is never 0. */
#include "runtime/rtl/lib/times.h"

#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/real.h"
#include "runtime/text/time_text.h"

#define SECOND VMS_TICKS_PER_SECOND
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY VMS_TICKS_PER_DAY
#define WEEK (7 * DAY)

enum {
    FIRST_YEAR = 1858,
    LAST_YEAR = 9999,
    TM_YEAR_BASE = 1900,
    FIRST_WEEKDAY = 2, /* day 0 was a Wednesday */
};

/* In the order of LIB$K_DELTA_WEEKS and its kin. */
static const VmsTime interval_units[] = {WEEK, DAY, HOUR, MINUTE, SECOND};

static VmsTime time_argument(Call *call, unsigned position)
{
    return (VmsTime)guest_quad(call, call_argument(call, position));
}

VmsTime time_argument_or_now(Call *call, unsigned position)
{
    return call_argument(call, position) ? time_argument(call, position) : vms_time_now();
}

int time_weekday(VmsTime time)
{
    return (int)((time / DAY % 7 + 7 + FIRST_WEEKDAY) % 7);
}

bool time_from_vector(const uint16_t vector[TIME_FIELD_COUNT], VmsTime *time)
{
    if (vector[TIME_HOUR] > 23 || vector[TIME_MINUTE] > 59 || vector[TIME_SECOND] > 59 ||
        vector[TIME_HUNDREDTHS] > 99)
        return false;
    VmsTime time_of_day = vector[TIME_HOUR] * HOUR + vector[TIME_MINUTE] * MINUTE +
                          vector[TIME_SECOND] * SECOND +
                          vector[TIME_HUNDREDTHS] * TIME_TICKS_PER_HUNDREDTH;
    if (!vector[TIME_YEAR] && !vector[TIME_MONTH]) {
        *time = -(vector[TIME_DAY] * DAY + time_of_day);
        return true;
    }
    if (vector[TIME_YEAR] < FIRST_YEAR || vector[TIME_YEAR] > LAST_YEAR)
        return false;
    struct tm date = {.tm_year = vector[TIME_YEAR] - TM_YEAR_BASE,
                      .tm_mon = vector[TIME_MONTH] - 1,
                      .tm_mday = vector[TIME_DAY]};
    *time = vms_time_join(date) + time_of_day;
    if (*time < 0)
        return false;
    struct tm actual = vms_time_split(*time);
    return actual.tm_mon == date.tm_mon && actual.tm_mday == date.tm_mday;
}

static VmsStatus time_result(Call *call, unsigned position, Int128 time)
{
    if (time != (VmsTime)time)
        return LIB$_IVTIME;
    guest_set_quad(call, call_argument(call, position), (uint64_t)time);
    return LIB$_NORMAL;
}

static VmsStatus interval_result(Call *call, unsigned position, Real ticks)
{
    if (ticks < 1 || ticks > INT64_MAX)
        return LIB$_IVTIME;
    return time_result(call, position, -(VmsTime)ticks);
}

static VmsStatus lib_add_times(Call *call)
{
    Int128 a = time_argument(call, 1), b = time_argument(call, 2);
    if (a >= 0 && b >= 0)
        return LIB$_ONEDELTIM;
    return time_result(call, 3, a >= 0 ? a - b : b >= 0 ? b - a : a + b);
}

static VmsStatus lib_sub_times(Call *call)
{
    Int128 a = time_argument(call, 1), b = time_argument(call, 2);
    if (a < 0 && b >= 0)
        return LIB$_INVARGORD;
    Int128 difference = (a < 0 ? -a : a) - (b < 0 ? -b : b);
    if (difference < 0)
        return LIB$_NEGTIM;
    bool is_interval = (a < 0) == (b < 0);
    return time_result(call, 3, !is_interval ? difference : difference ? -difference : -1);
}

/* The variant is the multiplier's type. */
static VmsStatus lib_mult_delta_time(Call *call)
{
    Real factor = real_load(call, call_argument(call, 1), (OperandType)call->routine->variant);
    Real product = REAL(fabs)(factor) * time_argument(call, 2);
    return interval_result(call, 2, -REAL(floor)(product));
}

/* The variant is the type of the count, and each type has its own operations. */
static VmsTime interval_unit(Call *call)
{
    uint32_t first = call->routine->variant == TYPE_F ? LIB$K_DELTA_WEEKS_F : LIB$K_DELTA_WEEKS;
    uint32_t index = (uint32_t)rtl_number(call, 1) - first;
    if (index >= COUNT_OF(interval_units))
        call_return(call, LIB$_INVOPER);
    return interval_units[index];
}

static VmsStatus lib_cvt_to_internal_time(Call *call)
{
    VmsTime unit = interval_unit(call);
    Real count = real_load(call, call_argument(call, 2), (OperandType)call->routine->variant);
    return interval_result(call, 3, REAL(round)(count * unit));
}

/* Months and days count from 1, and smaller units from 0. */
static VmsTime calendar_field(VmsTime time, int32_t operation)
{
    struct tm date = vms_time_split(time);
    VmsTime of_day = time % DAY, of_year = date.tm_yday * DAY + of_day;
    VmsTime of_month = (date.tm_mday - 1) * DAY + of_day;
    VmsTime of_week = time_weekday(time) * DAY + of_day;
    const VmsTime fields[] = {
        [LIB$K_MONTH_OF_YEAR] = date.tm_mon + 1,
        [LIB$K_DAY_OF_YEAR] = of_year / DAY + 1,
        [LIB$K_HOUR_OF_YEAR] = of_year / HOUR,
        [LIB$K_MINUTE_OF_YEAR] = of_year / MINUTE,
        [LIB$K_SECOND_OF_YEAR] = of_year / SECOND,
        [LIB$K_DAY_OF_MONTH] = date.tm_mday,
        [LIB$K_HOUR_OF_MONTH] = of_month / HOUR,
        [LIB$K_MINUTE_OF_MONTH] = of_month / MINUTE,
        [LIB$K_SECOND_OF_MONTH] = of_month / SECOND,
        [LIB$K_DAY_OF_WEEK] = of_week / DAY + 1,
        [LIB$K_HOUR_OF_WEEK] = of_week / HOUR,
        [LIB$K_MINUTE_OF_WEEK] = of_week / MINUTE,
        [LIB$K_SECOND_OF_WEEK] = of_week / SECOND,
        [LIB$K_HOUR_OF_DAY] = of_day / HOUR,
        [LIB$K_MINUTE_OF_DAY] = of_day / MINUTE,
        [LIB$K_SECOND_OF_DAY] = of_day / SECOND,
        [LIB$K_MINUTE_OF_HOUR] = time % HOUR / MINUTE,
        [LIB$K_SECOND_OF_HOUR] = time % HOUR / SECOND,
        [LIB$K_SECOND_OF_MINUTE] = time % MINUTE / SECOND,
        [LIB$K_JULIAN_DATE] = time / DAY,
    };
    return fields[operation];
}

static VmsStatus lib_cvt_from_internal_time(Call *call)
{
    int32_t operation = rtl_number(call, 1);
    VmsTime time = time_argument_or_now(call, 3);
    bool wants_absolute = operation >= LIB$K_MONTH_OF_YEAR && operation <= LIB$K_JULIAN_DATE;
    if (wants_absolute != (time >= 0))
        return wants_absolute ? LIB$_ABSTIMREQ : LIB$_DELTIMREQ;
    VmsTime count =
        wants_absolute ? calendar_field(time, operation) : -(time / interval_unit(call));
    if (count > UINT32_MAX)
        return LIB$_IVTIME;
    guest_set_long(call, call_argument(call, 2), (uint32_t)count);
    return LIB$_NORMAL;
}

static VmsStatus lib_cvtf_from_internal_time(Call *call)
{
    VmsTime unit = interval_unit(call), time = time_argument(call, 3);
    if (time >= 0)
        return LIB$_DELTIMREQ;
    float_store(call, call_argument(call, 2), TYPE_F, real_round(call, TYPE_F, -(Real)time / unit));
    return LIB$_NORMAL;
}

static VmsStatus lib_cvt_vectim(Call *call)
{
    uint16_t vector[TIME_FIELD_COUNT];
    memcpy(vector, guest_readable(call, call_argument(call, 1), sizeof vector), sizeof vector);
    VmsTime time;
    return time_from_vector(vector, &time) ? time_result(call, 2, time) : LIB$_IVTIME;
}

static VmsStatus lib_day(Call *call)
{
    VmsTime time = time_argument_or_now(call, 2), hundreds_of_seconds = time / (100 * SECOND);
    if (hundreds_of_seconds != (int32_t)hundreds_of_seconds)
        return SS$_INTOVF;
    guest_set_long(call, call_argument(call, 1), (uint32_t)(time / DAY));
    guest_set_optional_long(call, call_argument(call, 3),
                            (uint32_t)((time < 0 ? -time : time) % DAY / TIME_TICKS_PER_HUNDREDTH));
    return SS$_NORMAL;
}

static VmsStatus lib_day_of_week(Call *call)
{
    int weekday = time_weekday(time_argument_or_now(call, 1));
    guest_set_long(call, call_argument(call, 2), (uint32_t)weekday + 1);
    return SS$_NORMAL;
}

static VmsStatus lib_date_time(Call *call)
{
    Buffer *text = call_buffer(call);
    time_text_format(vms_time_now(), false, text);
    return lib_result(call, call_argument(call, 1), 0, buffer_text(text));
}

static const Routine routines[] = {
    {"LIB$ADD_TIMES", lib_add_times, "a:time b:time sum:>time"},
    {"LIB$CVTF_FROM_INTERNAL_TIME", lib_cvtf_from_internal_time,
     "operation:long count:>f interval:time", .variant = TYPE_F},
    {"LIB$CVTF_TO_INTERNAL_TIME", lib_cvt_to_internal_time, "operation:long count:f interval:>time",
     .variant = TYPE_F},
    {"LIB$CVT_FROM_INTERNAL_TIME", lib_cvt_from_internal_time,
     "operation:long count:>long [time:time]", .variant = TYPE_LONG},
    {"LIB$CVT_TO_INTERNAL_TIME", lib_cvt_to_internal_time,
     "operation:long count:long interval:>time", .variant = TYPE_LONG},
    {"LIB$CVT_VECTIM", lib_cvt_vectim, "vector:address time:>time"},
    {"LIB$DATE_TIME", lib_date_time, "result:>string"},
    {"LIB$DAY", lib_day, "days:>long [time:time hundredths:>long]"},
    {"LIB$DAY_OF_WEEK", lib_day_of_week, "time:time day:>long"},
    {"LIB$MULTF_DELTA_TIME", lib_mult_delta_time, "factor:f interval:>time", .variant = TYPE_F},
    {"LIB$MULT_DELTA_TIME", lib_mult_delta_time, "factor:long interval:>time",
     .variant = TYPE_LONG},
    {"LIB$SUB_TIMES", lib_sub_times, "a:time b:time difference:>time"},
};

const RoutineFamily family_times = ROUTINE_FAMILY("Arithmetic on times", routines);
