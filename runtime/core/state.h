/* The fields of a Runtime, for the run-time system's own machinery. What only one module needs is
 * in that module's RuntimePart. */
#pragma once

#include "base/array.h"
#include "runtime/core/hosting.h"
#include "runtime/core/options.h"
#include "vax/object/image.h"
#include "vax/time.h"
#include "vax/vms.h"
#include "vm/memory.h"

/* What a caller's mistake leads to: see routine.h. */
typedef struct Convention {
    const char *prefix;
    bool is_service;
    bool signals;
    VmsStatus too_few_arguments, bad_descriptor, no_memory;
} Convention;

typedef struct Gate {
    const Routine *routine;
    const Convention *convention;
    unsigned fewest_arguments;
    Address address;
} Gate;

typedef struct {
    const RuntimePart *part;
    void *state;
} PartState;

/* All that the core needs from the layers above it. runtime.c fills this in. */
typedef struct {
    const Routine *(*find_routine)(Text name);
    void (*write_error_line)(Runtime *runtime, Text line);
    void (*put_status)(Runtime *runtime, VmsStatus status);
    void (*print_traceback)(Runtime *runtime, VmsStatus condition, bool is_after_instruction);
    void (*raise_exception)(Runtime *runtime); /* signals the VM's exception */
    void (*raise_service_failure)(Runtime *runtime, VmsStatus status);
    void (*handler_returned)(Runtime *runtime);
    void (*attend)(Runtime *runtime); /* acts on host signals, timers, input and queued ASTs */
} RuntimeHooks;

struct Runtime {
    Vm *vm;
    const Image *image;
    RuntimeOptions options;
    const RuntimeHooks *hooks;
    const struct EventInput *input; /* standard input, as a source of events */
    const Hosting *hosting;         /* may be NULL */
    Regions regions;
    ARRAY(const Image *) shareables; /* those that have been loaded */
    ARRAY(Gate) gates;
    ARRAY(PartState) parts;
    size_t lasting_parts; /* the first so many outlast the others, and the observer */
    Call *call;           /* the innermost one */
    unsigned guest_depth; /* of calls that are running guest code */
    bool is_in_ast;
    bool callback_has_returned;
    bool needs_attention;  /* the `attend` hook has something to do */
    bool signals_failures; /* $SETSFM */
    VmsTime start;         /* by event_clock */
    Outcome outcome;
    sigjmp_buf finish;
};

#define RUNTIME_OBSERVE(runtime, event, ...)                                                       \
    do {                                                                                           \
        const Observer *observer_ = (runtime)->options.observer;                                   \
        if (__builtin_expect(observer_ != NULL, false) && observer_->event)                        \
            observer_->event(observer_->context, __VA_ARGS__);                                     \
    } while (0)

static inline bool runtime_is_stepping(const Runtime *runtime)
{
    return runtime->options.observer && runtime->options.observer->is_stepping;
}

/* The shareable image that holds the address, or else the program's. */
static inline const Image *runtime_image_at(const Runtime *runtime, Address address)
{
    ARRAY_FOR_EACH (shareable, &runtime->shareables)
        if (image_segment_at(*shareable, address))
            return *shareable;
    return runtime->image;
}

static inline ImagePlace runtime_locate(const Runtime *runtime, Address address)
{
    return image_locate(runtime_image_at(runtime, address), address);
}
