/* Operand specifiers, for tests that write a few instructions as an array of bytes. */
#pragma once

#include "vax/opcodes.h"

#define LONGWORD(value)                                                                            \
    (value) & 0xFF, (value) >> 8 & 0xFF, (value) >> 16 & 0xFF, (value) >> 24 & 0xFF

#define R(number) (0x50 + (number))
#define DEFERRED(number) (0x60 + (number))
#define IMMEDIATE(value) 0x8F, LONGWORD(value)
#define AT(address) 0x9F, LONGWORD(address)
#define BACK(distance) (uint8_t)(-(distance))

#define SIZE_OF(...) sizeof((const uint8_t[]){__VA_ARGS__})
#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, SIZE_OF(__VA_ARGS__)
