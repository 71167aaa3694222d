/* The conditions that VMS signals for the VAX's exceptions. */
#pragma once

#include "runtime/core/process.h"

/* Signals the exception at which the VM has stopped. */
void exception_raise(Runtime *runtime);
