/* Collects encoded instructions in sections, and resolves labels. */
#include "vm/native/x86.h"

#include <assert.h>
#include <string.h>

#include "base/bytes.h"

enum {
    SECTION_ALIGNMENT = 16,
    UNBOUND = SECTION_COUNT + 1,
};

static const struct {
    ZydisMnemonic jump, set;
} conditionals[] = {
    [IF_OVERFLOW] = {ZYDIS_MNEMONIC_JO, ZYDIS_MNEMONIC_SETO},
    [IF_NO_OVERFLOW] = {ZYDIS_MNEMONIC_JNO, ZYDIS_MNEMONIC_SETNO},
    [IF_BELOW] = {ZYDIS_MNEMONIC_JB, ZYDIS_MNEMONIC_SETB},
    [IF_NOT_BELOW] = {ZYDIS_MNEMONIC_JNB, ZYDIS_MNEMONIC_SETNB},
    [IF_EQUAL] = {ZYDIS_MNEMONIC_JZ, ZYDIS_MNEMONIC_SETZ},
    [IF_NOT_EQUAL] = {ZYDIS_MNEMONIC_JNZ, ZYDIS_MNEMONIC_SETNZ},
    [IF_NOT_ABOVE] = {ZYDIS_MNEMONIC_JBE, ZYDIS_MNEMONIC_SETBE},
    [IF_ABOVE] = {ZYDIS_MNEMONIC_JNBE, ZYDIS_MNEMONIC_SETNBE},
    [IF_NEGATIVE] = {ZYDIS_MNEMONIC_JS, ZYDIS_MNEMONIC_SETS},
    [IF_NOT_NEGATIVE] = {ZYDIS_MNEMONIC_JNS, ZYDIS_MNEMONIC_SETNS},
    [IF_LESS] = {ZYDIS_MNEMONIC_JL, ZYDIS_MNEMONIC_SETL},
    [IF_NOT_LESS] = {ZYDIS_MNEMONIC_JNL, ZYDIS_MNEMONIC_SETNL},
    [IF_NOT_GREATER] = {ZYDIS_MNEMONIC_JLE, ZYDIS_MNEMONIC_SETLE},
    [IF_GREATER] = {ZYDIS_MNEMONIC_JNLE, ZYDIS_MNEMONIC_SETNLE},
    [ALWAYS] = {ZYDIS_MNEMONIC_JMP},
};

ZydisMnemonic x86_set_if(HostCondition condition)
{
    return conditionals[condition].set;
}

/* Gives the end of a section, with room for that much more. */
static uint8_t *reserve(Assembly *assembly, Section section, size_t size)
{
    __typeof__(assembly->sections[0]) *part = &assembly->sections[section];
    if (part->size + size > part->capacity) {
        part->capacity = 2 * part->capacity + size + 1024;
        part->bytes = memory_resize(part->bytes, part->capacity);
    }
    return part->bytes + part->size;
}

static Position here(const Assembly *assembly, Section section)
{
    return (Position){section, assembly->sections[section].size};
}

/* The reference is the last thing that was added to the section. */
static void refer(Assembly *assembly, Section section, Label label, bool is_absolute)
{
    Position position = here(assembly, section);
    position.offset -= is_absolute ? sizeof(uint64_t) : sizeof(uint32_t);
    ARRAY_PUSH(&assembly->references, (Reference){position, label, is_absolute});
}

void x86_emit(Assembly *assembly, ZydisMnemonic mnemonic, const Place *operands, unsigned count)
{
    uint8_t *end = reserve(assembly, assembly->section, ENCODER_ROOM);
    unsigned length = encoder_encode(assembly->encoder, mnemonic, operands, count, end);
    assembly->has_failed |= !length;
    assembly->sections[assembly->section].size += length;
    for (unsigned i = 0; length && i < count; i++) {
        if (operands[i].kind == PLACE_LABEL || operands[i].kind == PLACE_TARGET) {
            assert(operands[count - 1].kind != PLACE_CONSTANT);
            refer(assembly, assembly->section, operands[i].value, false);
        }
    }
}

static void transfer(Assembly *assembly, ZydisMnemonic mnemonic, Label label)
{
    x86_emit(assembly, mnemonic, &(Place){PLACE_TARGET, .value = label}, 1);
}

void x86_jump(Assembly *assembly, HostCondition condition, Label label)
{
    transfer(assembly, conditionals[condition].jump, label);
}

void x86_call(Assembly *assembly, Label label)
{
    transfer(assembly, ZYDIS_MNEMONIC_CALL, label);
}

void x86_align(Assembly *assembly, unsigned alignment)
{
    /* A NOP's length is that of the address that it ignores. */
    const struct {
        unsigned length;
        Place operand;
    } nops[] = {{8, place_indexed(HOST_AX, HOST_AX, 1, INT16_MAX, 4)},
                {4, place_memory(HOST_AX, 1, 4)},
                {1}};
    size_t left = -assembly->sections[assembly->section].size % alignment;
    for (size_t i = 0; i < COUNT_OF(nops); i++) {
        for (; left >= nops[i].length; left -= nops[i].length) {
            Place operands[] = {nops[i].operand, place_register(HOST_AX, 4)};
            x86_emit(assembly, ZYDIS_MNEMONIC_NOP, operands, nops[i].length > 1 ? 2 : 0);
        }
    }
}

static Label add_label(Assembly *assembly, Position position)
{
    ARRAY_PUSH(&assembly->labels, position);
    return assembly->labels.count;
}

Label x86_new_label(Assembly *assembly)
{
    return add_label(assembly, (Position){(Section)UNBOUND});
}

Label x86_label_for(Assembly *assembly, const void *installed_code)
{
    return add_label(assembly, (Position){SECTION_COUNT, (uintptr_t)installed_code});
}

void x86_bind(Assembly *assembly, Label label)
{
    assembly->labels.items[label - 1] = here(assembly, assembly->section);
}

Place x86_add_quadword(Assembly *assembly, uint64_t value)
{
    Label label = add_label(assembly, here(assembly, SECTION_DATA));
    bytes_store64(reserve(assembly, SECTION_DATA, sizeof value), value);
    assembly->sections[SECTION_DATA].size += sizeof value;
    return place_label(label, sizeof value);
}

Place x86_add_address(Assembly *assembly, Label label)
{
    Place place = x86_add_quadword(assembly, 0);
    refer(assembly, SECTION_DATA, label, true);
    return place;
}

Place x86_add_vector(Assembly *assembly, uint64_t low, uint64_t high)
{
    if (assembly->sections[SECTION_DATA].size % SECTION_ALIGNMENT)
        x86_add_quadword(assembly, 0);
    Place place = x86_add_quadword(assembly, low);
    x86_add_quadword(assembly, high);
    return place_sized(place, SECTION_ALIGNMENT);
}

static size_t section_offset(const Assembly *assembly, Section section)
{
    size_t offset = 0;
    for (Section earlier = 0; earlier < section; earlier++)
        offset += (assembly->sections[earlier].size + SECTION_ALIGNMENT - 1) & -SECTION_ALIGNMENT;
    return offset;
}

size_t x86_size(const Assembly *assembly)
{
    return section_offset(assembly, SECTION_COUNT);
}

const void *x86_address_of(const Assembly *assembly, Label label, const uint8_t *start)
{
    Position position = assembly->labels.items[label - 1];
    assert(position.section != (Section)UNBOUND);
    if (position.section == SECTION_COUNT)
        return (const void *)position.offset;
    return start + section_offset(assembly, position.section) + position.offset;
}

void x86_link(const Assembly *assembly, uint8_t *start)
{
    for (Section section = 0; section < SECTION_COUNT; section++)
        if (assembly->sections[section].size)
            memcpy(start + section_offset(assembly, section), assembly->sections[section].bytes,
                   assembly->sections[section].size);
    ARRAY_FOR_EACH (reference, &assembly->references) {
        uint8_t *field = start + section_offset(assembly, reference->position.section) +
                         reference->position.offset;
        const uint8_t *target = x86_address_of(assembly, reference->label, start);
        if (reference->is_absolute)
            bytes_store64(field, (uintptr_t)target);
        else
            bytes_store32(field, target - (field + sizeof(uint32_t)));
    }
}

void x86_free(Assembly *assembly)
{
    for (Section section = 0; section < SECTION_COUNT; section++)
        free(assembly->sections[section].bytes);
    ARRAY_FREE(&assembly->labels);
    ARRAY_FREE(&assembly->references);
}
