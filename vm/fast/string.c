/* Shortcuts for the commonest string instructions. Each stands in for fast_routine, and passes
 * on to it whatever is long or doubtful. A search may read past its string, within checked bytes.
 */
#include "vm/fast/cpu.h"
#include "vm/fast/recipe.h"
#include "vm/plain/operands.h"

/* A longer search is quicker in the plain routine, which uses memchr or memcmp. */
enum {
    SHORT_SEARCH = 32
};

SPECIALISED uint32_t operand(const Op *op, unsigned position)
{
    return op->call.instruction->operands[position].value;
}

typedef enum {
    EQUAL_TO_KEY,
    UNEQUAL_TO_KEY,
    UNEQUAL_TO_STRING,
} Wanted;

/* Gives the offset of the first byte that is wanted, or else the length. False if that is far. */
SPECIALISED bool search(Vm *vm, uint32_t address, uint32_t length, Wanted wanted, uint32_t other,
                        uint32_t *offset)
{
    for (size_t done = 0; done < SHORT_SEARCH; done += QUAD) {
        uint64_t found =
            bytes_load64(vm_host_address(vm, address) + done) ^
            (wanted == UNEQUAL_TO_STRING ? bytes_load64(vm_host_address(vm, other) + done)
                                         : other * WIDE_EACH_BYTE);
        if (wanted == EQUAL_TO_KEY)
            found = (found - WIDE_EACH_BYTE) & ~found & 0x80 * WIDE_EACH_BYTE;
        if (found || done + QUAD >= length) {
            uint32_t reached = found ? done + (unsigned)__builtin_ctzll(found) / 8 : length;
            *offset = reached < length ? reached : length;
            return true;
        }
    }
    return false;
}

#define LOCATE(name, wanted)                                                                       \
    static HANDLER(name)                                                                           \
    {                                                                                              \
        uint32_t length = operand(op, 1), address = operand(op, 2), offset;                        \
        if (!can_read(vm, address, SHORT_SEARCH) ||                                                \
            !search(vm, address, length, wanted, operand(op, 0), &offset))                         \
            TAIL_CALL RUN(fast_routine, op, vm, result, fuel);                                     \
        plain_leave_string(vm, 0, length - offset, address + offset);                              \
        vm_core(vm)->native.carry = false;                                                         \
        GO_TO(op + 1, vm, length - offset, fuel);                                                  \
    }

LOCATE(locate_character, EQUAL_TO_KEY)
LOCATE(skip_character, UNEQUAL_TO_KEY)

static HANDLER(compare_characters)
{
    uint32_t length = operand(op, 0), a = operand(op, 1), b = operand(op, 2), same;
    if (!can_read(vm, a, SHORT_SEARCH) || !can_read(vm, b, SHORT_SEARCH) ||
        !search(vm, a, length, UNEQUAL_TO_STRING, b, &same))
        TAIL_CALL RUN(fast_routine, op, vm, result, fuel);
    plain_leave_string(vm, 0, length - same, a + same);
    plain_leave_string(vm, 2, length - same, b + same);
    uint8_t first = same < length ? *vm_host_address(vm, a + same) : 0;
    uint8_t second = same < length ? *vm_host_address(vm, b + same) : 0;
    vm_core(vm)->native.carry = first < second;
    GO_TO(op + 1, vm, (int8_t)first - (int8_t)second, fuel);
}

SPECIALISED bool move(Vm *vm, uint32_t source_length, uint32_t source, uint8_t fill,
                      uint32_t length, uint32_t destination)
{
    uint32_t moved = source_length < length ? source_length : length;
    if ((UNLIKELY(!vm_within_write_limit(vm, destination, length)) &&
         !marks_allow_write(vm, destination, length)) ||
        (!vm_within_read_limit(vm, source, moved) && moved))
        return false;
    plain_leave_string(vm, 0, source_length - moved, source + moved);
    plain_leave_string(vm, 2, 0, destination + length);
    plain_leave_string(vm, 4, 0, 0);
    vm_core(vm)->native.carry = source_length < length;
    uint8_t *to = vm_host_address(vm, destination);
    if (moved)
        memmove(to, vm_host_address(vm, source), moved);
    if (moved < length)
        memset(to + moved, fill, length - moved);
    return true;
}

static HANDLER(move_characters)
{
    if (!move(vm, operand(op, 0), operand(op, 1), 0, operand(op, 0), operand(op, 2)))
        TAIL_CALL RUN(fast_routine, op, vm, result, fuel);
    GO_TO(op + 1, vm, 0, fuel);
}

static HANDLER(move_filled)
{
    if (!move(vm, operand(op, 0), operand(op, 1), operand(op, 2), operand(op, 3), operand(op, 4)))
        TAIL_CALL RUN(fast_routine, op, vm, result, fuel);
    GO_TO(op + 1, vm, (int16_t)operand(op, 0) - (int16_t)operand(op, 3), fuel);
}

Handler *routine_handler(unsigned opcode)
{
    static Handler *const shortcuts[] = {
        [OP_LOCC] = locate_character, [OP_SKPC] = skip_character, [OP_CMPC3] = compare_characters,
        [OP_MOVC3] = move_characters, [OP_MOVC5] = move_filled,
    };
    return opcode < COUNT_OF(shortcuts) && shortcuts[opcode] ? shortcuts[opcode] : fast_routine;
}
