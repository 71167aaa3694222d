/* By the methods of vax/numbers/float_arithmetic.h.
 *
 * The operands stay in memory, in order, which leaves three registers to work in. A value is
 * "turned" when it is rotated to have its exponent in the low byte, then its sign, and its fraction
 * at the top. Operands whose exponents are moderate can give no result that is out of range, so the
 * result needs no test. A subroutine looks closer at the others. */
#include "vm/native/instructions/floating_d.h"

#include "vm/native/operands.h"
#include "vm/native/subroutine.h"

#define SCRATCH CORE(native.spare)
#define ONE ((uint64_t)(BIAS + 1) << FRACTION_BITS)
#define TWO ((uint64_t)(BIAS + 2) << FRACTION_BITS)

enum {
    EXPONENT_BITS = 8,
    FRACTION_BITS = 63 - EXPONENT_BITS,
    BIAS = 1 << (EXPONENT_BITS - 1),
    TURNED_SIGN = 1 << EXPONENT_BITS,
    LEAST_FACTOR = BIAS / 2 + 4, /* the lowest exponent that is moderate in a product or quotient */
    FARTHEST_SHIFT = 63, /* an addend whose exponent is lower by more than this changes nothing */
    HEADROOM = 2,        /* bits above a fraction in a sum, for its carry and its sign */
};

typedef struct {
    Place place;
    uint64_t constant; /* its value, or zero if that is not known */
} Term;

typedef struct {
    FloatOperation operation;
    Term a, b;
} Calculation;

static bool is_sum(FloatOperation operation)
{
    return operation == FLOAT_ADD || operation == FLOAT_SUBTRACT;
}

static void load_rotated(Jit *jit, Place to, Term term, unsigned right)
{
    if (term.place.kind == PLACE_LABEL)
        EMIT(MOV, to, place_constant(term.constant >> right | term.constant << (64 - right), 8));
    else
        EMIT(RORX, to, term.place, NUMBER(right));
}

static void load_turned(Jit *jit, Place to, Term term)
{
    load_rotated(jit, to, term, FRACTION_BITS);
}

/* Rounds the normalized fraction in RDX, whose hidden bit adds itself to the sign and exponent. */
static void pack(Jit *jit, Place sign_and_exponent)
{
    EMIT(SHL, sign_and_exponent, NUMBER(FRACTION_BITS));
    EMIT(SHR, RDX, NUMBER(EXPONENT_BITS));
    EMIT(ADC, RDX, sign_and_exponent);
}

/* Rare operands */

/* Into ECX. */
static void load_exponent(Jit *jit, Place value, Label if_zero)
{
    load_turned(jit, RCX, (Term){value});
    EMIT(AND, ECX, NUMBER(TURNED_SIGN - 1));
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
    FloatOperation operation = (uintptr_t)argument;
    bool is_product = operation == FLOAT_MULTIPLY;
    Label a_is_zero = label_new(jit), b_is_zero = label_new(jit), other_is_in_a = label_new(jit);
    Label has_result = label_new(jit), refusal = label_new(jit);
    EMIT(TEST, RDX, RDX);
    jump_if(jit, IF_EQUAL, operation == FLOAT_DIVIDE ? refusal : b_is_zero);
    EMIT(TEST, RAX, RAX);
    jump_if(jit, IF_EQUAL, a_is_zero);
    load_exponent(jit, RDX, refusal);
    EMIT(MOV, place_sized(SCRATCH, 4), ECX);
    load_exponent(jit, RAX, refusal);
    EMIT_AS(is_product ? ZYDIS_MNEMONIC_ADD : ZYDIS_MNEMONIC_SUB, ECX, place_sized(SCRATCH, 4));
    if (is_sum(operation)) {
        jump_unless_within(jit, -FARTHEST_SHIFT, FARTHEST_SHIFT, a_is_zero, b_is_zero);
        jump_to(jit, refusal);
    } else {
        EMIT(ADD, ECX, NUMBER(is_product ? -BIAS : BIAS));
        jump_unless_within(jit, 4, 2 * BIAS - 4, refusal, refusal);
        EMIT(CMP, ECX, NUMBER(2 * BIAS));
        EMIT_ALONE(RET);
    }

    label_bind(jit, a_is_zero);
    EMIT(MOV, RAX, RDX);
    if (operation == FLOAT_SUBTRACT)
        EMIT(BTC, RAX, NUMBER(63));
    jump_to(jit, other_is_in_a);
    label_bind(jit, b_is_zero);
    EMIT(TEST, RAX, RAX);
    jump_if(jit, IF_EQUAL, has_result);
    label_bind(jit, other_is_in_a);
    load_exponent(jit, RAX, refusal);
    emit_move(jit, RDX, is_sum(operation) ? RAX : NUMBER(0));
    label_bind(jit, has_result);
    EMIT(XOR, ECX, ECX);
    EMIT_ALONE(RET);

    label_bind(jit, refusal);
    EMIT(OR, ECX, NUMBER(1));
    EMIT_ALONE(RET);
}

/* Goes on only with a product or quotient that may be computed. */
static void triage(Jit *jit, const Calculation *calculation, Label done)
{
    EMIT(MOV, RAX, calculation->a.place);
    EMIT(MOV, RDX, calculation->b.place);
    subroutine_call(jit, write_triage, (const void *)(uintptr_t)calculation->operation);
    jump_if(jit, IF_EQUAL, done);
    bail_if(jit, is_sum(calculation->operation) ? ALWAYS : IF_ABOVE);
}

/* Sums */

/* Makes a turned value into its fraction, below the headroom. */
static void make_addend(Jit *jit, Place turned)
{
    EMIT(SHR, turned, NUMBER(HEADROOM + 1));
    EMIT(AND, turned, NUMBER(-(TURNED_SIGN >> HEADROOM)));
    EMIT(OR, turned, quadword_constant(jit, (uint64_t)1 << (63 - HEADROOM)));
}

/* For a moderate turned value in RAX, and one in RCX whose exponent is no higher and not far lower.
 * Leaves in RCX what the second adds to the magnitude of the first. */
static void align_addend(Jit *jit, bool is_subtracted, Label otherwise)
{
    emit_address(jit, EDX, place_memory(HOST_AX, -BIAS / 2, 1));
    EMIT(TEST, EDX, NUMBER(BIAS));
    jump_if(jit, IF_NOT_EQUAL, otherwise);
    EMIT(SUB, EAX, ECX);
    EMIT(TEST, EAX, NUMBER(TURNED_SIGN - 1 - FARTHEST_SHIFT));
    jump_if(jit, IF_NOT_EQUAL, otherwise);
    make_addend(jit, RCX);
    EMIT(MOV, RDX, RCX);
    EMIT(NEG, RDX);
    EMIT(TEST, EAX, NUMBER(TURNED_SIGN));
    EMIT_AS(is_subtracted ? ZYDIS_MNEMONIC_CMOVZ : ZYDIS_MNEMONIC_CMOVNZ, RCX, RDX);
    EMIT(SARX, RCX, RCX, RAX);
}

/* Adds RCX to the magnitude of the turned value in RAX, into RDX. */
static void add_and_normalize(Jit *jit, bool may_change_sign)
{
    Label done = label_new(jit);
    EMIT(MOV, RDX, RAX);
    make_addend(jit, RDX);
    EMIT(ADD, RDX, RCX);
    jump_if(jit, IF_EQUAL, done);
    if (may_change_sign) {
        EMIT(RORX, RCX, RDX, NUMBER(FRACTION_BITS));
        EMIT(AND, ECX, NUMBER(TURNED_SIGN));
        EMIT(XOR, EAX, ECX);
        EMIT(MOV, RCX, RDX);
        EMIT(NEG, RCX);
        EMIT(CMOVNS, RDX, RCX);
    }
    EMIT(LZCNT, RCX, RDX);
    EMIT(SHLX, RDX, RDX, RCX);
    EMIT(SUB, EAX, ECX);
    EMIT(ADD, EAX, NUMBER(HEADROOM - 1));
    pack(jit, RAX);
    label_bind(jit, done);
}

static void write_normalizing_sum(Jit *jit, const void *unused __attribute__((unused)))
{
    add_and_normalize(jit, true);
    EMIT_ALONE(RET);
}

/* No branch depends on which operand is larger, or on the result's exponent. */
static void add_any(Jit *jit, const Calculation *sum)
{
    Aside rare = aside_begin(jit, SECTION_ASIDE);
    triage(jit, sum, rare.resume);
    aside_end(jit, &rare);

    /* With the sign at the bottom, values compare by magnitude. */
    load_rotated(jit, RDX, sum->a, 63);
    load_rotated(jit, RCX, sum->b, 63);
    if (sum->operation == FLOAT_SUBTRACT)
        EMIT(XOR, RCX, NUMBER(1));
    EMIT(CMP, RDX, RCX);
    EMIT(MOV, RAX, RDX);
    EMIT(CMOVB, RAX, RCX);
    EMIT(CMOVB, RCX, RDX);
    EMIT(RORX, RAX, RAX, NUMBER(FRACTION_BITS + 1));
    EMIT(RORX, RCX, RCX, NUMBER(FRACTION_BITS + 1));
    EMIT(MOV, SCRATCH, RAX);
    align_addend(jit, false, rare.label);
    EMIT(MOV, RAX, SCRATCH);
    add_and_normalize(jit, false);
    label_bind(jit, rare.resume);
}

/* A sum that keeps the larger operand's exponent is made on its packed bits. */
static void add_to_larger(Jit *jit, FloatOperation operation, Term larger, Term smaller,
                          Label otherwise)
{
    load_turned(jit, RAX, larger);
    load_turned(jit, RCX, smaller);
    align_addend(jit, operation == FLOAT_SUBTRACT, otherwise);
    EMIT(MOV, RDX, RCX);
    EMIT(SAR, RDX, NUMBER(EXPONENT_BITS - HEADROOM));
    EMIT(ADC, RDX, larger.place);

    /* A difference that has been rounded up to a power of two has a finer last place. */
    emit_address(jit, RAX, place_memory(HOST_DX, -1, 1));
    EMIT(XOR, RAX, larger.place);
    EMIT(SHR, RAX, NUMBER(FRACTION_BITS));
    Aside other_exponent = aside_if(jit, IF_NOT_EQUAL);
    load_turned(jit, RAX, larger);
    subroutine_call(jit, write_normalizing_sum, NULL);
    aside_rejoin(jit, &other_exponent);
}

/* Takes half as long as add_any, if one operand is always the larger and seldom changes much. */
static void add_steadily(Jit *jit, const Calculation *sum)
{
    Aside reversed = aside_begin(jit, SECTION_ASIDE);
    Label rare = label_new(jit);
    add_to_larger(jit, sum->operation, sum->b, sum->a, rare);
    if (sum->operation == FLOAT_SUBTRACT) {
        EMIT(TEST, RDX, RDX);
        jump_if(jit, IF_EQUAL, reversed.resume);
        EMIT(BTC, RDX, NUMBER(63));
    }
    jump_to(jit, reversed.resume);
    label_bind(jit, rare);
    triage(jit, sum, reversed.resume);
    aside_end(jit, &reversed);

    add_to_larger(jit, sum->operation, sum->a, sum->b, reversed.label);
    label_bind(jit, reversed.resume);
}

/* Whether the instruction adds a constant, or keeps a running total: one that is no element of an
 * array, and no register that has just been computed. */
static bool is_likely_steady(const Jit *jit, const Calculation *sum)
{
    const Specifier *total = specifier_at(jit, last_position(jit));
    bool is_passing = total->kind == SPECIFIER_REGISTER
                          ? jit->changed >> total->base & 1
                          : total->is_indexed || jit->node->stepped & specifier_registers(total);
    return sum->a.constant || sum->b.constant || (total->access == ACCESS_MODIFY && !is_passing);
}

/* Products and quotients */

static bool is_moderate_constant(Term term)
{
    unsigned exponent = (uint8_t)(term.constant >> FRACTION_BITS);
    return exponent >= LEAST_FACTOR && exponent < 2 * BIAS - LEAST_FACTOR;
}

static bool is_power_of_two(Term term)
{
    return is_moderate_constant(term) && !(term.constant << (EXPONENT_BITS + 1));
}

/* Uses RAX. */
static void jump_unless_moderate(Jit *jit, Term term, Place turned, Label label)
{
    if (is_moderate_constant(term))
        return;
    emit_address(jit, EAX, place_memory(turned.base, -LEAST_FACTOR, 1));
    EMIT(CMP, place_sized(RAX, 1), NUMBER(2 * (BIAS - LEAST_FACTOR)));
    jump_if(jit, IF_NOT_BELOW, label);
}

static void load_fraction(Jit *jit, Place to, Term term)
{
    if (term.constant) {
        EMIT(MOV, to, place_constant(float_narrow_unpack(TYPE_D, term.constant).fraction, 8));
        return;
    }
    EMIT(MOV, to, term.place);
    EMIT(SHL, to, NUMBER(EXPONENT_BITS));
    EMIT(OR, to, quadword_constant(jit, INT64_MIN));
}

/* Leaves the operands turned in RCX and RDX. */
static void test_factors(Jit *jit, const Calculation *product, Label done)
{
    Aside rare = aside_begin(jit, SECTION_ASIDE);
    triage(jit, product, done);
    load_turned(jit, RCX, product->a);
    load_turned(jit, RDX, product->b);
    jump_to(jit, rare.resume);
    aside_end(jit, &rare);

    load_turned(jit, RCX, product->a);
    load_turned(jit, RDX, product->b);
    jump_unless_moderate(jit, product->a, RCX, rare.label);
    if (!place_is(product->a.place, product->b.place))
        jump_unless_moderate(jit, product->b, RDX, rare.label);
    label_bind(jit, rare.resume);
}

static void multiply_or_divide(Jit *jit, const Calculation *product)
{
    bool is_quotient = product->operation == FLOAT_DIVIDE;
    bool is_square = place_is(product->a.place, product->b.place);
    Label done = label_new(jit);
    test_factors(jit, product, done);
    EMIT_AS(is_quotient ? ZYDIS_MNEMONIC_SUB : ZYDIS_MNEMONIC_ADD, ECX, EDX);
    load_fraction(jit, RAX, product->b);
    if (is_quotient || !is_square)
        load_fraction(jit, RDX, product->a);
    if (is_quotient) {
        EMIT(MOV, SCRATCH, RAX);
        EMIT(SHR, RDX, NUMBER(1));
        EMIT(XOR, EAX, EAX);
        EMIT(DIV, SCRATCH);
        EMIT(MOV, RDX, RAX);
    } else {
        EMIT(MUL, is_square ? RAX : RDX);
        EMIT(MOV, RAX, RDX);
    }
    /* At most one bit is missing from the top. */
    EMIT(ADD, RAX, RAX);
    EMIT(CMOVNB, RDX, RAX);
    EMIT(ADC, ECX, NUMBER(is_quotient ? BIAS - 1 : -BIAS - 2));
    pack(jit, RCX);
    label_bind(jit, done);
}

/* By a second operand that is a power of two. */
static void scale(Jit *jit, const Calculation *product)
{
    uint64_t change = product->b.constant - ONE;
    Label done = label_new(jit);
    test_factors(jit, product, done);
    EMIT(MOV, RDX, place_constant(product->operation == FLOAT_DIVIDE ? -change : change, 8));
    EMIT(ADD, RDX, product->a.place);
    label_bind(jit, done);
}

static Term constant_term(Jit *jit, uint64_t value)
{
    return (Term){quadword_constant(jit, value), value};
}

static Term find_term(Jit *jit, unsigned position)
{
    if (specifier_is_constant(specifier_at(jit, position)))
        return constant_term(jit, floating_constant_in_order(jit, position).value);
    bool is_kept = floating_may_have_shadow(jit, position);
    Place cell = is_kept ? floating_shadow(jit, position) : temporary(position, 8);
    if (!floating_has_shadow(jit, position)) {
        floating_load_in_order(jit, position, RDX);
        EMIT(MOV, cell, RDX);
        floating_set_shadow(jit, position, cell);
    }
    return (Term){cell};
}

void floating_d_compute(Jit *jit, FloatOperation operation, unsigned a, unsigned b)
{
    Term second = find_term(jit, b), first = find_term(jit, a);
    Calculation calculation = {operation, first, second};
    if (operation == FLOAT_ADD && place_is(first.place, second.place))
        calculation = (Calculation){FLOAT_MULTIPLY, first, constant_term(jit, TWO)};
    if (operation == FLOAT_MULTIPLY && is_power_of_two(first))
        calculation = (Calculation){FLOAT_MULTIPLY, second, first};
    if (!is_sum(calculation.operation))
        (is_power_of_two(calculation.b) ? scale : multiply_or_divide)(jit, &calculation);
    else if (is_likely_steady(jit, &calculation))
        add_steadily(jit, &calculation);
    else
        add_any(jit, &calculation);
}
