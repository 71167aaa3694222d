#include "runtime/rms/xab.h"

#include "base/array.h"
#include "runtime/core/guest.h"
#include "runtime/rms/fields.h"

enum {
    LONGEST_CHAIN = 1024 /* 255 keys, 255 areas and the rest fit; a longer one is a loop */
};

static Xab checked_xab(Service *service, Address address)
{
    if (!guest_can_read(service->call, address, XAB$L_NXT))
        service_fail_with(service, RMS$_XAB, address);
    Xab xab = {address, .code = guest_byte(service->call, address + XAB$B_COD),
               guest_byte(service->call, address + XAB$B_BLN)};
    const BlockLayout *layout = block_layout(xab.code);
    if (!layout || strncmp(layout->name, "XAB", 3) != 0)
        service_fail_with(service, RMS$_COD, address);
    if (xab.length < layout->shortest || !guest_can_write(service->call, address, xab.length))
        service_fail_with(service, RMS$_XAB, address);
    if (xab.code == XAB$C_RU)
        service_refuse(service, RMS$_JNS, "RMS journaling");
    xab.bytes = guest_writable(service->call, address, xab.length);
    return xab;
}

static bool may_repeat(uint8_t code)
{
    return code == XAB$C_KEY || code == XAB$C_ALL || code == XAB$C_ITM;
}

XabChain xab_chain(Service *service, Address first)
{
    XabChain chain = {first ? call_scratch(service->call, LONGEST_CHAIN * sizeof(Xab)) : NULL};
    for (Address address = first; address;) {
        Xab xab = checked_xab(service, address);
        if (chain.count == LONGEST_CHAIN || (!may_repeat(xab.code) && xab_find(&chain, xab.code)))
            service_fail_with(service, RMS$_IMX, address);
        chain.items[chain.count++] = xab;
        address = bytes_load32(xab.bytes + XAB$L_NXT);
    }
    return chain;
}

const Xab *xab_find(const XabChain *chain, uint8_t code)
{
    ARRAY_FOR_EACH (xab, chain)
        if (xab->code == code)
            return xab;
    return NULL;
}

uint64_t xab_get(const Xab *xab, unsigned offset, size_t size)
{
    uint64_t value = 0;
    if (offset + size <= xab->length)
        memcpy(&value, xab->bytes + offset, size);
    return value;
}

void xab_set(const Xab *xab, unsigned offset, size_t size, uint64_t value)
{
    if (offset + size <= xab->length)
        memcpy(xab->bytes + offset, &value, size);
}
