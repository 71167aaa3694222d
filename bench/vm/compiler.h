/* The work of kernels/compiler.mar in C. */
#pragma once

#include <stdint.h>

uint32_t compiler_kernel(uint32_t rounds);
