/* Evaluates the parser's expressions: in 32 bits, or as one wide or floating constant. */
#pragma once

#include "codegen/state/assembly.h"
#include "vax/numbers/float.h"

static inline Value value_absolute(uint32_t number)
{
    return (Value){number, VALUE_ABSOLUTE};
}

/* With the symbols as they are now. The steps stay in assembly->pending, for a fixup. */
Value expression_evaluate(Assembly *assembly, Expression expression);

/* Evaluates steps with the symbols as they are now. */
Value expression_run(const Step *steps, size_t count, bool *divides_by_zero);

/* What a directive asks of a value that cannot wait. */
typedef enum {
    NEED_DEFINED,
    NEED_NUMBER, /* not an address */
} Need;

/* These report a value that falls short, and return false. */
bool expression_require(Assembly *assembly, Expression expression, Need need, Value *value);
/* Parses and passes an expression, as far as it goes. */
bool expression_read(Assembly *assembly, Cursor *cursor, Need need, Value *value);

/* False unless the expression is just an integer, with or without a sign. */
bool expression_wide_constant(const Assembly *assembly, Expression expression, Uint128 *value);

/* False unless the expression is just a decimal number, with or without a sign. */
bool expression_float_constant(Assembly *assembly, Expression expression, OperandType type,
                               FloatBits *value);

/* Where it starts in the statement. */
const char *expression_start(const Assembly *assembly, Expression expression);
