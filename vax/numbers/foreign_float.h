/* Conversion between the floating formats of the VAX, IEEE 754, the IBM 370 and the Cray. Formats,
 * options and results have the codes of CVT$FTOF. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The size in bytes of a format, by its CVT$K_ code. 0 if there is no such format. */
size_t foreign_float_size(uint32_t format);

typedef enum {
    FOREIGN_FINITE,
    FOREIGN_POSITIVE_INFINITY,
    FOREIGN_NEGATIVE_INFINITY,
    FOREIGN_INVALID, /* a NaN, a reserved operand, or a Cray exponent that is out of range */
} ForeignKind;

typedef struct {
    ForeignKind input;
    uint32_t conditions; /* CVT$M_RESULT_ bits */
} ForeignResult;

/* `options` has at most one way of rounding, and may have the CVT$M_FORCE_ bits. The input and the
 * output may overlap. */
ForeignResult foreign_float_convert(const void *input, uint32_t input_format, void *output,
                                    uint32_t output_format, uint32_t options);
