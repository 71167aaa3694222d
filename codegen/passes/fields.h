/* How a value becomes the number in a field of code or data. Both passes use this. */
#pragma once

#include "codegen/state/assembly.h"
#include "vax/numbers/wide.h"

enum {
    LARGEST_LITERAL = 63,
    GENERAL_FIELD_SIZE = 5,
};

/* The number for a field at `here`. False if it cannot be known yet, or only by the linker. */
bool field_work_out(Field field, Value value, Value here, uint32_t *number);

/* False if the field would not give the number back. field_report_misfit then says so. */
bool field_fits(Field field, uint32_t number);
void field_report_misfit(Assembly *assembly, Site site, Field field, uint32_t number);

/* The bytes of the field, which may be wider than the number. */
Uint128 field_widen(Field field, uint32_t number);

static inline bool number_fits_signed(uint32_t number, unsigned size)
{
    return size >= sizeof number || number + (1U << (8 * size - 1)) < 1U << 8 * size;
}
