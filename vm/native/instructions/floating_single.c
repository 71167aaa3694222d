/* The host's float of an F value's bits is four times as much, and a shadow is that as a double.
 * A result is rounded by adding half of its last place to its bits, as a VAX rounds. The highest
 * exponent, which the host takes for infinity, is for the plain path, and so is a result with the
 * lowest. */
#include "vm/native/instructions/floating_single.h"

#include "vm/native/operands.h"

enum {
    HIGHEST_EXPONENT = 254,
    LAST_PLACE = 1 << (DBL_MANT_DIG - FLT_MANT_DIG),
};

static const struct {
    ZydisMnemonic mnemonic;
    int64_t scale; /* a power of two */
} operations[] = {
    [FLOAT_ADD] = {ZYDIS_MNEMONIC_ADDSD, 0},
    [FLOAT_SUBTRACT] = {ZYDIS_MNEMONIC_SUBSD, 0},
    [FLOAT_MULTIPLY] = {ZYDIS_MNEMONIC_MULSD, -2},
    [FLOAT_DIVIDE] = {ZYDIS_MNEMONIC_DIVSD, 2},
};

/* For the value in order in EDX. */
static Aside aside_unless_exponent_from(Jit *jit, int lowest)
{
    emit_address(jit, ECX, place_indexed(HOST_DX, HOST_DX, 1, -(lowest << FLT_MANT_DIG), 1));
    EMIT(CMP, ECX, NUMBER((uint32_t)(HIGHEST_EXPONENT + 1 - lowest) << FLT_MANT_DIG));
    return aside_if(jit, IF_NOT_BELOW);
}

static bool is_ordinary_constant(const Specifier *specifier)
{
    return specifier_is_constant(specifier) && !float_is_zero(TYPE_F, specifier->value) &&
           float_exponent_field(TYPE_F, specifier->value) <= HIGHEST_EXPONENT;
}

/* The operand as a double: its shadow, a constant in memory, or else `spare`. */
static Place widen(Jit *jit, unsigned position, Place spare)
{
    const Specifier *specifier = specifier_at(jit, position);
    Place vector = floating_may_have_shadow(jit, position) ? single_shadow(specifier->base) : spare;
    if (floating_has_shadow(jit, position))
        return vector;
    if (is_ordinary_constant(specifier)) {
        union {
            double value;
            uint64_t bits;
        } wide = {float_f_to_host(specifier->value)};
        return quadword_constant(jit, wide.bits);
    }
    floating_load_in_order(jit, position, EDX);
    Aside zero = aside_unless_exponent_from(jit, 1);
    EMIT(TEST, EDX, EDX);
    bail_if(jit, IF_NOT_EQUAL);
    aside_rejoin(jit, &zero);
    EMIT(MOVD, vector, EDX);
    EMIT(CVTSS2SD, vector, vector);
    floating_set_single_shadow(jit, position, vector);
    return vector;
}

void single_compute(Jit *jit, FloatOperation operation, unsigned a, unsigned b)
{
    uint64_t scale = (uint64_t)operations[operation].scale << (DBL_MANT_DIG - 1);
    Place second = widen(jit, b, XMM1), first = widen(jit, a, XMM0);
    if (operation == FLOAT_DIVIDE && second.kind == PLACE_VECTOR) {
        EMIT(PTEST, second, second);
        bail_if(jit, IF_EQUAL);
    }
    if (!place_is(first, XMM0))
        EMIT_AS(first.kind == PLACE_VECTOR ? ZYDIS_MNEMONIC_MOVAPS : ZYDIS_MNEMONIC_MOVQ, XMM0,
                first);
    EMIT_AS(operations[operation].mnemonic, XMM0, second);
    EMIT(PADDQ, XMM0, x86_add_vector(&jit->assembly, scale + LAST_PLACE / 2, 0));
    EMIT(PAND, XMM0, x86_add_vector(&jit->assembly, -LAST_PLACE, 0));
    EMIT(CVTPD2PS, XMM1, XMM0);
    EMIT(MOVD, EDX, XMM1);

    /* A zero of either sign has become the scale's bits. */
    Aside zero = aside_unless_exponent_from(jit, 2);
    EMIT(MOVQ, RDX, XMM0);
    EMIT(SUB, RDX, quadword_constant(jit, scale));
    EMIT(ADD, RDX, RDX);
    bail_if(jit, IF_NOT_EQUAL);
    EMIT(PXOR, XMM0, XMM0);
    aside_rejoin(jit, &zero);
}
