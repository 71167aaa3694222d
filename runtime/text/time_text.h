/* Times as text, in the forms of $ASCTIM and $BINTIM. */
#pragma once

#include "base/buffer.h"
#include "vax/time.h"

/* Whether it is before the year 10000, or an interval of less than 10,000 days. */
bool time_text_is_valid(VmsTime time);

/* Appends "dd-MMM-yyyy hh:mm:ss.cc", or "dddd hh:mm:ss.cc" for an interval, or only the part from
 * the hours on. False for an interval of 10,000 days or more. */
bool time_text_format(VmsTime time, bool time_of_day_only, Buffer *output);

/* Fields that an absolute time leaves out come from `now`. False if the text is not a time. */
bool time_text_parse(Text text, VmsTime now, VmsTime *time);
