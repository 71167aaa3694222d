#include "host/library/handlers.h"

#include <unwind.h>

#include "host/library/launch.h"
#include "host/library/registers.h"
#include "runtime/core/callback.h"
#include "runtime/core/gates.h"
#include "runtime/core/guest.h"

/* A host function is known by the stack pointer and the PC that it will return with. */
typedef struct {
    uintptr_t stack, pc;
} HostFrame;

typedef struct {
    HostFrame frame;
    Call *call; /* within which the function runs */
    Address handler;
} Establisher;

/* What follows each of the frames that stand for an establisher. */
typedef struct {
    uint32_t establisher; /* its index */
    uint32_t is_callee;
} FrameTag;

_Static_assert(sizeof(FrameTag) <= FRAME_SPARE, "a tag lies in the room after its frame");

/* A walk up the host's stack, to the frame that has this stack pointer. */
typedef struct {
    uintptr_t wanted;
    bool has_found;
    HostFrame frames[3]; /* that one, the one that it has called, and its caller */
    uint64_t kept[2][KEPT_REGISTERS];
} Search;

enum {
    FOUND,
    CALLEE,
    CALLER,
};

size_t handlers_established;

static ARRAY(Establisher) establishers; /* the outermost first */

static _Unwind_Reason_Code visit_frame(struct _Unwind_Context *context, void *argument)
{
    static const int kept_numbers[KEPT_REGISTERS] = {3, 6, 12, 13, 14, 15}; /* DWARF's */
    Search *search = argument;
    HostFrame frame = {_Unwind_GetCFA(context), _Unwind_GetIP(context)};
    if (search->has_found) {
        search->frames[CALLER] = frame;
        return _URC_END_OF_STACK;
    }
    search->has_found = frame.stack == search->wanted;
    unsigned place = search->has_found ? FOUND : CALLEE;
    search->frames[place] = frame;
    for (unsigned i = 0; i < KEPT_REGISTERS; i++)
        search->kept[place][i] = _Unwind_GetGR(context, kept_numbers[i]);
    return _URC_NO_REASON;
}

static Search search_stack(uintptr_t stack)
{
    __builtin_unwind_init(); /* saves every kept register, so that each has a place to be read from
                              */
    Search search = {stack};
    _Unwind_Backtrace(visit_frame, &search);
    return search;
}

/* The quick test, which a function that has returned may still pass. */
static bool may_be_active(const Establisher *establisher, const uint64_t *stack)
{
    return establisher->frame.stack > (uintptr_t)stack &&
           ((const uintptr_t *)establisher->frame.stack)[-1] == establisher->frame.pc;
}

static void forget_returned(const uint64_t *stack)
{
    while (establishers.count && !may_be_active(ARRAY_LAST(&establishers), stack))
        establishers.count--;
    handlers_established = establishers.count;
}

Address handlers_set(Call *call, Address handler, const uint64_t *stack)
{
    HostFrame frame = search_stack((uintptr_t)stack).frames[CALLER];
    if (!frame.stack)
        runtime_abort(program.runtime, "a function that establishes a handler needs unwind tables");
    forget_returned(stack);
    Address previous = 0;
    while (establishers.count && ARRAY_LAST(&establishers)->frame.stack <= frame.stack) {
        const Establisher *last = &establishers.items[--establishers.count];
        previous = last->frame.stack == frame.stack ? last->handler : 0;
    }
    if (handler)
        ARRAY_PUSH(&establishers, (Establisher){frame, call, handler});
    handlers_established = establishers.count;
    return previous;
}

static const FrameTag *tag_of(Address frame)
{
    return host_pointer(frame + SF$L_SAVE_REGS);
}

/* The handler of an establisher's frame: it calls the host's, if that function is still active. */
static VmsStatus offer_condition(Call *call)
{
    Address mechanism = call_argument(call, 2);
    uint32_t index =
        guest_long(call, guest_long(call, mechanism + CHF$L_MCH_FRAME) + SF$L_SAVE_REGS);
    if (index >= establishers.count)
        return SS$_RESIGNAL;
    Establisher establisher = establishers.items[index];
    Search search = search_stack(establisher.frame.stack);
    if (!search.has_found || search.frames[FOUND].pc != establisher.frame.pc)
        return SS$_RESIGNAL;
    return call_guest(call, establisher.handler, LONGWORDS(call_argument(call, 1), mechanism));
}

static VmsStatus end_crossing(Call *call)
{
    program.crossing->unwound_frame = call->registers[VM_SP] - SF$L_SAVE_REGS;
    call->registers[VM_PC] = RETURN_GATE;
    return call->registers[0];
}

static const Routine offer = {"(the host's handler)", offer_condition, ""};
static const Routine unwound = {"(a host function with a handler)", end_crossing, ""};

void handlers_push_frames(Crossing *crossing, const uint64_t *stack)
{
    static Address handler, return_pc;
    if (!handler) {
        handler = gates_address(program.runtime, &offer);
        return_pc = gates_address(program.runtime, &unwound) + sizeof(uint16_t);
    }
    forget_returned(stack);
    uint32_t *registers = crossing->call->registers;
    for (uint32_t index = 0; index < establishers.count; index++) {
        if (establishers.items[index].call != crossing->call)
            continue;
        for (uint32_t is_callee = false; is_callee <= true; is_callee++) {
            launch_push_frame(registers, is_callee ? 0 : handler, return_pc, 0);
            *(FrameTag *)tag_of(registers[VM_FP]) = (FrameTag){index, is_callee};
        }
    }
}

extern void __asan_handle_no_return(void) __attribute__((weak));

void handlers_resume(const Crossing *crossing, uint64_t result)
{
    FrameTag tag = *tag_of(crossing->unwound_frame);
    Search search = {0};
    if (tag.establisher < establishers.count)
        search = search_stack(establishers.items[tag.establisher].frame.stack);
    if (!search.has_found)
        runtime_abort(program.runtime,
                      "a handler has unwound to a host function that has returned");
    handlers_established = establishers.count = tag.establisher + tag.is_callee;
    unsigned place = tag.is_callee ? CALLEE : FOUND;
    if (__asan_handle_no_return)
        __asan_handle_no_return();
    program.call = crossing->call;
    registers_resume(search.kept[place], search.frames[place].stack, search.frames[place].pc,
                     result);
}
