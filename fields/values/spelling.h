/* Reads numbers as people and spreadsheets write them. What could mean two things is refused. */
#pragma once

#include "fields/values/number.h"

typedef enum {
    DATE_ORDER_UNKNOWN,
    DATE_DAY_FIRST,
    DATE_MONTH_FIRST,
} DateOrder;

/* What is known of a table's habits. The marks and the order are stated, or learnt from values that
 * can be read in only one way. */
typedef struct {
    char decimal_mark; /* '.', ',' or 0 */
    DateOrder date_order;
    bool prefers_point; /* its cells are not set apart as those of a comma's users are */
    bool takes_empty_as_zero;
} Spelling;

/* Without blanks of any kind at its ends. */
Text spelling_trim(Text text);

/* `room` is emptied and gets the digits. `is_whole` says that only a whole number would do. Returns
 * NULL, or what is wrong. */
const char *spelling_read_number(Spelling *spelling, Text text, bool is_whole, Buffer *room,
                                 ExactNumber *number);
