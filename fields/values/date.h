/* A VMS time as "1994-03-15 10:30:00.25", an interval as "3 04:05:06", and back from the many ways
 * in which dates are written. Each function returns NULL, or what is wrong. */
#pragma once

#include "fields/values/spelling.h"
#include "vax/time.h"

const char *date_to_text(VmsTime time, Buffer *out);

/* `*order` is used for 1/2/1994, and learnt from 15/3/1994. */
const char *date_from_text(Text text, DateOrder *order, VmsTime *time);
