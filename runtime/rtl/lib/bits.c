/* Bit fields. A position is signed, and counts bits from the base address. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"

enum {
    LONGEST_FIELD = 32
};

typedef struct {
    Address address; /* of the first byte that it touches */
    size_t byte_count;
    unsigned shift, size;
} Field;

static Field field_at(Address base, int32_t position, unsigned size)
{
    unsigned shift = position & 7;
    return (Field){base + (Address)(position >> 3), size ? (shift + size + 7) / 8 : 0, shift, size};
}

/* Position, size and base are three arguments in a row. */
static Field field_argument(Call *call, unsigned first)
{
    unsigned size = guest_byte(call, call_argument(call, first + 1));
    if (size > LONGEST_FIELD)
        call_stop(call, LONGWORDS(SS$_ROPRAND));
    return field_at(call_argument(call, first + 2), rtl_number(call, first), size);
}

static uint64_t field_mask(Field field)
{
    return (UINT64_C(1) << field.size) - 1;
}

static uint64_t surrounding_bytes(Call *call, Field field)
{
    uint64_t bytes = 0;
    if (field.size)
        memcpy(&bytes, guest_readable(call, field.address, field.byte_count), field.byte_count);
    return bytes;
}

static uint32_t extract(Call *call, Field field)
{
    return (uint32_t)(surrounding_bytes(call, field) >> field.shift & field_mask(field));
}

static void insert(Call *call, Field field, uint32_t value)
{
    uint64_t bytes = surrounding_bytes(call, field) & ~(field_mask(field) << field.shift);
    bytes |= (value & field_mask(field)) << field.shift;
    guest_write(call, field.address, &bytes, field.byte_count);
}

static VmsStatus lib_extzv(Call *call)
{
    return extract(call, field_argument(call, 1));
}

static VmsStatus lib_extv(Call *call)
{
    Field field = field_argument(call, 1);
    uint32_t sign = (uint32_t)(UINT64_C(1) << field.size >> 1);
    return (extract(call, field) ^ sign) - sign;
}

static VmsStatus lib_insv(Call *call)
{
    insert(call, field_argument(call, 2), (uint32_t)rtl_number(call, 1));
    return SS$_NORMAL;
}

/* The variant is the bit to look for. */
static VmsStatus lib_find_first(Call *call)
{
    Field field = field_argument(call, 1);
    uint64_t wanted = extract(call, field) ^ (call->routine->variant ? 0 : field_mask(field));
    unsigned offset = wanted ? (unsigned)__builtin_ctzll(wanted) : field.size;
    guest_set_long(call, call_argument(call, 4), (uint32_t)rtl_number(call, 1) + offset);
    return wanted ? SS$_NORMAL : LIB$_NOTFOU;
}

/* The variant is the new bit, and the result the old one. */
static VmsStatus lib_change_bit(Call *call)
{
    Field bit = field_at(call_argument(call, 2), rtl_number(call, 1), 1);
    uint32_t old = extract(call, bit);
    insert(call, bit, (uint32_t)call->routine->variant);
    return old;
}

#define FIELD "position:long size:byte base:address"

static const Routine routines[] = {
    {"LIB$BBCCI", lib_change_bit, "position:long base:address", .variant = 0},
    {"LIB$BBSSI", lib_change_bit, "position:long base:address", .variant = 1},
    {"LIB$EXTV", lib_extv, FIELD},
    {"LIB$EXTZV", lib_extzv, FIELD},
    {"LIB$FFC", lib_find_first, FIELD " found:>long", .variant = 0},
    {"LIB$FFS", lib_find_first, FIELD " found:>long", .variant = 1},
    {"LIB$INSV", lib_insv, "source:long " FIELD},
};

const RoutineFamily family_bits = ROUTINE_FAMILY("Bit fields", routines);
