/* Random programs must leave the same state on each engine as on the plain path.
 *
 *     MACRO32_PROGRAMS=100000 build/tests/vm-paths_test */
#include <stdlib.h>

#include "tests/harness/unit.h"
#include "tests/vm/pair.h"
#include "vm/core.h"

enum {
    USUAL_PROGRAMS = 2500,
    PROGRAMS_PER_VM = 25,
};

/* The memory of a shared VM ends where the program's does, so a read past that would crash. */
static void compare_programs(VmEngine engine, bool is_shared, unsigned first_seed)
{
    const char *asked = getenv("MACRO32_PROGRAMS");
    unsigned count = asked ? strtoul(asked, NULL, 10) : USUAL_PROGRAMS;
    Pair pair = {.plain = vm_create()};
    for (unsigned seed = first_seed; seed < first_seed + count; seed++) {
        make_program(&pair.program, seed);
        if ((seed - first_seed) % PROGRAMS_PER_VM == 0) {
            vm_destroy(pair.fast);
            pair.fast = is_shared ? vm_create_shared(END - VM_CHUNK_SIZE, END) : vm_create();
            choose_homes(pair.fast, &pair.program);
        }
        if (!pair_agrees(&pair, engine))
            fail_msg("the engines differ in program %u", seed);
        assert_int_equal(vm_core(pair.fast)->engine, engine); /* it has not given up compiling */
    }
    for (VmStop stop = VM_STOP_REQUESTED; stop <= VM_STOP_WATCH; stop++)
        assert_true(pair.stops[stop] || stop == VM_STOP_INTERRUPT);
    vm_destroy(pair.fast);
    vm_destroy(pair.plain);
}

TEST(threaded_code_agrees)
{
    compare_programs(VM_ENGINE_THREADED, false, 0);
}

TEST(threaded_code_agrees_in_a_shared_vm)
{
    compare_programs(VM_ENGINE_THREADED, true, 1 << 24);
}

TEST(native_code_agrees)
{
    compare_programs(VM_ENGINE_EAGER, false, 2 << 24);
}

TEST(native_code_agrees_in_a_shared_vm)
{
    compare_programs(VM_ENGINE_EAGER, true, 3 << 24);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threaded_code_agrees),
        cmocka_unit_test(threaded_code_agrees_in_a_shared_vm),
        cmocka_unit_test(native_code_agrees),
        cmocka_unit_test(native_code_agrees_in_a_shared_vm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
