/* What a VM asks of the host's memory, and a VM that shares the host's addresses. */
#include <errno.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "base/bytes.h"
#include "tests/harness/unit.h"
#include "tests/vm/machine_code.h"
#include "vm/core.h"

enum {
    MEGABYTE = 1 << 20,
    HOSTS = 0x10000000, /* one chunk that the test maps, with nothing on either side */
    HOSTS_END = HOSTS + VM_CHUNK_SIZE,
    OWN = 0x20000000,
    OWN_END = OWN + MEGABYTE,
};

static uint8_t *hosts;

static VmExceptionKind run(Vm *vm, const uint8_t *code, uint32_t size)
{
    assert_true(vm_map(vm, OWN, size + 1, VM_READ_WRITE));
    uint8_t *to = vm_writable(vm, OWN, size + 1);
    memcpy(to, code, size);
    to[size] = OP_HALT;
    vm->registers[VM_PC] = OWN;
    assert_int_equal(vm_run(vm), VM_STOP_EXCEPTION);
    return vm->exception.kind;
}

static int share(void **state)
{
    hosts = mmap((void *)HOSTS, VM_CHUNK_SIZE, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
    *state = vm_create_shared(OWN, OWN_END);
    return hosts == MAP_FAILED || !*state || !vm_map(*state, HOSTS, VM_CHUNK_SIZE, VM_READ_WRITE);
}

static int unshare_all(void **state)
{
    vm_destroy(*state);
    return munmap(hosts, VM_CHUNK_SIZE);
}

TEST(guest_and_host_see_the_same_bytes)
{
    Vm *vm = *state;
    for (uint32_t value = 1; value <= 3; value++) {
        bytes_store32(hosts, value);
        assert_int_equal(run(vm, BYTES(OP_ADDL3, 7, AT(HOSTS), AT(HOSTS + 4))),
                         VM_FAULT_PRIVILEGED);
        assert_int_equal(bytes_load32(hosts + 4), value + 7);
    }
    assert_ptr_equal(vm_host_address(vm, HOSTS), hosts);
}

TEST(unmapping_zeroes_only_the_vms_own_range)
{
    Vm *vm = *state;
    vm_map(vm, OWN, 1, VM_READ_WRITE);
    *hosts = *vm_host_address(vm, OWN) = 42;
    vm_map(vm, HOSTS, OWN_END - HOSTS, VM_UNMAPPED);
    vm_map(vm, OWN, 1, VM_READ_WRITE);
    assert_int_equal(*hosts, 42);
    assert_int_equal(*vm_host_address(vm, OWN), 0);
    assert_int_equal(run(vm, BYTES(OP_TSTB, AT(HOSTS))), VM_FAULT_ACCESS);
}

TEST(a_bad_address_faults_before_the_host_sees_it)
{
    Vm *vm = *state;
    assert_int_equal(run(vm, BYTES(OP_INSQUE, AT(HOSTS), AT(8))), VM_FAULT_ACCESS);
    assert_int_equal(vm->exception.parameter, 8);
    assert_int_equal(run(vm, BYTES(OP_TSTL, AT(HOSTS_END - 2))), VM_FAULT_ACCESS);
    assert_int_equal(vm->exception.parameter, HOSTS_END);
    assert_int_equal(vm->exception.pc, OWN);
}

TEST(nothing_is_touched_past_an_operand)
{
    Vm *vm = *state;
    vm->registers[6] = 8;
    assert_int_equal(
        run(vm, BYTES(OP_INSV, 9, 0, R(6), AT(HOSTS_END - 1), OP_EXTZV, 0, R(6), AT(HOSTS_END - 1),
                      R(7), OP_CMPC3, 32, AT(HOSTS_END - 32), AT(HOSTS_END - 32))),
        VM_FAULT_PRIVILEGED);
    assert_int_equal(vm->registers[7], 9);
}

TEST(an_empty_string_may_lie_at_address_zero)
{
    Vm *vm = *state;
    assert_non_null(vm_readable(vm, 0, 0));
    assert_int_equal(
        run(vm, BYTES(OP_MOVTC, 0, AT(0), 5, AT(0), 1, AT(HOSTS), OP_MATCHC, 0, AT(0), 0, AT(0))),
        VM_FAULT_PRIVILEGED);
    assert_int_equal(*hosts, 5);
    assert_true(vm->psl & VM_PSL_Z);
}

TEST(a_range_that_the_host_uses_is_refused)
{
    assert_null(vm_create_shared(HOSTS, HOSTS_END));
    assert_int_equal(errno, EEXIST);
}

TEST(only_mapped_memory_counts_against_the_limit_on_data)
{
#if defined __SANITIZE_ADDRESS__
    skip(); /* its shadow memory passes any limit */
#endif
    struct rlimit before;
    getrlimit(RLIMIT_DATA, &before);
    setrlimit(RLIMIT_DATA, &(struct rlimit){256 * MEGABYTE, before.rlim_max});
    Vm *vm = vm_create();
    assert_non_null(vm);
    for (uint32_t address = VM_PAGE_SIZE; address < 1024 * MEGABYTE; address += 64 * MEGABYTE) {
        assert_true(vm_map(vm, address, 64 * MEGABYTE, VM_READ_WRITE));
        assert_true(vm_map(vm, address, 64 * MEGABYTE, VM_UNMAPPED));
    }
    assert_false(vm_map(vm, MEGABYTE, 512 * MEGABYTE, VM_READ_WRITE));
    assert_int_equal(vm_protection(vm, MEGABYTE), VM_UNMAPPED);
    vm_destroy(vm);
    setrlimit(RLIMIT_DATA, &before);
}

TEST(forgetting_code_visits_only_pages_decoded_since_the_last_time)
{
    /* Calls each page's RSB, and then overwrites it. */
    enum {
        PLACES = 500,
        FIRST = OWN + VM_CHUNK_SIZE
    };
    Vm *vm = vm_create();
    vm_map(vm, OWN, MEGABYTE, VM_READ_WRITE);
    for (unsigned i = 0; i < PLACES; i++)
        *vm_writable(vm, FIRST + i * VM_PAGE_SIZE, 1) = OP_RSB;
    vm->registers[1] = PLACES;
    vm->registers[2] = FIRST;
    vm->registers[VM_SP] = OWN_END;
    run(vm, BYTES(OP_JSB, DEFERRED(2), OP_MOVB, OP_RSB, DEFERRED(2), OP_ADDL2,
                  IMMEDIATE(VM_PAGE_SIZE), R(2), OP_SOBGTR, R(1), BACK(15)));
    assert_int_equal(vm_core(vm)->noted_pages.count, PLACES);
    assert_int_equal(vm_core(vm)->decoded_pages.count, 1);
    vm_destroy(vm);
}

#define SHARED_TEST(name) cmocka_unit_test_setup_teardown(name, share, unshare_all)

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHARED_TEST(guest_and_host_see_the_same_bytes),
        SHARED_TEST(unmapping_zeroes_only_the_vms_own_range),
        SHARED_TEST(a_bad_address_faults_before_the_host_sees_it),
        SHARED_TEST(nothing_is_touched_past_an_operand),
        SHARED_TEST(an_empty_string_may_lie_at_address_zero),
        SHARED_TEST(a_range_that_the_host_uses_is_refused),
        cmocka_unit_test(only_mapped_memory_counts_against_the_limit_on_data),
        cmocka_unit_test(forgetting_code_visits_only_pages_decoded_since_the_last_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
