#include "dump/disassembler.h"

#include "vax/numbers/decimal_digits.h"
#include "vax/numbers/float.h"
#include "vax/numbers/float_shortest.h"
#include "vax/object/fields.h"
#include "vax/opcodes.h"
#include "vax/vectors.h"

/* The high half of an operand's first byte. Each deferred mode is its plain one plus 1. */
enum {
    MODE_INDEX = 4,
    MODE_REGISTER,
    MODE_REGISTER_DEFERRED,
    MODE_AUTODECREMENT,
    MODE_AUTOINCREMENT,
    MODE_AUTOINCREMENT_DEFERRED,
    MODE_BYTE_DISPLACEMENT,
    MODE_BRANCH = 16, /* no byte has this one */
};

enum {
    REGISTER_PC = 15,
    NO_INDEX = -1,
    LARGEST_SHORT_LITERAL = 63,
    LARGEST_DECIMAL = 9999,
};

typedef struct {
    OperandType type;
    int index;
    uint8_t specifier, mode;
    Text extension; /* a displacement, an immediate or an address */
    uint32_t field; /* where the extension is */
} Operand;

typedef struct {
    const Opcode *opcode;
    Operand operands[OPCODE_MOST_OPERANDS];
    size_t length;
} Instruction;

static const char *const register_names[] = {"R0", "R1", "R2",  "R3",  "R4", "R5", "R6", "R7",
                                             "R8", "R9", "R10", "R11", "AP", "FP", "SP", "PC"};

static bool uses_pc(const Operand *operand)
{
    return operand->specifier % 16 == REGISTER_PC;
}

static bool is_immediate(const Operand *operand)
{
    return operand->mode == MODE_AUTOINCREMENT && uses_pc(operand);
}

static size_t extension_size(const Operand *operand)
{
    if (operand->mode == MODE_BRANCH || is_immediate(operand))
        return operand_type_size(operand->type);
    if (operand->mode >= MODE_BYTE_DISPLACEMENT)
        return 1U << (operand->mode - MODE_BYTE_DISPLACEMENT) / 2;
    return operand->mode == MODE_AUTOINCREMENT_DEFERRED && uses_pc(operand) ? 4 : 0;
}

/* False for an index without a base that has an address. */
static bool decode_specifier(Fields *code, Operand *operand)
{
    operand->specifier = fields_byte(code);
    if (operand->specifier / 16 == MODE_INDEX) {
        operand->index = operand->specifier % 16;
        operand->specifier = fields_byte(code);
    }
    operand->mode = operand->specifier / 16;
    return operand->index == NO_INDEX || operand->mode > MODE_REGISTER;
}

static bool decode(Text bytes, uint32_t address, Instruction *instruction)
{
    Fields code = {bytes};
    unsigned number = fields_byte(&code);
    if (number == OPCODE_ESCAPE)
        number = number << 8 | fields_byte(&code);
    const Opcode *opcode = instruction->opcode = opcode_by_code(number);
    for (unsigned i = 0; opcode && i < opcode->operand_count; i++) {
        Operand *operand = &instruction->operands[i];
        *operand = (Operand){opcode_type(opcode, i), NO_INDEX, .mode = MODE_BRANCH};
        if (opcode_access(opcode, i) != ACCESS_BRANCH && !decode_specifier(&code, operand))
            return false;
        operand->field = address + (bytes.length - code.rest.length);
        operand->extension = fields_bytes(&code, extension_size(operand));
    }
    instruction->length = bytes.length - code.rest.length;
    return opcode && !code.is_short;
}

/* Of an extension of 1 to 4 bytes. */
static int32_t signed_extension(const Operand *operand)
{
    size_t size = operand->extension.length, spare_bits = 32 - 8 * size;
    uint32_t number = fields_number(&(Fields){operand->extension}, size);
    return (int32_t)(number << spare_bits) >> spare_bits;
}

static uint32_t relative_target(const Operand *operand)
{
    return operand->field + operand->extension.length + signed_extension(operand);
}

static bool put_name(Symbolizer symbolizer, OperandNumber number, Buffer *out)
{
    return symbolizer.name && symbolizer.name(symbolizer.context, number, out);
}

static void put_address(Symbolizer symbolizer, const Operand *operand, bool is_relative,
                        Buffer *out)
{
    uint32_t address = is_relative ? relative_target(operand) : (uint32_t)signed_extension(operand);
    if (!put_name(symbolizer, (OperandNumber){address, operand->field, true, is_relative}, out))
        buffer_format(out, "^X%08X", address);
}

static void put_hexadecimal(Text bytes, Buffer *out)
{
    size_t count = bytes.length;
    while (count > 1 && !bytes.start[count - 1])
        count--;
    buffer_format(out, "^X%X", (uint8_t)bytes.start[--count]);
    while (count)
        buffer_format(out, "%02X", (uint8_t)bytes.start[--count]);
}

/* The fewest digits that give the same number back. Returns their count, or 0 if there are none. */
static void put_float(OperandType type, FloatBits value, Buffer *out)
{
    if (value && float_is_zero(type, value)) {
        put_hexadecimal((Text){(const char *)&value, operand_type_size(type)}, out);
        return;
    }
    FloatDigits number = float_shortest(type, value);
    DecimalDigits room;
    Text digits = decimal_digits(number.digits, &room);
    int whole = (int)digits.length + number.exponent;
    bool is_plain = whole >= 0 && whole <= 7;
    int scale = is_plain ? -number.exponent : (int)digits.length - 1;
    decimal_digits_append(out, float_is_negative(value), digits, scale);
    if (scale <= 0)
        buffer_format(out, ".0");
    if (!is_plain)
        buffer_format(out, "E%d", whole - 1);
}

static void put_literal(const Operand *operand, Buffer *out)
{
    buffer_append_byte(out, '#');
    if (operand_type_is_float(operand->type))
        put_float(operand->type, float_from_literal(operand->type, operand->specifier), out);
    else
        buffer_format(out, "%u", operand->specifier);
}

static void put_immediate(Symbolizer symbolizer, const Operand *operand, Buffer *out)
{
    FloatBits bits = 0;
    memcpy(&bits, operand->extension.start, operand->extension.length);
    bool is_float = operand_type_is_float(operand->type);
    int32_t number = operand->extension.length <= 4 ? signed_extension(operand) : INT32_MAX;
    size_t start = out->length;
    buffer_append_byte(out, '#');
    if (operand->extension.length == 4 &&
        put_name(symbolizer, (OperandNumber){number, operand->field}, out))
        return;

    unsigned literal;
    out->length = start;
    bool could_be_literal =
        is_float ? float_to_literal(operand->type, bits, &literal) : bits <= LARGEST_SHORT_LITERAL;
    buffer_append_text(out, could_be_literal ? TEXT("I^#") : TEXT("#"));
    if (is_float)
        put_float(operand->type, bits, out);
    else if (number >= -LARGEST_DECIMAL && number <= LARGEST_DECIMAL)
        buffer_format(out, "%d", number);
    else
        put_hexadecimal(operand->extension, out);
}

/* The size is spelled out where the assembler would choose another. */
static void put_displacement(Symbolizer symbolizer, const Operand *operand, Buffer *out)
{
    int32_t number = signed_extension(operand);
    size_t size = operand->extension.length;
    if (size == 4 && put_name(symbolizer, (OperandNumber){number, operand->field}, out))
        return;
    size_t needed = !number ? 0 : number == (int8_t)number ? 1 : number == (int16_t)number ? 2 : 4;
    if (size != needed)
        buffer_format(out, "%c^", size == 1 ? 'B' : size == 2 ? 'W' : 'L');
    buffer_format(out, "%d", number);
}

static void put_operand(Symbolizer symbolizer, const Operand *operand, Buffer *out)
{
    static const char *const forms[][2] = {
        [MODE_REGISTER] = {"", ""},
        [MODE_REGISTER_DEFERRED] = {"(", ")"},
        [MODE_AUTODECREMENT] = {"-(", ")"},
        [MODE_AUTOINCREMENT] = {"(", ")+"},
        [MODE_AUTOINCREMENT_DEFERRED] = {"@(", ")+"},
    };
    const char *name = register_names[operand->specifier % 16];
    if (operand->mode == MODE_BRANCH) {
        put_address(symbolizer, operand, true, out);
    } else if (operand->mode < MODE_INDEX) {
        put_literal(operand, out);
    } else if (!operand->extension.length) {
        buffer_format(out, "%s%s%s", forms[operand->mode][0], name, forms[operand->mode][1]);
    } else if (is_immediate(operand)) {
        put_immediate(symbolizer, operand, out);
    } else if (operand->mode == MODE_AUTOINCREMENT_DEFERRED) {
        buffer_append_text(out, TEXT("@#"));
        put_address(symbolizer, operand, false, out);
    } else {
        buffer_fill(out, '@', operand->mode % 2);
        if (uses_pc(operand)) {
            put_address(symbolizer, operand, true, out);
        } else {
            put_displacement(symbolizer, operand, out);
            buffer_format(out, "(%s)", name);
        }
    }
    if (operand->index != NO_INDEX)
        buffer_format(out, "[%s]", register_names[operand->index]);
}

size_t disassemble(Text code, uint32_t address, Symbolizer symbolizer, Buffer *out)
{
    Instruction instruction;
    if (!decode(code, address, &instruction)) {
        buffer_format(out, ".BYTE   ^X%02X", (uint8_t)code.start[0]);
        return 1;
    }
    const Opcode *opcode = instruction.opcode;
    buffer_format(out, "%-*s", opcode->operand_count ? 7 : 0, opcode->mnemonic);
    for (unsigned i = 0; i < opcode->operand_count; i++) {
        buffer_append_byte(out, i ? ',' : ' ');
        put_operand(symbolizer, &instruction.operands[i], out);
    }
    return instruction.length;
}

static uint32_t case_entries(const Operand *limit)
{
    if (limit->mode < MODE_INDEX)
        return limit->specifier + 1;
    if (is_immediate(limit))
        return fields_number(&(Fields){limit->extension}, limit->extension.length) + 1;
    return 0;
}

InstructionFlow disassembler_flow(Text code, uint32_t address)
{
    Instruction instruction;
    if (!decode(code, address, &instruction))
        return (InstructionFlow){0};
    unsigned opcode = instruction.opcode->code, count = instruction.opcode->operand_count;
    InstructionFlow flow = {instruction.length};
    flow.falls_through = opcode != OP_RET && opcode != OP_RSB && opcode != OP_REI &&
                         opcode != OP_BRB && opcode != OP_BRW && opcode != OP_JMP;
    flow.branches = count && instruction.operands[count - 1].mode == MODE_BRANCH;
    if (flow.branches)
        flow.target = relative_target(&instruction.operands[count - 1]);
    if (opcode == OP_CASEB || opcode == OP_CASEW || opcode == OP_CASEL)
        flow.case_entries = case_entries(&instruction.operands[2]);
    return flow;
}

void disassemble_mask(uint16_t mask, Buffer *out)
{
    const char *separator = "";
    buffer_append_text(out, TEXT("^M<"));
    for (unsigned bit = 0; bit < 16; bit++) {
        if (mask >> bit & 1) {
            buffer_format(out, "%s%s", separator,
                          bit == 14   ? "IV"
                          : bit == 15 ? "DV"
                                      : register_names[bit]);
            separator = ",";
        }
    }
    buffer_append_byte(out, '>');
}

/* A VMS image calls services at fixed addresses, and library routines through unnamed cells. */
static bool name_address(const Image *image, uint32_t address, Buffer *out)
{
    if (image_name_address(image, address, out))
        return true;
    const ImageImport *cell = image->is_vms ? image_import_at(image, address) : NULL;
    const Vector *service = address >= IMAGE_LIMIT ? vector_at(&vector_services, address) : NULL;
    if (!cell && !service)
        return false;
    buffer_append_text(out, cell ? cell->name : text_of(service->name));
    return true;
}

/* The offset from an import comes from the image, since the loader may have patched the code. An
 * immediate gets no label's name: it could as well be a count. */
static bool name_in_image(const void *image, OperandNumber number, Buffer *out)
{
    const ImageImport *import = image_import_at(image, number.field);
    if (!import)
        return number.is_address && name_address(image, number.value, out);
    uint32_t offset = fields_long(&(Fields){image_bytes_at(image, number.field)});
    if (number.is_relative)
        offset += number.field + 4;
    buffer_append_text(out, import->name);
    if (offset)
        buffer_format(out, "%+d", (int32_t)offset);
    return true;
}

Symbolizer disassembler_symbolizer(const Image *image)
{
    return (Symbolizer){name_in_image, image};
}
