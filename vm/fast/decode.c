/* Opcodes and operand specifiers, as chapter 5 of the MACRO manual lays them out. */
#include "vm/fast/decode.h"

#include "base/bytes.h"

#include "vax/numbers/float.h"

/* The high four bits of a specifier's first byte. Below the first is a short literal. */
enum {
    FORMAT_INDEX = 4,
    FORMAT_REGISTER,
    FORMAT_REGISTER_DEFERRED,
    FORMAT_AUTODECREMENT,
    FORMAT_AUTOINCREMENT,
    FORMAT_AUTOINCREMENT_DEFERRED,
    FORMAT_DISPLACEMENT, /* of a byte, a word and a longword, each followed by its deferred form */
};

typedef struct {
    Vm *vm;
    uint32_t pc;
    bool failed;
} Reader;

static uint64_t read_unsigned(Reader *reader, unsigned size)
{
    uint64_t value = 0;
    const uint8_t *bytes = vm_readable(reader->vm, reader->pc, size);
    if (!bytes)
        reader->failed = true;
    else if (size <= sizeof(uint16_t))
        value = size == 1 ? *bytes : bytes_load16(bytes);
    else
        value = size == sizeof(uint32_t) ? bytes_load32(bytes) : bytes_load64(bytes);
    reader->pc += size;
    return value;
}

static int32_t read_signed(Reader *reader, unsigned size)
{
    unsigned unused_bits = 32 - 8 * size;
    return (int32_t)(read_unsigned(reader, size) << unused_bits) >> unused_bits;
}

unsigned specifier_registers(const Specifier *specifier)
{
    unsigned mask = specifier->is_indexed ? 1u << specifier->index : 0;
    if (specifier->kind == SPECIFIER_REGISTER) {
        /* A bit field may run on into the next register. */
        unsigned count = specifier->access == ACCESS_FIELD ? 2 : (specifier->size + 3) / 4;
        return ((1u << count) - 1) << specifier->base;
    }
    if (specifier->kind == SPECIFIER_DISPLACED || specifier->kind == SPECIFIER_STEPPED)
        mask |= 1u << specifier->base;
    return mask;
}

/* Whether an immediate is best treated as the memory that it lies in. */
static bool stays_in_place(const Specifier *specifier)
{
    bool is_wide = specifier->access == ACCESS_READ && specifier->size > sizeof specifier->value;
    return (specifier->access == ACCESS_ADDRESS || is_wide) && !specifier->is_indexed;
}

static void decode_autoincrement(Reader *reader, Specifier *specifier)
{
    if (specifier->base != VM_PC) {
        specifier->kind = SPECIFIER_STEPPED;
        specifier->step = specifier->is_deferred ? sizeof(uint32_t) : specifier->size;
    } else if (specifier->is_deferred) {
        specifier->kind = SPECIFIER_ABSOLUTE;
        specifier->is_deferred = false;
        specifier->value = read_unsigned(reader, sizeof(uint32_t));
    } else if (stays_in_place(specifier)) {
        specifier->kind = SPECIFIER_ABSOLUTE;
        specifier->value = reader->pc;
        read_unsigned(reader, specifier->size);
    } else {
        specifier->kind = SPECIFIER_CONSTANT;
        specifier->value = read_unsigned(reader, specifier->size);
    }
}

static void decode_displacement(Reader *reader, Specifier *specifier, unsigned size)
{
    uint32_t displacement = read_signed(reader, size);
    bool is_relative = specifier->base == VM_PC;
    specifier->kind = is_relative ? SPECIFIER_ABSOLUTE : SPECIFIER_DISPLACED;
    specifier->value = is_relative ? reader->pc + displacement : displacement;
}

static bool is_ordinary(const Specifier *specifier)
{
    if (specifier_registers(specifier) >> VM_PC)
        return false;
    switch (specifier->kind) {
    case SPECIFIER_CONSTANT:
        return specifier->access == ACCESS_READ && !specifier->is_indexed;
    case SPECIFIER_REGISTER:
        return specifier->access != ACCESS_ADDRESS && !specifier->is_indexed;
    case SPECIFIER_STEPPED:
        return !specifier->is_indexed || specifier->index != specifier->base;
    default:
        return true;
    }
}

static bool decode_specifier(Reader *reader, OperandAccess access, OperandType type,
                             Specifier *specifier)
{
    *specifier = (Specifier){
        .access = access, .size = operand_type_size(type), .scale = operand_type_size(type)};
    unsigned byte = read_unsigned(reader, 1);
    if (byte >> 4 == FORMAT_INDEX) {
        specifier->is_indexed = true;
        specifier->index = byte % VM_REGISTER_COUNT;
        byte = read_unsigned(reader, 1);
    }
    unsigned format = byte >> 4;
    specifier->base = byte % VM_REGISTER_COUNT;
    specifier->is_deferred = format >= FORMAT_AUTOINCREMENT && format % 2;

    if (format < FORMAT_INDEX) {
        specifier->kind = SPECIFIER_CONSTANT;
        specifier->value = operand_type_is_float(type) ? float_from_literal(type, byte) : byte;
    } else if (format == FORMAT_INDEX) {
        return false;
    } else if (format == FORMAT_REGISTER) {
        specifier->kind = SPECIFIER_REGISTER;
    } else if (format == FORMAT_REGISTER_DEFERRED) {
        specifier->kind = SPECIFIER_DISPLACED;
    } else if (format == FORMAT_AUTODECREMENT) {
        specifier->kind = SPECIFIER_STEPPED;
        specifier->step = -specifier->size;
        specifier->value = (uint32_t)-specifier->size;
    } else if (format < FORMAT_DISPLACEMENT) {
        decode_autoincrement(reader, specifier);
    } else {
        decode_displacement(reader, specifier, 1 << (format - FORMAT_DISPLACEMENT) / 2);
    }
    return is_ordinary(specifier);
}

bool decode_instruction(Vm *vm, uint32_t pc, Instruction *instruction)
{
    Reader reader = {vm, pc};
    *instruction = (Instruction){vm, pc, .opcode = read_unsigned(&reader, 1)};
    if (instruction->opcode == OPCODE_ESCAPE)
        instruction->opcode = OPCODE_ESCAPE << 8 | read_unsigned(&reader, 1);
    const Opcode *opcode = opcode_by_code(instruction->opcode);
    if (!opcode)
        return false;

    for (unsigned i = 0; i < opcode->operand_count; i++) {
        OperandAccess access = opcode_access(opcode, i);
        OperandType type = opcode_type(opcode, i);
        if (access == ACCESS_BRANCH) {
            int32_t displacement = read_signed(&reader, operand_type_size(type));
            instruction->target_pc = reader.pc + displacement;
        } else if (!decode_specifier(&reader, access, type,
                                     &instruction->specifiers[instruction->count++])) {
            return false;
        }
    }
    instruction->next_pc = reader.pc;
    return !reader.failed;
}
