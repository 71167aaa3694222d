/* CRC. The guest's table serves four bits at a time; tables derived from it serve 16 bytes. */
#include "vm/plain/crc_cache.h"
#include "vm/plain/routines.h"

static uint32_t guest_entry(const uint8_t *table, unsigned index)
{
    return bytes_load32(table + 4 * index);
}

static uint32_t add_byte(const uint8_t *table, uint32_t crc, uint8_t byte)
{
    crc ^= byte;
    crc = crc >> 4 ^ guest_entry(table, crc % CRC_GUEST_ENTRIES);
    return crc >> 4 ^ guest_entry(table, crc % CRC_GUEST_ENTRIES);
}

/* Bytes can be taken together only if the entry of a XOR b is the XOR of their entries, as it is in
 * the table of any polynomial. */
static bool is_linear(const uint8_t *table)
{
    for (unsigned i = 0; i < CRC_GUEST_ENTRIES; i++)
        if (guest_entry(table, i) != (guest_entry(table, i & -i) ^ guest_entry(table, i & (i - 1))))
            return false;
    return true;
}

static void derive(CrcTables *tables, const uint8_t *table)
{
    memcpy(tables->guest_table, table, sizeof tables->guest_table);
    for (unsigned bit = 1; bit < 256; bit *= 2) {
        uint32_t crc = bit;
        for (unsigned slice = 0; slice < CRC_SLICES; slice++) {
            crc = add_byte(table, crc, 0);
            for (unsigned lower = 0; lower < bit; lower++)
                tables->slices[slice][bit + lower] = crc ^ tables->slices[slice][lower];
        }
    }
}

/* NULL for a table that is not a polynomial's. */
static const CrcTables *derived_tables(CrcCache *cache, const uint8_t *table)
{
    for (unsigned i = 0; i < CRC_CACHED_TABLES; i++)
        if (memcmp(cache->tables[i].guest_table, table, sizeof cache->tables[i].guest_table) == 0)
            return &cache->tables[i];
    if (!is_linear(table))
        return NULL;
    CrcTables *tables = &cache->tables[cache->replacements++ % CRC_CACHED_TABLES];
    derive(tables, table);
    return tables;
}

/* The part of the CRC that comes from four bytes, when `following` more come after them. */
static inline uint32_t share_of(const CrcTables *tables, uint32_t bytes, unsigned following)
{
    const uint32_t(*slices)[256] = tables->slices + following;
    return (slices[3][bytes & 0xFF] ^ slices[2][bytes >> 8 & 0xFF]) ^
           (slices[1][bytes >> 16 & 0xFF] ^ slices[0][bytes >> 24]);
}

static uint32_t add_bytes(const CrcTables *tables, uint32_t crc, const uint8_t *bytes,
                          uint32_t length)
{
    for (; length >= CRC_SLICES; length -= CRC_SLICES, bytes += CRC_SLICES) {
        uint32_t rest = 0;
#pragma GCC unroll 16
        for (unsigned i = 4; i < CRC_SLICES; i++)
            rest ^= tables->slices[CRC_SLICES - 1 - i][bytes[i]];
        crc = share_of(tables, crc ^ bytes_load32(bytes), CRC_SLICES - 4) ^ rest;
    }
    for (; length >= 4; length -= 4, bytes += 4)
        crc = share_of(tables, crc ^ bytes_load32(bytes), 0);
    for (; length > 0; length--, bytes++)
        crc = crc >> 8 ^ tables->slices[0][(crc ^ *bytes) & 0xFF];
    return crc;
}

ROUTINE(plain_crc)
{
    uint32_t crc = OPERAND(1), length = OPERAND(2);
    if (length) {
        const uint8_t *bytes = vm_must_read(vm, OPERAND(3), length);
        const uint8_t *table = vm_must_read(vm, OPERAND(0), 4 * CRC_GUEST_ENTRIES);
        const CrcTables *tables = derived_tables(&((VmSpace *)vm)->crc_cache, table);
        if (tables)
            crc = add_bytes(tables, crc, bytes, length);
        for (uint32_t i = 0; !tables && i < length; i++)
            crc = add_byte(table, crc, bytes[i]);
    }
    plain_leave_string(vm, 0, crc, 0);
    plain_leave_string(vm, 2, 0, OPERAND(3) + length);
    plain_set_conditions(vm, plain_sign_conditions((int32_t)crc));
}
