/* Repeat blocks: .REPEAT, .IRP and .IRPC. Each is a macro without a name, expanded in rounds. A
 * block whose first line is wrong is still read to its end, and expanded no times. */
#pragma once

#include "macros/state.h"

MacroHandler repeat_count, repeat_arguments, repeat_characters;
