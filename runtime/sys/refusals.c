/* Services that have no meaning here. A program that names one links; a call of it fails. */
#include "runtime/core/call.h"
#include "vax/vms.h"

#define REFUSED(name, status, reason)                                                              \
    {                                                                                              \
        "SYS$" name, call_refuse, .variant = (status), .note = (reason)                            \
    }

/* Those that need a privilege on VMS fail as they would without it. */
#define INNER_MODE(name) REFUSED(name, SS$_NOPRIV, "A program runs in user mode only.")
#define OPERATOR(name) REFUSED(name, SS$_NOPRIV, "A program cannot manage the system.")
#define PROCESSES(name) REFUSED(name, SS$_UNSUPPORTED, "A program cannot reach other processes.")
#define RIGHTS(name) REFUSED(name, SS$_UNSUPPORTED, "There is no rights database.")
#define ACCOUNTS(name) REFUSED(name, SS$_UNSUPPORTED, "There is no user authorization file.")
#define SECURITY(name) REFUSED(name, SS$_UNSUPPORTED, "Protection and privileges are the host's.")
#define IMAGES(name) REFUSED(name, SS$_UNSUPPORTED, "A process runs one image, without DCL.")
#define DEVICES(name) REFUSED(name, SS$_UNSUPPORTED, "Devices are the host's.")

static const Routine routines[] = {
    INNER_MODE("ADJSTK"),
    INNER_MODE("CMEXEC"),
    INNER_MODE("CMKRNL"),
    INNER_MODE("DCLCMH"),
    INNER_MODE("GETPTI"),
    INNER_MODE("SETSSF"),
    INNER_MODE("SETSTK"),

    OPERATOR("LCKPAG"),
    OPERATOR("SETIME"),
    OPERATOR("SETPFM"),
    OPERATOR("SETPRA"),
    OPERATOR("SETSWM"),
    OPERATOR("SNDACC"),
    OPERATOR("SNDERR"),
    OPERATOR("ULKPAG"),

    PROCESSES("CREPRC"),
    PROCESSES("DEQ"),
    PROCESSES("DGBLSC"),
    PROCESSES("ENQ"),
    PROCESSES("ENQW"),
    PROCESSES("GETLKI"),
    PROCESSES("GETLKIW"),
    PROCESSES("GETQUI"),
    PROCESSES("GETQUIW"),
    PROCESSES("MGBLSC"),
    PROCESSES("PROCESS_SCAN"),
    PROCESSES("SNDJBC"),
    PROCESSES("SNDJBCW"),
    PROCESSES("SNDOPR"),
    PROCESSES("SNDSMB"),
    PROCESSES("BRDCST"),
    PROCESSES("BRKTHRU"),
    PROCESSES("BRKTHRUW"),

    RIGHTS("ADD_HOLDER"),
    RIGHTS("ADD_IDENT"),
    RIGHTS("ASCTOID"),
    RIGHTS("CHANGE_ACL"),
    RIGHTS("CHKPRO"),
    RIGHTS("CREATE_RDB"),
    RIGHTS("FIND_HELD"),
    RIGHTS("FIND_HOLDER"),
    RIGHTS("FINISH_RDB"),
    RIGHTS("FORMAT_ACL"),
    RIGHTS("GRANTID"),
    RIGHTS("IDTOASC"),
    RIGHTS("MOD_HOLDER"),
    RIGHTS("MOD_IDENT"),
    RIGHTS("PARSE_ACL"),
    RIGHTS("REM_HOLDER"),
    RIGHTS("REM_IDENT"),
    RIGHTS("REVOKID"),

    ACCOUNTS("GETUAI"),
    ACCOUNTS("HASH_PASSWORD"),
    ACCOUNTS("SETUAI"),

    SECURITY("CHECK_ACCESS"),
    SECURITY("CHECK_PRIVILEGE"),
    SECURITY("CHECK_PRIVILEGEW"),
    SECURITY("GET_SECURITY"),
    SECURITY("SET_SECURITY"),

    IMAGES("IMGACT"),
    IMAGES("IMGFIX"),
    IMAGES("RUNDWN"),

    DEVICES("ALLOC"),
    DEVICES("DALLOC"),
    DEVICES("DISMOU"),
    DEVICES("ERAPAT"),
    DEVICES("MOUNT"),
    DEVICES("MTACCESS"),
    DEVICES("INIT_VOL"),
};

const RoutineFamily sys_refusals = ROUTINE_FAMILY("Services that are refused", routines);
