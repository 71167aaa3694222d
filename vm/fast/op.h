/* Threaded code: what the translator makes of VAX instructions, and what the handlers run.
 *
 * Most instructions become one op. One whose operands fit no handler of its own is preceded by ops
 * that bring those operands into temporaries. */
#pragma once

#include "vm/fast/conditions.h"
#include "vm/plain/plain.h"

enum {
    OP_MOST_OPERANDS = 4,
    BLOCK_MOST_INSTRUCTIONS = 48,
    BLOCK_MOST_CASES = 256,
};

/* How a handler reaches an operand. Each handler is compiled for one combination. */
typedef enum {
    MODE_NONE,
    MODE_IMMEDIATE, /* `value` itself */
    MODE_DIRECT,    /* at `place`: a register, temporary, constant or fixed guest address */
    MODE_BASED,     /* in guest memory, at base + value */
    MODE_INDEXED,   /* likewise, plus index * size */
    MODE_STEPPED,   /* as MODE_BASED, and afterwards base += step */
} Mode;

typedef struct {
    union {
        uint32_t place; /* in bytes from the Vm */
        uint32_t value;
    };
    uint8_t base, index; /* in longwords from the Vm, which reaches VmCore's registers too */
    uint8_t index_shift;
    int8_t step;
} Operand;

/* What an op has instead of operands if it calls a routine of the plain path. */
typedef struct {
    PlainRoutine *routine;
    PlainInstruction *instruction;
    PlainOperand *modified; /* the operand with modify access, if there is one */
    unsigned modified_size;
} RoutineCall;

typedef struct Op Op;

/* Why a chain of handlers has ended. The Vm is then exact. */
typedef enum {
    FAST_PAUSED,      /* go on at the PC, on either path */
    FAST_NEEDS_PLAIN, /* the instruction at the PC is for the plain path */
    /* Only from translate_alone's ops, which leave the Vm as a handler finds it. */
    FAST_WENT_ON,
    FAST_BRANCHED,
} FastExit;

/* A handler ends by running the next, which the compiler makes a jump, so the arguments live in
 * host registers. `result` stands for the condition codes: see conditions.h. `fuel` is the number
 * of instructions left before a pause; it is charged only at a branch that is taken.
 *
 * The spare arguments hold nothing. They keep the others out of the registers that an x86 compiler
 * takes first for its work, which saves a handler about a tenth of its instructions. */
#define HANDLER(name)                                                                              \
    FastExit name(const Op *op __attribute__((unused)), int64_t result, SPARE(first),              \
                  SPARE(second), Vm *vm, int fuel)
#define RUN(handler, op, vm, result, fuel) (handler)(op, result, nothing(), nothing(), vm, fuel)
#define SPARE(name) long name##_spare __attribute__((unused))

SPECIALISED long nothing(void)
{
    long whatever;
    __asm__ volatile("" : "=r"(whatever));
    return whatever;
}

typedef HANDLER(Handler);

struct Op {
    Handler *handler;
    union {
        Operand operands[OP_MOST_OPERANDS];
        struct {
            Operand before_condition[OP_MOST_OPERANDS - 1];
            Condition condition;
        };
        RoutineCall call;
    };
    const Op *target;   /* where it branches to, once that has happened */
    uint32_t target_pc; /* likewise, from the start */
    uint32_t next_pc;   /* of the instruction after its own, which may be a fused branch */
    int cost;           /* the instructions not yet charged for when it branches */
    uint8_t completed;  /* the instructions before its own that are not yet charged for */
    uint8_t length;     /* of its instruction */
    bool is_continued;  /* the op before this one belongs to the same instruction */
};

_Static_assert(sizeof(Op) == 64, "an op is one cache line");

/* Added to the cost of a branch that has no target yet. No fuel covers it, so a branch needs one
 * test for both of its rare cases. */
enum {
    COST_UNLINKED = 1 << 20
};

static inline uint32_t op_pc(const Op *op)
{
    return op->next_pc - op->length;
}

static inline uint32_t *fast_register(Vm *vm, unsigned number)
{
    return (uint32_t *)vm + number;
}
