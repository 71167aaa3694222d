/* The operands of debugger commands, which are written much as in MACRO-32. Each function takes
 * what it reads from the front of `text`, or reports a mistake and returns false. */
#pragma once

#include "debugger/session.h"
#include "debugger/words.h"

/* Terms joined by + - * / & !, from left to right. A register stands for its contents, and @
 * before a term for the longword that it points to. */
bool expression_value(Debugger *debugger, Text *text, uint32_t *value);

/* The same as one side of a comparison. There, as in an instruction, TOTAL, TABLE[R1] and 4(AP)
 * stand for their contents, and #TOTAL for the address. A trial checks only the syntax and the
 * names, so an address that cannot be read is no mistake. */
bool expression_comparand(Debugger *debugger, Text *text, bool is_trial, uint32_t *value);

/* R1, TABLE+4, (R1), 8(AP), @POINTER, @8(AP) or TABLE[R1]. The type is the one that the qualifier
 * names or, without one, the likeliest for what is there. */
bool expression_location(Debugger *debugger, Operands *operands, Location *location);

/* An expression, (R1) or 8(AP), as an address. */
bool expression_address(Debugger *debugger, Text *text, Address *address);

/* The address of the first code at or after a line. The source is found as by the next function. */
bool expression_line(Debugger *debugger, Text file, uint32_t number, Address *address);

/* The source of a module or, failing that, the source of that name; without a name, the current. */
bool expression_source(Debugger *debugger, Text name, const ImageSource **source);

/* A number of decimal digits alone, whatever the radix. */
bool expression_decimal(Debugger *debugger, Text *text, uint32_t *number);

/* Whether a register or a label is next, and not a number or a constant. */
bool expression_starts_with_place(const Debugger *debugger, Text text);

/* An optional last operand from 1 to `most`. Without one, *count is left as it is. */
bool expression_count(Debugger *debugger, Text *text, unsigned most, unsigned *count);

/* Checks that nothing is left. */
bool expression_end(Debugger *debugger, const Text *text);
