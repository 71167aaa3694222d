/* How a value becomes the number in a field of code or data. Both passes use this. */
#pragma once

#include "codegen/state/assembly.h"
#include "vax/numbers/wide.h"

enum {
    LARGEST_LITERAL = 63,
    GENERAL_FIELD_SIZE = 5,
};

static inline bool number_fits_signed(uint32_t number, unsigned size)
{
    return size >= sizeof number || number + (1U << (8 * size - 1)) < 1U << 8 * size;
}

/* The number for a field at `here`. False if it cannot be known yet, or only by the linker. */
static inline bool field_work_out(Field field, Value value, Value here, uint32_t *number)
{
    *number = value.number;
    if (field.store != STORE_RELATIVE && field.store != STORE_BRANCH)
        return value.kind == VALUE_ABSOLUTE && field.store != STORE_GENERAL;
    *number -= here.number + field.size;
    return value.kind == here.kind && value.psect == here.psect;
}

/* False if the field would not give the number back. field_report_misfit then says so. */
static inline bool field_fits(Field field, uint32_t number)
{
    if (field.store == STORE_LITERAL)
        return number <= LARGEST_LITERAL;
    if (field.store == STORE_NUMBER && field.size > sizeof number)
        return number <=
               UINT32_C(1)
                   << 31; /* the sign bit alone is more likely a mask than a negative number */
    if (field.store == STORE_NUMBER) /* the bits that are cut off must be all 0 or all 1 */
        return number_fits_signed((uint32_t)((int32_t)number >> 1), field.size);
    return number_fits_signed(number, field.size);
}

void field_report_misfit(Assembly *assembly, Site site, Field field, uint32_t number);

/* The bytes of the field, which may be wider than the number. */
static inline Uint128 field_widen(Field field, uint32_t number)
{
    return field.store == STORE_SIGNED ? (Uint128)(Int128)(int32_t)number : number;
}
