#include "codegen/passes/operands.h"

#include "codegen/listing/record.h"
#include "codegen/passes/code.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/fields.h"
#include "codegen/passes/psects.h"

/* The high half of an operand's first byte. */
enum {
    MODE_INDEX = 0x40,
    MODE_REGISTER = 0x50,
    MODE_INDIRECT = 0x60,
    MODE_AUTODECREMENT = 0x70,
    MODE_AUTOINCREMENT = 0x80,
    MODE_BYTE_DISPLACEMENT = 0xA0,
    MODE_WORD_DISPLACEMENT = 0xC0,
    MODE_LONG_DISPLACEMENT = 0xE0,
    MODE_DEFERRED = 0x10, /* added to autoincrement or a displacement */

    MODE_IMMEDIATE = MODE_AUTOINCREMENT | REGISTER_PC,
    MODE_ABSOLUTE = MODE_IMMEDIATE | MODE_DEFERRED,
};

/* The modes that .NTYPE numbers in its own way. */
enum {
    NTYPE_LITERAL = 0x00,
    NTYPE_IMMEDIATE = 0x1F,
    NTYPE_ABSOLUTE = 0x2F,
    NTYPE_GENERAL = 0x3F,
};

/* A mode byte and the field after it. A short literal or G^ has no mode byte, and `mode` is 0. */
typedef struct {
    uint8_t mode;
    Store store;
    uint8_t size; /* 0 if there is no field */
    bool is_constant;
    Value value;
    Uint128 constant; /* if is_constant, stored in place of `value` */
} Encoding;

static unsigned prefix_size(char prefix)
{
    return prefix == 'B' ? 1 : prefix == 'W' ? 2 : prefix == 'L' ? 4 : 0;
}

static Encoding displaced(const Operand *operand, unsigned base, Store store, unsigned size,
                          Value value)
{
    unsigned mode = size == 1   ? MODE_BYTE_DISPLACEMENT
                    : size == 2 ? MODE_WORD_DISPLACEMENT
                                : MODE_LONG_DISPLACEMENT;
    mode |= base | (operand->is_deferred ? MODE_DEFERRED : 0);
    return (Encoding){(uint8_t)mode, store, (uint8_t)size, .value = value};
}

/* Whether DEC's assembler sizes an operand by the value just evaluated. It does not if the value
 * is the difference of labels in another psect, except for .NTYPE. */
static bool is_known(const Assembly *assembly, Value value)
{
    if (value.kind != VALUE_ABSOLUTE || assembly->is_probing)
        return value.kind == VALUE_ABSOLUTE;
    ARRAY_FOR_EACH (step, &assembly->pending)
        if (step->kind == STEP_VALUE && step->value.kind == VALUE_RELOCATABLE &&
            (!assembly->psect || step->value.psect != assembly->psect->number))
            return false;
    return true;
}

/* An unknown displacement gets a word if its value so far is 0 to 65535, whatever .DEFAULT says,
 * unless it has a symbol that is declared .EXTERNAL, .GLOBAL or .WEAK. An offset that is already
 * known to be too large for a signed word gets a longword here, where DEC's assembler fails. */
static unsigned unknown_displacement_size(const Assembly *assembly, Value offset)
{
    ARRAY_FOR_EACH (step, &assembly->pending)
        if (step->kind == STEP_SYMBOL && step->symbol->is_external)
            return 4;
    return offset.number <= (offset.kind <= VALUE_RELOCATABLE ? INT16_MAX : UINT16_MAX) ? 2 : 4;
}

static Encoding known_displacement(const Operand *operand, uint32_t offset)
{
    if (!offset && !operand->is_deferred && operand->base != REGISTER_PC)
        return (Encoding){MODE_INDIRECT | operand->base};
    unsigned size = number_fits_signed(offset, 1) ? 1 : number_fits_signed(offset, 2) ? 2 : 4;
    return displaced(operand, operand->base, STORE_SIGNED, size, value_absolute(offset));
}

static unsigned relative_size(Assembly *assembly, const Operand *operand, Value target)
{
    Value here = psect_here(assembly);
    if (target.kind == VALUE_ABSOLUTE)
        return 4;
    if (target.kind != VALUE_RELOCATABLE || (target.psect != here.psect && !assembly->is_probing))
        return assembly->default_displacement;

    /* The distance counts from the end of the operand, so each size has its own. */
    uint32_t distance = target.number - (here.number + operand->is_indexed + 1);
    return number_fits_signed(distance - 1, 1) ? 1 : number_fits_signed(distance - 2, 2) ? 2 : 4;
}

static Encoding absolute(Value address)
{
    return (Encoding){MODE_ABSOLUTE, STORE_NUMBER, 4, .value = address};
}

/* .ENABLE ABSOLUTE cannot make @LABEL absolute, but gives it a longword. */
static Encoding choose_relative(Assembly *assembly, const Operand *operand, Value target)
{
    unsigned size = prefix_size(operand->prefix);
    if (!size && assembly->enabled & ENABLE_ABSOLUTE) {
        if (!operand->is_deferred && operand->form == OPERAND_ADDRESS)
            return absolute(target);
        size = 4;
    }
    return displaced(operand, REGISTER_PC, STORE_RELATIVE,
                     size ? size : relative_size(assembly, operand, target), target);
}

/* LABEL(PC) is relative mode, like LABEL alone. A number before (PC) is the displacement itself. */
static Encoding choose_displacement(Assembly *assembly, const Operand *operand, Value offset)
{
    if (operand->base == REGISTER_PC && offset.kind != VALUE_ABSOLUTE)
        return choose_relative(assembly, operand, offset);
    unsigned size = prefix_size(operand->prefix);
    if (!size && is_known(assembly, offset))
        return known_displacement(operand, offset.number);
    return displaced(operand, operand->base, STORE_SIGNED,
                     size ? size : unknown_displacement_size(assembly, offset), offset);
}

static Encoding literal(Value value)
{
    return (Encoding){.store = STORE_LITERAL, .size = 1, .value = value};
}

static bool prefers_literal(const Operand *operand, OperandUse use)
{
    return operand->prefix == 'S' ||
           (operand->prefix != 'I' && use.access == ACCESS_READ && !operand->is_indexed);
}

static Encoding immediate_constant(Uint128 constant, OperandUse use)
{
    return (Encoding){MODE_IMMEDIATE, STORE_NUMBER, (uint8_t)operand_type_size(use.type),
                      .is_constant = true, .constant = constant};
}

static Encoding choose_float(Assembly *assembly, const Operand *operand, OperandUse use,
                             FloatBits bits)
{
    unsigned small;
    if (prefers_literal(operand, use) && float_to_literal(use.type, bits, &small))
        return literal(value_absolute(small));
    if (operand->prefix != 'S')
        return immediate_constant(bits, use);
    const char *at = assembly_at(assembly, operand->offset);
    if (bits)
        assembly_error(assembly, at, "DATATRUNC", "no short literal has this floating-point value");
    else
        assembly_warning(assembly, at, "LITERALZERO",
                         "the short literal 0 is 0.5 in a floating operand; #0 is zero");
    return literal(value_absolute(0));
}

/* In a floating operand, a plain decimal number is converted to the operand's type. Any other
 * expression gives the bits of the number; after S^, 1 to 63 give the literal's own bits. */
static Encoding choose_float_constant(Assembly *assembly, const Operand *operand, OperandUse use)
{
    bool is_negative;
    const Token *term = expression_signed_term(assembly, operand->value, &is_negative);
    unsigned size = operand_type_size(use.type), small;
    FloatBits bits;
    if (term && !term->has_radix &&
        expression_float_constant(assembly, operand->value, use.type, &bits))
        return choose_float(assembly, operand, use, bits);
    if (size > 4 && term && term->is_wide &&
        expression_wide_constant(assembly, operand->value, &bits))
        return choose_float(assembly, operand, use,
                            is_negative ? float_negate(use.type, -bits) : bits);

    Value value = expression_evaluate_pattern(assembly, operand->value);
    bool is_small = is_known(assembly, value) && float_to_literal(use.type, value.number, &small);
    if (is_small && prefers_literal(operand, use))
        return literal(value_absolute(small));
    if (operand->prefix == 'S')
        return literal(value);
    return (Encoding){MODE_IMMEDIATE, STORE_PATTERN, (uint8_t)size, .value = value};
}

/* A quadword or an octaword takes a number of more than 32 bits whole. Anything else is worked out
 * in 32 bits, and zeros follow it even if it is negative. */
static Encoding choose_constant(Assembly *assembly, const Operand *operand, OperandUse use)
{
    unsigned size = operand_type_size(use.type);
    if (operand_type_is_float(use.type))
        return choose_float_constant(assembly, operand, use);
    const Token *first = &assembly->parser.terms.items[operand->value.first];
    Uint128 constant;
    if (size > 4 && operand->prefix != 'S' && (first->is_wide || operand->value.count == 1) &&
        expression_wide_constant(assembly, operand->value, &constant) && constant > LARGEST_LITERAL)
        return immediate_constant(constant, use);

    Value value = expression_evaluate(assembly, operand->value);
    if (operand->prefix == 'S' || (value.number <= LARGEST_LITERAL &&
                                   prefers_literal(operand, use) && is_known(assembly, value)))
        return literal(value);
    return (Encoding){MODE_IMMEDIATE, STORE_NUMBER, (uint8_t)size, .value = value};
}

static Encoding choose(Assembly *assembly, const Operand *operand, OperandUse use)
{
    switch (operand->form) {
    case OPERAND_REGISTER:
        return (Encoding){MODE_REGISTER | operand->base};
    case OPERAND_AUTODECREMENT:
        return (Encoding){MODE_AUTODECREMENT | operand->base};
    case OPERAND_AUTOINCREMENT:
        return (Encoding){MODE_AUTOINCREMENT | operand->base |
                          (operand->is_deferred ? MODE_DEFERRED : 0)};
    case OPERAND_INDIRECT:
        return known_displacement(operand, 0);
    case OPERAND_DISPLACEMENT:
        return choose_displacement(assembly, operand,
                                   expression_evaluate(assembly, operand->value));
    case OPERAND_ADDRESS:
        return choose_relative(assembly, operand, expression_evaluate(assembly, operand->value));
    case OPERAND_GENERAL:
        return (Encoding){.store = STORE_GENERAL,
                          .size = GENERAL_FIELD_SIZE,
                          .value = expression_evaluate(assembly, operand->value)};
    default:
        return operand->is_deferred ? absolute(expression_evaluate(assembly, operand->value))
                                    : choose_constant(assembly, operand, use);
    }
}

/* Finds an addressing mode that would fault in this use, or whose result is unpredictable. */
static Mistake find_mistake(const Operand *operand, OperandUse use)
{
    bool is_register = operand->form == OPERAND_REGISTER;
    bool is_constant = operand->form == OPERAND_CONSTANT && !operand->is_deferred;
    bool steps = operand->form == OPERAND_AUTOINCREMENT || operand->form == OPERAND_AUTODECREMENT;
    if (operand->base == REGISTER_PC && operand->form != OPERAND_DISPLACEMENT &&
        operand->form != OPERAND_AUTOINCREMENT)
        return (Mistake){"ILLREGHERE", "PC cannot be used in this addressing mode"};
    if (is_register && use.access == ACCESS_ADDRESS)
        return (Mistake){"ILLMODE", "this operand needs an address, and a register has none"};
    if (is_constant && (use.access == ACCESS_WRITE || use.access == ACCESS_MODIFY))
        return (Mistake){"ILLMODE", "this operand is written to, so it cannot be a constant"};
    if (operand->prefix == 'S' && use.access != ACCESS_READ && use.access != ACCESS_REFERENCE)
        return (Mistake){"ILLMODE", "this operand needs an address, and a literal has none"};
    if (operand->is_indexed && (is_register || operand->prefix == 'S'))
        return (Mistake){"ILLMODE", "a register or a short literal cannot be indexed"};
    if (operand->is_indexed && operand->index == REGISTER_PC)
        return (Mistake){"ILLINDXREG", "PC cannot be an index"};
    if (operand->is_indexed && steps && operand->index == operand->base)
        return (Mistake){"ILLINDXREG", "the index cannot be the register that the operand steps"};
    return (Mistake){0};
}

static void encode_without_mode(Assembly *assembly, const Operand *operand, OperandUse use)
{
    const char *at = assembly_at(assembly, operand->offset);
    bool is_branch = use.access == ACCESS_BRANCH;
    Field field = {is_branch ? STORE_BRANCH : STORE_NUMBER, (uint8_t)operand_type_size(use.type),
                   ROLE_BRANCH};
    if ((operand->form == OPERAND_ADDRESS || (operand->form == OPERAND_CONSTANT && !is_branch)) &&
        !operand->is_deferred && !operand->is_indexed) {
        code_put_value(assembly, field, expression_evaluate(assembly, operand->value), at);
    } else {
        assembly_error(assembly, at, is_branch ? "ILLBRDEST" : "ILLMODE",
                       is_branch ? "a branch goes to a plain address, such as 10$"
                                 : "this operand is a plain number");
        code_put_number(assembly, field.role, 0, field.size);
    }
}

void operand_encode(Assembly *assembly, const Operand *operand, OperandUse use)
{
    const char *at = assembly_at(assembly, operand->offset);
    if (assembly->listing)
        listing_note_operand(assembly, at, use.access != ACCESS_ADDRESS);
    if (use.access == ACCESS_BRANCH || use.access == ACCESS_INLINE) {
        encode_without_mode(assembly, operand, use);
        return;
    }
    Mistake mistake = find_mistake(operand, use);
    if (mistake.text)
        assembly_error(assembly, at, mistake.ident, "%s", mistake.text);

    Encoding encoding = choose(assembly, operand, use);
    FieldRole role = ROLE_SPECIFIER;
    if (operand->is_indexed) {
        code_put_number(assembly, role, MODE_INDEX | operand->index, 1);
        role = ROLE_BASE;
    }
    if (encoding.mode) {
        code_put_number(assembly, role, encoding.mode, 1);
        role = ROLE_EXTENSION;
    }
    if (encoding.is_constant)
        code_put_number(assembly, role, encoding.constant, encoding.size);
    else if (encoding.size)
        code_put_value(assembly, (Field){encoding.store, encoding.size, role}, encoding.value, at);
    if (operand->prefix == 'I' && encoding.value.kind == VALUE_ABSOLUTE)
        listing_note_late_field(assembly, 0);
}

static uint32_t describe_base(Encoding encoding)
{
    if (!encoding.mode)
        return encoding.store == STORE_GENERAL ? NTYPE_GENERAL : NTYPE_LITERAL;
    if (encoding.mode == MODE_IMMEDIATE)
        return NTYPE_IMMEDIATE;
    return encoding.mode == MODE_ABSOLUTE ? NTYPE_ABSOLUTE : encoding.mode;
}

/* The operand of .NTYPE has no instruction to give it a data type, so the type is taken from the
 * way its number is written. */
static OperandType apparent_type(const Assembly *assembly, const Operand *operand)
{
    if (!operand->value.count)
        return TYPE_LONG;
    const Token *first = &assembly->parser.terms.items[operand->value.first];
    return first->kind == TOKEN_FLOAT ? TYPE_H : first->is_wide ? TYPE_OCTA : TYPE_LONG;
}

uint32_t operand_describe(Assembly *assembly, const Operand *operand)
{
    OperandUse use = {ACCESS_READ, (char)apparent_type(assembly, operand)};
    assembly->is_probing = true;
    uint32_t base = describe_base(choose(assembly, operand, use));
    assembly->is_probing = false;
    return operand->is_indexed ? base << 8 | MODE_INDEX | operand->index : base;
}
