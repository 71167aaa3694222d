/* Follows the System V ABI on the host's side. */
#include "vm/native/linkage.h"

#include "vm/native/edges.h"
#include "vm/native/subroutine.h"

#define RSP place_register(HOST_SP, 8)
#define STACK_BASE CORE(native.stack_base)

enum {
    /* A call out keeps no more of the host's stack, since the run-time system may nest runs. */
    MOST_KEPT_STACK = 2048,
};

static const uint8_t callers_registers[] = {HOST_BX,  HOST_BP,  HOST_R12,
                                            HOST_R13, HOST_R14, HOST_R15};

/* Returns that have no call of their own on the host's stack come back to the loop at the end.
 * One that arrives at a gate leaves from here, where the processor's stack of return addresses is
 * level. Leaving from deeper would make it mispredict every return in the host after that. */
static void write_enter(Jit *jit, Label leave)
{
    for (size_t i = 0; i < COUNT_OF(callers_registers); i++)
        EMIT(PUSH, place_register(callers_registers[i], 8));
    emit_address(jit, place_register(HOST_VM, 8), place_memory(HOST_DI, VM_BIAS, 1));
    EMIT(MOV, FUEL, EDX);
    EMIT(MOV, RAX, place_register(HOST_SI, 8));
    EMIT(MOV, STACK_BASE, RSP);
    emit_load_registers(jit, ALL_REGISTERS);
    EMIT(CALL, RAX);
    Label returned = label_here(jit);
    EMIT(MOV, ECX, EAX);
    EMIT(SUB, ECX, CORE(gates_address));
    EMIT(CMP, ECX, CORE(gates_size));
    jump_if(jit, IF_BELOW, leave);
    edge_dispatch(jit, ZYDIS_MNEMONIC_CALL);
    jump_to(jit, returned);
}

static Label write_reason(Jit *jit, Reason reason, Label depart)
{
    Label label = label_here(jit);
    EMIT(MOV, ECX, NUMBER(reason));
    jump_to(jit, depart);
    return label;
}

static void write_departure(Jit *jit, Label unwind)
{
    EMIT(MOV, CORE(vm.registers[VM_PC]), EAX);
    emit_save_registers(jit, ALL_REGISTERS);
    EMIT(MOV, EAX, ECX);
    label_bind(jit, unwind);
    emit_sign_extend(jit, RDX, FUEL);
    EMIT(CMP, RSP, STACK_BASE);
    EMIT(MOV, RSP, STACK_BASE);
    for (size_t i = COUNT_OF(callers_registers); i-- > 0;)
        EMIT(POP, place_register(callers_registers[i], 8));

    /* With calls abandoned, the processor would mispredict a return, but it can learn a jump. */
    Aside abandoned = aside_if(jit, IF_NOT_EQUAL);
    EMIT(POP, RCX);
    EMIT(JMP, RCX);
    aside_end(jit, &abandoned);
    EMIT_ALONE(RET);
}

static void write_call_out(Jit *jit, OpsRunner *run_ops, Label unwind)
{
    Place base = place_register(HOST_R12, 8), top = place_register(HOST_R13, 8);
    emit_save_registers(jit, ALL_REGISTERS);
    EMIT(MOV, base, STACK_BASE);
    emit_address(jit, RCX, place_memory(HOST_SP, MOST_KEPT_STACK, 1));
    EMIT(CMP, RCX, base);
    Aside deep = aside_if(jit, IF_BELOW);
    EMIT(POP, RCX);
    emit_address(jit, RSP, place_memory(base.base, -(int)sizeof(void *), 1));
    EMIT(PUSH, RCX);
    aside_rejoin(jit, &deep);

    EMIT(MOV, top, RSP);
    EMIT(AND, RSP, NUMBER(-STACK_ALIGNMENT));
    emit_address(jit, place_register(HOST_DI, 8), vm_place(0, 1));
    EMIT(MOV, place_register(HOST_SI, 8), RAX);
    EMIT(CALL, quadword_constant(jit, (uintptr_t)run_ops));
    EMIT(MOV, RSP, top);
    EMIT(MOV, STACK_BASE, base);
    EMIT(MOV, EAX, EAX);
    EMIT(CMP, EAX, NUMBER(FAST_WENT_ON));
    jump_if(jit, IF_BELOW, unwind);
    emit_load_registers(jit, ALL_REGISTERS);
    EMIT_ALONE(RET);
}

bool linkage_install(Vm *vm, OpsRunner *run_ops)
{
    Depot *depot = depot_of(vm);
    Jit *jit = &(Jit){vm, depot, .assembly = {&depot->encoder}};
    Label depart = label_new(jit), unwind = label_new(jit);
    Label leave = write_reason(jit, REASON_LEFT, depart), enter = label_here(jit);
    write_enter(jit, leave);
    Label dispatch = label_here(jit);
    edge_dispatch(jit, ZYDIS_MNEMONIC_JMP);
    Label bail = write_reason(jit, REASON_BAILED, depart);
    Label trap = write_reason(jit, REASON_TRAPPED, depart);
    label_bind(jit, depart);
    write_departure(jit, unwind);
    Label call_out = label_here(jit);
    write_call_out(jit, run_ops, unwind);
    subroutines_write(jit);

    const uint8_t *start = depot_install(depot, &jit->assembly);
    if (start) {
#define AT(label) .label = x86_address_of(&jit->assembly, label, start)
        depot->linkage =
            (Linkage){AT(enter), AT(dispatch), AT(leave), AT(bail), AT(trap), AT(call_out)};
        depot_keep_code(depot);
        depot->slots[0].code = depot->linkage.leave;
        subroutines_keep(jit, start);
    }
    x86_free(&jit->assembly);
    return start;
}
