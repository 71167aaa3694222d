/* The addresses that stand for routines of the run-time system, and for those that are missing. */
#pragma once

#include "runtime/core/process.h"

/* The routine of this name. If there is none but it `may_be_missing`, an address at which any use
 * of it faults; otherwise 0. `library` is the built-in image that should have it, or empty. Both
 * texts must outlast the run. */
Address binding_address(Runtime *runtime, Text name, Text library, bool may_be_missing);

/* Puts the system services at the fixed addresses that VMS's images call, unless they are there. */
void binding_map_services(Runtime *runtime);

/* If the address stands for something missing, names that and ends the program. */
void binding_check_address(Runtime *runtime, Address address);
