/* Pass 2 evaluates each fixup's expression again, now that every symbol of the module has its final
 * value. A symbol that was already defined in pass 1 is held in the steps as the value that it had
 * then, so a later assignment to it changes nothing. If the result is absolute, or is a distance
 * within one psect, the field is patched in place; otherwise it is left to the linker. No field
 * changes its size or its place, and fixups stay in the order of the code, which the object writer
 * and the listing rely on. */
#include "codegen/passes/fixups.h"

#include <assert.h>
#include <inttypes.h>

#include "codegen/passes/expressions.h"
#include "codegen/passes/fields.h"
#include "codegen/passes/unknown.h"
#include "codegen/state/psect.h"

static void report_undefined(Assembly *assembly, const Fixup *fixup, const Symbol *symbol)
{
    if (unknown_excuses_symbol(assembly, symbol))
        return;
    if (symbol->name)
        reports_add(&assembly->reports, SEVERITY_ERROR, fixup->site, "UNDEFSYM",
                    "%s is neither defined nor declared .EXTERNAL, and GLOBAL is disabled",
                    symbol->name->text.start);
    else
        reports_add(&assembly->reports, SEVERITY_ERROR, fixup->site, "UNDEFSYM",
                    "%" PRIu32 "$ is not defined in this block, which ends at the next ordinary "
                    "label or .PSECT",
                    symbol->label_number);
}

static void check_symbols(Assembly *assembly, const Fixup *fixup, const Step *steps)
{
    for (const Step *step = steps; step < steps + fixup->step_count; step++) {
        if (step->kind != STEP_SYMBOL && step->kind != STEP_ENTRY_MASK)
            continue;
        Symbol *symbol = step->symbol;
        bool may_be_external =
            symbol->name && (symbol->is_external || assembly->enabled & ENABLE_GLOBAL);
        if (!symbol_is_defined(symbol) && !may_be_external && !symbol->is_reported) {
            report_undefined(assembly, fixup, symbol);
            symbol->is_reported = true;
        } else if (symbol_is_defined(symbol) && step->kind == STEP_ENTRY_MASK &&
                   !symbol->is_entry) {
            reports_add(&assembly->reports, SEVERITY_ERROR, fixup->site, "SYMNOTENT",
                        "%s has no mask, since .ENTRY did not define it", symbol->name->text.start);
        }
    }
}

static void finish_fixup(Assembly *assembly, Fixup *fixup)
{
    const Step *steps = &assembly->steps.items[fixup->first_step];
    assert(fixup->position + fixup->field.size <= assembly->code.length);
    Evaluation evaluation = {.is_late = true};
    fixup->value = expression_run(steps, fixup->step_count, &evaluation);
    if (evaluation.divides_by_zero)
        reports_add(&assembly->reports, SEVERITY_WARNING, fixup->site, "DIVBYZERO",
                    "division by zero");
    if (fixup->value.kind == VALUE_UNDEFINED)
        check_symbols(assembly, fixup, steps);

    uint32_t number;
    Value here = psect_address(assembly->psects[fixup->psect], fixup->location);
    fixup->is_finished = field_work_out(fixup->field, fixup->value, here, &number);
    if (!fixup->is_finished)
        return;
    if (!field_fits(fixup->field, number))
        field_report_misfit(assembly, fixup->site, fixup->field, number);
    Uint128 bytes = field_widen(fixup->field, number);
    memcpy(assembly->code.data + fixup->position, &bytes, fixup->field.size);
}

/* The value goes before the text, unless it is zero or still unknown. */
static void finish_message(Assembly *assembly, const LateMessage *message)
{
    Value value = expression_run(&assembly->steps.items[message->first_step], message->step_count,
                                 &(Evaluation){.is_late = true});
    if (value.kind == VALUE_UNDEFINED || !value.number)
        return;
    Report *report = &assembly->reports.list.items[message->report];
    char *text = memory_format("%" PRId32 " %s", (int32_t)value.number,
                               message->has_text ? report->text : "");
    report->text = arena_copy_text(&assembly->arena, text_trim(text_of(text))).start;
    free(text);
}

void fixups_finish(Assembly *assembly)
{
    ARRAY_FOR_EACH (message, &assembly->late_messages)
        finish_message(assembly, message);
    ARRAY_FOR_EACH (fixup, &assembly->fixups)
        finish_fixup(assembly, fixup);
}
