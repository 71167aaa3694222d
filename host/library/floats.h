/* Floating numbers between the host's IEEE formats and the VAX's. F goes with float, D and G with
 * double, and H with binary128.
 *
 * A number too small for the other side becomes zero. One too large for the VAX, an infinity and a
 * NaN become the reserved operand, which faults when it is used. That in turn becomes a NaN. */
#pragma once

#include <stddef.h>

#include "vax/numbers/float_format.h"

FloatBits floats_to_vax(OperandType type, Uint128 ieee);
Uint128 floats_to_host(OperandType type, FloatBits value);

enum {
    FLOATS_EXPONENT_STEP = 2, /* by which the exponent field of F or G exceeds IEEE's */
    FLOATS_F_STEP = FLOATS_EXPONENT_STEP << 23,
};

/* The same for float and F, inline, for a number that is not near either end of the range. */
static inline bool floats_is_usual_float(uint32_t ieee)
{
    return (uint8_t)(ieee >> 23) - 1u < UINT8_MAX - FLOATS_EXPONENT_STEP;
}

static inline bool floats_is_usual_f(uint32_t value)
{
    return (uint8_t)(value >> 7) > FLOATS_EXPONENT_STEP;
}

static inline uint32_t floats_usual_to_f(uint32_t ieee)
{
    return float_exchange_words(ieee + FLOATS_F_STEP);
}

static inline uint32_t floats_usual_from_f(uint32_t value)
{
    return float_exchange_words(value) - FLOATS_F_STEP;
}

/* Numbers that one side has lent to the other. `lent` holds them twice in the borrower's format:
 * the copy to work on, and the same again, by which to tell those that were written. */
typedef struct {
    OperandType type;
    bool is_to_vax;
    size_t count;
    void *original, *lent;
} FloatLoan;

static inline size_t floats_loan_size(OperandType type, size_t count)
{
    return 2 * count * operand_type_size(type);
}

void floats_lend(const FloatLoan *loan);

/* Converts back those that were written. The others keep every bit. */
void floats_take_back(const FloatLoan *loan);

/* Converts in place. */
void floats_make_host(OperandType type, void *numbers, size_t count);

/* Shared numbers, such as those of a COMMON block, are converted in place whenever control crosses.
 * They start in the host's format. */
void floats_share(OperandType type, void *numbers, size_t count);

/* The VM computes with the host's arithmetic in its default modes. If the program has changed them,
 * as -ffpe-trap and -ffast-math do, they too are changed whenever control crosses from now on. */
void floats_notice_modes(void);

void floats_turn(bool is_to_vax);

extern bool floats_need_turning __attribute__((visibility("hidden")));

static inline void floats_cross(bool is_to_vax)
{
    if (__builtin_expect(floats_need_turning, false))
        floats_turn(is_to_vax);
}
