#include "cli/rms/destination.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/rms/operand.h"
#include "cli/stopping.h"
#include "vax/vms.h"

enum {
    RECORDS_PER_LOOK = 4096
};

static bool write_named(const Destination *destination, DestinationWriter *write, void *context)
{
    const char *path = destination->operand;
    if (access(path, F_OK) == 0)
        return tool_fail_because(destination->invocation, path, NULL, RMS$_FEX,
                                 "the file already exists; --append or --merge adds to it");
    const char *slash = strrchr(path, '/');
    char *unfinished =
        memory_format("%.*s.converting-%d", slash ? (int)(slash + 1 - path) : 0, path, getpid());
    bool is_done = write(context, unfinished);
    VmsStatus status = is_done ? rms_rename(unfinished, path) : RMS$_NORMAL;
    if (!vms_succeeded(status)) {
        is_done = tool_fail(destination->invocation, path, NULL, status);
        rms_erase(unfinished);
    }
    free(unfinished);
    return is_done;
}

/* Gives a descriptor for reading the output, which has no name left; -1 after a report. */
static int write_nameless(const Destination *destination, DestinationWriter *write, void *context)
{
    char *path = operand_temporary_path();
    int descriptor = -1;
    umask(S_IRWXG | S_IRWXO);
    if (write(context, path)) {
        descriptor = open(path, O_RDONLY | O_CLOEXEC);
        if (descriptor < 0)
            diagnostics_fail(&destination->invocation->diagnostics, path, "%s", strerror(errno));
        rms_erase(path);
    }
    free(path);
    return descriptor;
}

bool destination_write(const Destination *destination, DestinationWriter *write, void *context)
{
    sigset_t before = stopping_hold();
    int nameless = -1;
    bool is_done = destination->exists ? write(context, destination->operand)
                   : operand_is_serial(destination->operand)
                       ? (nameless = write_nameless(destination, write, context)) >= 0
                       : write_named(destination, write, context);
    stopping_release(&before);
    if (nameless >= 0) {
        is_done = operand_send(destination->invocation, nameless, destination->operand);
        close(nameless);
    }
    return is_done;
}

void destination_inherit_permissions(const char *input)
{
    struct stat facts;
    if (!operand_is_serial(input) && stat(input, &facts) == 0)
        umask(umask(0) | (~facts.st_mode & (S_IRWXG | S_IRWXO)));
}

bool destination_is_abandoned(uint64_t record_count)
{
    return record_count % RECORDS_PER_LOOK == 0 && stopping_is_asked();
}
