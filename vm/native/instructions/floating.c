/* F, D and G arithmetic, moves and comparisons.
 *
 * Operands whose exponents are moderate can give no result that is out of range, and are computed
 * in line, by the methods of vax/numbers/float_arithmetic.h. All others go to a helper. */
#include "vm/native/instructions/floating.h"

#include "vax/numbers/float_arithmetic.h"
#include "vm/native/conditions.h"
#include "vm/native/operands.h"
#include "vm/native/subroutine.h"

static unsigned fraction_bits(OperandType type)
{
    return 63 - float_exponent_bits(type);
}

/* An F value is left in order in the low longword. Uses RCX. */
static void load_in_order(Jit *jit, unsigned position, Place to)
{
    Place first = operand_at(jit, position);
    bool is_f = operand_type_at(jit, position) == TYPE_F;
    if (first.kind == PLACE_CONSTANT) {
        uint64_t ordered = float_reverse_words(first.value);
        EMIT(MOV, place_sized(to, first.size),
             place_constant(is_f ? ordered >> 32 : ordered, first.size));
        return;
    }
    if (!is_f)
        EMIT(RORX, ECX, operand_second_half(jit, position, first), NUMBER(16));
    EMIT(RORX, place_sized(to, 4), place_sized(first, 4), NUMBER(16));
    if (!is_f) {
        EMIT(SHL, to, NUMBER(32));
        EMIT(OR, to, RCX);
    }
}

/* The same in reverse, from RDX. The first word of a clean value has the value's sign. */
static void store_in_order(Jit *jit, unsigned position)
{
    Place first = operand_at(jit, position);
    if (operand_type_at(jit, position) != TYPE_F) {
        EMIT(RORX, ECX, EDX, NUMBER(16));
        EMIT(MOV, operand_second_half(jit, position, first), ECX);
        EMIT(SHR, RDX, NUMBER(32));
    }
    EMIT(RORX, EDX, EDX, NUMBER(16));
    EMIT(MOV, place_sized(first, 4), EDX);
    conditions_of_copy(jit, place_sized(first, 2), place_sized(RDX, 2));
}

void floating_store(Jit *jit, unsigned position)
{
    if (operand_type_at(jit, position) == TYPE_F)
        EMIT(SHR, RDX, NUMBER(32));
    store_in_order(jit, position);
}

static void require_clean(Jit *jit, Place exponent_mask)
{
    EMIT(TEST, exponent_mask.kind == PLACE_CONSTANT ? EDX : exponent_mask,
         exponent_mask.kind == PLACE_CONSTANT ? exponent_mask : RDX);
    Aside zero = aside_if(jit, IF_EQUAL);
    EMIT(TEST, RDX, RDX);
    bail_if(jit, IF_NOT_EQUAL);
    aside_rejoin(jit, &zero);
}

void floating_load_clean(Jit *jit, unsigned position)
{
    OperandType type = operand_type_at(jit, position);
    load_in_order(jit, position, RDX);
    if (type == TYPE_F)
        EMIT(SHL, RDX, NUMBER(32));
    require_clean(jit,
                  quadword_constant(jit, INT64_MAX >> fraction_bits(type) << fraction_bits(type)));
}

/* Arithmetic. The second operand is in RAX and the first in RDX, where the result goes. */

SPECIALISED HelperResult compute_slowly(OperandType type, FloatOperation operation, uint64_t a,
                                        uint64_t b)
{
    unsigned shift = type == TYPE_F ? 32 : 0;
    FloatBits result = 0;
    if (float_compute(operation, type, float_reverse_words(a << shift),
                      float_reverse_words(b << shift), &result) != FLOAT_OK)
        return DECLINED;
    return (HelperResult){float_reverse_words((uint64_t)result) >> shift};
}

/* Zeros are too common to go the long way. */
static HELPER(compute_immoderate, a, b, kind)
{
    FloatOperation operation = (uint8_t)kind;
    OperandType type = kind >> 8;
    uint64_t sign = type == TYPE_F ? 1u << 31 : (uint64_t)1 << 63, other = a | b;
    bool is_other_ordinary = other & (sign - (sign >> float_exponent_bits(type)));
    if ((a && b) || (other && !is_other_ordinary) || (operation == FLOAT_DIVIDE && !b))
        return compute_slowly(type, operation, a, b);
    if (operation == FLOAT_ADD || operation == FLOAT_SUBTRACT)
        return (HelperResult){operation == FLOAT_SUBTRACT && b ? b ^ sign : other};
    return (HelperResult){0};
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
    EMIT(BTS, value, NUMBER(63));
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

/* This needs a fourth register, and borrows the fuel's. */
static void add(Jit *jit, OperandType type)
{
    Place spare = place_sized(FUEL, 8), shift = NUMBER(fraction_bits(type));
    unsigned opposed = 1u << float_exponent_bits(type);
    EMIT(MOV, temporary(1, 4), FUEL);
    emit_address(jit, RCX, place_indexed(HOST_AX, HOST_AX, 1, 0, 1));
    emit_address(jit, spare, place_indexed(HOST_DX, HOST_DX, 1, 0, 1));
    EMIT(CMP, RCX, spare);
    EMIT(MOV, RCX, RAX);
    EMIT(CMOVB, RAX, RDX);
    EMIT(CMOVB, RDX, RCX);

    /* The difference of the exponents, and above it that of the signs. */
    EMIT(RORX, spare, RAX, shift);
    EMIT(RORX, RCX, RDX, shift);
    EMIT(SUB, FUEL, ECX);
    bring_fraction_to_top(jit, type, RDX);
    EMIT(SHR, RDX, NUMBER(1));
    EMIT(MOV, RCX, RDX);
    EMIT(NEG, RCX);
    EMIT(TEST, FUEL, NUMBER(opposed));
    EMIT(CMOVNZ, RDX, RCX);
    EMIT(TEST, FUEL, NUMBER(opposed - 64));
    Aside far = aside_if(jit, IF_NOT_EQUAL);
    EMIT(MOV, FUEL, NUMBER(63));
    aside_rejoin(jit, &far);
    EMIT(SARX, RDX, RDX, spare);

    Label is_zero = label_new(jit);
    EMIT(RORX, spare, RAX, shift);
    bring_fraction_to_top(jit, type, RAX);
    EMIT(SHR, RAX, NUMBER(1));
    EMIT(ADD, RDX, RAX);
    jump_if(jit, IF_EQUAL, is_zero);
    EMIT(LZCNT, RCX, RDX);
    EMIT(SHLX, RAX, RDX, RCX);
    EMIT(SUB, FUEL, ECX);
    pack(jit, type, spare);
    label_bind(jit, is_zero);
    EMIT(MOV, FUEL, temporary(1, 4));
}

static void calculate(Jit *jit)
{
    FloatOperation operation = rule_variant(jit);
    OperandType type = operand_type_at(jit, 0);
    unsigned size = operand_type_size(type);
    for (unsigned i = 0; i < 2; i++) {
        if (type != TYPE_F && is_forwarded(jit, i))
            EMIT(MOV, i ? RAX : RDX, temporary(0, 8));
        else
            load_in_order(jit, i, i ? RAX : RDX);
    }

    Aside other = aside_begin(jit, SECTION_ASIDE);
    EMIT(MOV, ECX, NUMBER(type << 8 | operation));
    subroutine_call_helper(jit, compute_immoderate);
    bail_if(jit, IF_EQUAL);
    EMIT(MOV, RDX, RAX);
    if (type == TYPE_F)
        widen_f(jit, XMM0, EDX);
    jump_to(jit, other.resume);
    aside_end(jit, &other);

    jump_unless_moderate(jit, 0, place_sized(RDX, size), other.label);
    jump_unless_moderate(jit, 1, place_sized(RAX, size), other.label);
    if (type == TYPE_F) {
        compute_f(jit, operation);
    } else if (operation == FLOAT_MULTIPLY || operation == FLOAT_DIVIDE) {
        multiply_or_divide(jit, type, operation == FLOAT_MULTIPLY);
    } else {
        if (operation == FLOAT_SUBTRACT)
            EMIT(BTC, RDX, NUMBER(63));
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
    store_in_order(jit, last_position(jit));
}

/* These three leave the words as they lie. */

static void load_clean_as_it_lies(Jit *jit)
{
    OperandType type = operand_type_at(jit, 0);
    if (type == TYPE_F)
        emit_move(jit, EDX, operand_at(jit, 0));
    else
        operand_load_quadword(jit, 0);
    require_clean(jit, NUMBER(FLOAT_SIGN - (FLOAT_SIGN >> float_exponent_bits(type))));
}

static void move(Jit *jit)
{
    load_clean_as_it_lies(jit);
    if (rule_variant(jit)) {
        EMIT(MOV, RCX, RDX);
        EMIT(XOR, RCX, NUMBER(FLOAT_SIGN));
        EMIT(TEST, EDX, EDX);
        EMIT(CMOVNZ, RDX, RCX);
    }
    if (operand_type_at(jit, 0) == TYPE_F)
        operand_store(jit, 1);
    else
        operand_store_quadword(jit, 1);
    conditions_of_value(jit, place_sized(RDX, 2));
}

static void test(Jit *jit)
{
    load_clean_as_it_lies(jit);
    conditions_of_value(jit, place_sized(RDX, 2));
}

/* Leaves in RDX an integer that orders as the value does. */
static void load_rank(Jit *jit, unsigned position)
{
    floating_load_clean(jit, position);
    EMIT(MOV, RCX, RDX);
    EMIT(SAR, RCX, NUMBER(63));
    EMIT(SHR, RCX, NUMBER(1));
    EMIT(XOR, RDX, RCX);
}

static void compare(Jit *jit)
{
    load_rank(jit, 0);
    EMIT(MOV, temporary(0, 8), RDX);
    load_rank(jit, 1);
    EMIT(CMP, temporary(0, 8), RDX);
    EMIT(SETNLE, place_sized(RDX, 1));
    EMIT(SETL, place_sized(RCX, 1));
    EMIT(SUB, place_sized(RDX, 1), place_sized(RCX, 1));
    conditions_of_logic(jit, place_sized(RDX, 1));
}

/* clang-format off */
const Rule floating_rules[] = {
    RULE_FDG(ADD, 2, calculate, SETS_ALL | BAILS, FLOAT_ADD),
    RULE_FDG(ADD, 3, calculate, SETS_ALL | BAILS, FLOAT_ADD),
    RULE_FDG(SUB, 2, calculate, SETS_ALL | BAILS, FLOAT_SUBTRACT),
    RULE_FDG(SUB, 3, calculate, SETS_ALL | BAILS, FLOAT_SUBTRACT),
    RULE_FDG(MUL, 2, calculate, SETS_ALL | BAILS, FLOAT_MULTIPLY),
    RULE_FDG(MUL, 3, calculate, SETS_ALL | BAILS, FLOAT_MULTIPLY),
    RULE_FDG(DIV, 2, calculate, SETS_ALL | BAILS, FLOAT_DIVIDE),
    RULE_FDG(DIV, 3, calculate, SETS_ALL | BAILS, FLOAT_DIVIDE),
    RULE_FDG(MOV, ,  move,      SETS_NZV | BAILS, false),
    RULE_FDG(MNEG, , move,      SETS_ALL | BAILS, true),
    RULE_FDG(TST, ,  test,      SETS_ALL | BAILS),
    RULE_FDG(CMP, ,  compare,   SETS_ALL | BAILS),
    {0},
};
/* clang-format on */
