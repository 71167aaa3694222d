/* The LIB$AB_ translation tables, and the two routines that translate to and from EBCDIC. */
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/lib/numeric.h"
#include "vax/numbers/decimal.h"

enum {
    ASCII_COUNT = 128,
    EBCDIC_SUBSTITUTE = 0x3F,
    ASCII_SUBSTITUTE = '\\',
    EIGHT_ONES = 0xFF, /* the same in ASCII and EBCDIC */
};

/* Variants of the EBCDIC tables. */
enum {
    TO_EBCDIC = 0,
    TO_ASCII = 1,
    REVERSIBLE = 2,
};

/* clang-format off */
static const uint8_t ebcdic_codes[CHARACTER_COUNT] = {
    0x00,0x01,0x02,0x03,0x37,0x2D,0x2E,0x2F,0x16,0x05,0x25,0x0B,0x0C,0x0D,0x0E,0x0F,
    0x10,0x11,0x12,0x13,0x3C,0x3D,0x32,0x26,0x18,0x19,0x3F,0x27,0x1C,0x1D,0x1E,0x1F,
    0x40,0x4F,0x7F,0x7B,0x5B,0x6C,0x50,0x7D,0x4D,0x5D,0x5C,0x4E,0x6B,0x60,0x4B,0x61,
    0xF0,0xF1,0xF2,0xF3,0xF4,0xF5,0xF6,0xF7,0xF8,0xF9,0x7A,0x5E,0x4C,0x7E,0x6E,0x6F,
    0x7C,0xC1,0xC2,0xC3,0xC4,0xC5,0xC6,0xC7,0xC8,0xC9,0xD1,0xD2,0xD3,0xD4,0xD5,0xD6,
    0xD7,0xD8,0xD9,0xE2,0xE3,0xE4,0xE5,0xE6,0xE7,0xE8,0xE9,0x4A,0xE0,0x5A,0x5F,0x6D,
    0x79,0x81,0x82,0x83,0x84,0x85,0x86,0x87,0x88,0x89,0x91,0x92,0x93,0x94,0x95,0x96,
    0x97,0x98,0x99,0xA2,0xA3,0xA4,0xA5,0xA6,0xA7,0xA8,0xA9,0xC0,0x6A,0xD0,0xA1,0x07,
    0x20,0x21,0x22,0x23,0x24,0x15,0x06,0x17,0x28,0x29,0x2A,0x2B,0x2C,0x09,0x0A,0x1B,
    0x30,0x31,0x1A,0x33,0x34,0x35,0x36,0x08,0x38,0x39,0x3A,0x3B,0x04,0x14,0x3E,0xE1,
    0x41,0x42,0x43,0x44,0x45,0x46,0x47,0x48,0x49,0x51,0x52,0x53,0x54,0x55,0x56,0x57,
    0x58,0x59,0x62,0x63,0x64,0x65,0x66,0x67,0x68,0x69,0x70,0x71,0x72,0x73,0x74,0x75,
    0x76,0x77,0x78,0x80,0x8A,0x8B,0x8C,0x8D,0x8E,0x8F,0x90,0x9A,0x9B,0x9C,0x9D,0x9E,
    0x9F,0xA0,0xAA,0xAB,0xAC,0xAD,0xAE,0xAF,0xB0,0xB1,0xB2,0xB3,0xB4,0xB5,0xB6,0xB7,
    0xB8,0xB9,0xBA,0xBB,0xBC,0xBD,0xBE,0xBF,0xCA,0xCB,0xCC,0xCD,0xCE,0xCF,0xDA,0xDB,
    0xDC,0xDD,0xDE,0xDF,0xEA,0xEB,0xEC,0xED,0xEE,0xEF,0xFA,0xFB,0xFC,0xFD,0xFE,0xFF,
};
/* clang-format on */

static void fill_ebcdic(uint8_t table[ROUTINE_DATA_SIZE], int variant)
{
    memset(table, variant & TO_ASCII ? ASCII_SUBSTITUTE : EBCDIC_SUBSTITUTE, CHARACTER_COUNT);
    for (unsigned c = 0; c < CHARACTER_COUNT; c++) {
        if (c >= ASCII_COUNT && c != EIGHT_ONES && !(variant & REVERSIBLE))
            continue;
        if (variant & TO_ASCII)
            table[ebcdic_codes[c]] = (uint8_t)c;
        else
            table[c] = ebcdic_codes[c];
    }
}

static void fill_case(uint8_t table[ROUTINE_DATA_SIZE], int is_upper)
{
    for (unsigned c = 0; c < CHARACTER_COUNT; c++)
        table[c] = is_upper ? character_upper((uint8_t)c) : character_lower((uint8_t)c);
}

/* For CVTPT: from the last byte of a packed number to that of a numeric string. */
static void fill_from_packed(uint8_t table[ROUTINE_DATA_SIZE], int punch)
{
    memset(table, punch == PUNCH_NONE ? 0 : numeric_punch(punch, 0, false), CHARACTER_COUNT);
    for (unsigned digit = 0; digit <= 9; digit++)
        for (unsigned sign = 0xA; sign <= 0xF; sign++)
            table[digit << 4 | sign] = numeric_punch(punch, digit, decimal_sign_is_minus(sign));
}

/* For CVTTP: the reverse. */
static void fill_to_packed(uint8_t table[ROUTINE_DATA_SIZE], int punch)
{
    for (unsigned c = 0; c < CHARACTER_COUNT; c++) {
        bool negative;
        int digit = numeric_unpunch(punch, (uint8_t)c, &negative);
        table[c] = digit < 0 ? 0 : digit << 4 | (negative ? DECIMAL_MINUS : DECIMAL_PLUS);
    }
}

/* The digits 0 to 9 overpunched with plus, and then with minus. */
static void fill_overpunches(uint8_t table[ROUTINE_DATA_SIZE], int punch)
{
    memset(table, 0, ROUTINE_DATA_SIZE);
    for (unsigned i = 0; i < 20; i++)
        table[i] = numeric_punch(punch, i % 10, i >= 10);
}

/* A character counts as untranslatable if translating it back does not give it again. */
static VmsStatus lib_translate(Call *call)
{
    Buffer *text = rtl_string_copy(call, 1);
    Descriptor destination = guest_descriptor(call, call_argument(call, 2));
    if (rtl_is_fixed(destination)
            ? destination.length != text->length
            : destination.class == DSC$K_CLASS_VS && destination.capacity < text->length)
        return LIB$_INVARG;

    uint8_t there[CHARACTER_COUNT], back[CHARACTER_COUNT];
    fill_ebcdic(there, call->routine->variant);
    fill_ebcdic(back, call->routine->variant ^ TO_ASCII);
    VmsStatus status = SS$_NORMAL;
    for (size_t i = 0; i < text->length; i++) {
        uint8_t c = (uint8_t)text->data[i];
        text->data[i] = (char)there[c];
        if (back[there[c]] != c)
            status = LIB$_INVCHA;
    }
    guest_set_string(call, call_argument(call, 2), buffer_text(text));
    return status;
}

#define TABLE(name, filler, which)                                                                 \
    {                                                                                              \
        "LIB$AB_" name, .linkage = LINKAGE_DATA, .variant = (which), .fill = (filler)              \
    }

static const Routine routines[] = {
    TABLE("ASC_EBC", fill_ebcdic, TO_EBCDIC),
    TABLE("ASC_EBC_REV", fill_ebcdic, TO_EBCDIC | REVERSIBLE),
    TABLE("CVTPT_O", fill_from_packed, PUNCH_OVER),
    TABLE("CVTPT_U", fill_from_packed, PUNCH_NONE),
    TABLE("CVTPT_Z", fill_from_packed, PUNCH_ZONED),
    TABLE("CVTTP_O", fill_to_packed, PUNCH_OVER),
    TABLE("CVTTP_U", fill_to_packed, PUNCH_NONE),
    TABLE("CVTTP_Z", fill_to_packed, PUNCH_ZONED),
    TABLE("CVT_U_O", fill_overpunches, PUNCH_OVER),
    TABLE("EBC_ASC", fill_ebcdic, TO_ASCII),
    TABLE("EBC_ASC_REV", fill_ebcdic, TO_ASCII | REVERSIBLE),
    TABLE("LOWERCASE", fill_case, false),
    TABLE("UPCASE", fill_case, true),
    {"LIB$TRA_ASC_EBC", lib_translate, "source:string result:>string", .variant = TO_EBCDIC},
    {"LIB$TRA_EBC_ASC", lib_translate, "source:string result:>string", .variant = TO_ASCII},
};

const RoutineFamily family_tables = ROUTINE_FAMILY("Translation tables", routines);
