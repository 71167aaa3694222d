/* When the native tier compiles, what it asks of the host, and what it must notice afterwards. */
#include <errno.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "vm/fast/cache.h"
#include "vm/fast/fast.h"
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
static clock_t processor_time = CLOCKS_PER_SEC, time_to_compile;

/* Stands in for the C library's. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int mprotect(void *address, size_t size, int protection)
{
    assert_false(protection & PROT_WRITE && protection & PROT_EXEC);
    if (protection & PROT_EXEC && ++executable_requests > most_executable_requests) {
        errno = EACCES;
        return -1;
    }
    processor_time += protection & PROT_EXEC ? time_to_compile : 0;
    return (int)syscall(SYS_mprotect, address, size, protection);
}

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

TEST(a_long_run_is_compiled_whatever_the_clock_says)
{
    LOOP(OP_ADDL2, 3, R(0));
    processor_time = 0;
    run_rounds(9 * HOT);
    processor_time = CLOCKS_PER_SEC;
    assert_true(is_native(CODE));
}

TEST(compiling_takes_a_small_share_of_the_time)
{
    enum {
        SECOND_LOOP = CODE + 4
    };
    LOAD(OP_SOBGTR, R(11), BACK(3), OP_HALT, OP_SOBGTR, R(11), BACK(3));
    time_to_compile = 25 * MILLISECOND; /* for the linkage, and again for the first loop */
    run_rounds(HOT);
    time_to_compile = 0;
    assert_true(is_native(CODE));
    for (unsigned seconds = 0; seconds < 2; seconds++, processor_time += CLOCKS_PER_SEC) {
        vm->registers[11] = HOT;
        vm->registers[VM_PC] = SECOND_LOOP;
        run_to_halt();
        assert_int_equal(is_native(SECOND_LOOP), seconds);
    }
}

TEST(the_tier_retreats_if_its_code_keeps_being_forgotten)
{
    LOOP(OP_ADDL2, 3, R(0));
    vm->registers[11] = HOT;
    for (unsigned round = 0; round < 300; round++) {
        vm->budget = FAST_MOST_FUEL + 1000;
        vm_run(vm);
        marks_forget_code(vm);
    }
    assert_int_equal(vm_core(vm)->native.retreats, 1);
}

TEST(the_registers_that_a_loop_uses_are_kept_in_the_hosts)
{
    LOOP(OP_ADDL2, R(VM_AP), R(9));
    run_rounds(HOT);
    for (unsigned number = 6; number < VM_SP; number++)
        assert_int_equal(depot_of(vm)->homes.hosts[number] != HOST_NONE,
                         number == 9 || number == 11 || number == VM_AP);
}

TEST(the_stacks_window_follows_its_protection)
{
    enum {
        LOWEST = STACK - STACK_SIZE
    };
    LOOP(OP_PUSHL, R(11), OP_ADDL2, R(1), R(VM_SP));
    vm->registers[1] = 4;
    vm->registers[VM_SP] = STACK - 4;
    run_rounds(HOT);
    assert_int_equal(vm_core(vm)->native.stack_window.start, LOWEST);
    vm_map(vm, LOWEST - VM_PAGE_SIZE, VM_PAGE_SIZE, VM_READ_WRITE);
    assert_int_equal(vm_core(vm)->native.stack_window.start, LOWEST - VM_PAGE_SIZE);

    /* Code in the stack, which the pushes reach after 1,000 rounds. */
    uint32_t routine = STACK - 4 - 4 * 1000;
    marks_add(vm, routine, 1, MARK_CODE);
    uint32_t generation = vm_core(vm)->cache.generation;
    vm->registers[1] = 0;
    run_rounds(999);
    assert_int_equal(vm_core(vm)->cache.generation, generation);
    run_rounds(1);
    assert_int_not_equal(vm_core(vm)->cache.generation, generation);
}

/* The subroutine skips the INCL after its call whenever R11 is odd, and C must reach the ADWC. */
TEST(a_subroutine_that_is_compiled_into_its_call_may_return_elsewhere)
{
    LOAD(OP_BSBB, 9, OP_INCL, R(0), OP_ADWC, 0, R(1), OP_SOBGTR, R(11), BACK(10), OP_HALT, OP_BLBC,
         R(11), 3, OP_ADDL2, 2, DEFERRED(VM_SP), OP_CMPL, 0, DEFERRED(VM_SP), OP_RSB);
    run_rounds(HOT);
    assert_true(is_native(CODE));
    assert_int_equal(vm->registers[0], HOT / 2);
    assert_int_equal(vm->registers[1], HOT / 2);
    assert_int_equal(vm->registers[VM_SP], STACK);
}

TEST(a_budget_is_exact_where_native_code_calls_threaded_code)
{
    LOOP(OP_JSB, DEFERRED(2));
    for (unsigned i = 0; i < 2; i++)
        bytes_store32(vm_writable(vm, VARIABLE + 4 * i, 4), OP_INCL | R(i) << 8 | OP_RSB << 16);
    vm->registers[2] = VARIABLE;
    run_rounds(HOT);
    vm_core(vm)->native.credit = INT32_MIN;
    vm->registers[2] = VARIABLE + 4;
    vm->registers[11] = HOT;
    vm->registers[VM_PC] = CODE;
    vm->budget = 2 * HOT;
    assert_int_equal(vm_run(vm), VM_STOP_BUDGET);
    assert_true(is_native(CODE) && !is_native(VARIABLE + 4));
    assert_int_equal(vm->registers[1], HOT / 2);

    /* Each stay was of two instructions, so threaded code has stopped entering. */
    assert_null(cache_block_of(cache_find(vm, CODE))->native_code);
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_hot_loop_is_compiled),
        cmocka_unit_test(a_young_process_compiles_nothing),
        cmocka_unit_test(a_long_run_is_compiled_whatever_the_clock_says),
        cmocka_unit_test(compiling_takes_a_small_share_of_the_time),
        cmocka_unit_test(the_tier_retreats_if_its_code_keeps_being_forgotten),
        cmocka_unit_test(the_registers_that_a_loop_uses_are_kept_in_the_hosts),
        cmocka_unit_test(the_stacks_window_follows_its_protection),
        cmocka_unit_test(a_subroutine_that_is_compiled_into_its_call_may_return_elsewhere),
        cmocka_unit_test(a_budget_is_exact_where_native_code_calls_threaded_code),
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
