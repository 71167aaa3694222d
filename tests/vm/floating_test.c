/* Native floating arithmetic against the plain path's, where rounding and the range are hardest:
 * near powers of two, at ties, and at the ends of each range of exponents that the compiler uses.
 */
#include "vax/numbers/float_format.h"

#include "tests/vm/small_vm.h" /* last, since it declares `vm` */

enum {
    PAIRS = 12000
};

static uint64_t any(void)
{
    static uint64_t seed;
    seed = seed * 6364136223846793005 + 1442695040888963407;
    return seed >> 32;
}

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

static void compare_opcode(unsigned opcode, OperandType type)
{
    if (opcode > UINT8_MAX)
        LOAD(OPCODE_ESCAPE, (uint8_t)opcode, R(0), R(2), R(4));
    else
        LOAD(opcode, R(0), R(2), R(4));
    Vm start = *vm;
    for (unsigned pair = 0; pair < PAIRS; pair++) {
        int exponent = some_exponent(type);
        int other = any() % 2 ? some_exponent(type) : exponent + (int)(any() % 128) - 64;
        uint64_t values[] = {some_value(type, exponent), some_value(type, other)};
        memcpy(start.registers, values, sizeof values);
        *vm = start;
        while (vm_step(vm) == VM_STOP_NONE)
            continue;
        Vm expected = *vm;
        *vm = start;
        vm_run(vm);
        assert_memory_equal(vm->registers, expected.registers, sizeof vm->registers);
        assert_int_equal(vm->psl, expected.psl);
    }
}

TEST(arithmetic_agrees_at_the_edges)
{
    static const uint16_t opcodes[] = {
        OP_ADDF3, OP_SUBF3, OP_MULF3, OP_DIVF3, OP_ADDD3, OP_SUBD3,
        OP_MULD3, OP_DIVD3, OP_ADDG3, OP_SUBG3, OP_MULG3, OP_DIVG3,
    };
    engine = VM_ENGINE_EAGER;
    for (size_t i = 0; i < COUNT_OF(opcodes); i++)
        compare_opcode(opcodes[i], opcode_type(opcode_by_code(opcodes[i]), 0));
    vm_destroy(vm);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(arithmetic_agrees_at_the_edges)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
