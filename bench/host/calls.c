/* usage: calls KIND COUNT. Makes so many calls, and prints a sum that is twice their number. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "calls.h"

static __attribute__((noipa)) int twice_in_c(int value)
{
    return 2 * value;
}

int main(int argc, char **argv)
{
    const char *kind = argc == 3 ? argv[1] : "";
    int32_t count = argc == 3 ? atoi(argv[2]) : 0, sum = 0, two = 2;
    $DESCRIPTOR(text, "ab");
    for (int32_t i = strcmp(kind, "peer") == 0 ? count : 0; i > 0; i--)
        sum += twice_in_c(1);
    for (int32_t i = strcmp(kind, "value") == 0 ? count : 0; i > 0; i--)
        sum += twice(1);
    for (int32_t i = strcmp(kind, "references") == 0 ? count : 0; i > 0; i--)
        add(&sum, &two, &sum);
    for (int32_t i = strcmp(kind, "string") == 0 ? count : 0; i > 0; i--)
        sum += length(&text);
    for (int32_t i = strcmp(kind, "float") == 0 ? count : 0; i > 0; i--) {
        float x = 4;
        halve(&x);
        sum += (int32_t)x;
    }
    if (strcmp(kind, "back") == 0)
        sum = repeat(count, twice_in_c);
    printf("%d\n", sum);
    return 0;
}
