/* Reads the extra fields in which a zip keeps a file's VMS attributes: PKWARE's and Info-ZIP's. */
#pragma once

#include "archives/member.h"

/* The body of the first field with this tag in `*extra`, which is left after it. */
bool vms_fields_take(Text *extra, unsigned tag, Text *body);

/* `extra` is all of a header's fields. False if one of those for VMS is damaged. */
bool vms_fields_read(Text extra, Member *member);

/* Whether `extra` has enough bytes in no known field to have been a field for VMS. */
bool vms_fields_may_be_lost(Text extra);
