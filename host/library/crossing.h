/* One call from the host: what it calls, and what must be given back to the host afterwards. */
#pragma once

#include "host/interface/line.h"
#include "host/library/floats.h"
#include "host/library/program.h"
#include "host/stored.h"

enum {
    MOST_VAX_ARGUMENTS = 255,
    PLAN_MOST_STEPS = 16,
    EXPRESS_WORDS = 5,
};

/* How shortcut.h passes the arguments. */
typedef struct {
    uint8_t count; /* of a call that states none; above PLAN_MOST_STEPS if there is no shortcut */
    bool takes_count; /* a call that states one has a shortcut */
    uint8_t length_count;
    uint16_t numbers, converted; /* as masks of the arguments */
    uint8_t steps[PLAN_MOST_STEPS];
} Plan;

typedef uint64_t Express(uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, const struct Entry *);

/* A StoredEntry, made ready at its first use. */
typedef struct Entry {
    Express *express;                  /* see express.h; macro32_enter looks for it here */
    uint64_t high_bits[EXPRESS_WORDS]; /* that each word of an express call must not have */
    uint8_t f_inputs, f_outputs;       /* its single F numbers, as masks of the arguments */
    uint8_t strings;                   /* likewise, those whose descriptors are not given back */
    StoredEntry *stored;
    Line line;
    Caller caller;
    Address address;
    Gate gate;    /* of a routine of the run-time system; else zeros */
    bool is_ours; /* the line is the library's, not that of an interface file */
    bool sets_handler;
    Plan plan;
} Entry;

typedef enum {
    RETURN_FLOATS,
    RETURN_DESCRIPTOR,
    RETURN_BLOCK,
    RETURN_NEW_BLOCK,
    RETURN_SCAN_ITEMS,
    RETURN_REGISTER,
    RETURN_WIDE, /* a longword that C has in 8 bytes */
} ReturnKind;

typedef struct {
    ReturnKind kind;
    union {
        FloatLoan floats;
        struct {
            Address host, copy;
            uint64_t before;
            const Argument *argument;
        };
    };
} Return;

typedef struct Crossing {
    const Entry *entry;
    Call *call; /* in which the host was running */
    struct Crossing *outer;
    Address stack, frame, argument_list; /* SP, FP and AP before it */
    Address unwound_frame;               /* see handlers.h */
    ARRAY(void *) allocations;
    unsigned return_count;
    Return *returns;
} Crossing;

static inline bool crossing_is_from_c(const Crossing *crossing)
{
    return crossing->entry->caller == CALLER_C;
}

/* The longword for a word of the host's, which `what` names. It ends the program if it is too
 * large.
 */
static inline Address crossing_narrow(const Crossing *crossing, uint64_t word, Text what)
{
    if (__builtin_expect(!fits_longword(word), false))
        program_refuse_address(crossing->entry->line.name.start, what, word);
    return (Address)word;
}
