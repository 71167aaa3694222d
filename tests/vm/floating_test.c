/* Native floating arithmetic against the plain path's, where rounding and the range are hardest:
 * near powers of two, at ties, and at the ends of each range of exponents that the compiler uses.
 */
#include "vax/numbers/float_format.h"

#include "tests/vm/small_vm.h" /* last, since it declares `vm` */

enum {
    PAIRS = 6000,
    CONSTANTS = 60,
    R11 = 11
};

static int some_exponent(OperandType type)
{
    return (int)(any() % 5) * float_bias(type) / 2 + (int)(any() % 17) - 8;
}

/* The fraction is a few bits, or all but a few, or anything. */
static uint64_t some_value(OperandType type, int exponent)
{
    unsigned bits = float_precision(type) - 1;
    uint64_t few = (any() % 4) << any() % bits;
    uint64_t fractions[] = {0, few, ~few, any() << 32 | any()};
    uint64_t fraction = fractions[any() % 4] << (64 - bits) >> (1 + float_exponent_bits(type));
    uint64_t field = (uint64_t)exponent << (64 - float_exponent_bits(type)) >> 1;
    return any() % 32 ? float_reverse_words(any() << 63 | field | fraction) : 0;
}

/* Runs the code with random values in R0 to R5, of which the first two are often close. */
static void compare_runs(const uint8_t *code, size_t size, OperandType type, unsigned count)
{
    load(code, size);
    Vm start = *vm;
    start.registers[R11] = 3;
    while (count--) {
        int exponent = any() % 2 ? some_exponent(type) : float_bias(type);
        int other = any() % 2 ? some_exponent(type) : exponent + (int)(any() % 128) - 64;
        uint64_t values[] = {some_value(type, exponent), some_value(type, other),
                             some_value(type, exponent + (int)(any() % 3) - 1)};
        memcpy(start.registers, values, sizeof values);
        start.psl = VM_PSL_USER | (count < PAIRS / 8 && any() % 2 ? VM_PSL_FU : 0);
        *vm = start;
        while (vm_step(vm) == VM_STOP_NONE)
            continue;
        Vm expected = *vm;
        *vm = start;
        vm_run(vm);
        assert_memory_equal(vm->registers, expected.registers, sizeof vm->registers);
        assert_int_equal(vm->psl, expected.psl);
        assert_int_equal(vm->exception.kind, expected.exception.kind);
    }
}

typedef struct {
    uint8_t bytes[64];
    size_t size;
} Code;

static void put(Code *code, uint64_t value, unsigned size)
{
    memcpy(code->bytes + code->size, &value, size);
    code->size += size;
}

static void put_opcode(Code *code, unsigned opcode)
{
    if (opcode > UINT8_MAX)
        put(code, OPCODE_ESCAPE, 1);
    put(code, opcode, 1);
}

static void put_instruction(Code *code, unsigned opcode, unsigned a, unsigned b, unsigned c)
{
    put_opcode(code, opcode);
    put(code, a | b << 8 | c << 16, opcode_by_code(opcode)->operand_count);
}

static OperandType type_of(unsigned opcode)
{
    return opcode_type(opcode_by_code(opcode), 0);
}

/* In each type the opcodes run ADD2, ADD3, SUB2 and so on to DIV3. */
static const uint16_t first_opcodes[] = {OP_ADDF2, OP_ADDD2, OP_ADDG2};

static unsigned arithmetic_opcode(unsigned number)
{
    return first_opcodes[number / 8] + number % 8;
}

TEST(arithmetic_agrees_at_the_edges)
{
    for (unsigned number = 0; number < 8 * COUNT_OF(first_opcodes); number++) {
        unsigned opcode = arithmetic_opcode(number);
        for (unsigned second = 0; second <= 4; second += 2) {
            Code code = {0};
            put_instruction(&code, opcode, R(0), R(second), R(6));
            compare_runs(code.bytes, code.size, type_of(opcode), PAIRS / (second ? 1 : 4));
        }
    }
}

TEST(arithmetic_with_a_constant_agrees)
{
    for (unsigned number = 0; number < 8 * COUNT_OF(first_opcodes); number++) {
        unsigned opcode = arithmetic_opcode(number);
        OperandType type = type_of(opcode);
        unsigned count = opcode_by_code(opcode)->operand_count;
        for (unsigned constant = 0; constant < CONSTANTS; constant++) {
            Code code = {0};
            put_opcode(&code, opcode);
            for (unsigned position = 0; position < count; position++) {
                bool is_constant = position == constant % (count - 1);
                put(&code, is_constant ? 0x8F : R(2 * position), 1);
                if (is_constant)
                    put(&code, some_value(type, some_exponent(type)), operand_type_size(type));
            }
            compare_runs(code.bytes, code.size, type, CONSTANTS);
        }
    }
}

/* The registers overlap and the types are mixed, so that a shadow is often out of date. */
TEST(loops_of_arithmetic_agree)
{
    static const uint16_t others[] = {OP_MOVF,  OP_MOVD,  OP_MOVG, OP_MNEGF, OP_MNEGG,
                                      OP_MOVL,  OP_MOVB,  OP_CMPF, OP_CMPD,  OP_CMPG,
                                      OP_CVTFD, OP_CVTGF, OP_CVTLD};
    for (unsigned program = 0; program < PAIRS / 4; program++) {
        Code code = {0};
        unsigned usual = first_opcodes[program % 3];
        for (unsigned count = 2 + any() % 5; count--;) {
            unsigned first = any() % 8 ? usual : first_opcodes[any() % 3],
                     spread = any() % 8 ? 6 : 7;
            unsigned opcode = any() % 4 ? first + any() % 8 : others[any() % COUNT_OF(others)];
            put_instruction(&code, opcode, R(any() % 6 & spread), R(any() % 6 & spread),
                            R(any() % 6 & spread));
        }
        put(&code, OP_SOBGTR | R(R11) << 8 | (uint8_t)BACK(code.size + 3) << 16, 3);
        compare_runs(code.bytes, code.size, type_of(usual), 12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arithmetic_agrees_at_the_edges),
        cmocka_unit_test(arithmetic_with_a_constant_agrees),
        cmocka_unit_test(loops_of_arithmetic_agree),
    };
    engine = VM_ENGINE_EAGER;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    vm_destroy(vm);
    return failures;
}
