#include "codegen/passes/code.h"

#include <assert.h>

#include "base/bytes.h"
#include "codegen/listing/record.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/fields.h"
#include "codegen/passes/psects.h"
#include "macros/sites.h"

static void open_run(Assembly *assembly)
{
    Psect *psect = psect_current(assembly);
    if (!psect_is_relocatable(psect) && !psect->has_warned) {
        assembly_warning(assembly, NULL, "ABSPSECT",
                         "the psect %.*s is absolute, so this takes up room but is not stored",
                         TEXT_ARGS(psect->name));
        psect->has_warned = true;
    }
    ARRAY_PUSH(&assembly->runs,
               (Run){(uint32_t)assembly->code.length, psect->location, psect->number});
    assembly->is_run_open = true;
}

static inline char *extend(Assembly *assembly, FieldRole role, size_t size)
{
    if (!assembly->is_run_open)
        open_run(assembly);
    assert(ARRAY_LAST(&assembly->runs)->psect == assembly->psect->number);
    if (assembly->listing)
        listing_note_field(assembly, role, size);
    assembly->psect->location += (uint32_t)size;
    return buffer_extend(&assembly->code, size);
}

void code_put(Assembly *assembly, FieldRole role, const void *bytes, size_t size)
{
    if (size)
        memcpy(extend(assembly, role, size), bytes, size);
}

void code_put_number(Assembly *assembly, FieldRole role, Uint128 number, size_t size)
{
    char *bytes = extend(assembly, role, size);
    if (size == 1)
        *bytes = (char)number;
    else if (size == sizeof(uint32_t))
        bytes_store32(bytes, (uint32_t)number);
    else
        memcpy(bytes, &number, size);
}

void code_mark_line(Assembly *assembly)
{
    const Psect *psect = psect_current(assembly);
    SourcePosition position = macro_processor_position(assembly->macros);
    const DebugLine *last = assembly->lines.count ? ARRAY_LAST(&assembly->lines) : NULL;
    bool is_marked = last && last->line == position.line && last->file == position.file &&
                     last->psect == psect->number;
    if (!is_marked && psect_is_relocatable(psect))
        ARRAY_PUSH(&assembly->lines, (DebugLine){psect->location, position.line,
                                                 (uint16_t)position.file, psect->number});
}

static void add_fixup(Assembly *assembly, Field field, Value value, const char *at)
{
    assert(!assembly->fixups.count ||
           ARRAY_LAST(&assembly->fixups)->position < assembly->code.length);
    Fixup fixup = {.site = macro_processor_site(assembly->macros, at),
                   .position = (uint32_t)assembly->code.length,
                   .location = assembly->psect->location,
                   .first_step = (uint32_t)assembly->steps.count,
                   .field = field,
                   .psect = assembly->psect->number};
    if (value.kind <= VALUE_RELOCATABLE)
        ARRAY_PUSH(&assembly->steps, (Step){STEP_VALUE, .value = value});
    else
        expression_keep_steps(assembly);
    fixup.step_count = (uint16_t)(assembly->steps.count - fixup.first_step);
    ARRAY_PUSH(&assembly->fixups, fixup);
    code_put_number(assembly, field.role, 0, field.size);
}

void code_put_value(Assembly *assembly, Field field, Value value, const char *at)
{
    uint32_t number;
    if (!field_work_out(field, value, psect_here(assembly), &number)) {
        add_fixup(assembly, field, value, at);
        return;
    }
    if (!field_fits(field, number))
        field_report_misfit(assembly, macro_processor_site(assembly->macros, at), field, number);
    code_put_number(assembly, field.role, field_widen(field, number), field.size);
}

bool code_has_room(Assembly *assembly, uint64_t bytes)
{
    bytes +=
        assembly->arena.size + macro_processor_memory(assembly->macros) + assembly->code.length +
        assembly->flattened->length + assembly->runs.count * sizeof(Run) +
        assembly->fixups.count * sizeof(Fixup) + assembly->steps.count * sizeof(Step) +
        assembly->lines.count * sizeof(DebugLine) + assembly->fallbacks.count * sizeof(Fallback) +
        assembly->redefinitions.count * sizeof(Redefinition) +
        assembly->link_options.count * sizeof(ObjectLinkOption) + listing_memory(assembly->listing);
    if (bytes <= MEGABYTES(LIMIT_MEMORY_MEGABYTES) >> assembly->limit_halvings)
        return true;
    reports_stop(&assembly->reports, macro_processor_site(assembly->macros, NULL),
                 "this module needs more memory than the limit of %d MB", LIMIT_MEMORY_MEGABYTES);
    return false;
}
