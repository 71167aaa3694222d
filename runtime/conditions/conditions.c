/* Condition dispatch.
 *
 * A signal pushes a signal array and a SignalRecord on the program's stack. `search` then offers it
 * to the primary and secondary exception vectors, and to the handler of each call frame from the
 * innermost outwards. To call a handler it saves its place in the record, points the PC at
 * STUB_HANDLER and returns to the VM, so no host frame waits for the handler. When the handler
 * returns to the stub, `act_on_verdict` reads the record back and continues the program, unwinds,
 * or resumes the search. $UNWIND only marks the record. If no handler takes the signal, the default
 * handler prints the message and a traceback.
 *
 * Invariants: a signal has a condition and at most 254 arguments, and its record lies just under
 * its signal array. A record that is read back is checked, not asserted, since the program may have
 * damaged it. */
#include "runtime/conditions/conditions.h"

#include <assert.h>

#include "runtime/core/callback.h"
#include "runtime/core/dispatch.h"
#include "runtime/core/exit_handlers.h"
#include "runtime/core/frames.h"
#include "runtime/core/gates.h"
#include "runtime/core/guest.h"
#include "runtime/text/hints.h"
#include "runtime/text/message.h"
#include "runtime/text/traceback.h"

enum {
    DEPTH_LAST_CHANCE = -3,
    DEPTH_PRIMARY = -2,
    DEPTH_SECONDARY = -1,
    HANDLER_ROOM = 512, /* with less stack than this left, a handler runs on the reserve */
    ENTRY_MASK_RESERVED = 0x3000,
    PSW_MASK = 0xFF,
};

typedef struct {
    Address vectors[VECTOR_COUNT];
    bool is_unwinding;
} Conditions;

static const RuntimePart conditions_part = {sizeof(Conditions)};

Address *condition_vector(Runtime *runtime, ExceptionVector vector)
{
    Conditions *conditions = runtime_part(runtime, &conditions_part);
    return &conditions->vectors[vector];
}

/* A signal being dispatched: a copy of its record, and where that lies. */
typedef struct {
    Address address;
    SignalRecord record;
} Signal;

static Address signal_field(const Signal *signal, uint32_t index)
{
    return signal_record_array(signal->address) + 4 * index;
}

/* Puts the registers back as the signal found them, or as its handlers have asked. */
static void resume(Call *call, const Signal *signal)
{
    const SignalRecord *record = &signal->record;
    uint32_t psl = guest_long(call, signal_field(signal, record->count));
    call->registers[VM_PC] = guest_long(call, signal_field(signal, record->count - 1));
    call->runtime->vm->psl = VM_PSL_USER | (psl & (PSW_MASK | VM_PSL_TP));
    call->registers[0] = record->mechanism.r0;
    call->registers[1] = record->mechanism.r1;
    call->registers[VM_SP] = record->stack;
}

static bool is_on_reserve_stack(Address address)
{
    return address >= LAYOUT_RESERVE_STACK - VM_PAGE_SIZE && address <= LAYOUT_RESERVE_STACK_END;
}

static bool is_past_stack(Address address)
{
    return address >= LAYOUT_CONTROL_END && address < LAYOUT_STACK + 4 * HANDLER_ROOM;
}

/* Prints the message and the traceback, as VMS's default handlers do. Returns the condition. */
static VmsStatus report(Call *call, const Signal *signal)
{
    VmsStatus condition = guest_long(call, signal_field(signal, 1));
    if (!(condition & STS$M_INHIB_MSG))
        message_put(call, &(MessageVector){signal_field(signal, 1), signal->record.count - 2,
                                           .ends_with_pc = true, .parts = MESSAGE_WHOLE});
    resume(call, signal);
    if (is_on_reserve_stack(signal->address) && is_past_stack(signal->record.stack))
        runtime_note(call->runtime, "the stack, of %d MB, is full",
                     (LAYOUT_STACK_END - LAYOUT_STACK) >> 20);
    if (signal->record.flags & SIGNAL_IS_FAULT)
        hint_at_fault(call->runtime);
    /* A warning of CLI$DCL_PARSE is about what the user typed, not about the program. */
    bool is_typing_mistake = (condition & (STS$M_FAC_NO | STS$M_SEVERITY)) == CLI$_FACILITY
                                                                                  << STS$V_FAC_NO;
    if (!vms_succeeded(condition) && !is_typing_mistake) {
        bool is_after_instruction = !(signal->record.flags & SIGNAL_IS_FAULT);
        traceback_print(call->runtime, condition, is_after_instruction);
        RUNTIME_OBSERVE(call->runtime, unhandled, call->runtime, condition, is_after_instruction);
    }
    return condition;
}

static void continue_program(Call *call, const Signal *signal)
{
    resume(call, signal);
    if (signal->record.flags & SIGNAL_IS_STOP) {
        message_put_status(call->runtime, LIB$_ATTCONSTO);
        traceback_print(call->runtime, LIB$_ATTCONSTO, true);
        runtime_exit(call, LIB$_ATTCONSTO | STS$M_INHIB_MSG);
    }
}

static void handle_by_default(Call *call, const Signal *signal, bool must_exit)
{
    if (guest_long(call, signal_field(signal, 1)) == SS$_DEBUG && !must_exit &&
        !(signal->record.flags & SIGNAL_IS_STOP)) {
        runtime_note(call->runtime, "the program has signalled SS$_DEBUG, and goes on; under "
                                    "'macro32 debug' it would stop here");
        return continue_program(call, signal);
    }
    VmsStatus condition = report(call, signal);
    if (must_exit || (condition & STS$M_SEVERITY) >= STS$K_SEVERE)
        runtime_exit(call, condition | STS$M_INHIB_MSG);
    continue_program(call, signal);
}

static void call_handler(Call *call, Signal *signal, Address handler)
{
    if (!guest_can_read(call, handler, 2) || guest_word(call, handler) & ENTRY_MASK_RESERVED) {
        runtime_note(call->runtime, "the condition handler at %08X is not a procedure", handler);
        handle_by_default(call, signal, true);
    }
    SignalRecord *record = &signal->record;
    record->mechanism.frame = record->establisher;
    record->mechanism.depth = record->depth;
    guest_write(call, signal->address, record, sizeof *record);
    call->registers[VM_SP] = signal->address;
    call_push(call, &handler, sizeof handler);
    call->registers[VM_PC] = STUB_HANDLER;
    call->registers[0] = SS$_CONTINUE;    /* as on VMS, a handler that leaves R0 alone continues */
    call->runtime->vm->psl = VM_PSL_USER; /* so a handler is not traced */
}

/* Moves the search to the next frame. For a signal raised inside a handler, it notes in `searched`
 * the frames that the earlier signal has been offered to, which VMS skips. */
static bool next_frame(const Vm *vm, SignalRecord *record, Frame *frame)
{
    if (!frame_read(vm, record->establisher, frame))
        return false;
    if (record->depth++ >= 0) {
        SignalRecord earlier;
        if (frame->return_pc == STUB_HANDLER_RETURN &&
            signal_record_read(vm, frame->end, &earlier) && earlier.depth >= 0 &&
            earlier.establisher > record->searched)
            record->searched = earlier.establisher;
        if (!frame_read_caller(vm, frame))
            return false;
    }
    record->establisher = frame->address;
    return true;
}

/* Offers the signal to the next handler after the one that the record names. */
static void search(Call *call, Signal *signal)
{
    Runtime *runtime = call->runtime;
    SignalRecord *record = &signal->record;
    while (record->depth < DEPTH_SECONDARY) {
        bool is_primary = ++record->depth == DEPTH_PRIMARY;
        Address handler =
            *condition_vector(runtime, is_primary ? VECTOR_PRIMARY : VECTOR_SECONDARY);
        if (handler)
            return call_handler(call, signal, handler);
    }
    Frame frame = {.caller = record->establisher};
    while (next_frame(runtime->vm, record, &frame))
        if (frame.handler && frame.address > record->searched)
            return call_handler(call, signal, frame.handler);

    /* A whole chain of frames ends with an FP of 0. Only a broken one reaches the last-chance
     * vector. */
    Address last_chance = *condition_vector(runtime, VECTOR_LAST_CHANCE);
    if (!frame.caller || !last_chance)
        return handle_by_default(call, signal, false);
    record->depth = DEPTH_LAST_CHANCE;
    call_handler(call, signal, last_chance);
}

typedef struct {
    SignalFlags flags;
    size_t count;
    const uint32_t *arguments;
} Raising;

static void push_signal(Call *call, const Raising *raising, Address stack, Signal *signal)
{
    uint32_t *registers = call->registers;
    uint32_t count = raising->count + 2;
    call_push(call, (uint32_t[]){registers[VM_PC], call->runtime->vm->psl}, 2 * sizeof(uint32_t));
    call_push(call, raising->arguments, raising->count * sizeof(uint32_t));
    Address signal_array = call_push(call, &count, sizeof count);
    signal->address = call_push(call, NULL, sizeof(SignalRecord));
    assert(signal_array == signal_record_array(signal->address));
    signal->record = (SignalRecord){
        .argument_count = 2,
        .signal_array = signal_array,
        .mechanism_array = signal->address + offsetof(SignalRecord, mechanism),
        .mechanism = {.count = 4, .r0 = registers[0], .r1 = registers[1]},
        .flags = raising->flags,
        .count = count,
        .stack = stack,
        .depth = DEPTH_PRIMARY - 1,
        .establisher = registers[VM_FP],
    };
}

static void raise_signal(Call *call, void *context)
{
    const Raising *raising = context;
    Address stack = call->registers[VM_SP];
    size_t room = sizeof(SignalRecord) + raising->count * sizeof(uint32_t) + HANDLER_ROOM;
    bool has_room = guest_can_write(call, stack - room, room);
    if (!has_room)
        call->registers[VM_SP] = LAYOUT_RESERVE_STACK_END;
    Signal signal;
    push_signal(call, raising, stack, &signal);
    if (!has_room && (is_on_reserve_stack(stack) || is_on_reserve_stack(call->registers[VM_FP])))
        handle_by_default(call, &signal, true);
    search(call, &signal);
}

static void dispatch_signal(Runtime *runtime, void (*work)(Call *, void *), void *context)
{
    if (!dispatch_internal(runtime, work, context))
        runtime_abort(runtime, "the stack is damaged, so a condition cannot be handled");
}

void condition_raise(Runtime *runtime, SignalFlags flags, size_t count, const uint32_t *arguments)
{
    assert(count >= 1 && count <= SIGNAL_MOST_ARGUMENTS);
    RUNTIME_OBSERVE(runtime, before_signal, runtime);
    const Observer *observer = runtime->options.observer;
    if (observer && observer->takes_signal &&
        observer->takes_signal(observer->context, count, arguments, !(flags & SIGNAL_IS_FAULT)) &&
        !(flags & SIGNAL_IS_STOP))
        return;
    dispatch_signal(runtime, raise_signal, &(Raising){flags, count, arguments});
}

static void clear_flag(void *flag)
{
    *(bool *)flag = false;
}

/* Removes frames one by one, calling each one's handler with SS$_UNWIND. */
static void unwind(Call *call, Signal *signal)
{
    Vm *vm = call->runtime->vm;
    Conditions *conditions = runtime_part(call->runtime, &conditions_part);
    conditions->is_unwinding = true;
    call_defer(call, clear_flag, &conditions->is_unwinding);

    Address mechanism = signal->record.mechanism_array;
    Address stack = signal->record.stack;
    Frame frame;
    for (int32_t depth = 0;
         depth < signal->record.unwind_depth && frame_read(vm, vm->registers[VM_FP], &frame);
         depth++) {
        if (frame.handler) {
            guest_set_long(call, mechanism + CHF$L_MCH_FRAME, frame.address);
            guest_set_long(call, mechanism + CHF$L_MCH_DEPTH, 0);
            guest_set_long(call, frame.address + SF$A_HANDLER, 0);
            Address signal_array = call_push(call, (uint32_t[]){1, SS$_UNWIND}, 8);
            call_guest(call, frame.handler, LONGWORDS(signal_array, mechanism));
        }
        frame_return(vm, &frame);
        stack = vm->registers[VM_SP];
        vm->registers[VM_SP] = signal->address;
    }
    vm->registers[0] = guest_long(call, mechanism + CHF$L_MCH_SAVR0);
    vm->registers[1] = guest_long(call, mechanism + CHF$L_MCH_SAVR1);
    vm->registers[VM_SP] = stack;
    if (signal->record.unwind_pc)
        vm->registers[VM_PC] = signal->record.unwind_pc;
}

static void act_on_verdict(Call *call, void *has_unwound)
{
    Signal signal = {.address = call->registers[VM_SP]};
    if (!signal_record_read(call->runtime->vm, signal.address, &signal.record))
        call_return(call, SS$_BADSTACK);
    *(bool *)has_unwound = signal.record.flags & SIGNAL_IS_UNWINDING;
    if (signal.record.flags & SIGNAL_IS_UNWINDING)
        unwind(call, &signal);
    else if (vms_succeeded(call->registers[0]))
        continue_program(call, &signal);
    else if (signal.record.depth <= DEPTH_LAST_CHANCE)
        handle_by_default(call, &signal, true);
    else
        search(call, &signal);
}

void condition_handler_returned(Runtime *runtime)
{
    bool has_unwound = false;
    dispatch_signal(runtime, act_on_verdict, &has_unwound);
    if (has_unwound)
        dispatch_leave_unwound_calls(runtime);
}

/* The signal of the innermost handler that is running, and the frame that it was signalled in. */
static bool find_active_signal(const Vm *vm, Signal *signal, Address *signal_frame)
{
    Frame frame;
    if (!frame_read(vm, vm->registers[VM_FP], &frame))
        return false;
    while (frame.return_pc != STUB_HANDLER_RETURN)
        if (!frame_read_caller(vm, &frame))
            return false;
    signal->address = frame.end;
    *signal_frame = frame.caller;
    return signal_record_read(vm, signal->address, &signal->record);
}

static bool has_frames(const Vm *vm, Address first, int32_t count)
{
    Frame frame;
    bool found = frame_read(vm, first, &frame);
    while (found && --count > 0)
        found = frame_read_caller(vm, &frame);
    return found;
}

VmsStatus condition_request_unwind(Call *call, const int32_t *depth, Address new_pc)
{
    const Conditions *conditions = runtime_part(call->runtime, &conditions_part);
    Signal signal;
    Address signal_frame;
    if (conditions->is_unwinding)
        return SS$_UNWINDING;
    if (!find_active_signal(call->runtime->vm, &signal, &signal_frame))
        return SS$_NOSIGNAL;
    SignalRecord *record = &signal.record;
    if (record->flags & SIGNAL_IS_UNWINDING)
        return SS$_UNWINDING;
    record->unwind_depth = depth ? *depth : (int32_t)(record->depth + 1u);
    if (record->unwind_depth <= 0)
        return SS$_NORMAL;
    if (!has_frames(call->runtime->vm, signal_frame, record->unwind_depth))
        return SS$_INSFRAME;
    record->flags |= SIGNAL_IS_UNWINDING;
    record->unwind_pc = new_pc;
    guest_write(call, signal.address, record, sizeof *record);
    return SS$_NORMAL;
}

void condition_forbid_continuing(Call *call)
{
    Signal signal;
    Address signal_frame;
    if (find_active_signal(call->runtime->vm, &signal, &signal_frame))
        guest_set_long(call, signal.address + offsetof(SignalRecord, flags),
                       signal.record.flags | SIGNAL_IS_STOP);
}
