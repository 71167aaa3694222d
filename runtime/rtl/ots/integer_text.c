/* Integers to text and back, as Fortran's I, B, O, Z and L formats have them, and LIB$CVT_xTB. */
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/ots/field.h"

/* A variant is a radix, with this bit if the number has a sign. */
enum {
    SIGNED = 0x100,
    FLAG_PLUS_SIGN = 1 << 0,
    LARGEST_SIZE = 4096, /* of an integer, in bytes: the time taken grows with its square */
};

/* An integer of any length, the least significant byte first. */
typedef struct {
    uint8_t *bytes;
    size_t size;
} Integer;

static unsigned radix_of(const Call *call)
{
    return (unsigned)call->routine->variant & ~SIGNED;
}

static bool is_signed(const Call *call)
{
    return call->routine->variant & SIGNED;
}

static bool is_negative(Integer number)
{
    return number.bytes[number.size - 1] > INT8_MAX;
}

static bool is_zero(Integer number)
{
    while (number.size && !number.bytes[number.size - 1])
        number.size--;
    return !number.size;
}

/* False if the result does not fit. */
static bool multiply_and_add(Integer number, unsigned factor, unsigned carry)
{
    for (size_t i = 0; i < number.size; i++) {
        carry += number.bytes[i] * factor;
        number.bytes[i] = (uint8_t)carry;
        carry >>= 8;
    }
    return !carry;
}

/* Returns the remainder. */
static unsigned divide(Integer number, unsigned divisor)
{
    unsigned rest = 0;
    for (size_t i = number.size; i--;) {
        rest = rest << 8 | number.bytes[i];
        number.bytes[i] = (uint8_t)(rest / divisor);
        rest %= divisor;
    }
    return rest;
}

static void negate(Integer number)
{
    for (size_t i = 0; i < number.size; i++)
        number.bytes[i] ^= UINT8_MAX;
    multiply_and_add(number, 1, 1);
}

/* An integer set to zero, of the size that this argument gives. It has no bytes if the size is
 * invalid. */
static Integer sized_integer(Call *call, unsigned position)
{
    uint32_t size = call_argument(call, position) ? call_argument(call, position) : 4;
    if (radix_of(call) == 10 ? size != 1 && size != 2 && size != 4 : size > LARGEST_SIZE)
        return (Integer){0};
    return (Integer){call_scratch(call, size), size};
}

static VmsStatus ots_integer_to_text(Call *call)
{
    Address field = call_argument(call, 2);
    int32_t fewest_digits = call->count >= 3 ? (int32_t)call_argument(call, 3) : 1;
    Integer number = sized_integer(call, 4);
    if (!number.bytes || fewest_digits > GUEST_LONGEST_STRING)
        return field_overflow(call, field);
    memcpy(number.bytes, guest_readable(call, call_argument(call, 1), number.size), number.size);
    bool negative = is_signed(call) && is_negative(number);
    if (negative)
        negate(number);

    size_t room = 1 + 8 * number.size + (size_t)(fewest_digits > 0 ? fewest_digits : 0);
    char *end = (char *)call_scratch(call, room) + room, *start = end;
    while (!is_zero(number) || end - start < fewest_digits)
        *--start = "0123456789ABCDEF"[divide(number, radix_of(call))];
    if (negative || (start < end && is_signed(call) && call_argument(call, 5) & FLAG_PLUS_SIGN))
        *--start = negative ? '-' : '+';
    return text_field_store(call, field, (Text){start, (size_t)(end - start)});
}

static bool parse_digits(Text digits, unsigned radix, Integer number)
{
    for (size_t i = 0; i < digits.length; i++) {
        unsigned digit = character_digit_value((uint8_t)digits.start[i]);
        if (digit >= radix || !multiply_and_add(number, radix, digit))
            return false;
    }
    return true;
}

static VmsStatus ots_text_to_integer(Call *call)
{
    Integer number = sized_integer(call, 3);
    if (!number.bytes)
        return OTS$_INPCONERR;
    Text text = field_text(call, rtl_string(call, 1), call_argument(call, 4));
    bool negative = is_signed(call) && field_take_sign(&text);
    bool is_valid = parse_digits(text, radix_of(call), number);
    if (negative)
        negate(number);
    if (is_signed(call) && is_negative(number) != negative && !is_zero(number))
        is_valid = false;
    if (!is_valid)
        memset(number.bytes, 0, number.size);
    guest_write(call, call_argument(call, 2), number.bytes, number.size);
    return is_valid ? SS$_NORMAL : OTS$_INPCONERR;
}

/* The result is 1 or 0. Any magnitude that fits 32 bits may have a sign. */
static VmsStatus lib_text_to_integer(Call *call)
{
    int16_t length = (int16_t)call_argument(call, 1);
    Text text = guest_text(call, call_argument(call, 2), length < 0 ? 0 : (size_t)length);
    uint8_t bytes[4] = {0};
    Integer number = {bytes, sizeof bytes};
    bool negative = field_take_sign(&text);
    if (!parse_digits(text, radix_of(call), number))
        return false;
    if (negative)
        negate(number);
    guest_write(call, call_argument(call, 3), bytes, sizeof bytes);
    return true;
}

static VmsStatus ots_cvt_l_tl(Call *call)
{
    return text_field_store(call, call_argument(call, 2),
                            text_of(rtl_number(call, 1) & 1 ? "T" : "F"));
}

static VmsStatus ots_cvt_tl_l(Call *call)
{
    Integer truth = sized_integer(call, 3);
    if (!truth.bytes)
        return OTS$_INPCONERR;
    Text text = text_trim(rtl_string(call, 1));
    bool is_blank = !text.length;
    text = text_slice(text, text_starts_with_ignoring_case(text, TEXT(".")), 1);
    bool is_true = text_equal_ignoring_case(text, TEXT("T"));
    bool is_valid = is_blank || is_true || text_equal_ignoring_case(text, TEXT("F"));
    memset(truth.bytes, is_true ? UINT8_MAX : 0, truth.size);
    guest_write(call, call_argument(call, 2), truth.bytes, truth.size);
    return is_valid ? SS$_NORMAL : OTS$_INPCONERR;
}

#define COUNTED "length text:address result:>long"
#define TO_TEXT "value:long text:>string [digits size]"
#define FROM_TEXT "text:string result:>long [size flags:mask]"

static const Routine routines[] = {
    {"LIB$CVT_DTB", lib_text_to_integer, COUNTED, .variant = 10},
    {"LIB$CVT_HTB", lib_text_to_integer, COUNTED, .variant = 16},
    {"LIB$CVT_OTB", lib_text_to_integer, COUNTED, .variant = 8},
    {"OTS$CVT_L_TB", ots_integer_to_text, TO_TEXT, .variant = 2},
    {"OTS$CVT_L_TI", ots_integer_to_text, "value:long text:>string [digits size flags:mask]",
     .variant = 10 | SIGNED},
    {"OTS$CVT_L_TL", ots_cvt_l_tl, "value:long text:>string"},
    {"OTS$CVT_L_TO", ots_integer_to_text, TO_TEXT, .variant = 8},
    {"OTS$CVT_L_TU", ots_integer_to_text, TO_TEXT, .variant = 10},
    {"OTS$CVT_L_TZ", ots_integer_to_text, TO_TEXT, .variant = 16},
    {"OTS$CVT_TB_L", ots_text_to_integer, FROM_TEXT, .variant = 2},
    {"OTS$CVT_TI_L", ots_text_to_integer, FROM_TEXT, .variant = 10 | SIGNED},
    {"OTS$CVT_TL_L", ots_cvt_tl_l, "text:string result:>long [size]", .variant = 10},
    {"OTS$CVT_TO_L", ots_text_to_integer, FROM_TEXT, .variant = 8},
    {"OTS$CVT_TU_L", ots_text_to_integer, FROM_TEXT, .variant = 10},
    {"OTS$CVT_TZ_L", ots_text_to_integer, FROM_TEXT, .variant = 16},
};

const RoutineFamily family_integer_text = ROUTINE_FAMILY("Integers as text", routines);
