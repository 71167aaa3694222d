/* Conversions to and from F, D and G, by way of the bits of the host's double in RDX. That drops
 * the last three bits of a D value, which no result depends on. Overflow is for the plain path. */
#include "vm/native/conditions.h"
#include "vm/native/instructions/floating.h"
#include "vm/native/operands.h"

enum {
    HOST_FRACTION_BITS = 52,
    HOST_BIAS = 1022, /* for a fraction below one, as a VAX has it */
    NARROWER_EXPONENT = 3,
};

static uint64_t exponent_change(OperandType type, int power)
{
    return (uint64_t)(HOST_BIAS - float_bias(type) + power) << HOST_FRACTION_BITS;
}

/* The value times 2^power. Zero becomes some tiny number. */
static void to_double(Jit *jit, OperandType type, int power)
{
    if (type != TYPE_G) {
        EMIT(SAR, RDX, NUMBER(NARROWER_EXPONENT));
        EMIT(AND, RDX, quadword_constant(jit, INT64_MIN | INT64_MAX >> NARROWER_EXPONENT));
    }
    EMIT(ADD, RDX, quadword_constant(jit, exponent_change(type, power)));
}

/* Not for zero. */
static void from_double(Jit *jit, OperandType type, bool may_be_out_of_range)
{
    const uint64_t unit = (uint64_t)1 << HOST_FRACTION_BITS;
    uint64_t half = type == TYPE_F ? unit >> float_precision(type) : 0;
    if (type == TYPE_G) {
        EMIT(SUB, RDX, quadword_constant(jit, exponent_change(type, 0)));
        return;
    }
    EMIT(MOV, RAX, RDX);
    EMIT(BTR, RDX, NUMBER(63));
    EMIT(XOR, RAX, RDX);
    EMIT(SUB, RDX, quadword_constant(jit, exponent_change(type, 0) - half));
    if (may_be_out_of_range) {
        EMIT(MOV, RCX, RDX);
        EMIT(SHR, RCX, NUMBER(HOST_FRACTION_BITS));
        EMIT(DEC, ECX);
        EMIT(CMP, ECX, NUMBER(2 * float_bias(type) - 1));
        bail_if(jit, IF_NOT_BELOW);
    }
    emit_address(jit, RDX, place_indexed(HOST_AX, HOST_DX, 1 << NARROWER_EXPONENT, 0, 1));
}

static Label skip_if_zero(Jit *jit)
{
    Label label = label_new(jit);
    EMIT(TEST, RDX, RDX);
    jump_if(jit, IF_EQUAL, label);
    return label;
}

static void convert(Jit *jit)
{
    floating_load_clean(jit, 0);
    Label is_zero = skip_if_zero(jit);
    to_double(jit, operand_type_at(jit, 0), 0);
    from_double(jit, operand_type_at(jit, 1), operand_type_at(jit, 1) == TYPE_F);
    label_bind(jit, is_zero);
    floating_store(jit, 1);
}

static void from_integer(Jit *jit)
{
    emit_sign_extend(jit, RDX, operand_at(jit, 0));
    Label is_zero = skip_if_zero(jit);
    EMIT(PXOR, XMM0, XMM0);
    EMIT(CVTSI2SD, XMM0, RDX);
    EMIT(MOVQ, RDX, XMM0);
    from_double(jit, operand_type_at(jit, 1), false);
    label_bind(jit, is_zero);
    floating_store(jit, 1);
}

/* Counts in quarters, which a G value's own bits do as they stand. */
static void to_integer(Jit *jit)
{
    unsigned size = specifier_at(jit, 1)->size;
    floating_load_clean(jit, 0);
    if (operand_type_at(jit, 0) != TYPE_G)
        to_double(jit, operand_type_at(jit, 0), 2);
    EMIT(MOVQ, XMM0, RDX);
    EMIT(CVTTSD2SI, RAX, XMM0);
    EMIT_ALONE(CQO);
    if (rule_variant(jit) == FLOAT_TRUNCATE)
        EMIT(AND, EDX, NUMBER(3));
    else
        EMIT(ADD, RDX, NUMBER(2));
    EMIT(ADD, RDX, RAX);
    EMIT(SAR, RDX, NUMBER(2));
    emit_sign_extend(jit, RCX, place_sized(RDX, size));
    EMIT(CMP, RCX, RDX);
    bail_if(jit, IF_NOT_EQUAL);
    conditions_of_value(jit, operand_store(jit, 1));
}

/* clang-format off */
const Rule conversion_rules[] = {
    RULE_FDG(CVTB, ,  from_integer, SETS_ALL),
    RULE_FDG(CVTW, ,  from_integer, SETS_ALL),
    RULE_FDG(CVTL, ,  from_integer, SETS_ALL),
    RULE_FDG(CVT, B,  to_integer,   SETS_ALL | BAILS, FLOAT_TRUNCATE),
    RULE_FDG(CVT, W,  to_integer,   SETS_ALL | BAILS, FLOAT_TRUNCATE),
    RULE_FDG(CVT, L,  to_integer,   SETS_ALL | BAILS, FLOAT_TRUNCATE),
    RULE_FDG(CVTR, L, to_integer,   SETS_ALL | BAILS, FLOAT_ROUND),
    {OP_CVTFD,        convert,      SETS_ALL | BAILS},
    {OP_CVTFG,        convert,      SETS_ALL | BAILS},
    {OP_CVTDF,        convert,      SETS_ALL | BAILS},
    {OP_CVTGF,        convert,      SETS_ALL | BAILS},
    {0},
};
/* clang-format on */
