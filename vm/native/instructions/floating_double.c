/* By the methods of vax/numbers/float_arithmetic.h.
 *
 * The operands stay in memory, in order, which leaves three registers to work in. A value is
 * "turned" when it is rotated to have its exponent at the bottom, then its sign, and its fraction
 * at the top. Operands whose exponents are moderate can give no result that is out of range, so the
 * result needs no test. A subroutine looks closer at the others. */
#include "vm/native/instructions/floating_double.h"

#include "vm/native/operands.h"
#include "vm/native/subroutine.h"

#define SCRATCH CORE(native.spare)

enum {
    FARTHEST_SHIFT = 63, /* an addend whose exponent is lower by more than this changes nothing */
    HEADROOM = 2,        /* bits above a fraction in a sum, for its carry and its sign */
};

typedef struct {
    OperandType type;
    FloatOperation operation;
} Kind;

typedef struct {
    Place place;
    uint64_t constant; /* its value, or zero if that is not known */
} Term;

static const void *kind_as_argument(Kind kind)
{
    return (const void *)(uintptr_t)(kind.type << 8 | kind.operation);
}

static Kind kind_of(const void *argument)
{
    return (Kind){(uintptr_t)argument >> 8, (uint8_t)(uintptr_t)argument};
}

static bool is_sum(Kind kind)
{
    return kind.operation == FLOAT_ADD || kind.operation == FLOAT_SUBTRACT;
}

static unsigned turned_sign(OperandType type)
{
    return 1u << float_exponent_bits(type);
}

static void load_turned(Jit *jit, OperandType type, Place to, Term term)
{
    unsigned shift = fraction_bits(type);
    if (term.place.kind == PLACE_LABEL)
        EMIT(MOV, to, place_constant(term.constant >> shift | term.constant << (64 - shift), 8));
    else
        EMIT(RORX, to, term.place, NUMBER(shift));
}

/* Rounds the normalized fraction in RDX, whose hidden bit adds itself to the sign and exponent. */
static void pack(Jit *jit, OperandType type, Place sign_and_exponent)
{
    EMIT(SHL, sign_and_exponent, NUMBER(fraction_bits(type)));
    EMIT(SHR, RDX, NUMBER(float_exponent_bits(type)));
    EMIT(ADC, RDX, sign_and_exponent);
}

/* Rare operands */

/* Into ECX. Jumps if it is zero. */
static void load_exponent(Jit *jit, OperandType type, Place value, Label if_zero)
{
    load_turned(jit, type, RCX, (Term){value});
    EMIT(AND, ECX, NUMBER(turned_sign(type) - 1));
    jump_if(jit, IF_EQUAL, if_zero);
}

static void jump_unless_within(Jit *jit, int least, int most, Label below, Label above)
{
    EMIT(CMP, ECX, NUMBER(least));
    jump_if(jit, IF_LESS, below);
    EMIT(CMP, ECX, NUMBER(most));
    jump_if(jit, IF_GREATER, above);
}

/* For operands in RAX and RDX. Leaves the host's flags equal if one is zero or too small to matter,
 * with the result in RDX; below if a product or quotient is sure to be in range; and otherwise
 * above. */
static void write_triage(Jit *jit, const void *argument)
{
    Kind kind = kind_of(argument);
    int bias = float_bias(kind.type);
    bool is_product = kind.operation == FLOAT_MULTIPLY;
    Label a_is_zero = label_new(jit), b_is_zero = label_new(jit), other_is_in_a = label_new(jit);
    Label has_result = label_new(jit), refusal = label_new(jit);
    EMIT(TEST, RDX, RDX);
    jump_if(jit, IF_EQUAL, kind.operation == FLOAT_DIVIDE ? refusal : b_is_zero);
    EMIT(TEST, RAX, RAX);
    jump_if(jit, IF_EQUAL, a_is_zero);
    load_exponent(jit, kind.type, RDX, refusal);
    EMIT(MOV, place_sized(SCRATCH, 4), ECX);
    load_exponent(jit, kind.type, RAX, refusal);
    EMIT_AS(is_product ? ZYDIS_MNEMONIC_ADD : ZYDIS_MNEMONIC_SUB, ECX, place_sized(SCRATCH, 4));
    if (is_sum(kind)) {
        jump_unless_within(jit, -FARTHEST_SHIFT, FARTHEST_SHIFT, a_is_zero, b_is_zero);
        jump_to(jit, refusal);
    } else {
        EMIT(ADD, ECX, NUMBER(is_product ? -bias : bias));
        jump_unless_within(jit, 4, 2 * bias - 4, refusal, refusal);
        EMIT(CMP, ECX, NUMBER(2 * bias));
        EMIT_ALONE(RET);
    }

    label_bind(jit, a_is_zero);
    EMIT(MOV, RAX, RDX);
    if (kind.operation == FLOAT_SUBTRACT)
        EMIT(BTC, RAX, NUMBER(63));
    jump_to(jit, other_is_in_a);
    label_bind(jit, b_is_zero);
    EMIT(TEST, RAX, RAX);
    jump_if(jit, IF_EQUAL, has_result);
    label_bind(jit, other_is_in_a);
    load_exponent(jit, kind.type, RAX, refusal);
    emit_move(jit, RDX, is_sum(kind) ? RAX : NUMBER(0));
    label_bind(jit, has_result);
    EMIT(XOR, ECX, ECX);
    EMIT_ALONE(RET);

    label_bind(jit, refusal);
    EMIT(OR, ECX, NUMBER(1));
    EMIT_ALONE(RET);
}

/* Goes on only if the operands may be computed with. */
static void triage(Jit *jit, Kind kind, Term a, Term b, Label done)
{
    EMIT(MOV, RAX, a.place);
    EMIT(MOV, RDX, b.place);
    subroutine_call(jit, write_triage, kind_as_argument(kind));
    jump_if(jit, IF_EQUAL, done);
    bail_if(jit, is_sum(kind) ? ALWAYS : IF_ABOVE);
}

/* Sums */

/* Makes a turned value into its fraction, below the headroom. */
static void make_addend(Jit *jit, OperandType type, Place turned)
{
    EMIT(SHR, turned, NUMBER(HEADROOM + 1));
    EMIT(AND, turned, NUMBER(-(int)(turned_sign(type) >> HEADROOM)));
    EMIT(OR, turned, quadword_constant(jit, (uint64_t)1 << (63 - HEADROOM)));
}

/* Adds the addend in RCX to the magnitude of the turned value in RAX, and normalizes the sum. */
static void write_general_sum(Jit *jit, const void *argument)
{
    OperandType type = kind_of(argument).type;
    Label done = label_new(jit);
    EMIT(MOV, RDX, RAX);
    make_addend(jit, type, RDX);
    EMIT(ADD, RDX, RCX);
    jump_if(jit, IF_EQUAL, done);
    EMIT(RORX, RCX, RDX, NUMBER(63 - float_exponent_bits(type)));
    EMIT(AND, ECX, NUMBER(turned_sign(type)));
    EMIT(XOR, EAX, ECX);
    EMIT(MOV, RCX, RDX);
    EMIT(NEG, RCX);
    EMIT(CMOVNS, RDX, RCX);
    EMIT(LZCNT, RCX, RDX);
    EMIT(SHLX, RDX, RDX, RCX);
    EMIT(SUB, EAX, ECX);
    EMIT(ADD, EAX, NUMBER(HEADROOM - 1));
    pack(jit, type, RAX);
    label_bind(jit, done);
    EMIT_ALONE(RET);
}

/* For a moderate operand, and one whose exponent is no higher and not far lower. A sum that keeps
 * the exponent is made on the packed bits. */
static void add_to_larger(Jit *jit, Kind kind, Term larger, Term smaller, Label otherwise)
{
    OperandType type = kind.type;
    unsigned sign = turned_sign(type);
    load_turned(jit, type, RAX, larger);
    load_turned(jit, type, RCX, smaller);
    emit_address(jit, EDX, place_memory(HOST_AX, -float_bias(type) / 2, 1));
    EMIT(TEST, EDX, NUMBER(float_bias(type)));
    jump_if(jit, IF_NOT_EQUAL, otherwise);
    EMIT(SUB, EAX, ECX);
    EMIT(TEST, EAX, NUMBER(sign - 1 - FARTHEST_SHIFT));
    jump_if(jit, IF_NOT_EQUAL, otherwise);

    make_addend(jit, type, RCX);
    EMIT(MOV, RDX, RCX);
    EMIT(NEG, RDX);
    EMIT(TEST, EAX, NUMBER(sign));
    EMIT_AS(kind.operation == FLOAT_ADD ? ZYDIS_MNEMONIC_CMOVNZ : ZYDIS_MNEMONIC_CMOVZ, RCX, RDX);
    EMIT(SARX, RCX, RCX, RAX);
    EMIT(MOV, RDX, RCX);
    EMIT(SAR, RDX, NUMBER(float_exponent_bits(type) - HEADROOM));
    EMIT(ADC, RDX, larger.place);

    /* A difference that has been rounded up to a power of two has a finer last place. */
    emit_address(jit, RAX, place_memory(HOST_DX, -1, 1));
    EMIT(XOR, RAX, larger.place);
    EMIT(SHR, RAX, NUMBER(fraction_bits(type)));
    Aside other_exponent = aside_if(jit, IF_NOT_EQUAL);
    load_turned(jit, type, RAX, larger);
    subroutine_call(jit, write_general_sum, kind_as_argument((Kind){type}));
    aside_rejoin(jit, &other_exponent);
}

static void add(Jit *jit, Kind kind, Term a, Term b)
{
    Aside reversed = aside_begin(jit, SECTION_ASIDE);
    Label rare = label_new(jit);
    add_to_larger(jit, kind, b, a, rare);
    if (kind.operation == FLOAT_SUBTRACT) {
        EMIT(TEST, RDX, RDX);
        jump_if(jit, IF_EQUAL, reversed.resume);
        EMIT(BTC, RDX, NUMBER(63));
    }
    jump_to(jit, reversed.resume);
    label_bind(jit, rare);
    triage(jit, kind, a, b, reversed.resume);
    aside_end(jit, &reversed);

    add_to_larger(jit, kind, a, b, reversed.label);
    label_bind(jit, reversed.resume);
}

/* Products and quotients */

/* Uses RAX. */
static void jump_unless_moderate(Jit *jit, OperandType type, Term term, Place turned, Label label)
{
    unsigned least = float_bias(type) / 2 + 4, count = float_bias(type) - 8;
    if (float_narrow_unpack(type, term.constant).field - least < count)
        return;
    emit_address(jit, EAX, place_memory(turned.base, -(int)least, 1));
    if (type != TYPE_D)
        EMIT(AND, EAX, NUMBER(turned_sign(type) - 1));
    EMIT(CMP, type == TYPE_D ? place_sized(RAX, 1) : EAX, NUMBER(count));
    jump_if(jit, IF_NOT_BELOW, label);
}

static void load_fraction(Jit *jit, OperandType type, Place to, Term term)
{
    if (term.constant) {
        EMIT(MOV, to, place_constant(float_narrow_unpack(type, term.constant).fraction, 8));
        return;
    }
    EMIT(MOV, to, term.place);
    EMIT(SHL, to, NUMBER(float_exponent_bits(type)));
    EMIT(OR, to, quadword_constant(jit, INT64_MIN));
}

/* Leaves the operands turned in RCX and RDX. */
static void test_factors(Jit *jit, Kind kind, Term a, Term b, Label done)
{
    Aside rare = aside_begin(jit, SECTION_ASIDE);
    triage(jit, kind, a, b, done);
    load_turned(jit, kind.type, RCX, a);
    load_turned(jit, kind.type, RDX, b);
    jump_to(jit, rare.resume);
    aside_end(jit, &rare);

    load_turned(jit, kind.type, RCX, a);
    load_turned(jit, kind.type, RDX, b);
    jump_unless_moderate(jit, kind.type, a, RCX, rare.label);
    if (!place_is(a.place, b.place))
        jump_unless_moderate(jit, kind.type, b, RDX, rare.label);
    label_bind(jit, rare.resume);
}

static void multiply_or_divide(Jit *jit, Kind kind, Term a, Term b)
{
    OperandType type = kind.type;
    bool is_product = kind.operation == FLOAT_MULTIPLY;
    Label done = label_new(jit);
    test_factors(jit, kind, a, b, done);
    EMIT_AS(is_product ? ZYDIS_MNEMONIC_ADD : ZYDIS_MNEMONIC_SUB, ECX, EDX);
    load_fraction(jit, type, RAX, b);
    if (!is_product) {
        EMIT(MOV, SCRATCH, RAX);
        load_fraction(jit, type, RDX, a);
        EMIT(SHR, RDX, NUMBER(1));
        EMIT(XOR, EAX, EAX);
        EMIT(DIV, SCRATCH);
        EMIT(MOV, RDX, RAX);
    } else {
        if (!place_is(a.place, b.place))
            load_fraction(jit, type, RDX, a);
        EMIT(MUL, place_is(a.place, b.place) ? RAX : RDX);
        EMIT(MOV, RAX, RDX);
    }
    /* At most one bit is missing from the top. */
    EMIT(ADD, RAX, RAX);
    EMIT(CMOVNB, RDX, RAX);
    EMIT(ADC, ECX, NUMBER(is_product ? -float_bias(type) - 2 : float_bias(type) - 1));
    pack(jit, type, RCX);
    label_bind(jit, done);
}

static Term find_term(Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    if (specifier_is_constant(specifier)) {
        uint64_t value = floating_constant_in_order(jit, position).value;
        return (Term){quadword_constant(jit, value), value};
    }
    bool is_kept = floating_may_have_shadow(jit, position);
    Place cell = is_kept ? double_shadow(specifier->base) : temporary(position, 8);
    if (!floating_has_shadow(jit, position)) {
        floating_load_in_order(jit, position, RDX);
        EMIT(MOV, cell, RDX);
    }
    if (is_kept)
        jit->state.double_shadows |= 1u << specifier->base;
    return (Term){cell};
}

void double_compute(Jit *jit, FloatOperation operation, unsigned a, unsigned b)
{
    Kind kind = {operand_type_at(jit, a), operation};
    Term second = find_term(jit, b), first = find_term(jit, a);
    (is_sum(kind) ? add : multiply_or_divide)(jit, kind, first, second);
}
