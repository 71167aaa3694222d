/* The one host program that libmacro32 lives in.
 *
 * The program's `main` runs as a routine that the VAX has called, on a stack below 2 GiB. So host
 * code always runs within a Call: that of `main`, or of the innermost call-back. A call from the
 * host is a call back into the guest from that Call, and conditions, tracebacks and exits work as
 * they do for any routine of the run-time system. */
#pragma once

#include "runtime/core/state.h"

#define EXPORTED __attribute__((visibility("default")))

typedef struct {
    Runtime *runtime;    /* NULL before `main`, and once the files are closed */
    Call *volatile call; /* in which host code is running; NULL while the library or the VAX is */
    Vm *vm;
    void *thread;
    struct Crossing *crossing; /* the innermost call from the host */
} Program;

extern Program program __attribute__((visibility("hidden")));

static inline bool program_is_this_thread(void)
{
    return __builtin_thread_pointer() == program.thread;
}

/* For a mistake that leaves the run-time system unusable. Prints `macro32: text` and exits. */
_Noreturn void program_die(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Ends the program, because what `routine` was given as `what` lies above the VAX's addresses. */
_Noreturn void program_refuse_address(const char *routine, Text what, uint64_t address);

/* Whether a host's 64 bits stand for a longword, signed or not. */
static inline bool fits_longword(uint64_t word)
{
    return word + 0x80000000u < 0x180000000u;
}

static inline void *host_pointer(Address address)
{
    return (void *)(uintptr_t)address;
}
