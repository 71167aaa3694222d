/* What the routines for dates and times share. */
#pragma once

#include "runtime/core/call.h"
#include "vax/time.h"

/* The words of a $NUMTIM vector. */
typedef enum {
    TIME_YEAR,
    TIME_MONTH,
    TIME_DAY,
    TIME_HOUR,
    TIME_MINUTE,
    TIME_SECOND,
    TIME_HUNDREDTHS,
    TIME_FIELD_COUNT
} TimeField;

#define TIME_TICKS_PER_HUNDREDTH (VMS_TICKS_PER_SECOND / 100)

/* The time that an optional argument points to, or else the present one. */
VmsTime time_argument_or_now(Call *call, unsigned position);

/* With neither year nor month the time is an interval. False if a field is out of range. */
bool time_from_vector(const uint16_t vector[TIME_FIELD_COUNT], VmsTime *time);

/* From 0 for Monday. */
int time_weekday(VmsTime time);
