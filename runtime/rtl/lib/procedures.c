/* Routines about the calling procedure itself. */
#include "runtime/core/callback.h"
#include "runtime/events/ast.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"

static VmsStatus lib_callg(Call *call)
{
    return call_guest_with_list(call, call_argument(call, 2), call_argument(call, 1));
}

static VmsStatus lib_ast_in_prog(Call *call)
{
    return ast_is_active(call->runtime);
}

/* Changes the variant's bit in the PSW that the return will restore. Returns what it was. */
static VmsStatus lib_set_trap(Call *call)
{
    Address saved = call->registers[RTL_FP] + SF$W_SAVE_PSW;
    uint16_t old = guest_word(call, saved), bit = (uint16_t)call->routine->variant;
    bool enables = guest_byte(call, call_argument(call, 1)) & 1;
    guest_set_word(call, saved, enables ? old | bit : old & ~bit);
    return (old & bit) != 0;
}

/* On VMS it sees through the debugger's breakpoints, which here leave the code alone. */
static VmsStatus lib_get_opcode(Call *call)
{
    return guest_byte(call, call_argument(call, 1));
}

static const Routine routines[] = {
    {"LIB$AST_IN_PROG", lib_ast_in_prog, ""},
    {"LIB$CALLG", lib_callg, "arguments:address procedure:routine"},
    {"LIB$DEC_OVER", lib_set_trap, "setting:byte", .variant = PSL$M_DV},
    {"LIB$FLT_UNDER", lib_set_trap, "setting:byte", .variant = PSL$M_FU},
    {"LIB$GET_OPCODE", lib_get_opcode, "instruction:address"},
    {"LIB$INT_OVER", lib_set_trap, "setting:byte", .variant = PSL$M_IV},
};

const RoutineFamily family_procedures = ROUTINE_FAMILY("Calls and traps", routines);
