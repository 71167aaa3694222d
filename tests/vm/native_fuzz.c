/* Runs any bytes as guest code on the native tier, which must agree with the plain path.
 *
 * The first four bytes choose a random program, for its data and registers. The rest replace its
 * first instructions. */
#include "tests/harness/fuzz.h"
#include "tests/vm/pair.h"
#include "vm/core.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < sizeof(uint32_t))
        return 0;
    Pair pair = {.fast = vm_create(), .plain = vm_create()};
    make_program(&pair.program, bytes_load32(data));
    choose_homes(pair.fast, &pair.program);
    size -= sizeof(uint32_t);
    memcpy(&pair.program.memory[CODE - GATE], data + sizeof(uint32_t),
           size < END - CODE ? size : END - CODE);
    for (unsigned i = 0; size && i < pair.program.count; i += 2)
        pair.program.starts[i] = CODE;
    if (!pair_agrees(&pair, VM_ENGINE_EAGER) || vm_core(pair.fast)->engine != VM_ENGINE_EAGER)
        abort();
    vm_destroy(pair.fast);
    vm_destroy(pair.plain);
    return 0;
}
