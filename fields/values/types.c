#include "fields/values/types.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "vax/numbers/decimal.h"
#include "vax/opcodes.h"

#define INTEGER VALUE_INTEGER, .is_integer = true
#define NUMERIC 0, VALUE_NUMERIC, .takes_length = true

/* The debugger takes the first that an abbreviation fits, so a new one goes last. */
const ValueType value_types[] = {
    {"byte", "8-bit integer", 1, INTEGER},
    {"word", "16-bit integer", 2, INTEGER},
    {"long", "32-bit integer", 4, INTEGER},
    {"quad", "64-bit integer", 8, INTEGER},
    {"octa", "128 bits", 16, VALUE_INTEGER},
    {"float", "F floating", 4, VALUE_FLOAT, .float_type = TYPE_F},
    {"d_float", "D floating", 8, VALUE_FLOAT, .float_type = TYPE_D},
    {"g_float", "G floating", 8, VALUE_FLOAT, .float_type = TYPE_G},
    {"h_float", "H floating", 16, VALUE_FLOAT, .float_type = TYPE_H},
    {"packed", "packed decimal, of COUNT digits", 0, VALUE_PACKED, .takes_length = true},
    {"ascii", "COUNT characters", 0, VALUE_TEXT, .takes_length = true},
    {"ascic", "counted string", 0, VALUE_COUNTED_TEXT, .count_size = 1},
    {"asciz", "string that ends with a zero", 0, VALUE_ENDED_TEXT},
    {"string", "the text that a descriptor points to", 8, VALUE_STRING},
    {"descriptor", "the same, and the descriptor's fields", 8, VALUE_DESCRIPTOR},
    {"address", "address, by its label", 4, VALUE_ADDRESS, .is_integer = true},
    {"status", "condition value, by its name", 4, VALUE_STATUS, .is_integer = true},
    {"time", "VMS date or interval", 8, VALUE_TIME},
    {"ubyte", "unsigned 8-bit integer", 1, INTEGER, .is_unsigned = true},
    {"uword", "unsigned 16-bit integer", 2, INTEGER, .is_unsigned = true},
    {"ulong", "unsigned 32-bit integer", 4, INTEGER, .is_unsigned = true},
    {"uquad", "unsigned 64-bit integer", 8, INTEGER, .is_unsigned = true},
    {"asciw", "string counted by a word", 0, VALUE_COUNTED_TEXT, .count_size = 2},
    {"numeric", "COUNT digits, without a sign", NUMERIC, .is_unsigned = true},
    {"overpunch", "COUNT digits, the last with the sign", NUMERIC, .sign = SIGN_OVERPUNCHED},
    {"left_overpunch", "COUNT digits, the first with the sign", NUMERIC, .sign = SIGN_OVERPUNCHED,
     .has_sign_first = true},
    {"zoned", "COUNT digits, the last p to y if negative", NUMERIC, .sign = SIGN_ZONED},
    {"left_separate", "a sign, then COUNT digits", NUMERIC, .sign = SIGN_SEPARATE,
     .has_sign_first = true},
    {"right_separate", "COUNT digits, then a sign", NUMERIC, .sign = SIGN_SEPARATE},
    {0},
};

static const ValueType record_types[] = {
    {"uocta", "unsigned 128-bit integer", 16, VALUE_INTEGER, .is_unsigned = true},
    {"upacked", "packed decimal with the sign F", 0, VALUE_PACKED, .takes_length = true,
     .is_unsigned = true},
    {"bits", "unsigned bit field", 0, VALUE_BITS, .takes_length = true, .is_unsigned = true},
    {"signed_bits", "signed bit field", 0, VALUE_BITS, .takes_length = true},
    {"logical", "true if the lowest bit is set", 0, VALUE_LOGICAL, .takes_length = true},
    {"hex", "bytes in hexadecimal", 0, VALUE_HEX, .takes_length = true},
    {0},
};

static const ValueType *const all_types[] = {value_types, record_types};

/* Mostly the names in VMS's manuals. */
static const struct {
    const char *name, *meaning;
} synonyms[] = {
    {"longword", "long"},
    {"quadword", "quad"},
    {"octaword", "octa"},
    {"byte_unsigned", "ubyte"},
    {"word_unsigned", "uword"},
    {"longword_unsigned", "ulong"},
    {"quadword_unsigned", "uquad"},
    {"unsigned_byte", "ubyte"},
    {"unsigned_word", "uword"},
    {"unsigned_long", "ulong"},
    {"unsigned_quad", "uquad"},
    {"f_float", "float"},
    {"f_floating", "float"},
    {"d_floating", "d_float"},
    {"g_floating", "g_float"},
    {"h_floating", "h_float"},
    {"date_time", "time"},
    {"right_overpunch", "overpunch"},
    {"trailing_overpunch", "overpunch"},
    {"leading_overpunch", "left_overpunch"},
    {"leading_separate", "left_separate"},
    {"trailing_separate", "right_separate"},
    {"bit", "bits"},
};

const ValueType *value_type(Text name)
{
    for (const ValueType *type = value_types; name.length && type->name; type++)
        if (text_starts_with_ignoring_case(text_of(type->name), name))
            return type;
    return NULL;
}

const ValueType *value_type_named(Text name)
{
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (text_equal_ignoring_case(name, text_of(synonyms[i].name)))
            name = text_of(synonyms[i].meaning);
    for (size_t i = 0; i < COUNT_OF(all_types); i++)
        for (const ValueType *type = all_types[i]; type->name; type++)
            if (text_equal_ignoring_case(name, text_of(type->name)))
                return type;
    return NULL;
}

Text value_type_suggestion(Text name)
{
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < COUNT_OF(all_types); i++)
        for (const ValueType *type = all_types[i]; type->name; type++)
            suggest_consider(&suggestion, text_of(type->name));
    return suggestion.best;
}

size_t value_form_size(const ValueForm *form)
{
    const ValueType *type = form->type;
    switch (type->kind) {
    case VALUE_BITS:
        return (form->first_bit + form->length + 7) / 8;
    case VALUE_PACKED:
        return decimal_packed_size(form->length);
    case VALUE_NUMERIC:
        return form->length + (type->sign == SIGN_SEPARATE);
    case VALUE_COUNTED_TEXT:
        return type->count_size + form->length;
    case VALUE_ENDED_TEXT:
        return form->length ?: 1;
    default:
        return type->size ?: form->length;
    }
}
