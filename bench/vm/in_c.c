/* The work of each kernel in C, as the limit of what any VM could reach.
 *
 *     in_c KERNEL ROUNDS      prints the checksum that the kernel leaves in R0 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "compiler.h"

/* The compiler must do each round's work, although every round is the same. */
#define EACH_ROUND for (; rounds; rounds--, ({ __asm__ volatile("" ::: "memory"); }))

static uint32_t unknown(uint32_t value)
{
    __asm__ volatile("" : "+r"(value));
    return value;
}

static uint32_t sieve(uint32_t rounds)
{
    static uint8_t flags[8192];
    uint32_t count = 0;
    EACH_ROUND
    {
        memset(flags, 1, sizeof flags);
        for (size_t i = 2; i < sizeof flags; i++) {
            if (!flags[i])
                continue;
            count++;
            for (size_t multiple = 2 * i; multiple < sizeof flags; multiple += i)
                flags[multiple] = 0;
        }
    }
    return count;
}

static uint32_t matrix(uint32_t rounds)
{
    enum {
        N = 40
    };
    static uint32_t a[N * N], b[N * N], c[N * N];
    uint32_t total = 0;
    for (uint32_t i = 0; i < N * N; i++) {
        a[i] = i;
        b[i] = i * i;
    }
    EACH_ROUND
    {
        for (int i = 0; i < N * N; i++) {
            uint32_t sum = 0;
            for (int k = 0; k < N; k++)
                sum += a[i - i % N + k] * b[k * N + i % N];
            total += c[i] = sum;
        }
        a[0] = c[1];
    }
    return total;
}

static uint32_t sort(uint32_t rounds)
{
    enum {
        COUNT = 2000
    };
    static int32_t items[COUNT];
    uint32_t total = 0, seed = 1;
    EACH_ROUND
    {
        for (int i = 0; i < COUNT; i++)
            items[i] = seed = seed * 69069 + 1;
        for (int gap = 364; gap; gap /= 3) {
            for (int i = gap; i < COUNT; i++) {
                int32_t item = items[i], j = i;
                for (; j >= gap && items[j - gap] > item; j -= gap)
                    items[j] = items[j - gap];
                items[j] = item;
            }
        }
        total += items[COUNT / 3];
    }
    return total;
}

static uint32_t fibonacci(uint32_t n)
{
    return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

static uint32_t recursion(uint32_t rounds)
{
    uint32_t total = 0;
    EACH_ROUND
    total += fibonacci(unknown(20));
    return total;
}

static uint32_t dispatch(uint32_t rounds)
{
    uint8_t script[200];
    uint32_t a = 1, b = 0;
    for (size_t i = 0; i < sizeof script; i++)
        script[i] = b = (a = a * 69069 + 1) >> 29;
    EACH_ROUND
    {
        for (uint32_t left = sizeof script; left; left--) {
            switch (script[sizeof script - left]) {
            /* clang-format off */
            case 0: a += b; break;
            case 1: a -= left; break;
            case 2: b ^= a; break;
            case 3: a *= 5; break;
            case 4: a = a << 7 | a >> 25; break;
            case 5: b++; break;
            case 6: a = a * 5 + rounds; break;
            default: a = ~a;
                /* clang-format on */
            }
        }
    }
    return a;
}

static uint32_t fields(uint32_t rounds)
{
    enum {
        WIDTH = 11,
        BITS = 1000 * WIDTH,
        MASK = (1 << WIDTH) - 1,
    };
    static uint32_t packed[BITS / 32 + 2];
    static bool seen[MASK + 1];
    uint32_t total = 0;
    EACH_ROUND
    {
        for (uint32_t at = 0, value = 0; at < BITS; at += WIDTH, value += 37) {
            uint32_t *pair = packed + at / 32;
            uint64_t bits = (pair[0] | (uint64_t)pair[1] << 32) & ~((uint64_t)MASK << at % 32);
            pair[0] = bits |= (uint64_t)(value & MASK) << at % 32;
            pair[1] = bits >> 32;
        }
        for (uint32_t at = 0; at < BITS; at += WIDTH) {
            uint32_t value = (packed[at / 32] | (uint64_t)packed[at / 32 + 1] << 32) >> at % 32;
            value &= MASK;
            if (seen[value])
                total += (int32_t)(value << 25) >> 27;
            seen[value] = true;
            total += __builtin_ctz(value | 1 << WIDTH);
        }
    }
    return total;
}

static uint32_t strings(uint32_t rounds)
{
    static char text[] =
        "the quick brown fox  jumps over the lazy dog and   runs to the river bank";
    static char line[132], word[16];
    char *const end = line + sizeof line;
    uint32_t total = 0;
    EACH_ROUND
    {
        memset(line, ' ', sizeof line);
        memcpy(line, text, sizeof text - 1);
        total += end - (char *)memmem(line, sizeof line, text + 63, 5) - 5;
        for (char *at = line, *after;; at = after) {
            while (at < end && *at == ' ')
                at++;
            if (at == end)
                break;
            after = memchr(at, ' ', end - at);
            memset(word, ' ', sizeof word);
            memcpy(word, at, after - at);
            total += memcmp(word, "the             ", sizeof word) == 0;
        }
        memcpy(line + 60, line, 40);
        total = (total & ~UINT8_MAX) | (uint8_t)(total + line[70]);
    }
    return total;
}

#define INTEGRATION(name, Type)                                                                    \
    static uint32_t name(uint32_t rounds)                                                          \
    {                                                                                              \
        uint32_t total = 0;                                                                        \
        EACH_ROUND                                                                                 \
        {                                                                                          \
            Type step = (Type)1 / unknown(1000), x = step / 2, sum = 0;                            \
            for (int i = 0; i < 1000; i++, x += step)                                              \
                sum += 4 / (1 + x * x);                                                            \
            total += (uint32_t)sum;                                                                \
        }                                                                                          \
        return total;                                                                              \
    }

INTEGRATION(float_f, float)
INTEGRATION(float_d, double)

static uint32_t packed(uint32_t rounds)
{
    uint32_t total = 0;
    EACH_ROUND
    {
        for (int64_t balance = unknown(1000); balance <= 99999; balance += 997) {
            int64_t amount = balance + (balance * 425 + 5000) / 10000;
            total += amount < 50000 ? amount : amount - 425;
        }
    }
    return total;
}

static uint32_t pointers(uint32_t rounds)
{
    static struct Node {
        struct Node *next;
        uint32_t value;
    } nodes[1024];
    for (uint32_t i = 0; i < 1024; i++) {
        uint32_t next = (5 * i + 1) % 1024;
        nodes[i] = (struct Node){next ? &nodes[next] : NULL, i};
    }
    uint32_t total = 0;
    EACH_ROUND
    for (struct Node *node = nodes; node; node = node->next)
        total += node->value++;
    return total;
}

static uint32_t variables(uint32_t rounds)
{
    uint32_t total = 0;
    EACH_ROUND
    for (uint32_t start = unknown(1); start <= 100; start++)
        for (uint32_t n = start; n != 1; n = n % 2 ? 3 * n + 1 : n / 2)
            total++;
    return total;
}

static uint32_t text(uint32_t rounds)
{
#define SENTENCE "It was 1977, and the first VAX had 8 MB at most; it ran at 1 MIPS. "
    static uint8_t source[] =
        SENTENCE SENTENCE SENTENCE SENTENCE SENTENCE SENTENCE SENTENCE SENTENCE;
    static volatile uint8_t copy[sizeof source];
    static uint16_t counts[26];
    uint32_t words = 0;
    EACH_ROUND
    {
        bool in_word = false;
        for (size_t i = 0; source[i]; i++) {
            uint8_t c = copy[i] = source[i] >= 'a' && source[i] <= 'z' ? source[i] - 32 : source[i];
            bool is_letter = c >= 'A' && c <= 'Z';
            if (is_letter)
                counts[c - 'A']++;
            words += is_letter && !in_word;
            in_word = is_letter;
        }
    }
    return words + counts[0];
}

static uint32_t hash(uint32_t rounds)
{
    uint32_t table[256], crc = 0, x = 1;
    for (uint32_t i = 0; i < 256; i++) {
        crc = i;
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc % 2 ? 0xEDB88320 : 0);
        table[i] = crc;
    }
    EACH_ROUND
    {
        for (int i = 0; i < 1000; i++) {
            x ^= x << 13;
            x ^= x >> 17;
            x ^= x << 5;
            crc = crc >> 8 ^ table[(crc ^ x) % 256];
        }
    }
    return crc;
}

static uint32_t digits(uint32_t rounds)
{
    enum {
        TERMS = 200
    };
    uint32_t places[TERMS + 1], total = 0;
    EACH_ROUND
    {
        for (int i = 1; i <= TERMS; i++)
            places[i] = 1;
        for (int group = 0; group < 80; group++) {
            uint32_t carry = 0;
            for (int i = TERMS; i >= 2; i--) {
                uint64_t value = (uint64_t)places[i] * 10000 + carry;
                carry = value / i;
                places[i] = value % i;
            }
            total += carry;
        }
    }
    return total;
}

static uint32_t place_queen(int row)
{
    static bool columns[8], rising[16], falling[16];
    uint32_t ways = row == 8;
    for (int column = 0; row < 8 && column < 8; column++) {
        if (columns[column] || rising[column + row] || falling[8 + column - row])
            continue;
        columns[column] = rising[column + row] = falling[8 + column - row] = true;
        ways += place_queen(row + 1);
        columns[column] = rising[column + row] = falling[8 + column - row] = false;
    }
    return ways;
}

static uint32_t queens(uint32_t rounds)
{
    uint32_t total = 0;
    EACH_ROUND
    total += place_queen(0);
    return total;
}

int main(int count, char **arguments)
{
    static const struct {
        const char *name;
        uint32_t (*run)(uint32_t rounds);
    } kernels[] = {
        {"sieve", sieve},
        {"matrix", matrix},
        {"sort", sort},
        {"recursion", recursion},
        {"dispatch", dispatch},
        {"fields", fields},
        {"strings", strings},
        {"float_f", float_f},
        {"float_d", float_d},
        {"packed", packed},
        {"pointers", pointers},
        {"variables", variables},
        {"text", text},
        {"hash", hash},
        {"digits", digits},
        {"queens", queens},
        {"compiler", compiler_kernel},
    };
    for (size_t i = 0; count == 3 && i < sizeof kernels / sizeof *kernels; i++)
        if (strcmp(arguments[1], kernels[i].name) == 0)
            return printf("%08X\n", kernels[i].run(strtoul(arguments[2], NULL, 10))) < 0;
    fputs("usage: in_c KERNEL ROUNDS\n", stderr);
    return 2;
}
