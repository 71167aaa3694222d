/* The program's call frames. A frame is believed only if it is readable and lies above the one that
 * it called, so that every walk ends. */
#pragma once

#include "runtime/core/process.h"
#include "runtime/core/routine.h"
#include "vm/vm.h"

typedef struct {
    Address address;
    Address handler;
    Address caller;    /* the saved FP */
    Address return_pc; /* the saved PC */
    Address end;       /* SP after its RET */
} Frame;

bool frame_read(const Vm *vm, Address address, Frame *frame);

/* Moves to the frame of the caller. False, with *frame as it was, if there is none. */
bool frame_read_caller(const Vm *vm, Frame *frame);

/* Does to the registers what the frame's RET would. */
void frame_return(Vm *vm, const Frame *frame);

/* One level of a backtrace. */
typedef struct {
    Address pc;             /* where it will go on; 0 in a routine that is calling back */
    Address instruction;    /* an address inside the instruction that it is executing */
    Address frame;          /* its FP */
    const Routine *routine; /* if it is in the run-time system */
    Address signal_array;   /* if a condition was signalled here and is being handled */
} Activation;

/* Visits the active procedures, the innermost first, for as long as `visit` returns true.
 * `is_after_instruction` says that the PC has passed the instruction of interest. */
void frames_walk(const Runtime *runtime, bool is_after_instruction,
                 bool (*visit)(void *context, const Activation *activation), void *context);
