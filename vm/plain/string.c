/* Character strings. An instruction faults only on a byte that a VAX would have reached, so a
 * search may be given a length that runs off the end of memory, and a table may be short. */
#include "vm/plain/routines.h"

enum {
    TABLE_SIZE = 256
};

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* How much of a string that is not empty can be read with no further check: at least one byte. */
static inline uint32_t stretch(Vm *vm, uint32_t address, uint32_t length)
{
    vm_must_read(vm, address, 1);
    return smaller(length, ((VmSpace *)vm)->read_limits[address >> VM_PAGE_BITS] - address);
}

/* A search gives the offset of the first byte that it wants, or else the length. */
typedef uint32_t Search(Vm *vm, const uint8_t *bytes, uint32_t length, uint32_t table, uint8_t key);

SPECIALISED uint32_t search_string(Vm *vm, Search *search, uint32_t address, uint32_t length,
                                   uint32_t table, uint8_t key)
{
    uint32_t done = 0;
    while (done < length) {
        uint32_t size = stretch(vm, address + done, length - done);
        uint32_t passed = search(vm, vm_host_address(vm, address + done), size, table, key);
        done += passed;
        if (passed < size)
            break;
    }
    return done;
}

#define SEARCH(name)                                                                               \
    static inline uint32_t name(Vm *vm __attribute__((unused)), const uint8_t *bytes,              \
                                uint32_t length, uint32_t table __attribute__((unused)),           \
                                uint8_t key)

SEARCH(find_equal)
{
    const uint8_t *found = memchr(bytes, key, length);
    return found ? (uint32_t)(found - bytes) : length;
}

SEARCH(find_unequal)
{
    uint32_t i = 0;
    for (; i + 8 <= length; i += 8) {
        uint64_t difference = bytes_load64(bytes + i) ^ key * WIDE_EACH_BYTE;
        if (difference)
            return i + (uint32_t)__builtin_ctzll(difference) / 8;
    }
    while (i < length && bytes[i] == key)
        i++;
    return i;
}

static inline uint8_t table_entry(Vm *vm, uint32_t table, uint8_t index)
{
    return *vm_must_read(vm, table + index, 1);
}

/* Finds the first byte for which (entry & mask) == value has the truth `wanted`. */
SPECIALISED uint32_t find_entry(Vm *vm, const uint8_t *bytes, uint32_t length, uint32_t table,
                                uint8_t mask, uint8_t value, bool wanted)
{
    const uint8_t *entries = vm_readable(vm, table, TABLE_SIZE);
    size_t i = 0;
    for (; entries && i + 8 <= length; i += 8) {
#pragma GCC unroll 8
        for (size_t j = 0; j < 8; j++)
            if (((entries[bytes[i + j]] & mask) == value) == wanted)
                return (uint32_t)(i + j);
    }
    while (i < length && ((table_entry(vm, table, bytes[i]) & mask) == value) != wanted)
        i++;
    return (uint32_t)i;
}

SEARCH(find_in_class)
{
    return find_entry(vm, bytes, length, table, key, 0, false);
}

SEARCH(find_outside_class)
{
    return find_entry(vm, bytes, length, table, key, 0, true);
}

SEARCH(find_escape)
{
    return find_entry(vm, bytes, length, table, UINT8_MAX, key, true);
}

SPECIALISED void locate(Vm *vm, Search *search, uint32_t length, uint32_t address, uint32_t table,
                        uint32_t key)
{
    uint32_t passed = search_string(vm, search, address, length, table, (uint8_t)key);
    plain_leave_string(vm, 0, length - passed, address + passed);
    plain_set_conditions(vm, (passed == length) * VM_PSL_Z);
}

ROUTINE(plain_locate_character)
{
    locate(vm, find_equal, OPERAND(1), OPERAND(2), 0, OPERAND(0));
}

ROUTINE(plain_skip_character)
{
    locate(vm, find_unequal, OPERAND(1), OPERAND(2), 0, OPERAND(0));
}

ROUTINE(plain_scan_characters)
{
    locate(vm, find_in_class, OPERAND(0), OPERAND(1), OPERAND(2), OPERAND(3));
    plain_leave_string(vm, 2, 0, OPERAND(2));
}

ROUTINE(plain_span_characters)
{
    locate(vm, find_outside_class, OPERAND(0), OPERAND(1), OPERAND(2), OPERAND(3));
    plain_leave_string(vm, 2, 0, OPERAND(2));
}

/* Tries eight places at a time for the object's first and last bytes. On strings of the usual
 * lengths this is done before memmem has built its table. */
static const uint8_t *find_string(const uint8_t *source, size_t length, const uint8_t *object,
                                  size_t object_length)
{
    size_t last = object_length - 1, start = 0;
    uint64_t firsts = object[0] * WIDE_EACH_BYTE, lasts = object[last] * WIDE_EACH_BYTE;
    for (; start + last + 8 <= length; start += 8) {
        uint64_t misses =
            (bytes_load64(source + start) ^ firsts) | (bytes_load64(source + start + last) ^ lasts);
        uint64_t candidates = (misses - WIDE_EACH_BYTE) & ~misses & 0x80 * WIDE_EACH_BYTE;
        for (; candidates; candidates &= candidates - 1) {
            const uint8_t *place = source + start + __builtin_ctzll(candidates) / 8;
            if (memcmp(place, object, object_length) == 0)
                return place;
        }
    }
    for (; start + last < length; start++)
        if (source[start] == object[0] && memcmp(source + start, object, object_length) == 0)
            return source + start;
    return NULL;
}

ROUTINE(plain_match_characters)
{
    uint32_t object_length = OPERAND(0), object = OPERAND(1);
    uint32_t length = OPERAND(2), address = OPERAND(3);
    const uint8_t *source = vm_host_address(vm, address), *found = NULL;
    if (object_length && object_length <= length) {
        const uint8_t *wanted = vm_must_read(vm, object, object_length);
        uint32_t readable = vm_within_read_limit(vm, address, length)
                                ? length
                                : vm_accessible_size(vm, address, length, VM_READ_ONLY);
        found = find_string(source, readable, wanted, object_length);
        if (!found && readable < length)
            vm_fault_access(vm, address, length, false);
    }
    uint32_t matched = found ? object_length : 0;
    uint32_t passed = found           ? (uint32_t)(found - source) + object_length
                      : object_length ? length
                                      : 0;
    plain_leave_string(vm, 0, object_length - matched, object + matched);
    plain_leave_string(vm, 2, length - passed, address + passed);
    plain_set_conditions(vm, matched == object_length ? VM_PSL_Z : 0);
}

static inline uint32_t find_difference(const uint8_t *a, const uint8_t *b, uint32_t length)
{
    enum {
        WORTH_A_CALL = 32
    };
    uint32_t i = 0;
    if (length >= WORTH_A_CALL && *a == *b && memcmp(a, b, length) == 0)
        return length;
    for (; i + 8 <= length; i += 8) {
        uint64_t difference = bytes_load64(a + i) ^ bytes_load64(b + i);
        if (difference)
            return i + (uint32_t)__builtin_ctzll(difference) / 8;
    }
    while (i < length && a[i] == b[i])
        i++;
    return i;
}

SPECIALISED uint32_t common_prefix(Vm *vm, uint32_t a, uint32_t b, uint32_t length)
{
    uint32_t done = 0;
    while (done < length) {
        uint32_t size = stretch(vm, b + done, stretch(vm, a + done, length - done));
        uint32_t same =
            find_difference(vm_host_address(vm, a + done), vm_host_address(vm, b + done), size);
        done += same;
        if (same < size)
            break;
    }
    return done;
}

SPECIALISED void compare(Vm *vm, uint32_t a_length, uint32_t a, uint8_t fill, uint32_t b_length,
                         uint32_t b)
{
    uint32_t shorter = smaller(a_length, b_length), same = common_prefix(vm, a, b, shorter);
    if (same == shorter && a_length != b_length) {
        uint32_t rest = (a_length > b_length ? a : b) + shorter;
        same += search_string(vm, find_unequal, rest, a_length + b_length - 2 * shorter, 0, fill);
    }
    uint8_t first = same < a_length ? *vm_host_address(vm, a + same) : fill;
    uint8_t second = same < b_length ? *vm_host_address(vm, b + same) : fill;
    plain_leave_string(vm, 0, a_length - smaller(same, a_length), a + smaller(same, a_length));
    plain_leave_string(vm, 2, b_length - smaller(same, b_length), b + smaller(same, b_length));
    plain_set_conditions(vm, plain_order_conditions((int8_t)first, (int8_t)second));
}

ROUTINE(plain_compare_characters)
{
    compare(vm, OPERAND(0), OPERAND(1), 0, OPERAND(0), OPERAND(2));
}

ROUTINE(plain_compare_filled)
{
    compare(vm, OPERAND(0), OPERAND(1), (uint8_t)OPERAND(2), OPERAND(3), OPERAND(4));
}

static uint32_t length_conditions(uint32_t source_length, uint32_t destination_length)
{
    return plain_order_conditions((int16_t)source_length, (int16_t)destination_length);
}

SPECIALISED void move(Vm *vm, uint32_t source_length, uint32_t source, uint8_t fill,
                      uint32_t length, uint32_t destination)
{
    uint32_t moved = smaller(source_length, length);
    const uint8_t *from = vm_must_read(vm, source, moved);
    uint8_t *to = vm_must_write(vm, destination, length);
    plain_leave_string(vm, 0, source_length - moved, source + moved);
    plain_leave_string(vm, 2, 0, destination + length);
    plain_leave_string(vm, 4, 0, 0);
    plain_set_conditions(vm, length_conditions(source_length, length));
    memmove(to, from, moved);
    if (moved < length)
        memset(to + moved, fill, length - moved);
}

ROUTINE(plain_move_characters)
{
    move(vm, OPERAND(0), OPERAND(1), 0, OPERAND(0), OPERAND(2));
}

ROUTINE(plain_move_filled)
{
    move(vm, OPERAND(0), OPERAND(1), (uint8_t)OPERAND(2), OPERAND(3), OPERAND(4));
}

/* Translates `count` bytes into a destination of `length`, and gives that. */
static uint8_t *translate(Vm *vm, uint32_t source, uint32_t count, uint32_t table,
                          uint32_t destination, uint32_t length)
{
    const uint8_t *from = vm_must_read(vm, source, count);
    const uint8_t *entries = vm_readable(vm, table, TABLE_SIZE);
    uint8_t used_entries[TABLE_SIZE];
    if (!entries) {
        for (uint32_t i = 0; i < count; i++)
            used_entries[from[i]] = table_entry(vm, table, from[i]);
        entries = used_entries;
    }
    uint8_t *to = vm_must_write(vm, destination, length);
    if (to > from && to < from + count)
        from = memmove(to, from, count);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        to[i] = entries[from[i]];
    return to;
}

ROUTINE(plain_move_translated)
{
    uint32_t source_length = OPERAND(0), length = OPERAND(4);
    uint32_t moved = smaller(source_length, length);
    uint8_t *to = translate(vm, OPERAND(1), moved, OPERAND(3), OPERAND(5), length);
    memset(to + moved, (uint8_t)OPERAND(2), length - moved);
    plain_leave_string(vm, 0, source_length - moved, OPERAND(1) + moved);
    plain_leave_string(vm, 2, 0, OPERAND(3));
    plain_leave_string(vm, 4, 0, OPERAND(5) + length);
    plain_set_conditions(vm, length_conditions(source_length, length));
}

ROUTINE(plain_move_translated_until)
{
    uint32_t source_length = OPERAND(0), length = OPERAND(4);
    uint32_t most = smaller(source_length, length);
    uint32_t moved =
        search_string(vm, find_escape, OPERAND(1), most, OPERAND(3), (uint8_t)OPERAND(2));
    translate(vm, OPERAND(1), moved, OPERAND(3), OPERAND(5), moved);
    plain_leave_string(vm, 0, source_length - moved, OPERAND(1) + moved);
    plain_leave_string(vm, 2, 0, OPERAND(3));
    plain_leave_string(vm, 4, length - moved, OPERAND(5) + moved);
    plain_set_conditions(vm, length_conditions(source_length, length) | (moved < most) * VM_PSL_V);
}
