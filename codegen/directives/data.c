#include "codegen/directives/data.h"

#include "codegen/listing/record.h"
#include "codegen/passes/code.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/parse.h"
#include "codegen/passes/psects.h"
#include "codegen/passes/symbols.h"
#include "macros/sites.h"
#include "vax/numbers/decimal.h"
#include "vax/vms.h"

/* The `variant` of an integer directive packs the Store and the size of its field. */
#define FIELD(store, size) ((store) << 8 | (size))

static Field field_of(const Operator *directive)
{
    return (Field){(Store)(directive->variant >> 8), (uint8_t)directive->variant, ROLE_DATA};
}

static void store_repeated(Assembly *assembly, Field field, const Datum *datum)
{
    Value count = value_absolute(1);
    if (datum->count.count && !expression_require(assembly, datum->count, NEED_NUMBER, &count))
        return;
    if ((int32_t)count.number < 0) {
        assembly_error(assembly, expression_start(assembly, datum->count), "ILLEXPR",
                       "a repetition factor cannot be negative");
        return;
    }
    Value value =
        datum->value.count ? expression_evaluate(assembly, datum->value) : value_absolute(0);
    if (count.number > 1) {
        uint64_t each = field.size + (assembly->listing ? LISTING_BYTES_FOR_A_FIELD : 0);
        if (value.kind != VALUE_ABSOLUTE)
            each += sizeof(Fixup) + datum->value.count * sizeof(Step);
        if (!code_has_room(assembly, each * count.number))
            return;
    }
    const char *at = assembly_at(assembly, datum->offset);
    for (uint32_t i = 0; i < count.number && !assembly->reports.stopped; i++) {
        code_put_value(assembly, field, value, at);
        if (datum->count.count)
            listing_note_late_field(assembly, 0);
    }
}

static void note_datum(Assembly *assembly, const Datum *datum)
{
    if (assembly->listing)
        listing_note_operand(assembly, assembly_at(assembly, datum->offset), false);
}

static void store_integers(Assembly *assembly, const Operator *self, Cursor operands)
{
    if (!parse_field(assembly, PARSE_DATA, operands))
        return;
    ARRAY_FOR_EACH (datum, &assembly->parser.data) {
        note_datum(assembly, datum);
        store_repeated(assembly, field_of(self), datum);
    }
}

/* Whether the operand field is one symbol, or one expression in angle brackets. */
static bool is_single_term(const Parser *parser)
{
    const Token *tokens = parser->tokens.items;
    size_t count = 0, depth = 0;
    do
        depth +=
            (tokens[count].kind == TOKEN_OPEN_ANGLE) - (tokens[count].kind == TOKEN_CLOSE_ANGLE);
    while (tokens[count++].kind != TOKEN_END && depth);
    return count + 1 == parser->tokens.count;
}

/* A signed number is stored whole. A symbol, or an expression in angle brackets, gives a longword
 * and then zeros, as in DEC's assembler. Any other expression, which DEC's refuses, keeps its sign.
 */
static void store_wide(Assembly *assembly, const Operator *self, Cursor operands)
{
    if (!parse_field(assembly, PARSE_DATA, operands))
        return;
    const Datum *datum = assembly->parser.data.items;
    Field field = field_of(self);
    Uint128 constant;
    bool is_single = is_single_term(&assembly->parser);
    bool is_bracketed_longword =
        is_single && datum->value.count > 1 && !assembly->parser.terms.items[0].is_wide;
    if (assembly->parser.data.count > 1 || datum->count.count) {
        assembly_error(assembly, assembly_at(assembly, datum->offset), "DIRSYNX",
                       "%s takes one value, not a list", self->name);
    } else if (datum->value.count && !is_bracketed_longword &&
               expression_wide_constant(assembly, datum->value, &constant)) {
        Int128 lost = field.size < sizeof constant ? (Int128)constant >> 8 * field.size : 0;
        if (lost != 0 && lost != -1)
            assembly_warning(assembly, assembly_at(assembly, datum->offset), "DATATRUNC",
                             "this constant does not fit in a quadword");
        code_put_number(assembly, ROLE_DATA, constant, field.size);
    } else {
        field.store = is_single ? STORE_NUMBER : STORE_SIGNED;
        store_repeated(assembly, field, datum);
    }
}

static void store_floats(Assembly *assembly, const Operator *self, Cursor operands)
{
    OperandType type = (OperandType)self->variant;
    if (!parse_field(assembly, PARSE_FLOATS, operands))
        return;
    ARRAY_FOR_EACH (datum, &assembly->parser.data) {
        FloatBits bits = 0;
        note_datum(assembly, datum);
        if (datum->count.count ||
            (datum->value.count && !expression_float_constant(assembly, datum->value, type, &bits)))
            assembly_error(assembly, assembly_at(assembly, datum->offset), "FLTPNTSYNX",
                           "expected a floating-point number, such as 0.5 or -1E6");
        code_put_number(assembly, ROLE_DATA, bits, operand_type_size(type));
    }
}

static void store_packed(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Decimal number = {.negative = cursor_take(&operands, '-')};
    if (!number.negative)
        cursor_take(&operands, '+');
    cursor_peek(&operands);
    Text digits = cursor_span(&operands, CHARACTER_DIGIT);
    if (digits.length > DECIMAL_MOST_DIGITS) {
        assembly_error(assembly, digits.start, "PACTOOLONG",
                       "a packed decimal number has at most %d digits", DECIMAL_MOST_DIGITS);
        return;
    }
    for (size_t i = 0; i < digits.length; i++)
        number.digits = number.digits << 4 | (unsigned)(digits.start[i] - '0');

    if (cursor_take(&operands, ',')) {
        Text symbol = macro_processor_expect_target(assembly->macros, &operands,
                                                    "a symbol to take the count of digits");
        if (!symbol.length)
            return;
        symbol_assign(assembly, symbol, value_absolute((uint32_t)digits.length), false);
    }
    uint8_t packed[DECIMAL_MOST_DIGITS / 2 + 1];
    decimal_store_packed(number, packed, (unsigned)digits.length);
    code_put(assembly, ROLE_BYTES, packed, decimal_packed_size((unsigned)digits.length));
    assembly_expect_end(assembly, operands);
}

typedef enum {
    STRING_PLAIN,
    STRING_COUNTED,
    STRING_ZERO_ENDED,
    STRING_DESCRIBED,
} StringKind;

static uint32_t string_length(const Parser *parser)
{
    uint32_t length = 0;
    ARRAY_FOR_EACH (piece, &parser->data)
        length += piece->value.count ? 1 : piece->text_length;
    return length;
}

static void store_descriptor(Assembly *assembly, uint32_t length, const char *at)
{
    Value text = psect_here(assembly);
    text.number += DSC$K_S_BLN;
    code_put_number(assembly, ROLE_DATA, DSC$K_CLASS_S << 24 | DSC$K_DTYPE_T << 16 | length, 4);
    listing_note_late_field(assembly, sizeof(uint16_t));
    code_put_value(assembly, (Field){STORE_ADDRESS, 4, ROLE_DATA}, text, at);
}

static void store_string(Assembly *assembly, const Operator *self, Cursor operands)
{
    if (!parse_field(assembly, PARSE_STRING, operands))
        return;
    const char *at = assembly_at(assembly, assembly->parser.data.items[0].offset);
    uint32_t length = string_length(&assembly->parser);
    Field byte = {STORE_NUMBER, 1, ROLE_DATA};
    if (self->variant == STRING_DESCRIBED)
        store_descriptor(assembly, length, at);
    if (self->variant == STRING_COUNTED) {
        code_put_value(assembly, byte, value_absolute(length), at);
        listing_note_late_field(assembly, byte.size);
    }
    ARRAY_FOR_EACH (piece, &assembly->parser.data) {
        note_datum(assembly, piece);
        if (piece->value.count)
            store_repeated(assembly, byte, piece);
        else
            code_put(assembly, ROLE_BYTES, assembly_at(assembly, piece->offset),
                     piece->text_length);
    }
    if (self->variant == STRING_ZERO_ENDED)
        code_put_number(assembly, ROLE_DATA, 0, 1);
}

const Operator data_directives[] = {
    {".BYTE", store_integers, FIELD(STORE_NUMBER, 1)},
    {".WORD", store_integers, FIELD(STORE_NUMBER, 2)},
    {".LONG", store_integers, FIELD(STORE_NUMBER, 4)},
    {".SIGNED_BYTE", store_integers, FIELD(STORE_SIGNED, 1)},
    {".SIGNED_WORD", store_integers, FIELD(STORE_SIGNED, 2)},
    {".ADDRESS", store_integers, FIELD(STORE_ADDRESS, 4)},
    {".QUAD", store_wide, FIELD(STORE_NUMBER, 8)},
    {".OCTA", store_wide, FIELD(STORE_NUMBER, 16)},

    {".F_FLOATING", store_floats, TYPE_F},
    {".FLOAT", store_floats, TYPE_F},
    {".D_FLOATING", store_floats, TYPE_D},
    {".DOUBLE", store_floats, TYPE_D},
    {".G_FLOATING", store_floats, TYPE_G},
    {".H_FLOATING", store_floats, TYPE_H},
    {".PACKED", store_packed},

    {".ASCII", store_string, STRING_PLAIN, SYNTAX_STRINGS},
    {".ASCIC", store_string, STRING_COUNTED, SYNTAX_STRINGS},
    {".ASCIZ", store_string, STRING_ZERO_ENDED, SYNTAX_STRINGS},
    {".ASCID", store_string, STRING_DESCRIBED, SYNTAX_STRINGS},
    {0},
};
