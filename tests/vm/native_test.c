/* When the native tier compiles, what it asks of the host, and what it must notice afterwards. */
#include <errno.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "vm/marks.h"
#include "vm/native/features.h"
#ifdef VM_HAS_NATIVE_TIER
#include "vm/native/depot.h"
#endif

#include "tests/vm/small_vm.h" /* last, since it declares `vm` */

#ifdef VM_HAS_NATIVE_TIER

enum {
    HOT = 1000000,    /* rounds of a short loop */
    DATA = 0x2000000, /* far from the stack */
    MILLISECOND = CLOCKS_PER_SEC / 1000,
};

static unsigned executable_requests, most_executable_requests = UINT32_MAX;

/* Stands in for the C library's. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int mprotect(void *address, size_t size, int protection)
{
    assert_false(protection & PROT_WRITE && protection & PROT_EXEC);
    if (protection & PROT_EXEC && ++executable_requests > most_executable_requests) {
        errno = EACCES;
        return -1;
    }
    return (int)syscall(SYS_mprotect, address, size, protection);
}

static clock_t processor_time = CLOCKS_PER_SEC;

/* Stands in for the C library's, so that no test depends on timing. */
clock_t clock(void)
{
    return processor_time;
}

static bool is_native(uint32_t pc)
{
    return vm_core(vm)->native.region && depot_find_current_code(vm, pc);
}

/* The loops count down in R11. */
static void run_rounds(uint32_t rounds)
{
    vm->registers[11] = rounds;
    vm->registers[VM_PC] = CODE;
    run_to_halt();
}

#define LOOP(...) LOAD(__VA_ARGS__, OP_SOBGTR, R(11), BACK(SIZE_OF(__VA_ARGS__) + 3))

TEST(only_a_hot_loop_is_compiled)
{
    LOOP(OP_ADDL2, 3, R(0));
    executable_requests = 0;
    run_rounds(HOT / 10);
    assert_int_equal(executable_requests, 0);
    run_rounds(HOT);
    assert_true(is_native(CODE));
    assert_int_not_equal(executable_requests, 0);
    assert_int_equal(vm->registers[0], 3 * (HOT + HOT / 10));
}

TEST(a_young_process_compiles_nothing)
{
    LOOP(OP_ADDL2, 3, R(0));
    processor_time = 5 * MILLISECOND;
    run_rounds(HOT);
    bool is_early = is_native(CODE);
    processor_time = 7 * MILLISECOND;
    run_rounds(HOT);
    processor_time = CLOCKS_PER_SEC;
    assert_false(is_early);
    assert_true(is_native(CODE));
}

TEST(threaded_code_goes_on_if_the_host_refuses_executable_memory)
{
    for (most_executable_requests = 0; most_executable_requests < 2; most_executable_requests++) {
        LOOP(OP_ADDL2, 3, R(0));
        executable_requests = 0;
        run_rounds(HOT);
        assert_int_equal(vm->registers[0], 3 * HOT);
        assert_int_equal(vm_core(vm)->engine, VM_ENGINE_THREADED);
    }
    most_executable_requests = UINT32_MAX;
}

TEST(a_long_budget_is_exact)
{
    LOAD(OP_INCL, R(0), OP_BSBB, 2, OP_BRB, BACK(6), OP_INCL, R(1), OP_RSB);
    for (uint32_t rounds = HOT, total = HOT; rounds; rounds /= 3, total += rounds) {
        vm->budget = 5 * (uint64_t)rounds;
        assert_int_equal(vm_run(vm), VM_STOP_BUDGET);
        assert_int_equal(vm->registers[0], total);
        assert_int_equal(vm->registers[1], total);
        assert_int_equal(vm->registers[VM_PC], CODE);
    }
    assert_true(vm_core(vm)->native.region);
}

TEST(a_budget_ends_within_a_long_run_of_instructions)
{
    LOAD(OP_NOP);
    vm_set_engine(vm, VM_ENGINE_EAGER);
    memset(vm_writable(vm, CODE, 400), OP_NOP, 400);
    for (vm->registers[0] = 1; vm->registers[0] < 400; vm->registers[0]++) {
        vm->registers[VM_PC] = CODE;
        vm->budget = vm->registers[0];
        assert_int_equal(vm_run(vm), VM_STOP_BUDGET);
        assert_int_equal(vm->registers[VM_PC], CODE + vm->registers[0]);
    }
}

TEST(overflow_traps_once_it_is_enabled)
{
    LOOP(OP_ADDL2, IMMEDIATE(0x10000), R(0));
    run_rounds(HOT);
    vm->psl |= VM_PSL_IV;
    vm->registers[0] = 0;
    vm->registers[11] = HOT;
    vm->registers[VM_PC] = CODE;
    assert_int_equal(vm_run(vm), VM_STOP_EXCEPTION);
    assert_int_equal(vm->exception.kind, VM_TRAP_INTEGER_OVERFLOW);
    assert_int_equal(vm->registers[0], 0x80000000);
}

TEST(a_store_into_a_window_takes_effect_once_that_holds_code)
{
    LOOP(OP_MOVL, R(1), DEFERRED(2), OP_JSB, DEFERRED(3));
    vm_map(vm, DATA, 4 * VM_PAGE_SIZE, VM_READ_WRITE);
    *vm_writable(vm, VARIABLE, 1) = OP_RSB;
    vm->registers[1] = OP_ADDL2 | 1 << 8 | R(0) << 16 | OP_RSB << 24;
    vm->registers[2] = DATA + 2 * VM_PAGE_SIZE;
    vm->registers[3] = VARIABLE;
    run_rounds(HOT);
    assert_int_not_equal(vm_core(vm)->native.window_count, 0);
    vm->registers[3] = vm->registers[2];
    run_rounds(1);
    vm->registers[1] += 6 << 8;
    run_rounds(1);
    assert_int_equal(vm->registers[0], 1 + 7);
}

TEST(an_address_outside_the_window_is_still_reached)
{
    LOOP(OP_INCL, 0x41, DEFERRED(2));
    vm_map(vm, DATA, VM_PAGE_SIZE, VM_READ_WRITE);
    vm->registers[2] = DATA;
    run_rounds(HOT);
    vm->registers[2] = VARIABLE;
    run_rounds(100);
    assert_int_equal(bytes_load32(vm_host_address(vm, VARIABLE)), 100);
    vm->registers[2] = DATA + VM_PAGE_SIZE - 2;
    vm->registers[VM_PC] = CODE;
    assert_int_equal(vm_run(vm), VM_STOP_EXCEPTION);
    assert_int_equal(vm->exception.parameter, DATA + VM_PAGE_SIZE);
}

TEST(an_address_may_wrap_round_into_the_first_page)
{
    LOOP(OP_MOVL, 0xA2, 16, R(0));
    vm->registers[2] = VARIABLE;
    run_rounds(HOT);
    vm_map(vm, 0, VM_PAGE_SIZE, VM_READ_WRITE);
    *vm_writable(vm, 8, 1) = 42;
    vm->registers[2] = -8;
    run_rounds(HOT);
    assert_true(is_native(CODE));
    assert_int_equal(vm->registers[0], 42);
}

TEST(an_instruction_that_keeps_bailing_is_left_to_threaded_code)
{
    LOOP(OP_DIVL3, R(1), R(11), R(0));
    vm->registers[1] = -1;
    run_rounds(HOT);
    assert_true(marks_in(vm, CODE, 1) & MARK_AWKWARD);
    assert_int_equal(vm->registers[0], (uint32_t)-1);
}

TEST(the_tier_retreats_from_a_loop_of_rare_instructions)
{
    LOOP(OP_MOVPSL, R(0), OP_MOVPSL, R(1));
    run_rounds(HOT);
    assert_int_equal(vm_core(vm)->native.retreats, 1);
    assert_false(is_native(CODE));
}

/* Runs the loop again inside itself, and has its code forgotten and overwritten meanwhile. */
static bool nest(Vm *caller, unsigned number __attribute__((unused)))
{
    static unsigned depth;
    Vm before = *caller;
    if (depth++ < 3) {
        vm_set_breakpoint(caller, 0, false);
        run_rounds(2);
    }
    depth--;
    before.registers[0] = caller->registers[0] + 1;
    *caller = before;
    return true;
}

TEST(runs_nest_while_code_is_forgotten)
{
    LOOP(OP_BSBB, 0, VM_GATE_OPCODE, 0, 0, OP_TSTL, 0x8E);
    vm_set_engine(vm, VM_ENGINE_EAGER);
    vm_set_gates(vm, CODE + 2, VM_GATE_SIZE, nest);
    run_rounds(2);
    assert_int_equal(vm->registers[0], 2 + 4 + 8 + 16);
    assert_int_equal(vm->registers[VM_SP], STACK);
}

static uintptr_t highest_frame, lowest_frame = UINTPTR_MAX;

static bool note_frame(Vm *caller __attribute__((unused)), unsigned number __attribute__((unused)))
{
    uintptr_t frame = (uintptr_t)__builtin_frame_address(0);
    highest_frame = frame > highest_frame ? frame : highest_frame;
    lowest_frame = frame < lowest_frame ? frame : lowest_frame;
    return true;
}

TEST(calls_that_never_return_do_not_fill_the_hosts_stack)
{
    LOOP(OP_BSBB, 0, VM_GATE_OPCODE, 0, 0, OP_TSTL, 0x8E);
    vm_set_engine(vm, VM_ENGINE_EAGER);
    vm_set_gates(vm, CODE + 2, VM_GATE_SIZE, note_frame);
    run_rounds(HOT / 50);
    assert_in_range(highest_frame - lowest_frame, 1, 8192);
}

TEST(more_entries_than_there_is_room_for_run)
{
    /* Each BSBB makes an entry of the next. */
    enum {
        COUNT = DEPOT_SLOTS + 1
    };
    LOAD(OP_JMP, AT(DATA));
    vm_set_engine(vm, VM_ENGINE_EAGER);
    vm_map(vm, DATA, 2 * COUNT + 1, VM_READ_WRITE);
    vm_map(vm, STACK - 4 * COUNT, 4 * COUNT, VM_READ_WRITE);
    for (unsigned i = 0; i < COUNT; i++)
        *vm_writable(vm, DATA + 2 * i, 1) = OP_BSBB;
    uint32_t generation = vm_core(vm)->cache.generation;
    run_to_halt();
    assert_int_equal(vm->registers[VM_SP], STACK - 4 * COUNT);
    assert_int_equal(vm_core(vm)->cache.generation, generation + 1);
    assert_int_equal(vm_core(vm)->engine, VM_ENGINE_EAGER);
}

TEST(a_jump_finds_an_entry_that_shares_its_bucket)
{
    /* The two subroutines lie 64 KiB apart. */
    LOOP(OP_JSB, DEFERRED(2), OP_JSB, DEFERRED(3));
    vm_map(vm, DATA, 2 * DEPOT_BUCKETS, VM_READ_WRITE);
    for (unsigned i = 0; i < 2; i++) {
        vm->registers[2 + i] = DATA + 8 + i * DEPOT_BUCKETS;
        bytes_store32(vm_writable(vm, vm->registers[2 + i], 4), OP_INCL | R(i) << 8 | OP_RSB << 16);
    }
    run_rounds(HOT);
    assert_true(is_native(vm->registers[2]) && is_native(vm->registers[3]));
    assert_int_equal(vm->registers[0], HOT);
    assert_int_equal(vm->registers[1], HOT);
}

enum {
    MOVE_AREA = 2 * VM_PAGE_SIZE,
    LONGEST_MOVE = 270,
};

typedef struct {
    uint32_t registers[VM_REGISTER_COUNT], psl, exception;
    uint8_t bytes[MOVE_AREA];
} AfterMove;

static AfterMove move_by(VmStop run(Vm *vm))
{
    AfterMove after;
    for (unsigned i = 0; i < MOVE_AREA; i++)
        *vm_host_address(vm, DATA + i) = i % 251;
    memset(vm->registers, 0x55, 6 * sizeof vm->registers[0]);
    vm->registers[VM_PC] = CODE;
    vm->budget = HOT;
    while (run(vm) == VM_STOP_NONE)
        ;
    memcpy(after.registers, vm->registers, sizeof after.registers);
    after.psl = vm->psl;
    after.exception = vm->exception.kind;
    memcpy(after.bytes, vm_host_address(vm, DATA), MOVE_AREA);
    return after;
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
        {0, MOVE_AREA - length},
        {0, MOVE_AREA - length + 1},
        {MOVE_AREA - source_length, 0},
        {MOVE_AREA - source_length + 1, 0},
    };
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        vm->registers[6] = source_length;
        vm->registers[7] = DATA + offsets[i][0];
        vm->registers[8] = length;
        vm->registers[9] = DATA + offsets[i][1];
        uint32_t psl = vm->psl;
        AfterMove expected = move_by(vm_step);
        vm->psl = psl;
        AfterMove found = move_by(vm_run);
        assert_memory_equal(&found, &expected, sizeof found);
    }
}

TEST(moves_of_every_length_agree_with_the_plain_path)
{
    LOAD(OP_MOVC3, R(8), DEFERRED(7), DEFERRED(9));
    vm_set_engine(vm, VM_ENGINE_EAGER);
    vm_map(vm, DATA, MOVE_AREA, VM_READ_WRITE);
    for (int length = 0; length <= LONGEST_MOVE; length++)
        compare_moves(length, length);
    assert_true(is_native(CODE));

    LOAD(OP_MOVC5, R(6), DEFERRED(7), ' ', R(8), DEFERRED(9));
    vm_set_engine(vm, VM_ENGINE_EAGER);
    vm_map(vm, DATA, MOVE_AREA, VM_READ_WRITE);
    for (int length = 0; length <= LONGEST_MOVE; length++) {
        const int source_lengths[] = {0, 1, 15, 16, 17, length / 2, length, length + 1, 0x8000};
        for (size_t i = 0; i < COUNT_OF(source_lengths); i++)
            compare_moves(source_lengths[i], length);
    }
    assert_true(is_native(CODE));
}

/* The condition codes compare the lengths as signed words. The last 100 bytes are left out, since
 * they come from beyond the area that move_by resets. */
TEST(the_longest_moves_agree_with_the_plain_path)
{
    const uint32_t lengths[] = {0, 300, 0x7FFF, 0x8000, 0xFFFF};
    LOAD(OP_MOVC5, R(6), DEFERRED(7), ' ', R(8), DEFERRED(9));
    vm_set_engine(vm, VM_ENGINE_EAGER);
    vm_map(vm, DATA, 0x20000, VM_READ_WRITE);
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        for (size_t j = 0; j < COUNT_OF(lengths); j++) {
            vm->registers[6] = lengths[i];
            vm->registers[7] = DATA + 100;
            vm->registers[8] = lengths[j];
            vm->registers[9] = DATA;
            AfterMove found = move_by(vm_run), expected = move_by(vm_step);
            assert_memory_equal(&found, &expected, offsetof(AfterMove, bytes) + MOVE_AREA - 100);
        }
    assert_true(is_native(CODE));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_hot_loop_is_compiled),
        cmocka_unit_test(a_young_process_compiles_nothing),
        cmocka_unit_test(threaded_code_goes_on_if_the_host_refuses_executable_memory),
        cmocka_unit_test(a_long_budget_is_exact),
        cmocka_unit_test(a_budget_ends_within_a_long_run_of_instructions),
        cmocka_unit_test(overflow_traps_once_it_is_enabled),
        cmocka_unit_test(a_store_into_a_window_takes_effect_once_that_holds_code),
        cmocka_unit_test(an_address_outside_the_window_is_still_reached),
        cmocka_unit_test(an_address_may_wrap_round_into_the_first_page),
        cmocka_unit_test(an_instruction_that_keeps_bailing_is_left_to_threaded_code),
        cmocka_unit_test(the_tier_retreats_from_a_loop_of_rare_instructions),
        cmocka_unit_test(runs_nest_while_code_is_forgotten),
        cmocka_unit_test(calls_that_never_return_do_not_fill_the_hosts_stack),
        cmocka_unit_test(more_entries_than_there_is_room_for_run),
        cmocka_unit_test(a_jump_finds_an_entry_that_shares_its_bucket),
        cmocka_unit_test(moves_of_every_length_agree_with_the_plain_path),
        cmocka_unit_test(the_longest_moves_agree_with_the_plain_path),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    vm_destroy(vm);
    return failures;
}

#else

TEST(threaded_code_stands_in)
{
    LOAD(OP_INCL, R(0));
    vm_set_engine(vm, VM_ENGINE_EAGER);
    run_to_halt();
    assert_int_equal(vm->registers[0], 1);
    vm_destroy(vm);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(threaded_code_stands_in)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#endif
