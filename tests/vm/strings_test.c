/* Native character and decimal strings against the plain path's, at every length. */
#include "vax/numbers/decimal.h"

#include "tests/vm/small_vm.h" /* last, since it declares `vm` */

enum {
    DATA = 0x2000000,
    AREA = 2 * VM_PAGE_SIZE,
    LONGEST_MOVE = 270,
};

typedef struct {
    uint32_t registers[VM_REGISTER_COUNT], psl, exception;
    uint8_t bytes[AREA];
} Outcome;

static uint8_t area_before[AREA];

static void load_for_area(const uint8_t *code, uint32_t size)
{
    load(code, size);
    vm_map(vm, DATA, AREA, VM_READ_WRITE);
    for (unsigned i = 0; i < AREA; i++)
        area_before[i] = i % 251;
}

static Outcome outcome_of(VmStop run(Vm *vm))
{
    Outcome after;
    memcpy(vm_host_address(vm, DATA), area_before, AREA);
    memset(vm->registers, 0x55, 6 * sizeof vm->registers[0]);
    vm->registers[VM_PC] = CODE;
    vm->psl = VM_PSL_USER | VM_PSL_V | VM_PSL_C;
    while (run(vm) == VM_STOP_NONE)
        continue;
    memcpy(after.registers, vm->registers, sizeof after.registers);
    after.psl = vm->psl;
    after.exception = vm->exception.kind;
    memcpy(after.bytes, vm_host_address(vm, DATA), AREA);
    return after;
}

static void compare_outcomes(void)
{
    Outcome expected = outcome_of(vm_step), found = outcome_of(vm_run);
    assert_memory_equal(&found, &expected, sizeof found);
}

/* R6 and R7 are the source, and R8 and R9 the destination. The strings overlap by all, some and one
 * of their bytes, and end at and just past the end of mapped memory. */
static void compare_moves(int source_length, int length)
{
    int middle = VM_PAGE_SIZE - 20;
    const int offsets[][2] = {
        {middle, middle},
        {middle, middle + 1},
        {middle, middle - 1},
        {middle, middle + 15},
        {middle, middle - 15},
        {middle, middle + length},
        {middle, middle + length - 1},
        {middle, middle - length},
        {middle, middle - length + 1},
        {0, AREA - length},
        {0, AREA - length + 1},
        {AREA - source_length, 0},
        {AREA - source_length + 1, 0},
    };
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        vm->registers[6] = source_length;
        vm->registers[7] = DATA + offsets[i][0];
        vm->registers[8] = length;
        vm->registers[9] = DATA + offsets[i][1];
        compare_outcomes();
    }
}

TEST(moves_of_every_length_agree_with_the_plain_path)
{
    load_for_area(BYTES(OP_MOVC3, R(8), DEFERRED(7), DEFERRED(9)));
    for (int length = 0; length <= LONGEST_MOVE; length++)
        compare_moves(length, length);

    load_for_area(BYTES(OP_MOVC5, R(6), DEFERRED(7), ' ', R(8), DEFERRED(9)));
    for (int length = 0; length <= LONGEST_MOVE; length++) {
        const int source_lengths[] = {0, 1, 15, 16, 17, length / 2, length, length + 1, 0x8000};
        for (size_t i = 0; i < COUNT_OF(source_lengths); i++)
            compare_moves(source_lengths[i], length);
    }
}

/* The condition codes compare the lengths as signed words. The last 100 bytes are left out, since
 * they come from beyond the area that outcome_of resets. */
TEST(the_longest_moves_agree_with_the_plain_path)
{
    const uint32_t lengths[] = {0, 300, 0x7FFF, 0x8000, 0xFFFF};
    load_for_area(BYTES(OP_MOVC5, R(6), DEFERRED(7), ' ', R(8), DEFERRED(9)));
    vm_map(vm, DATA, 0x20000, VM_READ_WRITE);
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        for (size_t j = 0; j < COUNT_OF(lengths); j++) {
            vm->registers[6] = lengths[i];
            vm->registers[7] = DATA + 100;
            vm->registers[8] = lengths[j];
            vm->registers[9] = DATA;
            Outcome found = outcome_of(vm_run), expected = outcome_of(vm_step);
            assert_memory_equal(&found, &expected, offsetof(Outcome, bytes) + AREA - 100);
        }
}

/* The strings differ at each place in turn, and beyond the shorter one are blank but for that. */
static void compare_comparisons(unsigned length, unsigned other_length)
{
    enum {
        OTHER = 100
    };
    for (unsigned place = 0; place <= length || place <= other_length; place++) {
        memset(area_before, ' ', AREA);
        area_before[place % 2 * OTHER + place] = place % 3 ? 'x' : 0x80;
        const uint32_t operands[] = {length, DATA, other_length, DATA + OTHER};
        memcpy(&vm->registers[6], operands, sizeof operands);
        compare_outcomes();
    }
}

TEST(comparisons_of_every_short_length_agree_with_the_plain_path)
{
    for (unsigned length = 0; length < 36; length++) {
        load_for_area(BYTES(OP_CMPC3, R(6), DEFERRED(7), DEFERRED(9)));
        compare_comparisons(length, length);
        load_for_area(BYTES(OP_CMPC5, length, DEFERRED(7), ' ', R(8), DEFERRED(9)));
        for (unsigned other_length = 0; other_length < 36; other_length++)
            compare_comparisons(length, other_length);
    }
}

/* With any sign, and often with far fewer digits than it has room for. */
static void make_packed(uint8_t *packed, unsigned length)
{
    unsigned size = decimal_packed_size(length),
             count = any() % ((any() % 4 ? length / 2 : length) + 1);
    memset(packed, 0, size);
    packed[size - 1] = any() % 4 ? DECIMAL_PLUS + any() % 2 : 0xA + any() % 6;
    for (unsigned nibble = 1; nibble <= count; nibble++)
        packed[size - 1 - nibble / 2] |= (any() % 3 ? any() % 10 : 9) << nibble % 2 * 4;
}

TEST(decimal_strings_of_any_lengths_agree_with_the_plain_path)
{
    enum {
        SECOND = 40,
        RESULT = 80
    };
    for (unsigned round = 0; round < 3000; round++) {
        uint8_t a = any() % 32, b = any() % 32, c = any() % 32, shift = any() % 9 - 6;
        uint8_t first = DEFERRED(6), second = DEFERRED(7), result = DEFERRED(8);
        const uint8_t instructions[][9] = {
            {OP_ADDP4, a, first, b, second},
            {OP_SUBP6, a, first, b, second, c, result},
            {OP_MULP, a, first, b, second, c, result},
            {OP_DIVP, a, first, b, second, c, result},
            {OP_CMPP4, a, first, b, second},
            {OP_MOVP, a, first, result},
            {OP_ASHP, 0x8F, shift, a, first, 5, c, result},
            {OP_CVTLP, second, c, result},
            {OP_CVTPL, a, first, result},
            {OP_CVTPS, a, first, c / 2 + c % 2, result},
            {OP_CVTPT, a, first, DEFERRED(9), c / 2 + c % 2, result},
        };
        load_for_area(instructions[round % COUNT_OF(instructions)], sizeof *instructions);
        const uint32_t addresses[] = {DATA, DATA + SECOND, DATA + RESULT, DATA + VM_PAGE_SIZE};
        memcpy(&vm->registers[6], addresses, sizeof addresses);
        for (unsigned values = 0; values < 12; values++) {
            make_packed(area_before, a);
            make_packed(area_before + SECOND, b);
            compare_outcomes();
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(moves_of_every_length_agree_with_the_plain_path),
        cmocka_unit_test(the_longest_moves_agree_with_the_plain_path),
        cmocka_unit_test(comparisons_of_every_short_length_agree_with_the_plain_path),
        cmocka_unit_test(decimal_strings_of_any_lengths_agree_with_the_plain_path),
    };
    engine = VM_ENGINE_EAGER;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    vm_destroy(vm);
    return failures;
}
