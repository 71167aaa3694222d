/* The loop that runs the VM, and acts on each reason for which it stops. */
#pragma once

#include "runtime/core/process.h"

/* Runs guest code until it reaches the end of a call-back. */
void execution_run(Runtime *runtime);
