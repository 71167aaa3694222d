/* Self-relative queues. Header and entries start with two links, each the distance to a neighbour.
 * The variant is the link by which the header reaches the end that the routine works at. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"

enum {
    FORWARD = 0,
    BACKWARD = 4,
    LINKS_SIZE = 8,
    INTERLOCK = 1, /* in the header's forward link */
};

static unsigned opposite(unsigned link)
{
    return FORWARD + BACKWARD - link;
}

/* Checks an entry's address before any link changes, so that a fault cannot break the queue. */
static Address checked_entry(Call *call, Address entry)
{
    if (entry % LINKS_SIZE)
        call_stop(call, LONGWORDS(SS$_ROPRAND));
    guest_writable(call, entry, LINKS_SIZE);
    return entry;
}

static Address checked_header(Call *call, Address header, Address other_argument)
{
    if (checked_entry(call, header) == other_argument)
        call_stop(call, LONGWORDS(SS$_ROPRAND));
    if (guest_long(call, header + FORWARD) & INTERLOCK)
        call_return(call, LIB$_SECINTFAI);
    return header;
}

static Address neighbour(Call *call, Address entry, unsigned link)
{
    return checked_entry(call, entry + guest_long(call, entry + link));
}

static void join(Call *call, Address entry, unsigned link, Address other)
{
    guest_set_long(call, entry + link, other - entry);
    guest_set_long(call, other + opposite(link), entry - other);
}

static VmsStatus lib_insert(Call *call)
{
    unsigned link = (unsigned)call->routine->variant;
    Address entry = checked_entry(call, call_argument(call, 1));
    Address header = checked_header(call, call_argument(call, 2), entry);
    Address end = neighbour(call, header, link);
    join(call, header, link, entry);
    join(call, entry, link, end);
    return end == header ? LIB$_ONEENTQUE : SS$_NORMAL;
}

static VmsStatus lib_remove(Call *call)
{
    unsigned link = (unsigned)call->routine->variant;
    Address header = checked_header(call, call_argument(call, 1), call_argument(call, 2));
    Address entry = neighbour(call, header, link), next = neighbour(call, entry, link);
    guest_set_long(call, call_argument(call, 2), entry);
    if (entry == header)
        return LIB$_QUEWASEMP;
    join(call, header, link, next);
    return next == header ? LIB$_ONEENTQUE : SS$_NORMAL;
}

static const Routine routines[] = {
    {"LIB$INSQHI", lib_insert, "entry:address header:address [retries:long]", .variant = FORWARD},
    {"LIB$INSQTI", lib_insert, "entry:address header:address [retries:long]", .variant = BACKWARD},
    {"LIB$REMQHI", lib_remove, "header:address entry:>long [retries:long]", .variant = FORWARD},
    {"LIB$REMQTI", lib_remove, "header:address entry:>long [retries:long]", .variant = BACKWARD},
};

const RoutineFamily family_queues = ROUTINE_FAMILY("Queues", routines);
