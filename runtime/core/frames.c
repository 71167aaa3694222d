#include "runtime/core/frames.h"

#include "runtime/core/gates.h"
#include "runtime/core/signal_record.h"
#include "runtime/core/state.h"

enum {
    SAVED_REGISTER_COUNT = 12,
    REGISTER_MASK = (1 << SAVED_REGISTER_COUNT) - 1,
    PSW_MASK = 0xFF,
};

static uint32_t long_at(const Vm *vm, Address address)
{
    const uint8_t *bytes = vm_readable(vm, address, sizeof(uint32_t));
    return bytes ? bytes_load32(bytes) : 0;
}

bool frame_read(const Vm *vm, Address address, Frame *frame)
{
    const uint8_t *bytes = vm_readable(vm, address, SF$L_SAVE_REGS);
    if (!bytes)
        return false;
    unsigned mask = bytes_load16(bytes + SF$W_SAVE_MASK);
    Address end = address + SF$L_SAVE_REGS + 4 * __builtin_popcount(mask & REGISTER_MASK) +
                  (mask >> SF$V_STACKOFFS);
    if (mask >> SF$V_CALLS & 1)
        end += 4 + 4 * (long_at(vm, end) & UINT8_MAX);
    *frame = (Frame){address, bytes_load32(bytes + SF$A_HANDLER),
                     bytes_load32(bytes + SF$L_SAVE_FP), bytes_load32(bytes + SF$L_SAVE_PC), end};
    return true;
}

bool frame_read_caller(const Vm *vm, Frame *frame)
{
    return frame->caller > frame->address && frame_read(vm, frame->caller, frame);
}

void frame_return(Vm *vm, const Frame *frame)
{
    uint32_t state = long_at(vm, frame->address + SF$W_SAVE_PSW);
    Address saved = frame->address + SF$L_SAVE_REGS;
    for (unsigned number = 0; number < SAVED_REGISTER_COUNT; number++) {
        if (state >> 16 >> number & 1) {
            vm->registers[number] = long_at(vm, saved);
            saved += 4;
        }
    }
    vm->psl = VM_PSL_USER | (state & PSW_MASK);
    vm->registers[VM_AP] = long_at(vm, frame->address + SF$L_SAVE_AP);
    vm->registers[VM_FP] = frame->caller;
    vm->registers[VM_SP] = frame->end;
    vm->registers[VM_PC] = frame->return_pc;
}

typedef struct {
    const Runtime *runtime;
    const Call *call; /* the innermost one that the walk has not passed */
    bool (*visit)(void *context, const Activation *activation);
    void *context;
} Walk;

static Activation activation_at(const Walk *walk, Address pc, bool is_after, Address frame)
{
    return (Activation){pc, pc - is_after, frame, gates_routine_at(walk->runtime, pc)};
}

/* The program may have mistaken the routine's linkage, and then it faults at the stub's start if it
 * used JSB, or just past what CALLS took for an entry mask. */
static bool has_no_frame(const Activation *activation)
{
    if (activation->routine->linkage == LINKAGE_JSB)
        return activation->pc % GATE_STUB_SIZE != sizeof(uint16_t);
    return activation->pc && activation->pc % GATE_STUB_SIZE == 0;
}

/* A routine that JSB called shares the frame of its caller. */
static bool visit_with_jsb_caller(const Walk *walk, const Activation *activation, Address stack)
{
    if (!walk->visit(walk->context, activation))
        return false;
    if (!activation->routine || !has_no_frame(activation))
        return true;
    Activation caller =
        activation_at(walk, long_at(walk->runtime->vm, stack), true, activation->frame);
    return walk->visit(walk->context, &caller);
}

/* Visits the host code that called back into the program, or the code that an AST interrupted. */
static bool visit_callback(Walk *walk, Address frame)
{
    while (walk->call && !walk->call->is_in_guest)
        walk->call = walk->call->outer;
    const Call *call = walk->call;
    if (!call || !call->outer)
        return false;
    walk->call = call->outer;
    Activation activation = call->routine ? (Activation){.frame = frame, .routine = call->routine}
                                          : activation_at(walk, call->interrupted_pc, false, frame);
    return visit_with_jsb_caller(walk, &activation, call->stack);
}

static bool visit_level(Walk *walk, Address pc, bool is_after, Address frame, Address stack)
{
    Address signal_array = 0;
    if (pc == STUB_HANDLER_RETURN) {
        signal_array = signal_record_array(stack);
        uint32_t count = long_at(walk->runtime->vm, signal_array);
        pc = long_at(walk->runtime->vm, signal_array + 4 * (count - 1));
        is_after = signal_record_is_after_instruction(walk->runtime->vm, stack);
    }
    if (pc - LAYOUT_GATES < STUB_HANDLER - LAYOUT_GATES)
        return visit_callback(walk, frame);
    Activation activation = activation_at(walk, pc, is_after, frame);
    activation.signal_array = signal_array;
    return visit_with_jsb_caller(walk, &activation, stack);
}

void frames_walk(const Runtime *runtime, bool is_after_instruction,
                 bool (*visit)(void *context, const Activation *activation), void *context)
{
    const uint32_t *registers = runtime->vm->registers;
    Walk walk = {runtime, runtime->call, visit, context};
    Frame frame;
    bool goes_on = visit_level(&walk, registers[VM_PC], is_after_instruction, registers[VM_FP],
                               registers[VM_SP]) &&
                   frame_read(runtime->vm, registers[VM_FP], &frame);
    while (goes_on)
        goes_on = visit_level(&walk, frame.return_pc, true, frame.caller, frame.end) &&
                  frame_read_caller(runtime->vm, &frame);
}
