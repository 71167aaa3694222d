/* The commands that let the program run, and the rules for where each of them stops.
 *
 * Every motion begins with a single step, which takes the program off a breakpoint. A call that is
 * passed over runs at full speed, to a breakpoint of our own just behind it. */
#include "debugger/place.h"
#include "runtime/core/layout.h"
#include "vax/opcodes.h"

enum {
    EXTENDED_OPCODES = 0xFD /* the first byte of those that have two, such as ACBG */
};

static unsigned opcode_at(const Debugger *debugger, Address pc)
{
    return value_number(subject_bytes(debugger->subject, pc, 1));
}

static bool is_call(unsigned opcode)
{
    return opcode == OP_CALLS || opcode == OP_CALLG || opcode == OP_JSB || opcode == OP_BSBB ||
           opcode == OP_BSBW;
}

static bool is_return(unsigned opcode)
{
    return opcode == OP_RET || opcode == OP_RSB;
}

static bool is_branch(const Debugger *debugger, Address pc)
{
    unsigned code = opcode_at(debugger, pc);
    if (code == EXTENDED_OPCODES)
        code = value_number(subject_bytes(debugger->subject, pc, 2));
    const Opcode *opcode = opcode_by_code(code);
    if (code == OP_JMP || code == OP_CASEB || code == OP_CASEW || code == OP_CASEL)
        return true;
    return opcode && !is_call(code) && opcode->operand_count &&
           opcode_access(opcode, opcode->operand_count - 1) == ACCESS_BRANCH;
}

static void set_return_point(Debugger *debugger, Address pc)
{
    Motion *motion = &debugger->motion;
    Vm *vm = debugger->subject.vm;
    if (motion->return_pc && !points_are_at(debugger, motion->return_pc))
        vm_set_breakpoint(vm, motion->return_pc, false);
    if (pc)
        vm_set_breakpoint(vm, pc, true);
    motion->return_pc = pc;
    motion->call_stack = vm->registers[VM_SP];
}

/* Looks at the instruction that is about to be stepped. */
static void prepare_step(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    Address pc = debugger->subject.vm->registers[VM_PC];
    unsigned opcode = opcode_at(debugger, pc);
    motion->has_returned = is_return(opcode) || subject_routine_at(debugger->subject, pc);
    if (motion->passes_over_calls && is_call(opcode)) {
        Buffer unused = {0};
        set_return_point(debugger, pc + value_show_instruction(debugger->subject, pc, &unused));
        buffer_free(&unused);
    }
    debugger->observer.is_stepping = true;
}

static void begin_step(Debugger *debugger)
{
    const uint32_t *registers = debugger->subject.vm->registers;
    debugger->motion.line = subject_locate(debugger->subject, registers[VM_PC]).line;
    debugger->motion.frame = registers[VM_FP];
    prepare_step(debugger);
}

static bool begin(Debugger *debugger, Motion motion)
{
    if (debugger->has_ended)
        return debugger_fail(debugger, "the program has ended");
    motion_end(debugger); /* the DO clause of a tracepoint may interrupt another motion */
    debugger->motion = motion;
    debugger->is_moving = true;
    begin_step(debugger);
    return true;
}

bool motion_go(Debugger *debugger, Operands *operands)
{
    Address address = debugger->subject.vm->registers[VM_PC];
    if (operands->rest.length && (!place_of_code(debugger, &operands->rest, &address) ||
                                  !expression_end(debugger, &operands->rest)))
        return false;
    debugger->subject.vm->registers[VM_PC] = address;
    return begin(debugger, (Motion){MOTION_GO, .steps_left = 1});
}

/* For each group of step qualifiers: one on the command line overrides the command's own default,
 * and that overrides SET STEP. */
static unsigned choose(const Debugger *debugger, const Operands *operands, unsigned group)
{
    return group & (operands->qualifiers & group ? operands->qualifiers
                    : operands->variant & group  ? (unsigned)operands->variant
                                                 : debugger->step_defaults);
}

bool motion_step(Debugger *debugger, Operands *operands)
{
    unsigned count = 1, unit = choose(debugger, operands, STEP_UNITS);
    if (!expression_count(debugger, &operands->rest, INT32_MAX, &count))
        return false;
    MotionKind kind = unit & QUALIFIER_RETURN        ? MOTION_OUT
                      : unit & QUALIFIER_CALL        ? MOTION_CALL
                      : unit & QUALIFIER_BRANCH      ? MOTION_BRANCH
                      : unit & QUALIFIER_INSTRUCTION ? MOTION_INSTRUCTION
                                                     : MOTION_LINE;
    bool passes_over_calls =
        kind == MOTION_OUT || choose(debugger, operands, STEP_DEPTHS) & QUALIFIER_OVER;
    return begin(debugger, (Motion){kind, passes_over_calls, count});
}

static bool step_is_complete(const Debugger *debugger, Address pc)
{
    const Motion *motion = &debugger->motion;
    if (motion->kind == MOTION_OUT)
        return motion->has_returned;
    if (motion->kind == MOTION_CALL)
        return is_call(opcode_at(debugger, pc)) || is_return(opcode_at(debugger, pc));
    if (motion->kind == MOTION_BRANCH)
        return is_branch(debugger, pc);
    const ImageLine *line = subject_locate(debugger->subject, pc).line;
    return motion->kind == MOTION_INSTRUCTION || !line || line != motion->line ||
           line->address == pc;
}

bool motion_has_arrived(Debugger *debugger)
{
    Motion *motion = &debugger->motion;
    const uint32_t *registers = debugger->subject.vm->registers;
    Address pc = registers[VM_PC];

    /* A recursive call comes back to the same place with a deeper stack. */
    if (motion->return_pc == pc && registers[VM_SP] >= motion->call_stack)
        set_return_point(debugger, 0);
    debugger->observer.is_stepping = motion->kind != MOTION_GO && !motion->return_pc;
    if (!debugger->observer.is_stepping)
        return false;

    /* The run-time system has no source. An AST or a handler is a call like any other. */
    if (pc >= LAYOUT_GATES || (motion->passes_over_calls && registers[VM_FP] < motion->frame))
        return false;

    if (!step_is_complete(debugger, pc))
        prepare_step(debugger);
    else if (--motion->steps_left)
        begin_step(debugger);
    return !motion->steps_left;
}

void motion_end(Debugger *debugger)
{
    set_return_point(debugger, 0);
}
