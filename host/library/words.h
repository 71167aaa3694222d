/* The words that a host's call has passed, and how many arguments they stand for.
 *
 * A VAX routine is told the number of its arguments, and a host's function is not. A macro in our C
 * headers passes it as an extra first word. Fortran passes all arguments through an explicit
 * interface. For other calls the number is worked out where that is certain. */
#pragma once

#include "host/library/crossing.h"
#include "host/library/registers.h"

/* These agree with macro32.h. */
#define WORDS_COUNT_MARK UINT64_C(0x4D33324152475300)

enum {
    WORDS_TAG_SHIFT = 56,
    WORDS_TAG_UNSIGNED = 1, /* it points to 8 bytes */
    WORDS_TAG_SIGNED = 2,
};

typedef struct {
    const HostRegisters *registers;
    const uint64_t *stack;
    unsigned first; /* 1 if the call has a count */
} HostWords;

static inline bool words_have_count(const HostRegisters *registers)
{
    return (registers->integers[0] & ~(uint64_t)UINT8_MAX) == WORDS_COUNT_MARK;
}

/* A word past the last argument is junk, but can be read. */
static inline uint64_t words_at(const HostWords *words, unsigned index)
{
    index += words->first;
    return index < INTEGER_REGISTERS ? words->registers->integers[index]
                                     : words->stack[index - INTEGER_REGISTERS];
}

unsigned words_guess_count(const Entry *entry, const HostWords *words);

/* Ends the program if the number cannot be known. */
static inline unsigned words_argument_count(const Entry *entry, const HostWords *words)
{
    if (words->first)
        return (uint8_t)words->registers->integers[0];
    return signature_is_fixed(&entry->line.signature) ? entry->line.signature.count
                                                      : words_guess_count(entry, words);
}
