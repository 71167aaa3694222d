/* The parts of string instructions that are written in C. Each declines where the plain path would
 * fault, or has marks to act on. */
#pragma once

#include "vm/native/subroutine.h"

/* Given a length, an address, and a key or the other string's address, these give the offset of the
 * first byte that is equal to the key, unequal to it, or unequal to the other string's. */
Helper string_find_equal, string_find_unequal, string_find_difference;

/* These find their operands in the temporaries, and set the registers and the condition codes. */
Helper string_move, string_move_filled, string_compare_filled, string_scan, string_span;
