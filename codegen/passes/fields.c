#include "codegen/passes/fields.h"

#include <inttypes.h>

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
    if (field.store == STORE_NUMBER) /* the bits that are lost are all alike */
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
    else if (field.store == STORE_LITERAL)
        reports_add(&assembly->reports, SEVERITY_WARNING, site, "DATATRUNC",
                    "%" PRId32 " does not fit in a short literal, which is 0 to %d",
                    (int32_t)number, LARGEST_LITERAL);
    else
        reports_add(&assembly->reports, SEVERITY_WARNING, site, "DATATRUNC",
                    "%" PRId32 " does not fit in a %s%s", (int32_t)number,
                    field.store == STORE_NUMBER ? "" : "signed ", unit);
}
