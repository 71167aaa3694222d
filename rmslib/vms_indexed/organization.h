/* Lets the engine read an indexed file in VMS's own layout, by any key and by RFA. */
#pragma once

#include "rmslib/engine/engine.h"

/* The file comes to `open` with its record format if that is known, and else with UDF. */
extern const Organization organization_vms_indexed;

/* For any file, as it is freed. */
void organization_vms_indexed_free(RmsFile *file);
