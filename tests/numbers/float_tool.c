/* Answers one request a line, for the Python tests. Floating values are in hexadecimal.
 *
 *     parse TYPE ROUNDING TEXT            -> VALUE, or a failure
 *     digits TYPE ROUNDING VALUE COUNT    -> DIGITS EXPONENT
 *     shortest TYPE VALUE                 -> TEXT
 *     compute TYPE OPERATOR VALUE VALUE   -> VALUE, or a failure */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "vax/numbers/float_arithmetic.h"
#include "vax/numbers/float_shortest.h"
#include "vax/numbers/float_text.h"

static const char *next_word(void)
{
    const char *word = strtok(NULL, " \n");
    return word ? word : "";
}

static FloatBits next_value(void)
{
    static const char digits[] = "0123456789abcdef";
    FloatBits value = 0;
    for (const char *digit = next_word(); *digit; digit++)
        value = value << 4 | (unsigned)(strchr(digits, *digit) - digits);
    return value;
}

static FloatRounding next_rounding(void)
{
    return strcmp(next_word(), "truncate") == 0 ? FLOAT_TRUNCATE : FLOAT_ROUND;
}

static void print_result(FloatStatus status, FloatBits value)
{
    static const char *const failures[] = {
        [FLOAT_UNDERFLOW] = "underflow",   [FLOAT_OVERFLOW] = "overflow",
        [FLOAT_DIVIDE_BY_ZERO] = "divide", [FLOAT_RESERVED] = "reserved",
        [FLOAT_BAD_TEXT] = "bad",
    };
    if (status == FLOAT_OK)
        printf("0x%" PRIx64 "%016" PRIx64 "\n", wide_high(value), (uint64_t)value);
    else
        puts(failures[status]);
}

static void parse(OperandType type)
{
    FloatRounding rounding = next_rounding();
    FloatBits value = 0;
    FloatStatus status = float_parse(type, text_of(next_word()), rounding, &value);
    print_result(status, value);
}

static void print_digits(OperandType type)
{
    FloatRounding rounding = next_rounding();
    FloatBits value = next_value();
    size_t count = strtoul(next_word(), NULL, 10);
    char *digits = memory_allocate(count + 1);
    int exponent = 0;
    float_to_digits(type, value, rounding, digits, count, &exponent);
    printf("%s %d\n", digits, exponent);
    free(digits);
}

static void print_shortest(OperandType type)
{
    Buffer text = {0};
    float_shortest_append(&text, type, next_value(), 9);
    puts(buffer_string(&text));
    buffer_free(&text);
}

static void compute(OperandType type)
{
    static const char operators[] = "+-*/"; /* in the order of FloatOperation */
    FloatOperation operation = (FloatOperation)(strchr(operators, *next_word()) - operators);
    FloatBits a = next_value(), b = next_value(), result = 0;
    FloatStatus status = float_compute(operation, type, a, b, &result);
    print_result(status, result);
}

int main(void)
{
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, stdin) > 0;) {
        const char *request = strtok(line, " ");
        OperandType type = (OperandType)*next_word();
        if (strcmp(request, "parse") == 0)
            parse(type);
        else if (strcmp(request, "digits") == 0)
            print_digits(type);
        else if (strcmp(request, "shortest") == 0)
            print_shortest(type);
        else
            compute(type);
    }
    free(line);
    return 0;
}
