#include "host/library/program.h"

#include <inttypes.h>
#include <unistd.h>

Program program;

void program_die(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    fputs("macro32: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    _exit(EXIT_FAILURE);
}

void program_refuse_address(const char *routine, Text what, uint64_t address)
{
    runtime_abort(program.runtime,
                  "%s: %.*s is 0x%" PRIx64 ", which does not fit in the VAX's 32 bits. Static "
                  "data, the main stack and malloc's memory fit; mmap's memory, other threads' "
                  "stacks and the data of shared libraries do not",
                  routine, TEXT_ARGS(what), address);
}
