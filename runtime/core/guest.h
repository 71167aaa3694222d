/* The only way for a routine to reach the program's memory.
 *
 * A bad address abandons the call with the result that routine.h gives, so these need no checks.
 * A host pointer or Text that they return is good until the call next runs guest code or waits. */
#pragma once

#include "runtime/core/call.h"

/* For a routine whose page gives a bad address a status of its own. */
bool guest_can_read(const Call *call, Address address, size_t size);
bool guest_can_write(const Call *call, Address address, size_t size);

/* The bytes in place. A size of 0 is good at any address. */
const void *guest_readable(Call *call, Address address, size_t size);
void *guest_writable(Call *call, Address address, size_t size);

static inline uint8_t guest_byte(Call *call, Address address)
{
    return *(const uint8_t *)guest_readable(call, address, 1);
}

static inline uint16_t guest_word(Call *call, Address address)
{
    return bytes_load16(guest_readable(call, address, 2));
}

static inline uint32_t guest_long(Call *call, Address address)
{
    return bytes_load32(guest_readable(call, address, 4));
}

static inline uint64_t guest_quad(Call *call, Address address)
{
    return bytes_load64(guest_readable(call, address, 8));
}

static inline Text guest_text(Call *call, Address address, size_t length)
{
    return (Text){guest_readable(call, address, length), length};
}

/* The source may overlap the destination. */
static inline void guest_write(Call *call, Address address, const void *bytes, size_t size)
{
    if (size)
        memmove(guest_writable(call, address, size), bytes, size);
}

static inline void guest_set_byte(Call *call, Address address, uint8_t value)
{
    guest_write(call, address, &value, sizeof value);
}

static inline void guest_set_word(Call *call, Address address, uint16_t value)
{
    guest_write(call, address, &value, sizeof value);
}

static inline void guest_set_long(Call *call, Address address, uint32_t value)
{
    guest_write(call, address, &value, sizeof value);
}

static inline void guest_set_quad(Call *call, Address address, uint64_t value)
{
    guest_write(call, address, &value, sizeof value);
}

/* For optional arguments, whose address is 0 when they are left out. */

static inline uint32_t guest_long_or(Call *call, Address address, uint32_t otherwise)
{
    return address ? guest_long(call, address) : otherwise;
}

static inline void guest_set_optional_word(Call *call, Address address, uint16_t value)
{
    if (address)
        guest_set_word(call, address, value);
}

static inline void guest_set_optional_long(Call *call, Address address, uint32_t value)
{
    if (address)
        guest_set_long(call, address, value);
}
