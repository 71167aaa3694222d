/* The state of a signal, as it lies on the program's stack while a handler runs. conditions/ writes
 * it, and a walk of the frames reads it. A handler's frame ends at the address of its record. */
#pragma once

#include "runtime/core/process.h"
#include "vm/vm.h"

enum {
    SIGNAL_MOST_ARGUMENTS = 255
};

typedef enum {
    SIGNAL_IS_STOP = 1,  /* no handler may continue */
    SIGNAL_IS_FAULT = 2, /* the PC is that of the instruction, not of the next */
    SIGNAL_IS_UNWINDING = 4,
} SignalFlags;

/* What lies on the stack, from SP up, while a handler is called. The signal array follows it. */
typedef struct {
    uint32_t argument_count;
    Address signal_array, mechanism_array;
    struct {
        uint32_t count;
        Address frame;
        int32_t depth;
        uint32_t r0, r1;
    } mechanism;

    uint32_t flags;
    uint32_t count;       /* of the signal array, which handlers change to print it */
    Address stack;        /* SP at the signal */
    int32_t depth;        /* of the handler that was called last */
    Address establisher;  /* its frame */
    Address searched;     /* an earlier signal has been offered to the frames up to this one */
    int32_t unwind_depth; /* how many frames to remove */
    Address unwind_pc;
} SignalRecord;

/* False if there is no plausible record at this address. */
bool signal_record_read(const Vm *vm, Address address, SignalRecord *record);

Address signal_record_array(Address record);

/* Whether the signal's PC has passed the instruction that caused it. */
bool signal_record_is_after_instruction(const Vm *vm, Address record);
