/* The commands that change how later ones are read and shown. */
#include "debugger/expression.h"
#include "debugger/qualifiers.h"

static void set_radixes(Debugger *debugger, unsigned qualifiers, unsigned input, unsigned output)
{
    if (qualifiers & QUALIFIER_INPUT || !(qualifiers & QUALIFIER_OUTPUT))
        debugger->input_radix = input;
    if (qualifiers & QUALIFIER_OUTPUT || !(qualifiers & QUALIFIER_INPUT))
        debugger->output_radix = output;
}

bool settings_set_radix(Debugger *debugger, Operands *operands)
{
    if (!qualifiers_take_keyword(debugger, QUALIFIER_RADIX, operands) ||
        !expression_end(debugger, &operands->rest))
        return false;
    set_radixes(debugger, operands->qualifiers, operands->radix, operands->radix);
    return true;
}

bool settings_cancel_radix(Debugger *debugger, Operands *operands)
{
    set_radixes(debugger, operands->qualifiers, 10, 16);
    return true;
}

bool settings_show_radix(Debugger *debugger, Operands *operands)
{
    (void)operands;
    buffer_format(&debugger->output, "input radix: %s\noutput radix: %s\n",
                  qualifiers_radix_name(debugger->input_radix),
                  qualifiers_radix_name(debugger->output_radix));
    return true;
}

/* Each keyword replaces the earlier default of its own group. */
bool settings_set_step(Debugger *debugger, Operands *operands)
{
    unsigned defaults = debugger->step_defaults;
    do {
        operands->qualifiers = 0;
        if (!qualifiers_take_keyword(debugger, STEP_DEPTHS | STEP_UNITS, operands))
            return false;
        defaults &= operands->qualifiers & STEP_DEPTHS ? ~STEP_DEPTHS : ~STEP_UNITS;
        defaults |= operands->qualifiers;
    } while (words_take(&operands->rest, ','));
    if (!expression_end(debugger, &operands->rest))
        return false;
    debugger->step_defaults = defaults;
    return true;
}

bool settings_set_language(Debugger *debugger, Operands *operands)
{
    return words_abbreviate(operands->rest, "macro") ||
           debugger_fail(debugger, "the only language is MACRO");
}
