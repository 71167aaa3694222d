/* The services that create, delete and protect pages. */
#include "runtime/sys/pages.h"

#include "runtime/core/guest.h"
#include "runtime/core/layout.h"
#include "runtime/core/space.h"
#include "runtime/core/state.h"
#include "runtime/sys/sections.h"

enum {
    PROTECTION_CODES = 16
};

PageRange pages_read(Call *call, Address range)
{
    Address first = guest_long(call, range), last = guest_long(call, range + 4);
    Address low = space_page_start(first < last ? first : last);
    Address high = space_page_start(first < last ? last : first);
    if (high > INT32_MAX)
        call_return(call, SS$_NOPRIV);
    if (high >= LAYOUT_STACK_END)
        call_return(call, SS$_PAGOWNVIO);
    return (PageRange){low, high - low + VM_PAGE_SIZE, space_page_start(first) > low};
}

PageRange pages_at_end(Call *call, bool is_control_region, uint32_t count)
{
    Address end =
        is_control_region ? space_control_start(call->runtime) : space_program_end(call->runtime);
    const Regions *regions = &call->runtime->regions;
    uint32_t room = is_control_region ? end - regions->control : regions->heap - end;
    if (count > room / VM_PAGE_SIZE)
        call_return(call, SS$_VASFULL);
    uint32_t size = count * VM_PAGE_SIZE;
    return (PageRange){is_control_region ? end - size : end, size, is_control_region};
}

void pages_report(Call *call, Address result, PageRange range)
{
    Address low = range.size ? range.start : UINT32_MAX, high = low + range.size - !!range.size;
    if (result)
        guest_write(call, result, range.descends ? (Address[]){high, low} : (Address[]){low, high},
                    2 * sizeof(Address));
}

static VmsStatus delete_pages(Runtime *runtime, PageRange range)
{
    VmsStatus status = sections_release(runtime, range);
    space_map(runtime, range.start, range.size, VM_UNMAPPED);
    return status;
}

/* Page 0 stays out of reach, so that an address of 0 always means an argument left out. */
void pages_create(Call *call, PageRange range)
{
    if (range.start == 0)
        call_return(call, SS$_PAGOWNVIO);
    if (!space_map(call->runtime, range.start, range.size, VM_NO_ACCESS))
        call_return(call, SS$_EXQUOTA);
    delete_pages(call->runtime, range);
    space_map(call->runtime, range.start, range.size, VM_READ_WRITE);
}

/* Reads `inadr`, and then sets `retadr` to the empty range in case the service fails. The two may
 * be the same array. */
static PageRange range_argument(Call *call)
{
    PageRange range = pages_read(call, call_argument(call, 1));
    pages_report(call, call_argument(call, 2), (PageRange){0});
    return range;
}

/* Fills `retadr`, unless it lay in the pages that have just been deleted or protected. */
static VmsStatus succeed(Call *call, PageRange range)
{
    if (guest_can_write(call, call_argument(call, 2), 2 * sizeof(Address)))
        pages_report(call, call_argument(call, 2), range);
    return SS$_NORMAL;
}

static uint32_t page_count_argument(Call *call)
{
    pages_report(call, call_argument(call, 2), (PageRange){0});
    if ((int32_t)call_argument(call, 1) < 1)
        call_return(call, SS$_ILLPAGCNT);
    return call_argument(call, 1);
}

static VmsStatus sys_expreg(Call *call)
{
    PageRange range = pages_at_end(call, call_argument(call, 4) & 1, page_count_argument(call));
    pages_create(call, range);
    return succeed(call, range);
}

/* It returns the same pair of addresses as the $EXPREG that it undoes. */
static VmsStatus sys_cntreg(Call *call)
{
    uint64_t size = (uint64_t)page_count_argument(call) * VM_PAGE_SIZE;
    bool is_control_region = call_argument(call, 4) & 1;
    Address end = pages_at_end(call, is_control_region, 0).start;
    if (size > (is_control_region ? LAYOUT_CONTROL_END - end : end))
        return SS$_ILLPAGCNT;
    PageRange range = {is_control_region ? end : end - size, size, is_control_region};
    VmsStatus status = delete_pages(call->runtime, range);
    succeed(call, range);
    return status;
}

static VmsStatus sys_cretva(Call *call)
{
    PageRange range = range_argument(call);
    pages_create(call, range);
    return succeed(call, range);
}

static VmsStatus sys_deltva(Call *call)
{
    PageRange range = range_argument(call);
    VmsStatus status = delete_pages(call->runtime, range);
    succeed(call, range);
    return status;
}

static PageRange existing_range_argument(Call *call)
{
    PageRange range = range_argument(call);
    if (vm_accessible_size(call->runtime->vm, range.start, range.size, VM_NO_ACCESS) < range.size)
        call_return(call, range.start + range.size > space_program_end(call->runtime) &&
                                  range.start < call->runtime->regions.heap
                              ? SS$_LENVIO
                              : SS$_ACCVIO);
    return range;
}

/* Only the user-mode access of a protection code has any effect. */
static VmsStatus sys_setprt(Call *call)
{
    static const uint8_t codes[] = {
        [VM_NO_ACCESS] = PRT$C_NA, [VM_READ_ONLY] = PRT$C_UR, [VM_READ_WRITE] = PRT$C_UW};
    uint32_t code = call_argument(call, 4) % PROTECTION_CODES;
    PageRange range = existing_range_argument(call);
    if (code == PRT$C_RESERVED)
        return SS$_IVPROTECT;
    if (call_argument(call, 5))
        guest_set_byte(call, call_argument(call, 5),
                       codes[vm_protection(call->runtime->vm, range.start + range.size - 1)]);
    succeed(call, range);
    space_map(call->runtime, range.start, range.size,
              code == PRT$C_UW     ? VM_READ_WRITE
              : code >= PRT$C_URSW ? VM_READ_ONLY
                                   : VM_NO_ACCESS);
    return SS$_NORMAL;
}

/* There is no working set: every page counts as in it, and locked. */
static VmsStatus sys_lkwset(Call *call)
{
    succeed(call, existing_range_argument(call));
    return SS$_WASSET;
}

static VmsStatus sys_purgws(Call *call)
{
    return (guest_quad(call, call_argument(call, 1)) & UINT64_C(0x8000000080000000)) ? SS$_NOPRIV
                                                                                     : SS$_NORMAL;
}

static VmsStatus sys_adjwsl(Call *call)
{
    guest_set_optional_long(call, call_argument(call, 2), SPACE_MOST_PAGES);
    return SS$_NORMAL;
}

#define RANGE_ARGUMENTS "inadr:quad [retadr:>quad acmode]"
#define NO_EFFECT "Paging is the host's, so it has no effect."

static const Routine routines[] = {
    {"SYS$ADJWSL", sys_adjwsl, "[pagcnt wsetlm:>long]", .note = NO_EFFECT},
    {"SYS$CNTREG", sys_cntreg, "pagcnt [retadr:>quad acmode region]"},
    {"SYS$CRETVA", sys_cretva, RANGE_ARGUMENTS},
    {"SYS$DELTVA", sys_deltva, RANGE_ARGUMENTS},
    {"SYS$EXPREG", sys_expreg, "pagcnt [retadr:>quad acmode region]"},
    {"SYS$LKWSET", sys_lkwset, RANGE_ARGUMENTS, .note = NO_EFFECT},
    {"SYS$PURGWS", sys_purgws, "inadr:quad", .note = NO_EFFECT},
    {"SYS$SETPRT", sys_setprt, "inadr:quad retadr:>quad acmode prot [prvprt:>byte]"},
    {"SYS$ULWSET", sys_lkwset, RANGE_ARGUMENTS, .note = NO_EFFECT},
};

const RoutineFamily sys_pages = ROUTINE_FAMILY("Pages", routines);
