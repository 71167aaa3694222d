/* In order, an F value is the host's float of four times as much, and a G value its double. The
 * host rounds a tie to even, where a VAX rounds it away from zero.
 *
 * - An F result is computed as a double, and rounded by adding half of its last place to its bits.
 * - A G result is rounded by the host, whose error is then found exactly. If that is half of the
 * last place, towards zero, the result moves to the next double. A quotient is never a tie.
 *
 * The ends of the range, where the formats differ, are for the plain path. A division by zero gives
 * an infinity or a NaN, whose scaled bits lie there too. */
#include "vm/native/instructions/floating_host.h"

#include "vm/native/operands.h"

#define DOUBLE_EXPONENT(count) ((uint64_t)(count) << (DBL_MANT_DIG - 1))

enum {
    F_LAST_PLACE = 1 << (DBL_MANT_DIG - FLT_MANT_DIG),
    /* A result must be so far within the range, so that neither its scaling nor its error leaves
     * it. */
    TOP_MARGIN = 4,
    F_BOTTOM_MARGIN = 2,
    G_BOTTOM_MARGIN = 2 * DBL_MANT_DIG + 4,
};

static const struct {
    ZydisMnemonic mnemonic;
    int scale; /* the power of two that makes the result four times the value again */
} operations[] = {
    [FLOAT_ADD] = {ZYDIS_MNEMONIC_VADDSD, 0},
    [FLOAT_SUBTRACT] = {ZYDIS_MNEMONIC_VSUBSD, 0},
    [FLOAT_MULTIPLY] = {ZYDIS_MNEMONIC_VMULSD, -2},
    [FLOAT_DIVIDE] = {ZYDIS_MNEMONIC_VDIVSD, 2},
};

static Place vector_constant(Jit *jit, uint64_t bits)
{
    return x86_add_vector(&jit->assembly, bits, 0);
}

/* For the value in order in EDX or RDX, whose exponent may not be among the lowest or highest. */
static Aside aside_if_at_ends(Jit *jit, OperandType type, int lowest, int highest)
{
    unsigned shift = 32 - float_exponent_bits(type);
    if (type == TYPE_F) {
        emit_address(jit, ECX, place_indexed(HOST_DX, HOST_DX, 1, -(lowest << shift), 1));
    } else {
        EMIT(RORX, RCX, RDX, NUMBER(31));
        EMIT(SUB, ECX, NUMBER(lowest << shift));
    }
    EMIT(CMP, ECX, NUMBER(-((lowest + highest) << shift)));
    return aside_if(jit, IF_NOT_BELOW);
}

static bool is_ordinary_constant(const Specifier *specifier, OperandType type)
{
    unsigned exponent = float_exponent_field(type, specifier->value);
    return specifier_is_constant(specifier) && exponent - 1 < 2u * float_bias(type) - 2;
}

static uint64_t constant_as_double(const Jit *jit, unsigned position)
{
    if (operand_type_at(jit, position) == TYPE_G)
        return floating_constant_in_order(jit, position).value;
    union {
        double value;
        uint64_t bits;
    } wide = {float_f_to_host(specifier_at(jit, position)->value)};
    return wide.bits;
}

/* The operand as a double: in its shadow, or else in `spare`. */
static Place load_double(Jit *jit, unsigned position, Place spare)
{
    OperandType type = operand_type_at(jit, position);
    Place vector = floating_may_have_shadow(jit, position) ? floating_shadow(jit, position) : spare;
    Place bits = place_sized(RDX, operand_type_size(type));
    if (floating_has_shadow(jit, position))
        return vector;
    if (is_ordinary_constant(specifier_at(jit, position), type)) {
        EMIT(MOVQ, vector, quadword_constant(jit, constant_as_double(jit, position)));
        return vector;
    }
    floating_load_in_order(jit, position, bits);
    Aside zero = aside_if_at_ends(jit, type, 1, 1);
    EMIT(TEST, bits, bits);
    bail_if(jit, IF_NOT_EQUAL);
    aside_rejoin(jit, &zero);
    EMIT_AS(type == TYPE_F ? ZYDIS_MNEMONIC_MOVD : ZYDIS_MNEMONIC_MOVQ, vector, bits);
    if (type == TYPE_F)
        EMIT(CVTSS2SD, vector, vector);
    floating_set_shadow(jit, position, vector);
    return vector;
}

static void round_f(Jit *jit, uint64_t scale)
{
    EMIT(PADDQ, XMM0, vector_constant(jit, scale + F_LAST_PLACE / 2));
    EMIT(PAND, XMM0, vector_constant(jit, -F_LAST_PLACE));
    EMIT(CVTPD2PS, XMM1, XMM0);
    EMIT(MOVD, EDX, XMM1);
}

/* Of the result in XMM0, into XMM1. That of a sum is found by Knuth's method. Uses XMM3. */
static void find_error(Jit *jit, FloatOperation operation, Place a, Place b)
{
    if (operation == FLOAT_MULTIPLY) {
        EMIT(MOVAPS, XMM1, XMM0);
        EMIT(VFMSUB231SD, XMM1, a, b);
        return;
    }
    EMIT(VSUBSD, XMM1, XMM0, a);
    EMIT_AS(operations[operation == FLOAT_ADD ? FLOAT_SUBTRACT : FLOAT_ADD].mnemonic, XMM3, b,
            XMM1);
    EMIT(VSUBSD, XMM1, XMM0, XMM1);
    EMIT(VSUBSD, XMM1, a, XMM1);
    EMIT_AS(operations[operation].mnemonic, XMM1, XMM1, XMM3);
}

static void round_g(Jit *jit, FloatOperation operation, Place a, Place b, uint64_t scale)
{
    if (operation != FLOAT_DIVIDE) {
        find_error(jit, operation, a, b);
        EMIT(VPAND, XMM2, XMM0, vector_constant(jit, -DOUBLE_EXPONENT(1)));
        EMIT(PSUBQ, XMM2, vector_constant(jit, DOUBLE_EXPONENT(DBL_MANT_DIG)));
        EMIT(PCMPEQQ, XMM1, XMM2);
    }
    if (scale)
        EMIT(PADDQ, XMM0, vector_constant(jit, scale));
    if (operation != FLOAT_DIVIDE)
        EMIT(PSUBQ, XMM0, XMM1);
    EMIT(MOVQ, RDX, XMM0);
}

void floating_host_compute(Jit *jit, FloatOperation operation, unsigned a, unsigned b)
{
    OperandType type = operand_type_at(jit, a);
    uint64_t scale = DOUBLE_EXPONENT(operations[operation].scale);
    Place second = load_double(jit, b, XMM3), first = load_double(jit, a, XMM2);
    EMIT_AS(operations[operation].mnemonic, XMM0, first, second);
    if (type == TYPE_F)
        round_f(jit, scale);
    else
        round_g(jit, operation, first, second, scale);

    /* A zero of either sign has become the scale's bits. In G it may come from an underflow. */
    Aside zero =
        aside_if_at_ends(jit, type, type == TYPE_F ? F_BOTTOM_MARGIN : G_BOTTOM_MARGIN, TOP_MARGIN);
    if (type == TYPE_G && jit->has_enables) {
        EMIT(TEST, CORE(vm.psl), NUMBER(VM_PSL_FU));
        bail_if(jit, IF_NOT_EQUAL);
    }
    EMIT(MOVQ, RDX, XMM0);
    EMIT(SUB, RDX, quadword_constant(jit, scale));
    EMIT(ADD, RDX, RDX);
    bail_if(jit, IF_NOT_EQUAL);
    EMIT(PXOR, XMM0, XMM0);
    aside_rejoin(jit, &zero);
}
