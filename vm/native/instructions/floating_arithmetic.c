/* F, D and G arithmetic, by the methods of vax/numbers/float_arithmetic.h.
 *
 * The second operand is in RAX and the first in RDX, where the result goes. Operands whose
 * exponents are moderate can give no result that is out of range, so one test of each is enough. A
 * subroutine looks closer at the others. */
#include <float.h>

#include "vax/numbers/float_arithmetic.h"
#include "vm/native/instructions/floating.h"
#include "vm/native/operands.h"
#include "vm/native/subroutine.h"

typedef struct {
    OperandType type;
    FloatOperation operation;
} Kind;

static void load_exponent(Jit *jit, OperandType type, Place to, Place value)
{
    emit_address(jit, place_sized(to, value.size), place_indexed(value.base, value.base, 1, 0, 1));
    EMIT(SHR, place_sized(to, value.size), NUMBER(8 * value.size - float_exponent_bits(type)));
}

static void jump_unless_within(Jit *jit, Place exponent, int least, int most, Label label)
{
    EMIT(CMP, exponent, NUMBER(least));
    jump_if(jit, IF_LESS, label);
    EMIT(CMP, exponent, NUMBER(most));
    jump_if(jit, IF_GREATER, label);
}

/* Goes on if neither operand is zero or at an end of the range, and nor can the result be. */
static void test_exponents(Jit *jit, Kind kind, Place a, Place b, Label refusal)
{
    int bias = float_bias(kind.type), most = 2 * bias - 4;
    Place other = temporary(1, 4);
    load_exponent(jit, kind.type, ECX, b);
    jump_unless_within(jit, ECX, 1, most, refusal);
    EMIT(MOV, other, ECX);
    load_exponent(jit, kind.type, ECX, a);
    jump_unless_within(jit, ECX, 1, most, refusal);
    if (kind.operation == FLOAT_MULTIPLY || kind.operation == FLOAT_DIVIDE) {
        EMIT_AS(kind.operation == FLOAT_MULTIPLY ? ZYDIS_MNEMONIC_ADD : ZYDIS_MNEMONIC_SUB, ECX,
                other);
        EMIT(ADD, ECX, NUMBER(kind.operation == FLOAT_MULTIPLY ? -bias : bias));
        jump_unless_within(jit, ECX, 4, most, refusal);
    } else {
        jump_unless_within(jit, ECX, (int)float_precision(kind.type) + 4, most, refusal);
    }
}

/* For operands that are not both moderate. Leaves the host's flags below if they may be computed
 * with all the same; equal if one is zero, with the result in RDX; and otherwise above. */
static void write_triage(Jit *jit, const void *argument)
{
    Kind kind = {(uintptr_t)argument >> 8, (uint8_t)(uintptr_t)argument};
    Place a = place_sized(RAX, operand_type_size(kind.type)), b = place_sized(RDX, a.size);
    Label a_is_zero = label_new(jit), b_is_zero = label_new(jit);
    Label has_result = label_new(jit), refusal = label_new(jit);
    EMIT(TEST, b, b);
    jump_if(jit, IF_EQUAL, kind.operation == FLOAT_DIVIDE ? refusal : b_is_zero);
    EMIT(TEST, a, a);
    jump_if(jit, IF_EQUAL, a_is_zero);
    test_exponents(jit, kind, a, b, refusal);
    EMIT_ALONE(STC);
    EMIT_ALONE(RET);

    label_bind(jit, a_is_zero);
    emit_move(jit, a, b);
    if (kind.operation == FLOAT_SUBTRACT)
        EMIT(BTC, a, NUMBER(8 * a.size - 1));
    Label other_is_in_a = label_new(jit);
    jump_to(jit, other_is_in_a);
    label_bind(jit, b_is_zero);
    EMIT(TEST, a, a);
    jump_if(jit, IF_EQUAL, has_result);
    label_bind(jit, other_is_in_a);
    load_exponent(jit, kind.type, ECX, a);
    jump_if(jit, IF_EQUAL, refusal);
    emit_move(jit, b,
              kind.operation == FLOAT_ADD || kind.operation == FLOAT_SUBTRACT ? a : NUMBER(0));
    label_bind(jit, has_result);
    EMIT(XOR, ECX, ECX);
    EMIT_ALONE(RET);

    label_bind(jit, refusal);
    EMIT(OR, ECX, NUMBER(1));
    EMIT_ALONE(RET);
}

static void jump_unless_moderate(Jit *jit, unsigned position, Place value, Label label)
{
    OperandType type = operand_type_at(jit, position);
    const Specifier *specifier = specifier_at(jit, position);
    uint64_t least = float_bias(type) / 2 + 4, count = float_bias(type) - 8;
    unsigned shift = 8 * value.size - float_exponent_bits(type);
    if (specifier_is_constant(specifier) &&
        float_exponent_field(type, specifier->value) - least < count)
        return;
    Place doubled = place_indexed(value.base, value.base, 1, 0, 1);
    if (type == TYPE_F) {
        emit_address(jit, ECX, place_part(doubled, -(int)(least << shift), 1));
        EMIT(CMP, ECX, NUMBER(count << shift));
    } else {
        emit_address(jit, RCX, doubled);
        EMIT(SUB, RCX, quadword_constant(jit, least << shift));
        if (rule_variant(jit) == FLOAT_ADD || rule_variant(jit) == FLOAT_SUBTRACT) {
            jump_if(jit, IF_NEGATIVE, label); /* half the range is safe for a sum */
            return;
        }
        EMIT(CMP, RCX, quadword_constant(jit, count << shift));
    }
    jump_if(jit, IF_NOT_BELOW, label);
}

/* Whether the operand is the last instruction's result. That is still in XMM0 if it is F, and
 * otherwise in the first temporary, which spares a chain of operations the conversions. */
static bool is_forwarded(const Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    return jit->before.float_type == operand_type_at(jit, position) &&
           specifier->kind == SPECIFIER_REGISTER && specifier->base == jit->before.float_register;
}

static void widen_f(Jit *jit, Place vector, Place value)
{
    EMIT(MOVD, vector, value);
    EMIT(CVTSS2SD, vector, vector);
}

/* The host's float of an F value's bits is four times as much. The result is rounded as a double,
 * by adding half of its last place, and stays in XMM0. */
static void compute_f(Jit *jit, FloatOperation operation)
{
    static const struct {
        ZydisMnemonic mnemonic;
        int64_t scale; /* a power of two */
    } operations[] = {
        [FLOAT_ADD] = {ZYDIS_MNEMONIC_ADDSD, 0},
        [FLOAT_SUBTRACT] = {ZYDIS_MNEMONIC_SUBSD, 0},
        [FLOAT_MULTIPLY] = {ZYDIS_MNEMONIC_MULSD, -2},
        [FLOAT_DIVIDE] = {ZYDIS_MNEMONIC_DIVSD, 2},
    };
    const int64_t exponent_unit = (int64_t)1 << (DBL_MANT_DIG - 1);
    const int64_t last_place = 1 << (DBL_MANT_DIG - FLT_MANT_DIG);
    if (is_forwarded(jit, 0))
        EMIT(MOVAPS, XMM1, XMM0);
    else
        widen_f(jit, XMM1, EDX);
    if (!is_forwarded(jit, 1))
        widen_f(jit, XMM0, EAX);
    EMIT_AS(operations[operation].mnemonic, XMM0, XMM1);
    EMIT(PADDQ, XMM0,
         x86_add_vector(&jit->assembly,
                        operations[operation].scale * exponent_unit + last_place / 2, 0));
    EMIT(PAND, XMM0, x86_add_vector(&jit->assembly, -last_place, 0));
    EMIT(CVTPD2PS, XMM1, XMM0);
    EMIT(MOVD, EDX, XMM1);
}

static void bring_fraction_to_top(Jit *jit, OperandType type, Place value)
{
    EMIT(SHL, value, NUMBER(float_exponent_bits(type)));
    EMIT(OR, value, quadword_constant(jit, INT64_MIN));
}

/* Rounds the normalized fraction in RAX, whose hidden bit adds itself to the sign and exponent. */
static void pack(Jit *jit, OperandType type, Place sign_and_exponent)
{
    EMIT(SHL, sign_and_exponent, NUMBER(fraction_bits(type)));
    EMIT(SHR, RAX, NUMBER(float_exponent_bits(type)));
    EMIT(ADC, RAX, sign_and_exponent);
    EMIT(MOV, RDX, RAX);
}

static void multiply_or_divide(Jit *jit, OperandType type, bool is_product)
{
    uint64_t fraction_mask = ((uint64_t)1 << fraction_bits(type)) - 1;
    EMIT(MOV, RCX, place_constant(is_product ? ~fraction_mask : fraction_mask, 8));
    EMIT_AS(is_product ? ZYDIS_MNEMONIC_AND : ZYDIS_MNEMONIC_OR, RCX, RAX);
    EMIT_AS(is_product ? ZYDIS_MNEMONIC_ADD : ZYDIS_MNEMONIC_SUB, RCX, RDX);
    EMIT(SHR, RCX, NUMBER(fraction_bits(type)));
    bring_fraction_to_top(jit, type, RAX);
    bring_fraction_to_top(jit, type, RDX);
    if (is_product) {
        EMIT(MUL, RDX);
        EMIT(MOV, RAX, RDX);
    } else {
        EMIT(MOV, temporary(1, 8), RDX);
        EMIT(RORX, RDX, RAX, NUMBER(1));
        EMIT(XOR, EAX, EAX);
        EMIT(DIV, temporary(1, 8));
        EMIT(MOV, RDX, RAX);
    }
    /* At most one bit is missing from the top. */
    EMIT(ADD, RAX, RAX);
    EMIT(CMOVB, RAX, RDX);
    EMIT(ADC, ECX, NUMBER(is_product ? -float_bias(type) - 2 : float_bias(type) - 1));
    pack(jit, type, RCX);
}

/* Puts the operand of larger magnitude into RAX. Leaves in RCX the other's fraction, shifted to
 * line up with the larger one's if that had its hidden bit at bit 62, and negated if the signs
 * differ. */
static void align_smaller(Jit *jit, OperandType type, Place spare)
{
    Place distance = place_sized(spare, 4), shift = NUMBER(fraction_bits(type));
    unsigned opposed = 1u << float_exponent_bits(type);
    emit_address(jit, RCX, place_indexed(HOST_AX, HOST_AX, 1, 0, 1));
    emit_address(jit, spare, place_indexed(HOST_DX, HOST_DX, 1, 0, 1));
    EMIT(CMP, RCX, spare);
    EMIT(MOV, RCX, RAX);
    EMIT(CMOVB, RAX, RDX);
    EMIT(CMOVB, RDX, RCX);

    /* The difference of the exponents, and above it that of the signs. */
    EMIT(RORX, spare, RAX, shift);
    EMIT(RORX, RCX, RDX, shift);
    EMIT(SUB, distance, ECX);
    bring_fraction_to_top(jit, type, RDX);
    EMIT(SHR, RDX, NUMBER(1));
    EMIT(MOV, RCX, RDX);
    EMIT(NEG, RCX);
    EMIT(TEST, distance, NUMBER(opposed));
    EMIT(CMOVNZ, RDX, RCX);
    EMIT(TEST, distance, NUMBER(opposed - 64));
    Aside far = aside_if(jit, IF_NOT_EQUAL);
    EMIT(MOV, distance, NUMBER(63));
    aside_rejoin(jit, &far);
    EMIT(SARX, RCX, RDX, spare);
}

/* A sum that keeps the larger operand's exponent is made on its packed bits. This needs a fourth
 * register, and borrows the fuel's. */
static void add(Jit *jit, OperandType type)
{
    Place spare = place_sized(FUEL, 8), shift = NUMBER(fraction_bits(type));
    EMIT(MOV, temporary(1, 4), FUEL);
    align_smaller(jit, type, spare);
    EMIT(MOV, RDX, RCX);
    EMIT(SAR, RDX, NUMBER(float_exponent_bits(type) - 1));
    EMIT(ADC, RDX, RAX);
    emit_address(jit, spare, place_memory(HOST_DX, -1, 1));
    EMIT(XOR, spare, RAX);
    EMIT(CMP, spare, quadword_constant(jit, (uint64_t)1 << fraction_bits(type)));

    Aside other_exponent = aside_if(jit, IF_NOT_BELOW);
    EMIT(RORX, spare, RAX, shift);
    bring_fraction_to_top(jit, type, RAX);
    EMIT(RORX, RDX, RAX, NUMBER(1));
    EMIT(ADD, RDX, RCX);
    jump_if(jit, IF_EQUAL, other_exponent.resume);
    EMIT(LZCNT, RCX, RDX);
    EMIT(SHLX, RAX, RDX, RCX);
    EMIT(SUB, FUEL, ECX);
    pack(jit, type, spare);
    aside_rejoin(jit, &other_exponent);
    EMIT(MOV, FUEL, temporary(1, 4));
}

static bool has_one_source(const Jit *jit)
{
    const Specifier *first = specifier_at(jit, 0), *second = specifier_at(jit, 1);
    return first->kind == SPECIFIER_REGISTER && second->kind == SPECIFIER_REGISTER &&
           first->base == second->base;
}

static void calculate(Jit *jit)
{
    FloatOperation operation = rule_variant(jit);
    OperandType type = operand_type_at(jit, 0);
    unsigned size = operand_type_size(type);
    for (unsigned i = 0; i < 2; i++) {
        if (i && has_one_source(jit))
            EMIT(MOV, RAX, RDX);
        else if (type != TYPE_F && is_forwarded(jit, i))
            EMIT(MOV, i ? RAX : RDX, temporary(0, 8));
        else
            floating_load_in_order(jit, i, i ? RAX : RDX);
    }

    Aside other = aside_begin(jit, SECTION_ASIDE);
    Label compute = label_new(jit);
    subroutine_call(jit, write_triage, (const void *)(uintptr_t)(type << 8 | operation));
    jump_if(jit, IF_BELOW, compute);
    bail_if(jit, IF_ABOVE);
    if (type == TYPE_F)
        widen_f(jit, XMM0, EDX);
    jump_to(jit, other.resume);
    aside_end(jit, &other);

    jump_unless_moderate(jit, 0, place_sized(RDX, size), other.label);
    if (!has_one_source(jit))
        jump_unless_moderate(jit, 1, place_sized(RAX, size), other.label);
    label_bind(jit, compute);
    if (type == TYPE_F) {
        compute_f(jit, operation);
    } else if (operation == FLOAT_MULTIPLY || operation == FLOAT_DIVIDE) {
        multiply_or_divide(jit, type, operation == FLOAT_MULTIPLY);
    } else {
        if (operation == FLOAT_SUBTRACT)
            EMIT(XOR, RDX, quadword_constant(jit, INT64_MIN));
        add(jit, type);
    }
    label_bind(jit, other.resume);
    const Specifier *destination = specifier_at(jit, last_position(jit));
    if (destination->kind == SPECIFIER_REGISTER) {
        jit->state.float_register = destination->base;
        jit->state.float_type = type;
        if (type != TYPE_F)
            EMIT(MOV, temporary(0, 8), RDX);
    }
    floating_store_in_order(jit, last_position(jit));
}

/* clang-format off */
const Rule floating_arithmetic_rules[] = {
    RULE_FDG(ADD, 2, calculate, SETS_ALL | BAILS, FLOAT_ADD),
    RULE_FDG(ADD, 3, calculate, SETS_ALL | BAILS, FLOAT_ADD),
    RULE_FDG(SUB, 2, calculate, SETS_ALL | BAILS, FLOAT_SUBTRACT),
    RULE_FDG(SUB, 3, calculate, SETS_ALL | BAILS, FLOAT_SUBTRACT),
    RULE_FDG(MUL, 2, calculate, SETS_ALL | BAILS, FLOAT_MULTIPLY),
    RULE_FDG(MUL, 3, calculate, SETS_ALL | BAILS, FLOAT_MULTIPLY),
    RULE_FDG(DIV, 2, calculate, SETS_ALL | BAILS, FLOAT_DIVIDE),
    RULE_FDG(DIV, 3, calculate, SETS_ALL | BAILS, FLOAT_DIVIDE),
    {0},
};
/* clang-format on */
