#include "runtime/sys/families.h"

extern const RoutineFamily sys_lines, sys_signalling, sys_formatting, sys_times, sys_timers,
    sys_event_flags, sys_logical_names, sys_process_control, sys_information, sys_channels,
    sys_mailboxes, sys_device_information, sys_pages, sys_sections, sys_file_specifications,
    sys_initialization, sys_refusals, cli_interface, cli_requests, image_routines, thread_services;

const RoutineFamily *const system_families[] = {
    &sys_lines,          &sys_signalling,
    &sys_formatting,     &sys_times,
    &sys_timers,         &sys_event_flags,
    &sys_logical_names,  &sys_file_specifications,
    &sys_initialization, &sys_process_control,
    &sys_information,    &sys_channels,
    &sys_mailboxes,      &sys_device_information,
    &sys_pages,          &sys_sections,
    &cli_interface,      &cli_requests,
    &image_routines,     &thread_services,
    &sys_refusals,       NULL,
};
