/* The routines that VMS links into an image and keeps in no shareable one: LIB$INITIALIZE and the
 * CLI$ routines. Their sources are in vms_modules/, and are assembled when a link needs them. */
#pragma once

#include "linker/linker.h"

enum {
    VMS_MODULE_COUNT = 2
};

/* A zeroed one has assembled none. */
typedef struct {
    Buffer objects[VMS_MODULE_COUNT];
    LinkerInput inputs[VMS_MODULE_COUNT];
} VmsModules;

/* The module that defines the symbol; NULL if none does, or if it has been given out already. */
const LinkerInput *vms_modules_take(VmsModules *modules, Text symbol, Diagnostics *diagnostics);

void vms_modules_free(VmsModules *modules);
