#include "codegen/passes/fields.h"

#include <inttypes.h>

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
