/* RMS's part of the routine table. */
#include "runtime/rms/services.h"

#include "runtime/rms/stream.h"

#define ON_FAB "fab:fab [err:routine suc:routine]"
#define ON_RAB "rab:rab [err:routine suc:routine]"

static const Routine file_services[] = {
    {"SYS$CLOSE", service_close, ON_FAB},
    {"SYS$CREATE", service_create, ON_FAB},
    {"SYS$DISPLAY", service_display, ON_FAB},
    {"SYS$ENTER", service_enter, ON_FAB},
    {"SYS$ERASE", service_erase, ON_FAB},
    {"SYS$EXTEND", service_extend, ON_FAB},
    {"SYS$MODIFY", service_modify, ON_FAB, .note = "Only RME$C_SETRFM."},
    {"SYS$OPEN", service_open, ON_FAB},
    {"SYS$PARSE", service_parse, ON_FAB},
    {"SYS$REMOVE", service_remove, ON_FAB},
    {"SYS$RENAME", service_rename, "oldfab:fab err:routine suc:routine newfab:fab"},
    {"SYS$RMSRUNDWN", service_rundown, "buffer:>string type"},
    {"SYS$SEARCH", service_search, ON_FAB},
    {"SYS$SETDDIR", service_set_default_directory, "[new:string length:>word old:>string]"},
    {"SYS$SETDFPROT", service_set_default_protection, "[new:word old:>word]",
     .note = "It can narrow the umask, but not widen it."},
};

static const Routine record_services[] = {
    {"SYS$CONNECT", service_connect, ON_RAB},
    {"SYS$DELETE", service_on_stream, ON_RAB, .variant = STREAM_DELETE},
    {"SYS$DISCONNECT", service_on_stream, ON_RAB, .variant = STREAM_DISCONNECT},
    {"SYS$FIND", service_on_stream, ON_RAB, .variant = STREAM_FIND},
    {"SYS$FLUSH", service_on_stream, ON_RAB, .variant = STREAM_FLUSH},
    {"SYS$FREE", service_on_stream, ON_RAB, .variant = STREAM_FREE},
    {"SYS$GET", service_on_stream, ON_RAB, .variant = STREAM_GET},
    {"SYS$NXTVOL", service_on_stream, ON_RAB, .variant = STREAM_NEXT_VOLUME,
     .note = "Gives RMS$_IOP: there are no tapes."},
    {"SYS$PUT", service_on_stream, ON_RAB, .variant = STREAM_PUT},
    {"SYS$READ", service_on_stream, ON_RAB, .variant = STREAM_READ},
    {"SYS$RELEASE", service_on_stream, ON_RAB, .variant = STREAM_RELEASE},
    {"SYS$REWIND", service_on_stream, ON_RAB, .variant = STREAM_REWIND},
    {"SYS$SPACE", service_on_stream, ON_RAB, .variant = STREAM_SPACE},
    {"SYS$TRUNCATE", service_on_stream, ON_RAB, .variant = STREAM_TRUNCATE},
    {"SYS$UPDATE", service_on_stream, ON_RAB, .variant = STREAM_UPDATE},
    {"SYS$WAIT", service_wait, "rab:rab"},
    {"SYS$WRITE", service_on_stream, ON_RAB, .variant = STREAM_WRITE},
};

static const RoutineFamily family_files = ROUTINE_FAMILY("RMS files", file_services);
static const RoutineFamily family_records =
    ROUTINE_FAMILY("RMS records and blocks", record_services);

const RoutineFamily *const rms_families[] = {&family_files, &family_records, NULL};
