/* LIB$CVT_DX_DX: any number to any other type, by descriptor. It passes through decimal digits. */
#include <inttypes.h>

#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/lib/numeric.h"
#include "runtime/rtl/ots/field.h"
#include "runtime/rtl/real.h"
#include "vax/numbers/decimal_text.h"
#include "vax/numbers/float_text.h"

enum {
    EXACT_DIGITS = 160, /* enough that rounding twice cannot change a result */
    MOST_PLAIN_DIGITS = 50,
};

typedef enum {
    FORM_UNKNOWN,
    FORM_INTEGER,
    FORM_FLOAT,
    FORM_PACKED,
    FORM_PUNCHED,  /* digits, one of which may hold the sign */
    FORM_SEPARATE, /* digits and a sign */
    FORM_TEXT,
} Form;

typedef struct {
    Form form;
    bool is_unsigned, sign_leads;
    unsigned size; /* of an integer */
    Punch punch;
    OperandType type;
    unsigned digits, exponent_digits; /* when it is shown with an exponent */
} DataType;

static const DataType data_types[] = {
    [DSC$K_DTYPE_B] = {FORM_INTEGER, .size = 1},
    [DSC$K_DTYPE_W] = {FORM_INTEGER, .size = 2},
    [DSC$K_DTYPE_L] = {FORM_INTEGER, .size = 4},
    [DSC$K_DTYPE_Q] = {FORM_INTEGER, .size = 8},
    [DSC$K_DTYPE_BU] = {FORM_INTEGER, .size = 1, .is_unsigned = true},
    [DSC$K_DTYPE_WU] = {FORM_INTEGER, .size = 2, .is_unsigned = true},
    [DSC$K_DTYPE_LU] = {FORM_INTEGER, .size = 4, .is_unsigned = true},
    [DSC$K_DTYPE_F] = {FORM_FLOAT, .type = TYPE_F, .digits = 7, .exponent_digits = 2},
    [DSC$K_DTYPE_D] = {FORM_FLOAT, .type = TYPE_D, .digits = 16, .exponent_digits = 2},
    [DSC$K_DTYPE_G] = {FORM_FLOAT, .type = TYPE_G, .digits = 15, .exponent_digits = 3},
    [DSC$K_DTYPE_H] = {FORM_FLOAT, .type = TYPE_H, .digits = 33, .exponent_digits = 4},
    [DSC$K_DTYPE_P] = {FORM_PACKED},
    [DSC$K_DTYPE_NU] = {FORM_PUNCHED, .punch = PUNCH_NONE, .is_unsigned = true},
    [DSC$K_DTYPE_NLO] = {FORM_PUNCHED, .punch = PUNCH_OVER, .sign_leads = true},
    [DSC$K_DTYPE_NRO] = {FORM_PUNCHED, .punch = PUNCH_OVER},
    [DSC$K_DTYPE_NZ] = {FORM_PUNCHED, .punch = PUNCH_ZONED},
    [DSC$K_DTYPE_NL] = {FORM_SEPARATE, .sign_leads = true},
    [DSC$K_DTYPE_NR] = {FORM_SEPARATE},
    [DSC$K_DTYPE_T] = {FORM_TEXT},
    [DSC$K_DTYPE_VT] = {FORM_TEXT},
};

typedef struct {
    Descriptor place;
    const DataType *type;
    int scale; /* the power of ten that the stored value stands for */
} Datum;

/* An array of bytes is text. */
static const DataType *type_in_class(uint8_t type, uint8_t class)
{
    bool is_text = type == DSC$K_DTYPE_T;
    if (class == DSC$K_CLASS_A || class == DSC$K_CLASS_NCA)
        return is_text || type == DSC$K_DTYPE_BU ? &data_types[DSC$K_DTYPE_T] : NULL;
    bool fits = class == DSC$K_CLASS_VS  ? is_text || type == DSC$K_DTYPE_VT
                : class == DSC$K_CLASS_D ? is_text
                                         : type != DSC$K_DTYPE_VT;
    return fits ? &data_types[type] : NULL;
}

static Datum datum_argument(Call *call, unsigned position)
{
    static const uint8_t classes[] = {DSC$K_CLASS_S,  DSC$K_CLASS_D,   DSC$K_CLASS_A,
                                      DSC$K_CLASS_SD, DSC$K_CLASS_NCA, DSC$K_CLASS_VS};
    Address descriptor = call_argument(call, position);
    uint8_t type = guest_byte(call, descriptor + DSC$B_DTYPE);
    uint8_t class = guest_byte(call, descriptor + DSC$B_CLASS);
    if (!memchr(classes, class, sizeof classes))
        call_return(call, LIB$_INVCLADSC);
    if (type >= COUNT_OF(data_types) || data_types[type].form == FORM_UNKNOWN)
        call_return(call, LIB$_INVDTYDSC);
    Datum datum = {guest_descriptor(call, descriptor), type_in_class(type, class)};
    if (!datum.type)
        call_return(call, LIB$_INVCLADTY);
    if (class == DSC$K_CLASS_SD)
        datum.scale = (int)(int8_t)guest_byte(call, descriptor + DSC$B_SCALE);

    Form form = datum.type->form;
    bool is_decimal = form == FORM_PACKED || form == FORM_PUNCHED || form == FORM_SEPARATE;
    unsigned digits = datum.place.length - (form == FORM_SEPARATE);
    if (is_decimal && (!digits || digits > DECIMAL_MOST_DIGITS))
        call_return(call, LIB$_ROPRAND);
    return datum;
}

/* Where a numeric string has its sign. */
static size_t sign_index(Datum datum)
{
    return datum.type->sign_leads ? 0 : datum.place.length - 1u;
}

static FieldNumber load_integer(Call *call, Datum datum, Buffer *digits)
{
    unsigned size = datum.type->size;
    const int8_t *bytes = guest_readable(call, datum.place.data, size);
    bool negative = !datum.type->is_unsigned && bytes[size - 1] < 0;
    uint64_t value = negative ? UINT64_MAX : 0;
    memcpy(&value, bytes, size);
    buffer_format(digits, "%" PRIu64, negative ? -value : value);
    return (FieldNumber){negative, buffer_text(digits)};
}

static FieldNumber load_float(Call *call, Datum datum, Buffer *digits)
{
    FloatBits value = float_load(call, datum.place.data, datum.type->type);
    int exponent;
    if (float_to_digits(datum.type->type, value, FLOAT_TRUNCATE,
                        buffer_extend(digits, EXACT_DIGITS), EXACT_DIGITS, &exponent) != FLOAT_OK)
        call_return(call, LIB$_ROPRAND);
    return (FieldNumber){float_is_negative(value), buffer_text(digits), exponent - EXACT_DIGITS};
}

static FieldNumber load_decimal(Call *call, Datum datum, Buffer *digits)
{
    unsigned length = datum.place.length;
    bool negative, is_valid = true;
    if (datum.type->form == FORM_PACKED) {
        Decimal value = decimal_load_packed(
            guest_readable(call, datum.place.data, decimal_packed_size(length)), length);
        decimal_write_digits(value.digits, (uint8_t *)buffer_extend(digits, length), length);
        negative = value.negative;
    } else {
        buffer_append_text(digits, guest_text(call, datum.place.data, length));
        char *sign = &digits->data[sign_index(datum)];
        if (datum.type->form == FORM_PUNCHED) {
            *sign = (char)('0' + numeric_unpunch(datum.type->punch, (uint8_t)*sign, &negative));
        } else {
            negative = *sign == '-';
            is_valid = negative || *sign == '+' || *sign == ' ';
            memmove(sign, sign + 1, --digits->length - sign_index(datum));
        }
    }
    if (!is_valid || strspn(buffer_string(digits), "0123456789") != digits->length)
        call_return(call, LIB$_ROPRAND);
    return (FieldNumber){negative, buffer_text(digits)};
}

static FieldNumber load_text(Call *call, Datum datum)
{
    FieldNumber number;
    if (!field_parse(call, guest_text(call, datum.place.data, datum.place.length),
                     FIELD_IGNORE_BLANKS | FIELD_IGNORE_TABS, &number))
        call_return(call, LIB$_INVNBDS);
    return number;
}

/* The digits have no leading zeros, so zero has none. */
static FieldNumber load(Call *call, Datum datum)
{
    Form form = datum.type->form;
    Buffer *digits = call_buffer(call);
    FieldNumber number = form == FORM_INTEGER ? load_integer(call, datum, digits)
                         : form == FORM_FLOAT ? load_float(call, datum, digits)
                         : form == FORM_TEXT  ? load_text(call, datum)
                                              : load_decimal(call, datum, digits);
    number.digits = characters_without_leading_zeros(number.digits);
    number.negative &= number.digits.length > 0;
    number.exponent += datum.scale;
    return number;
}

/* How many digits stand before the point; less than 0 if zeros follow it. */
static long magnitude_of(FieldNumber number)
{
    return number.digits.length ? (long)number.digits.length + number.exponent : 0;
}

/* Rounds to a whole number of exactly `count` digits, with zeros in front. False if it has more. */
static bool write_whole(FieldNumber number, char *digits, size_t count)
{
    long end = magnitude_of(number), length = (long)number.digits.length;
    int carry = end >= 0 && end < length && number.digits.start[end] >= '5';
    for (size_t i = count; i--;) {
        end--;
        int digit = (end >= 0 && end < length ? number.digits.start[end] - '0' : 0) + carry;
        carry = digit / 10;
        digits[i] = (char)('0' + digit % 10);
    }
    return end <= 0 && !carry;
}

/* A number that is too large leaves its low bits. */
static VmsStatus store_integer(Call *call, Datum datum, FieldNumber number)
{
    char digits[DECIMAL_MOST_DIGITS];
    bool fits = write_whole(number, digits, sizeof digits);
    Int128 value = 0, limit = (Int128)1 << (8 * datum.type->size - !datum.type->is_unsigned);
    for (size_t i = 0; i < sizeof digits; i++)
        value = value * 10 + (number.negative ? '0' - digits[i] : digits[i] - '0');
    guest_write(call, datum.place.data, &value, datum.type->size);
    return fits && value >= -limit && value < limit ? SS$_NORMAL : LIB$_INTOVF;
}

static VmsStatus store_float(Call *call, Datum datum, FieldNumber number)
{
    FloatBits value = 0;
    FloatStatus status = float_from_digits(datum.type->type, number.negative, number.digits,
                                           number.exponent, FLOAT_ROUND, &value);
    if (status != FLOAT_OK)
        return status == FLOAT_UNDERFLOW ? LIB$_FLTUND : LIB$_FLTOVF;
    float_store(call, datum.place.data, datum.type->type, value);
    return SS$_NORMAL;
}

static VmsStatus store_decimal(Call *call, Datum datum, FieldNumber number)
{
    const DataType *type = datum.type;
    unsigned length = datum.place.length, is_separate = type->form == FORM_SEPARATE;
    char text[DECIMAL_MOST_DIGITS + 1], *sign = &text[sign_index(datum)];
    if (!write_whole(number, text + (is_separate && type->sign_leads), length - is_separate))
        return LIB$_DECOVF;
    if (type->form == FORM_PACKED) {
        Decimal value = {.negative = number.negative};
        decimal_read_digits((uint8_t *)text, length, &value.digits);
        decimal_store_packed(decimal_fit(value, length),
                             guest_writable(call, datum.place.data, decimal_packed_size(length)),
                             length);
        return SS$_NORMAL;
    }
    if (is_separate)
        *sign = number.negative ? '-' : '+';
    else
        *sign = (char)numeric_punch(type->punch, (unsigned)(*sign - '0'), number.negative);
    guest_write(call, datum.place.data, text, length);
    return SS$_NORMAL;
}

static void show_plainly(FieldNumber number, Buffer *text)
{
    long whole = magnitude_of(number), places = number.exponent < 0 ? -number.exponent : 0;
    size_t count = (size_t)((whole > 0 ? whole : 1) + places);
    char digits[2 * MOST_PLAIN_DIGITS];
    number.exponent += places;
    write_whole(number, digits, count);
    buffer_format(text, "%.*s%s%.*s", (int)(count - (size_t)places), digits, places ? "." : "",
                  (int)places, digits + count - places);
}

/* As 0.digitsE+nn, with as many digits as the type has or the width allows. */
static void show_with_exponent(FieldNumber number, const DataType *type, long width, Buffer *text)
{
    long room = width - (long)strlen("-0.E+") - type->exponent_digits;
    int count = room < 1 ? 1 : room < type->digits ? (int)room : (int)type->digits;
    long exponent = magnitude_of(number);
    char digits[MOST_PLAIN_DIGITS];
    number.exponent += count - exponent;
    if (!write_whole(number, digits, (size_t)count)) { /* rounded up from all nines */
        digits[0] = '1';
        exponent++;
    }
    buffer_format(text, "0.%.*sE%+0*ld", count, digits, 1 + (int)type->exponent_digits, exponent);
}

static VmsStatus store_text(Call *call, Datum datum, FieldNumber number, const DataType *source)
{
    long width = datum.place.class == DSC$K_CLASS_D ? GUEST_LONGEST_STRING : datum.place.capacity;
    bool is_plain = source->form != FORM_FLOAT && source->form != FORM_TEXT &&
                    magnitude_of(number) < MOST_PLAIN_DIGITS &&
                    number.exponent > -MOST_PLAIN_DIGITS;
    Buffer *text = call_buffer(call);
    if (number.negative)
        buffer_append_byte(text, '-');
    if (is_plain)
        show_plainly(number, text);
    else
        show_with_exponent(number, source->digits ? source : &data_types[DSC$K_DTYPE_H], width,
                           text);
    bool fits = (long)text->length <= width;
    lib_result(call, call_argument(call, 2), fits ? call_argument(call, 3) : 0, buffer_text(text));
    return fits ? SS$_NORMAL : LIB$_DESSTROVF;
}

static VmsStatus store_number(Call *call, Datum datum, FieldNumber number)
{
    if (number.negative && datum.type->is_unsigned)
        return LIB$_INVCVT;
    VmsStatus status = datum.type->form == FORM_INTEGER ? store_integer(call, datum, number)
                       : datum.type->form == FORM_FLOAT ? store_float(call, datum, number)
                                                        : store_decimal(call, datum, number);
    if (status == SS$_NORMAL)
        guest_set_optional_word(call, call_argument(call, 3), 0);
    return status;
}

static VmsStatus lib_cvt_dx_dx(Call *call)
{
    Datum source = datum_argument(call, 1), destination = datum_argument(call, 2);
    bool from_text = source.type->form == FORM_TEXT, to_text = destination.type->form == FORM_TEXT;
    if (from_text && to_text && !source.scale && !destination.scale) {
        VmsStatus status =
            lib_result(call, call_argument(call, 2), call_argument(call, 3), rtl_string(call, 1));
        return status == LIB$_STRTRU ? LIB$_OUTSTRTRU : status;
    }
    FieldNumber number = load(call, source);
    number.exponent -= destination.scale;
    if (to_text)
        return store_text(call, destination, number, source.type);
    VmsStatus status = store_number(call, destination, number);
    return from_text && (status == LIB$_FLTOVF || status == LIB$_FLTUND) ? LIB$_INVNBDS : status;
}

static const Routine routines[] = {
    {"LIB$CVT_DX_DX", lib_cvt_dx_dx, "source:descriptor result:>descriptor [length:>word]",
     .note = "The VAX's types, not IEEE's."},
};

const RoutineFamily family_convert = ROUTINE_FAMILY("Conversion between types", routines);
