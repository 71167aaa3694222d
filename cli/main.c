/* The entry point, and the one place that decides the exit status. */
#include <errno.h>

#include "base/version.h"
#include "cli/commands.h"

int main(int argc, char **argv)
{
    ExitStatus status = CLI_SUCCESS;
    if (argc > 1 && strcmp(argv[1], "--version") == 0)
        puts("macro32 " MACRO32_VERSION);
    else
        status = command_main(&command_root, argc, argv);

    /* A closed pipe, as after `head`, gets no message. */
    if ((fflush(stdout) != 0 || ferror(stdout)) && errno != EPIPE) {
        Diagnostics diagnostics = diagnostics_to(stderr);
        diagnostics_fail(&diagnostics, NULL, "cannot write standard output: %s", strerror(errno));
        return CLI_FAILURE;
    }
    return status;
}
