/* The usual cases of packed addition, subtraction, comparison and rounding, in line: the signs are
 * the preferred ones, and the result is neither zero nor too long.
 *
 * Each takes a helper's arguments in RAX and RDX. It leaves the result's nibbles in RAX and its
 * order in EDX, as the helper would, or else jumps to `otherwise`. */
#pragma once

#include "vm/native/jit.h"

typedef void PackedShortcut(Jit *jit, unsigned length, Label otherwise);

PackedShortcut packed_add, packed_subtract, packed_compare, packed_round;
