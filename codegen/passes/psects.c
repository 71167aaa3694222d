#include "codegen/passes/psects.h"

#include "codegen/listing/record.h"
#include "codegen/passes/symbols.h"
#include "macros/sites.h"

Psect *psect_find(const Assembly *assembly, Text name)
{
    for (unsigned i = 0; i < assembly->psect_count; i++)
        if (text_equal(assembly->psects[i]->name, name))
            return assembly->psects[i];
    return NULL;
}

bool psect_has_room(const Assembly *assembly)
{
    return assembly->psect_count + !psect_find(assembly, PSECT_BLANK_NAME) < LIMIT_PSECTS;
}

Psect *psect_add(Assembly *assembly, Text name, uint16_t flags)
{
    Psect *psect = ARENA_NEW(&assembly->arena, Psect);
    *psect = (Psect){.name = name, .flags = flags, .number = (uint8_t)assembly->psect_count};
    return assembly->psects[assembly->psect_count++] = psect;
}

/* A psect's size is updated only here, when its location counter is about to jump. The comparison
 * is signed, because an absolute psect may describe a stack frame with offsets below zero. */
void psect_jump(Assembly *assembly, Psect *psect, uint32_t location)
{
    Psect *left = assembly->psect;
    if (left && (int32_t)left->location > (int32_t)left->size)
        left->size = left->location;
    assembly->psect = psect;
    assembly->is_run_open = false;
    if (psect)
        psect->location = location;
}

void psect_resume(Assembly *assembly, Psect *psect)
{
    psect_jump(assembly, NULL, 0);
    psect_jump(assembly, psect, psect->size);
}

Psect *psect_enter_blank(Assembly *assembly)
{
    Psect *blank = psect_find(assembly, PSECT_BLANK_NAME);
    psect_resume(assembly,
                 blank ? blank : psect_add(assembly, PSECT_BLANK_NAME, PSECT_DEFAULT_FLAGS));
    return assembly->psect;
}

void psects_start(Assembly *assembly)
{
    psect_add(assembly, TEXT(".  ABS  ."), 0);
}

void psects_finish(Assembly *assembly)
{
    psect_jump(assembly, NULL, 0);
    ARRAY_FOR_EACH (saved, &assembly->saved_psects)
        local_block_release(saved->block);
    ARRAY_FREE(&assembly->saved_psects);
}

void psect_move_to(Assembly *assembly, int64_t location, const char *at)
{
    Psect *psect = psect_current(assembly);
    if (psect_is_relocatable(psect) && location < 0)
        assembly_error(assembly, at, "ILLEXPR", "this goes back past the start of the psect");
    else if (psect_is_relocatable(psect) && location > (int64_t)MEGABYTES(LIMIT_PSECT_MEGABYTES))
        reports_stop(&assembly->reports, macro_processor_site(assembly->macros, at),
                     "the psect %.*s would be larger than the limit of %d MB",
                     TEXT_ARGS(psect->name), LIMIT_PSECT_MEGABYTES);
    else
        psect_jump(assembly, psect, (uint32_t)location);
}

void psect_set_location(Assembly *assembly, Value value, const char *at)
{
    const Psect *psect = psect_current(assembly);
    if (value.kind != VALUE_ABSOLUTE && value.psect != psect->number) {
        assembly_error(assembly, at, "ILLEXPR", "this address is not in the current psect");
        return;
    }
    psect_move_to(assembly, (int32_t)value.number, at);
    listing_note_value(assembly, value.number);
}
