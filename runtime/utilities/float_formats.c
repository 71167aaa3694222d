/* CVT$: conversion between the floating formats of several machines. */
#include "runtime/core/guest.h"
#include "runtime/utilities/families.h"
#include "vax/numbers/foreign_float.h"
#include "vax/vms_all.h"

enum {
    ROUNDINGS = CVT$M_ROUND_TO_NEAREST | CVT$M_TRUNCATE | CVT$M_ROUND_TO_POS | CVT$M_ROUND_TO_NEG |
                CVT$M_VAX_ROUNDING,
    FORCINGS = CVT$M_FORCE_INVALID_TO_ZERO | CVT$M_FORCE_DENORM_TO_ZERO |
               CVT$M_FORCE_INF_TO_MAX_FLOAT | CVT$M_FORCE_ALL_SPECIAL_VALUES,
    ALLOWANCES = CVT$M_ALLOW_OVRFLW_RANGE_VALUES | CVT$M_ALLOW_UDRFLW_RANGE_VALUES |
                 CVT$M_ALLOW_UNNORMALIZED_VALUES,
};

static uint32_t format_argument(const Call *call, unsigned position)
{
    uint32_t format = call_argument(call, position);
    if (!(call_argument(call, 5) & CVT$M_BIG_ENDIAN))
        return format;
    return format == CVT$K_IEEE_S   ? CVT$K_BIG_ENDIAN_IEEE_S
           : format == CVT$K_IEEE_T ? CVT$K_BIG_ENDIAN_IEEE_T
           : format == CVT$K_IEEE_X ? CVT$K_BIG_ENDIAN_IEEE_X
                                    : format;
}

/* The CVT$M_INVALID_ bits for what is wrong with the arguments. */
static uint32_t mistakes(const Call *call, uint32_t other_options)
{
    uint32_t options = call_argument(call, 5);
    bool has_bad_option =
        options & ~(ROUNDINGS | other_options) || __builtin_popcount(options & ROUNDINGS) > 1;
    return (foreign_float_size(call_argument(call, 2)) ? 0 : CVT$M_INVALID_INPUT_TYPE) |
           (foreign_float_size(call_argument(call, 4)) ? 0 : CVT$M_INVALID_OUTPUT_TYPE) |
           (has_bad_option ? CVT$M_INVALID_OPTION : 0);
}

static ForeignResult convert(Call *call)
{
    uint32_t from = format_argument(call, 2), to = format_argument(call, 4);
    return foreign_float_convert(
        guest_readable(call, call_argument(call, 1), foreign_float_size(from)), from,
        guest_writable(call, call_argument(call, 3), foreign_float_size(to)), to,
        call_argument(call, 5));
}

static VmsStatus cvt_convert_float(Call *call)
{
    static const VmsStatus by_input[] = {[FOREIGN_POSITIVE_INFINITY] = CVT$_POSINF,
                                         [FOREIGN_NEGATIVE_INFINITY] = CVT$_NEGINF,
                                         [FOREIGN_INVALID] = CVT$_INVVAL};
    uint32_t wrong = mistakes(call, CVT$M_BIG_ENDIAN | CVT$M_ERR_UNDERFLOW);
    if (wrong)
        return wrong & CVT$M_INVALID_INPUT_TYPE    ? CVT$_INVINPTYP
               : wrong & CVT$M_INVALID_OUTPUT_TYPE ? CVT$_INVOUTTYP
                                                   : CVT$_INVOPT;
    bool minds_underflow = call_argument(call, 5) & CVT$M_ERR_UNDERFLOW;
    ForeignResult result = convert(call);
    if (result.input != FOREIGN_FINITE)
        return by_input[result.input];
    if (result.conditions & CVT$M_RESULT_OVERFLOW)
        return CVT$_OVERFLOW;
    return minds_underflow && result.conditions & CVT$M_RESULT_UNDERFLOW ? CVT$_UNDERFLOW
                                                                         : CVT$_NORMAL;
}

/* Its result is a mask, which is 0 for success. */
static VmsStatus cvt_ftof(Call *call)
{
    uint32_t options = call_argument(call, 5), wrong = mistakes(call, FORCINGS | CVT$M_REPORT_ALL);
    if (options & ALLOWANCES)
        call_unsupported(call, "an option CVT$M_ALLOW_");
    if (wrong)
        return wrong;
    ForeignResult result = convert(call);
    return options & CVT$M_REPORT_ALL ? result.conditions : CVT$K_NORMAL;
}

#define ARGUMENTS "input:address input_type output:address output_type [options:mask]"

static const Routine routines[] = {
    {"CVT$CONVERT_FLOAT", cvt_convert_float, ARGUMENTS},
    {"CVT$FTOF", cvt_ftof, ARGUMENTS, .note = "Without the CVT$M_ALLOW_ options."},
};

const RoutineFamily family_float_formats = ROUTINE_FAMILY("Floating formats", routines);
