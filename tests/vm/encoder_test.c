/* A kept encoding must serve only where it is right. The bytes are by Intel's manual. */
#include "vm/native/encoder.h"

#include "base/bytes.h"
#include "tests/harness/unit.h"
#include "tests/vm/machine_code.h"

static Encoder encoder;

static void expect_move(Place to, int64_t value, const uint8_t *expected, unsigned size)
{
    uint8_t bytes[ENCODER_ROOM];
    const Place operands[] = {to, place_constant(value, to.size)};
    assert_int_equal(encoder_encode(&encoder, ZYDIS_MNEMONIC_MOV, operands, 2, bytes), size);
    assert_memory_equal(bytes, expected, size);
}

TEST(each_instruction_gets_its_own_values)
{
    assert_true(encoder_open(&encoder));
    for (int32_t value = -300; value < 300; value++) {
        for (int32_t offset = -140; offset < 140; offset += 3) {
            Place to = place_memory(HOST_BX, offset, 4);
            if (offset == (int8_t)offset)
                expect_move(to, value, BYTES(0xC7, 0x43, offset, LONGWORD(value)));
            else
                expect_move(to, value, BYTES(0xC7, 0x83, LONGWORD(offset), LONGWORD(value)));
        }
        expect_move(place_register(HOST_CX, 2), value, BYTES(0x66, 0xB9, value, value >> 8));
        expect_move(place_register(HOST_CX, 8), (int64_t)1 << 32 | (uint32_t)value,
                    BYTES(0x48, 0xB9, LONGWORD(value), LONGWORD(1)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_instruction_gets_its_own_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
