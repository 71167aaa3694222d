/* A short run, for a caller that has built a procedure's frame itself. */
#pragma once

#include "vm/vm.h"

/* As vm_run. If the code soon returns to the gate at `end`, this may stop before that gate and give
 * VM_STOP_NONE; otherwise the gate runs as usual. */
VmStop vm_run_towards(Vm *vm, uint32_t end);
