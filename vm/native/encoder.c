/* Turns places into requests for Zydis's encoder, and keeps its answers. */
#include "vm/native/encoder.h"

#include <Zydis/Encoder.h>
#include <assert.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/platform/x86.h>

#include "base/bytes.h"
#include "vm/native/features.h"

enum {
    /* Stands for a value of four bytes. No other bytes of an instruction look like it. */
    STAND_IN = 0x5A6B7C10,
};

/* The C library has asked the processor already, which is slow in a virtual machine. */
static bool processor_is_able(void)
{
    return CPU_FEATURE_ACTIVE(BMI1) && CPU_FEATURE_ACTIVE(BMI2) && CPU_FEATURE_ACTIVE(LZCNT) &&
           CPU_FEATURE_ACTIVE(POPCNT) && CPU_FEATURE_ACTIVE(MOVBE) && CPU_FEATURE_ACTIVE(AVX) &&
           CPU_FEATURE_ACTIVE(FMA);
}

/* The library stays loaded, for any other VM. */
bool encoder_open(Encoder *encoder)
{
    void *library = processor_is_able() ? dlopen(ZYDIS_LIBRARY, RTLD_LAZY) : NULL;
    encoder->function = library ? dlsym(library, "ZydisEncoderEncodeInstruction") : NULL;
    return encoder->function;
}

static ZydisRegister register_of(HostRegister number, unsigned size)
{
    if (number == HOST_NONE)
        return ZYDIS_REGISTER_NONE;
    if (size == 1)
        return number < HOST_SP ? ZYDIS_REGISTER_AL + number
                                : ZYDIS_REGISTER_SPL + (number - HOST_SP);
    return (size == 2   ? ZYDIS_REGISTER_AX
            : size == 4 ? ZYDIS_REGISTER_EAX
                        : ZYDIS_REGISTER_RAX) +
           number;
}

static void describe(Place place, ZydisEncoderOperand *operand)
{
    if (place.kind == PLACE_CONSTANT || place.kind == PLACE_TARGET) {
        operand->type = ZYDIS_OPERAND_TYPE_IMMEDIATE;
        operand->imm.s = place.value;
    } else if (place.kind == PLACE_REGISTER || place.kind == PLACE_VECTOR) {
        operand->type = ZYDIS_OPERAND_TYPE_REGISTER;
        operand->reg.value = place.kind == PLACE_VECTOR ? ZYDIS_REGISTER_XMM0 + place.value
                                                        : register_of(place.base, place.size);
    } else {
        bool is_label = place.kind == PLACE_LABEL;
        operand->type = ZYDIS_OPERAND_TYPE_MEMORY;
        operand->mem.base = is_label ? ZYDIS_REGISTER_RIP : register_of(place.base, 8);
        operand->mem.index = register_of(place.index, 8);
        operand->mem.scale = place.scale;
        operand->mem.displacement = place.value;
        operand->mem.size = place.size;
    }
}

static unsigned ask_zydis(const Encoder *encoder, ZydisMnemonic mnemonic, const Place *operands,
                          unsigned count, uint8_t *bytes)
{
    __typeof__(ZydisEncoderEncodeInstruction) *encode = encoder->function;
    bool has_target = count && operands[0].kind == PLACE_TARGET;
    ZydisEncoderRequest request = {
        ZYDIS_MACHINE_MODE_LONG_64,
        ZYDIS_ENCODABLE_ENCODING_LEGACY | ZYDIS_ENCODABLE_ENCODING_VEX,
        .mnemonic = mnemonic,
        .operand_count = count,
        .branch_type = has_target || mnemonic == ZYDIS_MNEMONIC_RET ? ZYDIS_BRANCH_TYPE_NEAR : 0,
        .branch_width = has_target ? ZYDIS_BRANCH_WIDTH_32 : 0};
    for (unsigned i = 0; i < count; i++)
        describe(operands[i], &request.operands[i]);
    ZyanUSize length = ZYDIS_MAX_INSTRUCTION_LENGTH;
    return ZYAN_SUCCESS(encode(&request, bytes, &length)) ? length : 0;
}

/* The value that Zydis is given for an operand. */
static int64_t typical_value(const Place *operands, unsigned position)
{
    const Place *place = &operands[position];
    if (place->kind == PLACE_LABEL || place->kind == PLACE_TARGET)
        return 0;
    bool takes_four_bytes = place->value != (int8_t)place->value &&
                            place->value == (int32_t)place->value &&
                            (place->kind == PLACE_MEMORY || operands[0].size == sizeof(uint32_t) ||
                             operands[0].size == sizeof(uint64_t));
    int64_t stand_in = STAND_IN + position;
    return !takes_four_bytes ? place->value : place->value < 0 ? -stand_in : stand_in;
}

/* Not zero, which stands for no operand. */
static uint64_t shape_of(const Place *place, int32_t value)
{
    return (uint64_t)value << 32 | 1u << 31 | place->kind << 28 | place->scale << 24 |
           place->index << 16 | place->base << 8 | place->size;
}

static void fill_in(const Encoder *encoder, Encoding *encoding, const Place *operands,
                    unsigned count)
{
    Place typical[ENCODER_MOST_OPERANDS] = {0};
    for (unsigned i = 0; i < count; i++) {
        typical[i] = operands[i];
        typical[i].value = typical_value(operands, i);
    }
    encoding->length = ask_zydis(encoder, encoding->mnemonic, typical, count, encoding->bytes);
    for (unsigned i = 0; i < count; i++)
        for (unsigned offset = 1; offset + sizeof(uint32_t) <= encoding->length; offset++)
            if (llabs(typical[i].value) == STAND_IN + i &&
                bytes_load32(encoding->bytes + offset) == (uint32_t)typical[i].value)
                encoding->value_offsets[i] = offset;
}

static const Encoding *find(Encoder *encoder, Encoding *wanted, const Place *operands,
                            unsigned count)
{
    uint64_t hash = wanted->mnemonic;
    for (unsigned i = 0; i < count; i++)
        hash = (hash ^ wanted->shapes[i]) * 0x9E3779B97F4A7C15;
    uint16_t *bucket = &encoder->buckets[hash >> (64 - __builtin_ctz(ENCODER_BUCKETS))];
    for (unsigned number = *bucket; number; number = encoder->kept[number - 1].next) {
        const Encoding *kept = &encoder->kept[number - 1];
        if (kept->mnemonic == wanted->mnemonic &&
            !memcmp(kept->shapes, wanted->shapes, sizeof kept->shapes))
            return kept;
    }
    if (encoder->count == ENCODER_MOST_KEPT) {
        encoder->count = 0;
        memset(encoder->buckets, 0, sizeof encoder->buckets);
    }
    fill_in(encoder, wanted, operands, count);
    wanted->next = *bucket;
    encoder->kept[encoder->count] = *wanted;
    *bucket = ++encoder->count;
    return wanted;
}

unsigned encoder_encode(Encoder *encoder, ZydisMnemonic mnemonic, const Place *operands,
                        unsigned count, uint8_t bytes[ENCODER_ROOM])
{
    assert(count <= ENCODER_MOST_OPERANDS);
    Encoding wanted = {.mnemonic = mnemonic};
    for (unsigned i = 0; i < count; i++) {
        int64_t value = typical_value(operands, i);
        if (value != (int32_t)value)
            return ask_zydis(encoder, mnemonic, operands, count, bytes);
        wanted.shapes[i] = shape_of(&operands[i], (int32_t)value);
    }
    const Encoding *encoding = find(encoder, &wanted, operands, count);
    memcpy(bytes, encoding->bytes, ENCODER_ROOM);
    for (unsigned i = 0; i < count; i++)
        if (encoding->value_offsets[i])
            bytes_store32(bytes + encoding->value_offsets[i], operands[i].value);
    return encoding->length;
}
