/* Floating numbers to text and back, as Fortran's E format has them. The variant is the type. */
#include "vax/numbers/float_text.h"

#include <stdlib.h>

#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/ots/field.h"
#include "runtime/rtl/real.h"

static FloatStatus convert(FieldNumber number, OperandType type, FloatRounding rounding,
                           FloatBits *result)
{
    return float_from_digits(type, number.negative, number.digits, number.exponent, rounding,
                             result);
}

/* Stores the bits that follow a truncated value, in the form that EMOD takes. */
static void store_extension(Call *call, Address address, FieldNumber number, OperandType type)
{
    unsigned count = float_exponent_bits(type); /* EMOD has as many as the exponent has */
    FloatBits wide = 0;
    Real value = 0;
    if (convert(number, TYPE_H, FLOAT_TRUNCATE, &wide) == FLOAT_OK)
        real_from_float(TYPE_H, wide, &value);
    int exponent;
    Real fraction = REAL(frexp)(REAL(fabs)(value), &exponent);
    Real beyond = REAL(fmod)(REAL(ldexp)(fraction, (int)float_precision(type)), 1);
    unsigned bits = (unsigned)REAL(ldexp)(beyond, (int)count);
    if (count == 8)
        guest_set_byte(call, address, (uint8_t)bits);
    else
        guest_set_word(call, address, (uint16_t)(bits << (16 - count)));
}

static VmsStatus ots_text_to_float(Call *call)
{
    OperandType type = (OperandType)call->routine->variant;
    uint32_t flags = call_argument(call, 5);
    Address extension = call_argument(call, 6);
    FieldNumber number;
    FloatBits value = 0;
    FloatStatus status = FLOAT_BAD_TEXT;
    if (field_parse(call, rtl_string(call, 1), flags, &number)) {
        if (!number.has_point)
            number.exponent -= call_argument(call, 3);
        if (!number.has_exponent || flags & FIELD_ALWAYS_SCALE)
            number.exponent -= (int32_t)call_argument(call, 4);
        bool truncates = flags & FIELD_TRUNCATE || extension;
        status = convert(number, type, truncates ? FLOAT_TRUNCATE : FLOAT_ROUND, &value);
    }
    float_store(call, call_argument(call, 2), type, value);
    bool is_valid =
        status == FLOAT_OK || (status == FLOAT_UNDERFLOW && !(flags & FIELD_UNDERFLOW_FAILS));
    if (extension && is_valid)
        store_extension(call, extension, value ? number : (FieldNumber){.digits = TEXT("0")}, type);
    return is_valid ? SS$_NORMAL : OTS$_INPCONERR;
}

/* If the field is narrow, the zero before the point is dropped. An exponent of three digits
 * replaces the letter E. */
static VmsStatus ots_cnvout(Call *call)
{
    enum {
        EXPONENT_WIDTH = 4
    };
    OperandType type = (OperandType)call->routine->variant;
    FloatBits value = float_load(call, call_argument(call, 1), type);
    Address field = call_argument(call, 2);
    size_t count = call_argument(call, 3), width = guest_descriptor(call, field).length;
    if (float_is_reserved(type, value))
        call_stop(call, LONGWORDS(SS$_ROPRAND));
    if (!count || count > width)
        return field_overflow(call, field);

    Buffer *text = call_buffer(call);
    if (float_is_negative(value))
        buffer_append_byte(text, '-');
    bool has_room = text->length + strlen("0.") + count + EXPONENT_WIDTH <= width;
    buffer_append_text(text, text_of(has_room ? "0." : "."));
    int exponent;
    float_to_digits(type, value, FLOAT_ROUND, buffer_extend(text, count), count, &exponent);
    buffer_format(text, abs(exponent) < 100 ? "E%+03d" : "%+d", exponent);
    return text_field_store(call, field, buffer_text(text));
}

#define FROM_TEXT(kind) "text:string result:>" kind " [places scale flags:mask extension:>byte]"

static const Routine routines[] = {
    {"OTS$CNVOUT", ots_cnvout, "value:d text:>string digits", .variant = TYPE_D},
    {"OTS$CNVOUT_G", ots_cnvout, "value:g text:>string digits", .variant = TYPE_G},
    {"OTS$CNVOUT_H", ots_cnvout, "value:h text:>string digits", .variant = TYPE_H},
    {"OTS$CVT_T_D", ots_text_to_float, FROM_TEXT("d"), .variant = TYPE_D},
    {"OTS$CVT_T_F", ots_text_to_float, FROM_TEXT("f"), .variant = TYPE_F},
    {"OTS$CVT_T_G", ots_text_to_float, FROM_TEXT("g"), .variant = TYPE_G},
    {"OTS$CVT_T_H", ots_text_to_float, FROM_TEXT("h"), .variant = TYPE_H,
     .note = "The extension bits are 0."},
};

const RoutineFamily family_float_text = ROUTINE_FAMILY("Floating numbers as text", routines);
