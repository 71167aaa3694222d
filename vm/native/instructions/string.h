/* What the rules for character strings share.
 *
 * A move, search or comparison that needs no more than one vector is done in line, with no branch
 * that depends on its bytes or lengths. A helper does the rest. */
#pragma once

#include "vm/native/subroutine.h"

#define STRING_TRAITS (SETS_ALL | CLOBBERS)

enum {
    VECTOR = 16
};

typedef struct {
    Place operands[5]; /* held */
    Aside by_helper;
    Label bail;
} Attempt;

/* Between these two, whatever would bail calls the helper instead. That leaves the longwords for
 * its condition codes in EAX and EDX. */
Attempt string_begin_attempt(Jit *jit, SubroutineWriter *writer, Helper *helper);
void string_finish_attempt(Jit *jit, const Attempt *attempt);

/* Memory at the address that is held for an operand. */
Place string_check(Jit *jit, unsigned position, Place address, unsigned size, bool is_write);

/* Both use RCX, and the second XMM3. */
void string_load_shorter(Jit *jit, Place to, Place length, Place other_length);
void string_repeat_byte(Jit *jit, Place vector, Place byte);
