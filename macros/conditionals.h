/* Conditional assembly: .IF with its subconditionals, and .IIF. */
#pragma once

#include "macros/state.h"

/* Reads a line in the part of a conditional that is not assembled. */
void conditional_skip_line(MacroProcessor *processor);
/* Passes an .IIF's test and its comma, without making the test. False if it cannot. */
bool conditional_pass_test(Cursor *operands);
/* Whether the operands of an .IF or .IIF test an expression. */
bool conditional_tests_value(Cursor operands);
/* Closes all but the outermost `count` conditionals. */
void conditional_unwind(MacroProcessor *processor, size_t count);
/* Reports and closes those that a macro or the source has left open. */
void conditional_check_closed(MacroProcessor *processor, size_t count, Severity severity);
MacroHandler conditional_if, conditional_iif, conditional_if_false, conditional_if_true,
    conditional_if_true_false, conditional_end;
