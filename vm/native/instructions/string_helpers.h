/* String instructions in C, for the cases that are not done in line.
 *
 * Each finds the operands in the temporaries, and sets the registers. Its value is two longwords
 * whose comparison gives the condition codes. It declines where the plain path would fault, or has
 * marks to act on. */
#pragma once

#include "vm/native/subroutine.h"

Helper string_locate, string_skip, string_compare, string_compare_filled, string_move,
    string_move_filled;
