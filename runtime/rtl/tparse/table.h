/* The state and keyword tables of LIB$TPARSE, as macros/starlet/tparse.mar and DEC's macros build
 * them. The layout is the manual's, except that a mask follows its address. */
#pragma once

#include "runtime/core/call.h"

typedef enum {
    TARGET_NEXT,
    TARGET_STATE,
    TARGET_EXIT,
    TARGET_FAIL,
} Target;

typedef struct {
    unsigned type; /* a character, TPA$_KEYWORD plus an index, or a TPA$_ code */
    bool is_last, has_argument, has_mask;
    Target target;
    Address subexpression, action, cell, state; /* 0 where there is none */
    uint32_t argument, mask;
    Address end;
} Transition;

Transition table_transition(Call *call, Address at);

/* The state that a transition leads to, unless it ends the parse. */
Address table_next_state(Call *call, Transition transition);

bool table_is_keyword(unsigned type);

/* Whether the word matches the keyword by these options of the argument block. If it is ambiguous
 * in the keyword's state, adds TPA$M_AMBIG to them. */
bool table_keyword_matches(Call *call, Address keywords, unsigned type, Text word,
                           uint32_t *options);
