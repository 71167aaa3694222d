#include "codegen/passes/fields.h"

#include <inttypes.h>

#define SIGN_BIT UINT32_C(0x80000000)

bool field_work_out(Field field, Value value, Value here, uint32_t *number)
{
    *number = value.number;
    if (field.store != STORE_RELATIVE && field.store != STORE_BRANCH)
        return value.kind == VALUE_ABSOLUTE && field.store != STORE_GENERAL;
    *number -= here.number + field.size;
    return value.kind == here.kind && value.psect == here.psect;
}

bool field_fits(Field field, uint32_t number)
{
    if (field.store == STORE_LITERAL)
        return number <= LARGEST_LITERAL;
    if (field.store == STORE_NUMBER && field.size > sizeof number)
        return number <= SIGN_BIT;   /* which alone is more likely a mask than a negative number */
    if (field.store == STORE_NUMBER) /* the bits that are cut off must be all 0 or all 1 */
        return number_fits_signed((uint32_t)((int32_t)number >> 1), field.size);
    return number_fits_signed(number, field.size);
}

void field_report_misfit(Assembly *assembly, Site site, Field field, uint32_t number)
{
    const char *unit = field.size == 1 ? "byte" : "word";
    if (field.store == STORE_BRANCH)
        reports_add(&assembly->reports, SEVERITY_ERROR, site, "BRDESTRANG",
                    "the destination is %" PRId32 " bytes away, too far for a %s displacement",
                    (int32_t)number, unit);
    else if (field.size > sizeof number)
        reports_add(&assembly->reports, SEVERITY_WARNING, site, "ZEROEXTEND",
                    "%" PRId32 " is stored as %" PRIu32 ": as in DEC's assembler, zeros fill the "
                    "%s after its first longword",
                    (int32_t)number, number,
                    field.size == sizeof(uint64_t) ? "quadword" : "octaword");
    else if (field.store == STORE_LITERAL)
        reports_add(&assembly->reports, SEVERITY_WARNING, site, "DATATRUNC",
                    "%" PRId32 " does not fit in a short literal, which is 0 to %d",
                    (int32_t)number, LARGEST_LITERAL);
    else
        reports_add(&assembly->reports, SEVERITY_WARNING, site, "DATATRUNC",
                    "%" PRId32 " does not fit in a %s%s", (int32_t)number,
                    field.store == STORE_NUMBER ? "" : "signed ", unit);
}

Uint128 field_widen(Field field, uint32_t number)
{
    return field.store == STORE_SIGNED ? (Uint128)(Int128)(int32_t)number : number;
}
