/* The families of the run-time library, one for each file that has routines. */
#pragma once

#include "runtime/core/routine.h"

extern const RoutineFamily family_descriptors, family_scanning, family_moving, family_tables,
    family_str_edit, family_str_search, family_str_decimal, family_integer_text, family_float_text,
    family_convert, family_bits, family_arithmetic, family_powers, family_mth_elementary,
    family_mth_intrinsics, family_complex, family_memory, family_zones, family_queues, family_trees,
    family_times, family_date_style, family_date_output, family_date_input, family_timers,
    family_finding_files, family_changing_files, family_file_names, family_logicals,
    family_interpreter, family_resources, family_information, family_services, family_procedures,
    family_tparse, family_refusals;

/* All of them. The list ends with NULL. */
extern const RoutineFamily *const rtl_families[];
