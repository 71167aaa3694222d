/* D arithmetic, in the host's integers. */
#pragma once

#include "vm/native/instructions/floating.h"

/* Computes a + b, a - b, a * b or a / b of the operands at two positions. Leaves the result in
 * order in RDX. Uses the temporaries with the operands' numbers. */
void floating_d_compute(Jit *jit, FloatOperation operation, unsigned a, unsigned b);
