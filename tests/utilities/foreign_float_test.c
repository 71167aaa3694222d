/* Conversion between floating formats, against the host's own conversions of random numbers. */
#include <fenv.h>
#include <math.h>

#include "tests/harness/unit.h"
#include "vax/numbers/foreign_float.h"
#include "vax/vms_all.h"

static uint64_t next_random(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return *seed ^ *seed >> 29;
}

/* Near the range of a float, and often with a tail of zeros, so that ties occur. */
static double random_double(uint64_t *seed)
{
    uint64_t bits = next_random(seed);
    int64_t whole = (int64_t)next_random(seed) >> (11 + bits % 40);
    return ldexp((double)whole, (int)(bits >> 32 & 511) - 256);
}

TEST(rounds_as_the_host_does)
{
    static const struct {
        int host;
        uint32_t option;
    } ways[] = {{FE_UPWARD, CVT$M_ROUND_TO_POS},
                {FE_DOWNWARD, CVT$M_ROUND_TO_NEG},
                {FE_TOWARDZERO, CVT$M_TRUNCATE},
                {FE_TONEAREST, CVT$M_ROUND_TO_NEAREST}};
    uint64_t seed = 1;
    for (size_t way = 0; way < sizeof ways / sizeof *ways; way++) {
        fesetround(ways[way].host);
        for (int i = 0; i < 20000; i++) {
            double input = random_double(&seed);
            volatile double opaque = input;
            float wanted = (float)opaque, got;
            foreign_float_convert(&input, CVT$K_IEEE_T, &got, CVT$K_IEEE_S, ways[way].option);
            assert_memory_equal(&got, &wanted, sizeof got);
        }
    }
}

TEST(wider_formats_lose_nothing)
{
    static const uint32_t formats[] = {CVT$K_VAX_G, CVT$K_VAX_H, CVT$K_IEEE_X,
                                       CVT$K_BIG_ENDIAN_IEEE_T};
    uint64_t seed = 2;
    for (int i = 0; i < 20000; i++) {
        double input = random_double(&seed), back;
        uint8_t between[16];
        foreign_float_convert(&input, CVT$K_IEEE_T, between, formats[i % 4], 0);
        foreign_float_convert(between, formats[i % 4], &back, CVT$K_IEEE_T, 0);
        assert_memory_equal(&back, &input, sizeof back);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(rounds_as_the_host_does),
                                       cmocka_unit_test(wider_formats_lose_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
