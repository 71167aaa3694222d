/* Deleting and renaming every file that matches a name. The program's routines may confirm each
 * change, and hear of each success and error. */
#include "rmslib/names/syntax.h"
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/files/finder.h"

enum {
    MOST_NAMES = 2, /* the old one and the new */
    STAGE_SEARCH = 0,
    STAGE_ERASE = 1,
    STAGE_NEW_NAME = 1,
    STAGE_RENAME = 2,
};

/* Arguments that LIB$DELETE_FILE and LIB$RENAME_FILE share, as offsets from the position
 * `actions`. */
enum {
    ON_SUCCESS,
    ON_ERROR,
    TO_CONFIRM,
    PARAMETER,
    FIRST_RESULT,
};

typedef struct Change Change;
struct Change {
    Call *call;
    void (*apply)(Change *change, Address old);
    unsigned actions, name_count;
    Address names[MOST_NAMES]; /* descriptors, for the program's routines */
    VmsStatus status;
    bool is_stopped;
};

static void show_name(Change *change, unsigned which, Text name)
{
    Address result = call_argument(change->call, change->actions + FIRST_RESULT + which);
    if (result)
        guest_set_string(change->call, result, name);
    change->names[which] = result ? result : call_push_string(change->call, name);
}

/* Calls one of the program's routines with the names, the details and its parameter. A routine that
 * was left out counts as returning success. */
static bool agrees(const Change *change, unsigned action, size_t count, const uint32_t *details)
{
    Address routine = call_argument(change->call, change->actions + action);
    uint32_t arguments[MOST_NAMES + 4] = {change->names[0], change->names[1]};
    size_t total = change->name_count;
    for (size_t i = 0; i < count; i++)
        arguments[total++] = details[i];
    arguments[total++] = call_argument(change->call, change->actions + PARAMETER);
    return !routine || vms_succeeded(call_guest(change->call, routine, total, arguments));
}

/* Without an error routine the result is the most severe error. */
static void report_error(Change *change, Address fab, VmsStatus status, uint32_t stage)
{
    Call *call = change->call;
    if (!call_argument(call, change->actions + ON_ERROR)) {
        if (vms_succeeded(change->status) ||
            (status & STS$M_SEVERITY) > (change->status & STS$M_SEVERITY))
            change->status = status;
        return;
    }
    uint32_t details[] = {status, guest_long(call, fab + FAB$L_STV), stage};
    Address first = call_push(call, details, sizeof details);
    change->is_stopped = !agrees(change, ON_ERROR, LONGWORDS(first, first + 4, first + 8));
    change->status =
        change->is_stopped ? (status & ~STS$M_SEVERITY) | STS$K_SEVERE : (VmsStatus)LIB$_ERRROUCAL;
}

static void report(Change *change, Address fab, VmsStatus status, uint32_t stage)
{
    if (vms_succeeded(status))
        agrees(change, ON_SUCCESS, 0, NULL);
    else
        report_error(change, fab, status, stage);
}

static void delete_one(Change *change, Address old)
{
    if (agrees(change, TO_CONFIRM, LONGWORDS(old)))
        report(change, old, call_routine(change->call, "SYS$ERASE", LONGWORDS(old)), STAGE_ERASE);
}

/* Copies NAM$L_FNB. RMS needs the old directory's wildcard bits to fill in a new one such as
 * [OUT...]. */
static void copy_name_flags(Call *call, Address from, Address to)
{
    guest_set_long(call, to + NAM$L_FNB, guest_long(call, from + NAM$L_FNB));
}

/* Parts that the new name omits, or gives as an asterisk, come from the old name. The version is
 * the next free one, unless the flags ask to keep the old. */
static Address push_new_name(Call *call, Address old)
{
    Text old_name = finder_best_name(call, old);
    FileSyntax syntax = syntax_scan(old_name);
    Buffer *defaults = call_buffer(call);
    for (NamePart part = PART_DEVICE; part <= PART_DIRECTORY; part++)
        buffer_append_text(defaults, syntax.parts[part]);
    if (rtl_number_or(call, 5, 0) & LIB$M_FIL_CUR_VER)
        buffer_append_text(defaults, syntax.parts[PART_VERSION]);
    Address renamed = finder_push(call, rtl_string(call, 2), buffer_text(defaults), old_name);
    guest_set_long(call, renamed + FAB$L_FOP, FAB$M_OFP);
    copy_name_flags(call, old + FINDER_NAM, renamed + FINDER_RELATED_NAM);
    return renamed;
}

static void rename_one(Change *change, Address old)
{
    Call *call = change->call;
    Address renamed = push_new_name(call, old);
    VmsStatus status = call_routine(call, "SYS$PARSE", LONGWORDS(renamed));
    show_name(change, 1, finder_best_name(call, renamed));
    if (!vms_succeeded(status)) {
        report_error(change, renamed, status, STAGE_NEW_NAME);
    } else if (agrees(change, TO_CONFIRM, LONGWORDS(old))) {
        status = call_routine(call, "SYS$RENAME", LONGWORDS(old, 0, 0, renamed));
        show_name(change, 1, finder_best_name(call, renamed));
        report(change, old, status, STAGE_RENAME);
    }
    finder_end(call, renamed);
}

/* Each file gets a FAB of its own, which the program may open without disturbing the search. */
static void handle_search(Change *change, Address finder, VmsStatus status)
{
    Call *call = change->call;
    Address stack = call->registers[RTL_SP];
    show_name(change, 0, finder_best_name(call, finder));
    if (vms_succeeded(status)) {
        Address found = finder_push(call, finder_best_name(call, finder), TEXT(""), TEXT(""));
        copy_name_flags(call, finder + FINDER_NAM, found + FINDER_NAM);
        change->apply(change, found);
    } else {
        change->names[1] = call_argument(call, 2);
        report_error(change, finder, status, STAGE_SEARCH);
    }
    call->registers[RTL_SP] = stack;
}

/* The default name and the related one are the two arguments after the names. */
static VmsStatus change_all(Change change)
{
    Call *call = change.call;
    Address cell = call_argument(call, change.actions + FIRST_RESULT + change.name_count);
    Text related = guest_optional_string(call, call_argument(call, change.name_count + 2));
    Address finder =
        finder_push(call, rtl_string(call, 1),
                    guest_optional_string(call, call_argument(call, change.name_count + 1)),
                    related.length ? related : finder_remembered(call, cell));
    VmsStatus status = call_routine(call, "SYS$PARSE", LONGWORDS(finder));
    bool goes_on = vms_succeeded(status);
    if (goes_on)
        finder_remember(call, cell, finder_best_name(call, finder));
    else
        handle_search(&change, finder, status);
    while (goes_on && !change.is_stopped && (status = finder_search(call, finder)) != RMS$_NMF) {
        goes_on = finder_can_go_on(call, finder, status);
        handle_search(&change, finder, status);
    }
    finder_end(call, finder);
    return change.status;
}

static void check_flags(Call *call, unsigned position)
{
    if (rtl_number_or(call, position, 0) &
        ~(LIB$M_FIL_CUR_VER | LIB$M_FIL_INH_SECUR | LIB$M_FIL_LONG_NAMES))
        call_return(call, LIB$_INVARG);
}

static VmsStatus lib_delete_file(Call *call)
{
    check_flags(call, 10);
    return change_all((Change){call, delete_one, .actions = 4, 1, .status = SS$_NORMAL});
}

static VmsStatus lib_rename_file(Call *call)
{
    check_flags(call, 5);
    return change_all((Change){call, rename_one, .actions = 6, 2, .status = SS$_NORMAL});
}

#define ACTIONS "success:routine error:routine confirm:routine parameter "

static const Routine routines[] = {
    {"LIB$DELETE_FILE", lib_delete_file,
     "name:string [defaults:string related:string " ACTIONS
     "deleted:>string context:>long flags:long]"},
    {"LIB$RENAME_FILE", lib_rename_file,
     "old:string new:string [defaults:string related:string flags:long " ACTIONS
     "was:>string is:>string context:>long]"},
};

const RoutineFamily family_changing_files = ROUTINE_FAMILY("Deleting and renaming files", routines);
