/* Program sections and the location counter. */
#pragma once

#include "codegen/state/psect.h"

#define PSECT_BLANK_NAME TEXT(". BLANK .")

/* Makes the absolute psect, which is number 0. */
void psects_start(Assembly *assembly);

/* Brings the sizes up to date and drops what .SAVE_PSECT holds. */
void psects_finish(Assembly *assembly);

/* NULL if the module has no such psect. */
Psect *psect_find(const Assembly *assembly, Text name);

/* Whether another named psect may be added. One place is always kept for the blank psect. */
bool psect_has_room(const Assembly *assembly);
Psect *psect_add(Assembly *assembly, Text name, uint16_t flags);

/* Makes the psect current, at this location. */
void psect_jump(Assembly *assembly, Psect *psect, uint32_t location);
/* Makes the psect current, at the highest location that it has reached. */
void psect_resume(Assembly *assembly, Psect *psect);

Psect *psect_enter_blank(Assembly *assembly);

/* Code that comes before any .PSECT goes into the blank psect, which exists only then. */
static inline Psect *psect_current(Assembly *assembly)
{
    return assembly->psect ? assembly->psect : psect_enter_blank(assembly);
}

static inline Value psect_here(Assembly *assembly)
{
    const Psect *psect = psect_current(assembly);
    return psect_address(psect, psect->location);
}

/* A location outside the psect's limits is reported at `at`. */
void psect_move_to(Assembly *assembly, int64_t location, const char *at);

/* Carries out `. = value`. */
void psect_set_location(Assembly *assembly, Value value, const char *at);
