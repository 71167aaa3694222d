/* The RMS services, by the file that holds them. */
#pragma once

#include "runtime/core/call.h"

/* open.c */
VmsStatus service_open(Call *call);
VmsStatus service_create(Call *call);

/* file.c */
VmsStatus service_close(Call *call);
VmsStatus service_display(Call *call);
VmsStatus service_extend(Call *call);
VmsStatus service_modify(Call *call);
VmsStatus service_rundown(Call *call);

/* search.c */
VmsStatus service_parse(Call *call);
VmsStatus service_search(Call *call);
VmsStatus service_set_default_directory(Call *call);

/* default_protection.c */
VmsStatus service_set_default_protection(Call *call);

/* directory.c */
VmsStatus service_erase(Call *call);
VmsStatus service_rename(Call *call);
VmsStatus service_enter(Call *call);
VmsStatus service_remove(Call *call);

/* stream.c */
VmsStatus service_connect(Call *call);
VmsStatus service_on_stream(Call *call);

/* pending.c */
VmsStatus service_wait(Call *call);

/* RMS's part of the table of routines. The list ends with NULL. */
extern const RoutineFamily *const rms_families[];
