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

SPECIALISED HelperResult comparison(int32_t left, int32_t right)
{
    return (HelperResult){(uint32_t)left | (uint64_t)right << 32};
}

/* Whether so many bytes can be read at this offset in the string, or in both. */
SPECIALISED bool can_search(Vm *vm, Wanted wanted, uint32_t address, uint32_t other,
                            uint32_t offset, uint32_t size)
{
    return vm_within_read_limit(vm, address + offset, size) &&
           (wanted != UNEQUAL_TO_STRING || vm_within_read_limit(vm, other + offset, size));
}

/* Gives the offset of the first byte that is wanted, or else the length. */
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

SPECIALISED HelperResult locate(Vm *vm, Wanted wanted)
{
    uint32_t length = operand(vm, 1), address = operand(vm, 2);
    HelperResult found = search(vm, wanted, length, address, operand(vm, 0));
    if (!found.order)
        plain_leave_string(vm, 0, length - found.value, address + found.value);
    return found.order ? DECLINED : comparison((int32_t)(length - found.value), 0);
}

HELPER(string_locate, first, second, third)
{
    return locate(vm, EQUAL_TO_KEY);
}

HELPER(string_skip, first, second, third)
{
    return locate(vm, UNEQUAL_TO_KEY);
}

SPECIALISED HelperResult compare(Vm *vm, uint32_t a_length, uint32_t a, uint8_t fill,
                                 uint32_t b_length, uint32_t b)
{
    uint32_t shorter = smaller(a_length, b_length);
    HelperResult found = search(vm, UNEQUAL_TO_STRING, shorter, a, b);
    uint32_t same = found.value;
    if (!found.order && same == shorter && a_length != b_length) {
        found = search(vm, UNEQUAL_TO_KEY, a_length + b_length - 2 * shorter,
                       (a_length > b_length ? a : b) + shorter, fill);
        same += found.value;
    }
    if (found.order)
        return DECLINED;
    plain_leave_string(vm, 0, a_length - smaller(same, a_length), a + smaller(same, a_length));
    plain_leave_string(vm, 2, b_length - smaller(same, b_length), b + smaller(same, b_length));
    return comparison((int8_t)(same < a_length ? *vm_host_address(vm, a + same) : fill),
                      (int8_t)(same < b_length ? *vm_host_address(vm, b + same) : fill));
}

HELPER(string_compare, first, second, third)
{
    return compare(vm, operand(vm, 0), operand(vm, 1), 0, operand(vm, 0), operand(vm, 2));
}

HELPER(string_compare_filled, first, second, third)
{
    return compare(vm, operand(vm, 0), operand(vm, 1), operand(vm, 2), operand(vm, 3),
                   operand(vm, 4));
}

SPECIALISED HelperResult move(Vm *vm, uint32_t source_length, uint32_t source, uint8_t fill,
                              uint32_t length, uint32_t destination)
{
    uint32_t moved = smaller(source_length, length);
    const uint8_t *from = vm_readable(vm, source, moved);
    if (!from || (!vm_within_write_limit(vm, destination, length) &&
                  !marks_let_write(vm, destination, length)))
        return DECLINED;
    plain_leave_string(vm, 0, source_length - moved, source + moved);
    plain_leave_string(vm, 2, 0, destination + length);
    plain_leave_string(vm, 4, 0, 0);
    uint8_t *to = memmove(vm_host_range(vm, destination, length), from, moved);
    if (moved < length)
        memset(to + moved, fill, length - moved);
    return comparison((int16_t)source_length, (int16_t)length);
}

HELPER(string_move, first, second, third)
{
    return move(vm, operand(vm, 0), operand(vm, 1), 0, operand(vm, 0), operand(vm, 2));
}

HELPER(string_move_filled, first, second, third)
{
    return move(vm, operand(vm, 0), operand(vm, 1), operand(vm, 2), operand(vm, 3), operand(vm, 4));
}
