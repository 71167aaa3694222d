/* Strings are taken sixteen bytes at a time. Bytes past the end of one are read only where they are
 * known to be readable. */
#include "vm/native/instructions/string_helpers.h"

#include <emmintrin.h>
#include <string.h>

#include "base/bytes.h"
#include "vm/marks.h"
#include "vm/plain/operands.h"

enum {
    VECTOR = sizeof(__m128i),
    ALL_LANES = (1 << VECTOR) - 1,
    TABLE_SIZE = 256,
};

typedef enum {
    EQUAL_TO_KEY,
    UNEQUAL_TO_KEY,
    UNEQUAL_TO_STRING,
} Wanted;

SPECIALISED uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

SPECIALISED uint32_t operand(Vm *vm, unsigned position)
{
    return bytes_load32((uint8_t *)&vm_core(vm)->temporaries[position]);
}

SPECIALISED __m128i load_vector(Vm *vm, uint32_t address)
{
    return _mm_loadu_si128((const __m128i *)vm_host_address(vm, address));
}

SPECIALISED HelperResult set_conditions(Vm *vm, int32_t left, int32_t right)
{
    VmCore *core = vm_core(vm);
    core->native.left = left;
    core->native.right = right;
    core->native.overflow = false;
    core->carry = (uint32_t)left < (uint32_t)right;
    return (HelperResult){0};
}

/* Whether so many bytes can be read at this offset in the string, or in both. */
SPECIALISED bool can_search(Vm *vm, Wanted wanted, uint32_t address, uint32_t other,
                            uint32_t offset, uint32_t size)
{
    return vm_within_read_limit(vm, address + offset, size) &&
           (wanted != UNEQUAL_TO_STRING || vm_within_read_limit(vm, other + offset, size));
}

SPECIALISED HelperResult search(Vm *vm, Wanted wanted, uint32_t length, uint32_t address,
                                uint32_t other)
{
    uint32_t done = 0;
    for (; done < length && can_search(vm, wanted, address, other, done, VECTOR); done += VECTOR) {
        __m128i others = wanted == UNEQUAL_TO_STRING ? load_vector(vm, other + done)
                                                     : _mm_set1_epi8((char)other);
        unsigned found =
            _mm_movemask_epi8(_mm_cmpeq_epi8(load_vector(vm, address + done), others)) ^
            (wanted == EQUAL_TO_KEY ? 0 : ALL_LANES);
        if (found)
            return (HelperResult){smaller(done + __builtin_ctz(found), length)};
    }
    for (; done < length; done++) {
        if (!can_search(vm, wanted, address, other, done, 1))
            return DECLINED;
        uint8_t byte = wanted == UNEQUAL_TO_STRING ? *vm_host_address(vm, other + done) : other;
        if ((*vm_host_address(vm, address + done) == byte) == (wanted == EQUAL_TO_KEY))
            break;
    }
    return (HelperResult){smaller(done, length)};
}

HELPER(string_find_equal, length, address, key)
{
    return search(vm, EQUAL_TO_KEY, length, address, key);
}

HELPER(string_find_unequal, length, address, key)
{
    return search(vm, UNEQUAL_TO_KEY, length, address, key);
}

HELPER(string_find_difference, length, address, other)
{
    return search(vm, UNEQUAL_TO_STRING, length, address, other);
}

/* Ones in the first `count` lanes, for a count of up to VECTOR. */
SPECIALISED __m128i first_lanes(uint32_t count)
{
    static const uint64_t edge[] = {UINT64_MAX, UINT64_MAX, 0, 0};
    return _mm_loadu_si128((const __m128i *)((const uint8_t *)edge + VECTOR - count));
}

/* A short string, and the fill after it. */
SPECIALISED __m128i load_filled(Vm *vm, uint32_t address, uint32_t length, uint8_t fill)
{
    __m128i lanes = first_lanes(length);
    return _mm_or_si128(_mm_and_si128(lanes, load_vector(vm, address)),
                        _mm_andnot_si128(lanes, _mm_set1_epi8((char)fill)));
}

SPECIALISED HelperResult move(Vm *vm, uint32_t source_length, uint32_t source, uint8_t fill,
                              uint32_t length, uint32_t destination)
{
    uint32_t moved = smaller(source_length, length);
    if ((!vm_within_write_limit(vm, destination, length) &&
         !marks_let_write(vm, destination, length)) ||
        !vm_readable(vm, source, moved))
        return DECLINED;
    plain_leave_string(vm, 0, source_length - moved, source + moved);
    plain_leave_string(vm, 2, 0, destination + length);
    plain_leave_string(vm, 4, 0, 0);
    set_conditions(vm, (int16_t)source_length, (int16_t)length);
    uint8_t *to = vm_host_range(vm, destination, length);
    if (length == VECTOR && vm_within_read_limit(vm, source, VECTOR)) {
        _mm_storeu_si128((__m128i *)to, load_filled(vm, source, moved, fill));
        return (HelperResult){0};
    }
    memmove(to, vm_host_range(vm, source, moved), moved);
    if (moved < length)
        memset(to + moved, fill, length - moved);
    return (HelperResult){0};
}

HELPER(string_move, first, second, third)
{
    return move(vm, operand(vm, 0), operand(vm, 1), 0, operand(vm, 0), operand(vm, 2));
}

HELPER(string_move_filled, first, second, third)
{
    return move(vm, operand(vm, 0), operand(vm, 1), operand(vm, 2), operand(vm, 3), operand(vm, 4));
}

HELPER(string_compare_filled, first, second, third)
{
    uint32_t a_length = operand(vm, 0), a = operand(vm, 1), fill = operand(vm, 2);
    uint32_t b_length = operand(vm, 3), b = operand(vm, 4), same;
    uint32_t shorter = smaller(a_length, b_length), longer = a_length + b_length - shorter;
    int8_t a_byte, b_byte;
    if (longer < VECTOR && can_search(vm, UNEQUAL_TO_STRING, a, b, 0, VECTOR)) {
        int8_t bytes[2][VECTOR];
        __m128i x = load_filled(vm, a, a_length, fill), y = load_filled(vm, b, b_length, fill);
        _mm_storeu_si128((__m128i *)bytes[0], x);
        _mm_storeu_si128((__m128i *)bytes[1], y);
        same = __builtin_ctz(~_mm_movemask_epi8(_mm_cmpeq_epi8(x, y)) | 1u << longer);
        a_byte = bytes[0][same];
        b_byte = bytes[1][same];
    } else {
        HelperResult found = search(vm, UNEQUAL_TO_STRING, shorter, a, b);
        same = found.value;
        if (!found.order && same == shorter) {
            found = search(vm, UNEQUAL_TO_KEY, longer - shorter,
                           (a_length > b_length ? a : b) + shorter, fill);
            same += found.value;
        }
        if (found.order)
            return DECLINED;
        a_byte = same < a_length ? *vm_host_address(vm, a + same) : fill;
        b_byte = same < b_length ? *vm_host_address(vm, b + same) : fill;
    }
    plain_leave_string(vm, 0, a_length - smaller(same, a_length), a + smaller(same, a_length));
    plain_leave_string(vm, 2, b_length - smaller(same, b_length), b + smaller(same, b_length));
    return set_conditions(vm, a_byte, b_byte);
}

/* Finds the first byte whose entry in the table has a bit of the mask, or else has none. */
SPECIALISED HelperResult scan(Vm *vm, bool wants_class)
{
    uint32_t length = operand(vm, 0), address = operand(vm, 1), table = operand(vm, 2), done = 0;
    uint8_t mask = operand(vm, 3);
    if (!vm_within_read_limit(vm, table, TABLE_SIZE))
        return DECLINED;
    const uint8_t *entries = vm_host_address(vm, table), *bytes = vm_host_address(vm, address);
    for (uint32_t end = 0; done == end && done < length;) {
        uint32_t limit = vm_space(vm)->read_limits[(address + done) >> VM_PAGE_BITS];
        if (!limit)
            return DECLINED;
        end = smaller(length, limit - address);
#pragma GCC unroll 4
        while (done < end && ((entries[bytes[done]] & mask) != 0) != wants_class)
            done++;
    }
    plain_leave_string(vm, 0, length - done, address + done);
    plain_leave_string(vm, 2, 0, table);
    return set_conditions(vm, (int32_t)(length - done), 0);
}

HELPER(string_scan, first, second, third)
{
    return scan(vm, true);
}

HELPER(string_span, first, second, third)
{
    return scan(vm, false);
}
