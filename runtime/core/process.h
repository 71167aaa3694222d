/* The running program as a whole: the state that modules keep in it, and the ways to end it. */
#pragma once

#include "base/array.h"
#include "base/buffer.h"
#include "vax/messages.h"
#include "vax/time.h"
#include "vax/vms.h"

typedef uint32_t Address; /* in the guest's memory */
typedef struct Runtime Runtime;

/* What a family of routines keeps between calls. */
typedef struct {
    size_t size;
    void (*end)(void *state); /* may be NULL; runs at every kind of exit, Ctrl-C included */
} RuntimePart;

/* The part's state, zero-filled at first use. The address of `part` identifies it. */
void *runtime_part(Runtime *runtime, const RuntimePart *part);

/* Makes the run count as failed. It is for a part whose `end` has reported a loss of data. */
void runtime_fail(Runtime *runtime, VmsStatus status);

/* The program's logical names, devices and reach. */
struct Names *runtime_names(const Runtime *runtime);

/* The words after `--` on the command line, joined by blanks. */
Text runtime_command_line(const Runtime *runtime);

/* Prints `macro32: text` on standard error, in order with the program's output. */
void runtime_note(Runtime *runtime, const char *format, ...) __attribute__((format(printf, 2, 3)));

struct Vm *runtime_vm(const Runtime *runtime);

/* Ends the program from any depth: no exit handler runs, but files are closed. A failure is
 * reported unless it has STS$M_INHIB_MSG. */
_Noreturn void runtime_finish(Runtime *runtime, VmsStatus status);

/* Says why the program cannot go on, shows where it is, and finishes. */
_Noreturn void runtime_abort(Runtime *runtime, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Finishes quietly, for the caller of runtime_run to die by this signal. */
_Noreturn void runtime_finish_by_signal(Runtime *runtime, int signal);

/* Ends all parts but the first `kept`, the newest first. */
void runtime_end_parts(Runtime *runtime, size_t kept);
