/* Formatted ASCII output: the formatter behind $FAO and every message. */
#pragma once

#include "runtime/core/call.h"

/* Appends the formatted text to `output`, taking the directives' parameters from the longwords at
 * *parameters, which moves past those used. Past `available` of them it takes zeros. Returns
 * SS$_NORMAL, SS$_BADPARAM for a wrong directive, or SS$_BUFFEROVF past 65,535 bytes. */
VmsStatus fao_format(Call *call, Text control, Address *parameters, size_t available,
                     Buffer *output);

/* How many parameters the control string takes, if none of its counts is a `#`. */
size_t fao_parameter_count(Text control);
