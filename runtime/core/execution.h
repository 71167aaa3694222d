/* The loop that runs the VM, and acts on each reason for which it stops. */
#pragma once

#include "runtime/core/process.h"
#include "vm/vm.h"

/* Runs guest code until it reaches the end of a call-back. */
void execution_run(Runtime *runtime);

/* The same, after the caller has run the VM to its first stop. */
void execution_go_on(Runtime *runtime, VmStop stop);
