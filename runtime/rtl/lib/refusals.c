/* Library routines that have no meaning here. A program that names one links; a call of it fails.
 */
#include "runtime/core/call.h"
#include "runtime/rtl/families.h"
#include "vax/vms.h"

#define REFUSED(name, status, reason)                                                              \
    {                                                                                              \
        "LIB$" name, call_refuse, .variant = (status), .note = (reason)                            \
    }

/* These fail as they do on VMS in a process that has no command interpreter. */
#define COMMANDS(name) REFUSED(name, LIB$_NOCLI, "A program cannot start or reach a command.")
#define NETWORK(name) REFUSED(name, SS$_UNSUPPORTED, "A program cannot reach a network.")
#define FAULTS(name) REFUSED(name, SS$_UNSUPPORTED, "A handler must decode a fault itself.")
#define REFERENCES(name) REFUSED(name, SS$_UNSUPPORTED, "There are no cross-reference tables.")
#define PROTECTION(name)                                                                           \
    REFUSED(name, SS$_UNSUPPORTED, "There are no classes of protected objects.")

static const Routine routines[] = {
    COMMANDS("ATTACH"),
    COMMANDS("DO_COMMAND"),
    COMMANDS("PAUSE"),
    COMMANDS("RUN_PROGRAM"),
    COMMANDS("SPAWN"),
    REFUSED("GETQUI", SS$_UNSUPPORTED, "There are no batch or print queues."),
    NETWORK("BUILD_NODESPEC"),
    NETWORK("COMPARE_NODENAME"),
    NETWORK("COMPRESS_NODENAME"),
    NETWORK("EXPAND_NODENAME"),
    NETWORK("FIT_NODENAME"),
    NETWORK("GET_FULLNAME_OFFSET"),
    NETWORK("GET_HOSTNAME"),
    NETWORK("TRIM_FULLNAME"),
    FAULTS("DECODE_FAULT"),
    FAULTS("FIXUP_FLT"),
    FAULTS("SIM_TRAP"),
    REFERENCES("CRF_INS_KEY"),
    REFERENCES("CRF_INS_REF"),
    REFERENCES("CRF_OUTPUT"),
    PROTECTION("FORMAT_SOGW_PROT"),
    PROTECTION("GET_ACCNAM"),
    PROTECTION("GET_ACCNAM_BY_CONTEXT"),
    PROTECTION("PARSE_ACCESS_CODE"),
    PROTECTION("PARSE_SOGW_PROT"),
};

const RoutineFamily family_refusals = ROUTINE_FAMILY("Library routines that are refused", routines);
