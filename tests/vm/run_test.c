/* The promises of vm/vm.h that random programs seldom reach, on threaded and on native code. */
#include <sys/time.h>

#include "tests/vm/small_vm.h"
#include "vm/run.h"

TEST(a_store_into_the_next_instruction_takes_effect)
{
    /* Adds each count, as a literal. That goes on long enough for the code to be trusted again. */
    LOAD(OP_BICB3, 0x8F, 0xC0, R(1), AT(CODE + 10), OP_ADDL2, 0, R(0), OP_SOBGTR, R(1), BACK(15));
    vm->registers[1] = 64 * 4000;
    run_to_halt();
    assert_int_equal(vm->registers[0], 63 * 64 / 2 * 4000);
}

TEST(a_variable_can_become_code)
{
    LOAD(OP_MOVL, 0x8F, OP_INCL, R(0), OP_RSB, 0, AT(VARIABLE), OP_JSB, AT(VARIABLE), OP_MOVL, 0x8F,
         OP_ADDL2, 4, R(0), OP_RSB, AT(VARIABLE), OP_JSB, AT(VARIABLE), OP_SOBGTR, R(1), BACK(37));
    vm->registers[1] = 100;
    run_to_halt();
    assert_int_equal(vm->registers[0], 500);
}

TEST(variables_among_the_code_leave_it_translated)
{
    LOAD(OP_INCL, AT(CODE + 16), OP_INCB, AT(CODE + 20), OP_SOBGTR, R(1), BACK(15), OP_HALT);
    vm->registers[1] = 1000;
    run_to_halt();
    assert_int_equal(bytes_load32(vm_host_address(vm, CODE + 16)), 1000);
    assert_int_equal(*vm_host_address(vm, CODE + 20), 1000 % 256);
    assert_int_equal(vm_core(vm)->cache.generation, 0);
}

TEST(more_code_than_the_cache_holds_runs)
{
    enum {
        FAR = 0x200000,
        COUNT = VM_CODE_CACHE_SIZE / 64,
    };
    if (engine == VM_ENGINE_EAGER)
        skip(); /* native_test.c fills the room for native code */
    LOAD(OP_JSB, AT(FAR), OP_SOBGTR, R(1), BACK(9));
    vm_map(vm, FAR, 2 * COUNT + 1, VM_READ_WRITE);
    uint8_t *far = vm_writable(vm, FAR, 2 * COUNT + 1);
    for (unsigned i = 0; i < COUNT; i++)
        bytes_store16(far + 2 * i, OP_INCL | R(0) << 8);
    far[2 * COUNT] = OP_RSB;
    vm->registers[1] = 2;
    run_to_halt();
    assert_int_equal(vm->registers[0], 2 * COUNT);
    assert_in_range(vm_core(vm)->cache.generation, 2, 3);
}

TEST(a_fixed_address_faults_once_it_is_unmapped)
{
    LOAD(OP_INCL, AT(STACK - 4), OP_BRB, BACK(8));
    vm->budget = 1000;
    assert_int_equal(vm_run(vm), VM_STOP_BUDGET);
    assert_int_equal(bytes_load32(vm_host_address(vm, STACK - 4)), 500);
    vm_map(vm, STACK - 4, 4, VM_READ_ONLY);
    vm->budget = 1000;
    assert_int_equal(vm_run(vm), VM_STOP_EXCEPTION);
    assert_int_equal(vm->exception.kind, VM_FAULT_ACCESS);
    assert_int_equal(vm->exception.parameter, STACK - 4);
}

TEST(endless_recursion_is_an_access_violation)
{
    LOAD(OP_CALLS, 0, AT(CODE + 7), 1 << 2, 0, OP_INCL, R(0), OP_CALLS, 0, AT(CODE + 7));
    assert_int_equal(vm_run(vm), VM_STOP_EXCEPTION);
    assert_int_equal(vm->exception.kind, VM_FAULT_ACCESS);
    assert_true(vm->exception.is_write);
    assert_int_equal(vm->registers[0], STACK_SIZE / 28); /* five longwords, R2 and the count */
    assert_int_equal(vm->registers[VM_PC], CODE + 11);
}

TEST(a_return_goes_where_the_stack_says)
{
    /* The subroutine steps its return address over the INCL. */
    LOAD(OP_BSBB, 6, OP_INCL, R(0), OP_SOBGTR, R(1), BACK(7), OP_HALT, OP_ADDL2, 2, 0x6E, OP_RSB);
    vm->registers[1] = 100;
    run_to_halt();
    assert_int_equal(vm->registers[0], 0);
    assert_int_equal(vm->registers[1], 0);
}

TEST(a_field_is_read_before_a_later_operand_steps_its_register)
{
    /* The field is the top word of R1 and the low word of R2, as SIMH also finds. */
    LOAD(OP_EXTZV, 16, 32, R(1), 0x82);
    for (unsigned is_fast = 0; is_fast <= 1; is_fast++) {
        vm->registers[VM_PC] = CODE;
        vm->registers[1] = 0xABCD0000;
        vm->registers[2] = VARIABLE + 4 * is_fast;
        (is_fast ? vm_run : vm_step)(vm);
        assert_int_equal(bytes_load32(vm_host_address(vm, VARIABLE + 4 * is_fast)),
                         (VARIABLE + 4 * is_fast) << 16 | 0xABCD);
    }
}

static void interrupt(int number __attribute__((unused)))
{
    vm->interrupt = 1;
}

static void expect_interrupt(void)
{
    signal(SIGALRM, interrupt);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 2000}, NULL);
    assert_int_equal(vm_run(vm), VM_STOP_INTERRUPT);
    assert_false(vm->interrupt);
}

TEST(every_kind_of_tight_loop_can_be_interrupted)
{
    LOAD(OP_BRB, BACK(2));
    expect_interrupt();
    LOAD(OP_BNEQ, BACK(2));
    expect_interrupt();
    LOAD(OP_MOVAB, AT(CODE), R(0), OP_JMP, 0x60);
    expect_interrupt();
    LOAD(OP_BSBB, 3, OP_SUBL2, 4, R(VM_SP), OP_RSB); /* returns to the SUBL2 for ever */
    expect_interrupt();
}

static bool count_calls(Vm *caller, unsigned number)
{
    caller->registers[0] += number;
    return caller->registers[0] < 700;
}

TEST(a_gate_calls_its_hook_and_is_xfc_elsewhere)
{
    LOAD(VM_GATE_OPCODE, 7, 0, OP_BRB, BACK(5));
    vm_set_gates(vm, CODE, VM_GATE_SIZE, count_calls);
    assert_int_equal(vm_run(vm), VM_STOP_REQUESTED);
    assert_int_equal(vm->registers[0], 700);
    assert_int_equal(UINT64_MAX - vm->budget, 2 * 100 - 1);

    vm_set_gates(vm, 0, 0, NULL);
    assert_int_equal(vm_run(vm), VM_STOP_EXCEPTION);
    assert_int_equal(vm->exception.kind, VM_FAULT_CUSTOMER_OPCODE);
}

TEST(a_breakpoint_or_a_watch_stops_code_that_is_already_translated)
{
    LOAD(OP_INCL, AT(VARIABLE), OP_CMPL, R(0), 1, OP_BNEQ, BACK(11));
    vm->budget = 3000;
    assert_int_equal(vm_run(vm), VM_STOP_BUDGET);
    vm->budget = UINT64_MAX;

    vm_set_breakpoint(vm, CODE + 9, true);
    for (uint32_t count = 1001; count <= 1003; count++) {
        assert_int_equal(vm_run(vm), VM_STOP_BREAKPOINT);
        assert_int_equal(vm->registers[VM_PC], CODE + 9);
        assert_int_equal(bytes_load32(vm_host_address(vm, VARIABLE)), count);
    }
    vm_set_breakpoint(vm, CODE + 9, false);

    vm_set_watch(vm, VARIABLE + 2, 1, true);
    assert_int_equal(vm_run(vm), VM_STOP_WATCH);
    assert_int_equal(vm->watched_address, VARIABLE + 2);
    assert_int_equal(vm->registers[VM_PC], CODE + 6);
}

static bool stop_at_gate(Vm *stopped __attribute__((unused)),
                         unsigned number __attribute__((unused)))
{
    return false;
}

/* Calls the subroutine at CODE, to return to a gate at VARIABLE. Passing that is VM_STOP_NONE too.
 */
static VmStop call_briefly(uint32_t r0, uint32_t r1, uint32_t psw)
{
    bytes_store32(vm_writable(vm, STACK - 4, 4), VARIABLE);
    vm->registers[VM_SP] = STACK - 4;
    vm->registers[VM_PC] = CODE;
    vm->registers[0] = r0;
    vm->registers[1] = r1;
    vm->psl = VM_PSL_USER | psw;
    uint64_t budget = vm->budget = 100000;
    VmStop stop = vm_run_towards(vm, VARIABLE);
    if (stop == VM_STOP_EXCEPTION)
        return stop;
    assert_int_equal(vm->registers[VM_PC], VARIABLE + (stop ? VM_GATE_SIZE : 0));
    assert_int_equal(budget - vm->budget, stop ? 3 : 2);
    return stop == VM_STOP_REQUESTED ? VM_STOP_NONE : stop;
}

TEST(repeated_short_runs_are_exact)
{
    LOAD(OP_ADWC, 0x61, R(0), OP_RSB);
    memcpy(vm_writable(vm, VARIABLE, VM_GATE_SIZE), (uint8_t[]){VM_GATE_OPCODE, 0, 0},
           VM_GATE_SIZE);
    vm_set_gates(vm, VARIABLE, VM_GATE_SIZE, stop_at_gate);
    const uint32_t one = STACK - 8;
    bytes_store32(vm_writable(vm, one, 4), 1);
    for (unsigned round = 0; round < 6; round++) {
        assert_int_equal(call_briefly(5, one, VM_PSL_C), VM_STOP_NONE);
        assert_int_equal(vm->registers[0], 7);
        assert_int_equal(vm->psl, VM_PSL_USER);
        assert_int_equal(call_briefly(UINT32_MAX, one, 0), VM_STOP_NONE);
        assert_int_equal(vm->psl, VM_PSL_USER | VM_PSL_Z | VM_PSL_C);
        assert_int_equal(call_briefly(5, 0, 0), VM_STOP_EXCEPTION);
        assert_int_equal(vm->exception.kind, VM_FAULT_ACCESS);
        assert_int_equal(vm->registers[VM_PC], CODE);
    }
    assert_int_equal(call_briefly(INT32_MAX, one, VM_PSL_IV), VM_STOP_EXCEPTION);
    assert_int_equal(vm->exception.kind, VM_TRAP_INTEGER_OVERFLOW);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_store_into_the_next_instruction_takes_effect),
        cmocka_unit_test(a_variable_can_become_code),
        cmocka_unit_test(variables_among_the_code_leave_it_translated),
        cmocka_unit_test(more_code_than_the_cache_holds_runs),
        cmocka_unit_test(a_fixed_address_faults_once_it_is_unmapped),
        cmocka_unit_test(endless_recursion_is_an_access_violation),
        cmocka_unit_test(a_return_goes_where_the_stack_says),
        cmocka_unit_test(a_field_is_read_before_a_later_operand_steps_its_register),
        cmocka_unit_test(every_kind_of_tight_loop_can_be_interrupted),
        cmocka_unit_test(a_gate_calls_its_hook_and_is_xfc_elsewhere),
        cmocka_unit_test(a_breakpoint_or_a_watch_stops_code_that_is_already_translated),
        cmocka_unit_test(repeated_short_runs_are_exact),
    };
    engine = VM_ENGINE_THREADED;
    int failures = cmocka_run_group_tests_name("threaded", tests, NULL, NULL);
    engine = VM_ENGINE_EAGER;
    failures += cmocka_run_group_tests_name("native", tests, NULL, NULL);
    vm_destroy(vm);
    return failures;
}
