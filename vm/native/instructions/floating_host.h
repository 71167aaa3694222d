/* F and G arithmetic, in the host's doubles. */
#pragma once

#include "vm/native/instructions/floating.h"

/* Computes a + b, a - b, a * b or a / b of the operands at two positions. Leaves the result in
 * order in EDX or RDX, and its shadow in XMM0. */
void floating_host_compute(Jit *jit, FloatOperation operation, unsigned a, unsigned b);
