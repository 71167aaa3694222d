/* Calls the routines of calc.mar.
 *
 *     macro32 link --host calc.def calc.mar
 *     macro32 interface header calc.def -o calc.h
 *     cc main.c calc.o $(pkg-config --cflags --libs macro32)
 */
#include <inttypes.h>
#include <stdio.h>

#include "calc.h"

static void report(const int32_t *position, const float *value)
{
    printf("price %d is %.2f\n", *position, *value);
}

int main(void)
{
    int32_t counts[] = {2000000000, 2000000000, -7}, three = 3, four = 4;
    float prices[] = {1.5f, 8.0f, 2.25f, 4.0f}, factor = 2.0f, limit = 5.0f;
    int64_t sum;
    char letters[] = "macro";
    $DESCRIPTOR(word, letters);

    total(&three, counts, &sum);
    printf("total: %" PRId64 "\n", sum);
    printf("twice 21: %d\n", twice(21));
    upper(&word);
    printf("upper: %s\n", letters);
    scale(&four, &factor, prices);
    above(&four, prices, &limit, report);
    printf("%d calls; largest %.2f\n", stats_.calls, stats_.largest);
    return 0;
}
