/* Finding the files that match a name. A name without wildcards is searched for only once. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/files/finder.h"
#include "runtime/rtl/lib/context.h"

static void end_context(Call *call, Address cell)
{
    Address finder = context_find(call, cell, CONTEXT_FILES);
    if (guest_long(call, finder + FAB$L_NAM))
        finder_end(call, finder);
    context_close(call, cell, CONTEXT_FILES);
}

/* FAB$L_CTX is non-zero once the search has started. */
static bool continues_search(Call *call, Address finder, Text name)
{
    Text last = guest_text(call, finder + FINDER_NAME, guest_byte(call, finder + FAB$B_FNS));
    return guest_long(call, finder + FAB$L_CTX) && text_equal(name, last);
}

static VmsStatus begin_search(Call *call, Address finder, Text name, uint32_t flags)
{
    Buffer *related = rtl_string_copy(call, 5);
    if (guest_long(call, finder + FAB$L_NAM)) {
        if (flags & LIB$M_FIL_MULTIPLE) {
            related->length = 0;
            buffer_append_text(related, finder_best_name(call, finder));
        }
        finder_end(call, finder);
    }
    finder_prepare(call, finder, name, guest_optional_string(call, call_argument(call, 4)),
                   buffer_text(related));
    VmsStatus status = call_routine(call, "SYS$PARSE", LONGWORDS(finder));
    if (!vms_succeeded(status))
        return status;
    if (flags & LIB$M_FIL_NOWILD && finder_is_wild(call, finder))
        return LIB$_NOWILD;
    guest_set_long(call, finder + FAB$L_CTX, true);
    return finder_search(call, finder);
}

static VmsStatus lib_find_file(Call *call)
{
    Address cell = call_argument(call, 3);
    Address finder = context_open(call, cell, CONTEXT_FILES, FINDER_SIZE);
    uint32_t flags = (uint32_t)rtl_number_or(call, 7, 0);
    Text name = buffer_text(rtl_string_copy(call, 1));
    VmsStatus status = RMS$_NMF;
    if (flags & LIB$M_FIL_NOWILD || !continues_search(call, finder, name))
        status = begin_search(call, finder, name, flags);
    else if (finder_can_go_on(call, finder, guest_long(call, finder + FAB$L_STS)))
        status = finder_search(call, finder);

    guest_set_optional_long(call, call_argument(call, 6), guest_long(call, finder + FAB$L_STV));
    if (status != RMS$_NMF || finder_is_wild(call, finder))
        guest_set_string(call, call_argument(call, 2), finder_best_name(call, finder));
    if (status == RMS$_NMF && !(flags & LIB$M_FIL_MULTIPLE))
        end_context(call, cell);
    return status;
}

static VmsStatus lib_find_file_end(Call *call)
{
    if (rtl_number(call, 1))
        end_context(call, call_argument(call, 1));
    return SS$_NORMAL;
}

/* With a context, the previous name of the scan serves as the related file name. */
static VmsStatus parse_for_scan(Call *call, Address fab, Address cell)
{
    Address link = guest_long(call, fab + FAB$L_NAM) + NAM$L_RLF, own = guest_long(call, link);
    Text related = finder_remembered(call, cell);
    if (related.length)
        guest_set_long(call, link,
                       finder_push(call, TEXT(""), TEXT(""), related) + FINDER_RELATED_NAM);
    VmsStatus status = call_routine(call, "SYS$PARSE", LONGWORDS(fab));
    guest_set_long(call, link, own);
    if (vms_succeeded(status))
        finder_remember(call, cell, finder_best_name(call, fab));
    return status;
}

/* The program's routines get this call's own arguments, of which the FAB is the first. */
static void report_scan(Call *call, VmsStatus status)
{
    Address action = call_argument(call, vms_succeeded(status) ? 2 : 3);
    if (action && status != RMS$_NMF)
        call_guest_with_list(call, action, call->registers[RTL_AP]);
}

static VmsStatus lib_file_scan(Call *call)
{
    Address fab = call_argument(call, 1);
    VmsStatus status = parse_for_scan(call, fab, call_argument(call, 4));
    bool goes_on = vms_succeeded(status);
    if (!goes_on)
        report_scan(call, status);
    while (goes_on) {
        status = finder_search(call, fab);
        goes_on = finder_can_go_on(call, fab, status);
        report_scan(call, status);
    }
    return status;
}

static VmsStatus lib_file_scan_end(Call *call)
{
    Address fab = call_argument(call, 1), cell = call_argument(call, 2);
    if (fab &&
        (guest_byte(call, fab + FAB$B_BID) != FAB$C_BID || finder_end(call, fab) == RMS$_FAB))
        return RMS$_FAB;
    if (guest_long_or(call, cell, 0))
        context_close(call, cell, CONTEXT_FILES);
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"LIB$FILE_SCAN", lib_file_scan, "fab:fab success:routine error:routine [context:>long]"},
    {"LIB$FILE_SCAN_END", lib_file_scan_end, "[fab:fab context:>long]"},
    {"LIB$FIND_FILE", lib_find_file,
     "name:string result:>string context:>long [defaults:string related:string detail:>long "
     "flags:long]"},
    {"LIB$FIND_FILE_END", lib_find_file_end, "context:>long"},
};

const RoutineFamily family_finding_files = ROUTINE_FAMILY("Finding files", routines);
