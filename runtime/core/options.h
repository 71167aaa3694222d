/* What the caller of runtime_run gives a run, and what it gets back. */
#pragma once

#include "rmslib/names/names.h"
#include "runtime/core/call.h"
#include "vm/vm.h"

/* Watches a run. Any function may be NULL. Each may read and change the VM. */
typedef struct {
    void *context;
    bool is_stepping;     /* stops after every instruction; may be changed at any time */
    bool takes_control_c; /* a Ctrl-C that the program does not trap calls `stopped` */
    void (*at_start)(void *context, Runtime *runtime); /* loaded, and nothing has run */
    void (*before_call)(void *context, const Call *call);
    void (*after_call)(void *context, const Call *call); /* R0 has its result */
    void (*before_wait)(void *context, Runtime *runtime);
    void (*before_signal)(void *context, Runtime *runtime); /* before any handler or message */
    /* Next, with the signal's arguments. If it returns true, no handler sees the signal and the
     * program goes on. */
    bool (*takes_signal)(void *context, size_t count, const uint32_t *arguments,
                         bool is_after_instruction);
    /* After the message, with the registers as they were at the signal. */
    void (*unhandled)(void *context, Runtime *runtime, VmsStatus condition,
                      bool is_after_instruction);
    /* At a breakpoint or a watch, with VM_STOP_NONE after a step, or VM_STOP_INTERRUPT at Ctrl-C.
     */
    void (*stopped)(void *context, Runtime *runtime, VmStop reason);
    void (*at_exit)(void *context, Runtime *runtime, VmsStatus status);
} Observer;

typedef struct {
    Names *names;
    Text command_line;
    StringList symbols;         /* DCL's global symbols, each as NAME=VALUE */
    uint64_t most_instructions; /* 0 for no limit */
    VmEngine engine;
    Observer *observer; /* may be NULL */
} RuntimeOptions;

typedef struct {
    VmsStatus status;
    int signal; /* the host signal that ended the program, or 0 */
} Outcome;
