#include "runtime/utilities/families.h"

const RoutineFamily *const utility_families[] = {
    &family_fdl,  &family_record_conversion, &family_librarian,
    &family_help, &family_float_formats,     &family_screen,
    NULL,
};
