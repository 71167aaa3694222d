#include "runtime/routines.h"

#include "runtime/rms/services.h"
#include "runtime/rtl/families.h"
#include "runtime/sys/families.h"
#include "runtime/utilities/families.h"

const RoutineFamily *routine_family(size_t index)
{
    static const RoutineFamily *const *const lists[] = {system_families, rms_families, rtl_families,
                                                        utility_families};
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (const RoutineFamily *const *family = lists[list]; *family; family++)
            if (index-- == 0)
                return *family;
    return NULL;
}

const Routine *routine_find(Text name)
{
    const RoutineFamily *family;
    for (size_t index = 0; (family = routine_family(index)); index++)
        for (size_t i = 0; i < family->count; i++)
            if (text_equal(text_of(family->routines[i].name), name))
                return &family->routines[i];
    return NULL;
}
