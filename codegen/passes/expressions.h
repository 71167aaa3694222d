/* Evaluates the parser's expressions: in 32 bits, or as one wide or floating constant. */
#pragma once

#include "codegen/state/assembly.h"
#include "vax/numbers/float.h"

static inline Value value_absolute(uint32_t number)
{
    return (Value){number, VALUE_ABSOLUTE};
}

/* Evaluates with the symbols as they are now. The steps stay in assembly->pending, for a fixup. */
Value expression_evaluate(Assembly *assembly, Expression expression);

/* The same for the bits of a floating-point number, where a minus sign before a single term flips
 * the sign bit. */
Value expression_evaluate_pattern(Assembly *assembly, Expression expression);

/* Appends the pending steps to assembly->steps, for pass 2. */
void expression_keep_steps(Assembly *assembly);

typedef struct {
    bool is_late;         /* in pass 2, which calculates as the linker would */
    bool divides_by_zero; /* a result */
} Evaluation;

/* Evaluates steps with the symbols as they are now. */
Value expression_run(const Step *steps, size_t count, Evaluation *evaluation);

/* What a directive requires of a value that it needs in pass 1. */
typedef enum {
    NEED_DEFINED,
    NEED_NUMBER, /* not an address */
} Need;

/* These return false, after a report, if the value is not what is needed. */
bool expression_require(Assembly *assembly, Expression expression, Need need, Value *value);
/* Parses and passes an expression, as far as it goes. */
bool expression_read(Assembly *assembly, Cursor *cursor, Need need, Value *value);

/* The one term of the expression, if nothing but minus signs is applied to it, or else NULL. */
const Token *expression_signed_term(const Assembly *assembly, Expression expression,
                                    bool *is_negative);

/* False unless the expression is just an integer, with or without a sign. */
bool expression_wide_constant(const Assembly *assembly, Expression expression, Uint128 *value);

/* False unless the expression is just a decimal number, with or without a sign. */
bool expression_float_constant(Assembly *assembly, Expression expression, OperandType type,
                               FloatBits *value);

/* Where the expression starts in the statement. */
const char *expression_start(const Assembly *assembly, Expression expression);
