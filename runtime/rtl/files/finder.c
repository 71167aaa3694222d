#include "runtime/rtl/files/finder.h"

#include "runtime/core/callback.h"
#include "runtime/core/guest.h"
#include "runtime/rtl/lib/context.h"

static void set_name(Call *call, uint8_t *bytes, size_t place, Text name, uint8_t *size)
{
    if (name.length > NAM$C_MAXRSS)
        call_return(call, LIB$_INVFILSPE);
    if (name.length)
        memcpy(bytes + place, name.start, name.length);
    *size = (uint8_t)name.length;
}

static void start_nam(uint8_t *nam, Address resultant)
{
    nam[NAM$B_BID] = NAM$C_BID;
    nam[NAM$B_BLN] = NAM$C_BLN;
    nam[NAM$B_RSS] = NAM$C_MAXRSS;
    bytes_store32(nam + NAM$L_RSA, resultant);
}

void finder_prepare(Call *call, Address finder, Text name, Text defaults, Text related)
{
    uint8_t bytes[FINDER_SIZE] = {0};
    uint8_t *fab = bytes + FINDER_FAB, *nam = bytes + FINDER_NAM;
    uint8_t *related_nam = bytes + FINDER_RELATED_NAM;
    fab[FAB$B_BID] = FAB$C_BID;
    fab[FAB$B_BLN] = FAB$C_BLN;
    bytes_store32(fab + FAB$L_NAM, finder + FINDER_NAM);
    bytes_store32(fab + FAB$L_FNA, finder + FINDER_NAME);
    bytes_store32(fab + FAB$L_DNA, finder + FINDER_DEFAULTS);
    set_name(call, bytes, FINDER_NAME, name, &fab[FAB$B_FNS]);
    set_name(call, bytes, FINDER_DEFAULTS, defaults, &fab[FAB$B_DNS]);

    start_nam(nam, finder + FINDER_RESULTANT);
    nam[NAM$B_ESS] = NAM$C_MAXRSS;
    bytes_store32(nam + NAM$L_ESA, finder + FINDER_EXPANDED);
    bytes_store32(nam + NAM$L_RLF, related.length ? finder + FINDER_RELATED_NAM : 0);
    start_nam(related_nam, finder + FINDER_RELATED);
    set_name(call, bytes, FINDER_RELATED, related, &related_nam[NAM$B_RSL]);
    guest_write(call, finder, bytes, sizeof bytes);
}

Address finder_push(Call *call, Text name, Text defaults, Text related)
{
    Address finder = call_push(call, NULL, FINDER_SIZE);
    finder_prepare(call, finder, name, defaults, related);
    return finder;
}

static Text string_field(Call *call, Address block, unsigned address_field, unsigned size_field)
{
    return guest_text(call, guest_long(call, block + address_field),
                      guest_byte(call, block + size_field));
}

Text finder_best_name(Call *call, Address fab)
{
    Address nam = guest_long(call, fab + FAB$L_NAM);
    Text name = string_field(call, nam, NAM$L_RSA, NAM$B_RSL);
    if (!name.length)
        name = string_field(call, nam, NAM$L_ESA, NAM$B_ESL);
    return name.length ? name : string_field(call, fab, FAB$L_FNA, FAB$B_FNS);
}

bool finder_is_wild(Call *call, Address fab)
{
    return guest_long(call, guest_long(call, fab + FAB$L_NAM) + NAM$L_FNB) & NAM$M_WILDCARD;
}

VmsStatus finder_search(Call *call, Address fab)
{
    return call_routine(call, "SYS$SEARCH", LONGWORDS(fab));
}

bool finder_can_go_on(Call *call, Address fab, VmsStatus status)
{
    return vms_succeeded(status) && finder_is_wild(call, fab);
}

VmsStatus finder_end(Call *call, Address fab)
{
    uint8_t name_size = guest_byte(call, fab + FAB$B_FNS);
    guest_set_byte(call, fab + FAB$B_FNS, 0);
    VmsStatus status = call_routine(call, "SYS$PARSE", LONGWORDS(fab));
    guest_set_byte(call, fab + FAB$B_FNS, name_size);
    return status;
}

Text finder_remembered(Call *call, Address cell)
{
    return guest_long_or(call, cell, 0)
               ? finder_best_name(call, context_find(call, cell, CONTEXT_FILES))
               : TEXT("");
}

void finder_remember(Call *call, Address cell, Text name)
{
    if (cell)
        finder_prepare(call, context_open(call, cell, CONTEXT_FILES, FINDER_SIZE), name, TEXT(""),
                       TEXT(""));
}
