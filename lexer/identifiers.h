/* Every name in a source, stored once in upper case. The one record points to its symbol, macro
 * and directive, so a name costs one look-up however many things it could be. */
#pragma once

#include <stdint.h>
#include <uthash.h>

#include "base/arena.h"
#include "lexer/continuation.h"

enum {
    REGISTER_AP = 12,
    REGISTER_FP,
    REGISTER_SP,
    REGISTER_PC,
};

typedef struct Identifier {
    UT_hash_handle hh;
    Text text; /* followed by a NUL */
    struct Symbol *symbol;

    /* What the name means as an operator. The first of these that is set counts. */
    struct Macro *macro;
    const struct MacroDirective *macro_directive;
    const struct Operator *operator;
    OperandSyntax syntax; /* of the operands of the directive or the instruction */

    bool is_register;
    uint8_t register_number;
    uint16_t formal; /* its place among a macro's formals, from 1, during formals_find */
    bool is_needed;  /* a later line uses it; see macros/flatten.c */
    bool is_excused; /* it is unknown, but may be in a library that could not be read */
} Identifier;

typedef struct {
    Identifier *table;
    Arena *arena;
} Identifiers;

/* Enters the register names. */
void identifiers_start(Identifiers *identifiers, Arena *arena);
void identifiers_free(Identifiers *identifiers);

/* These ignore letter case, and any characters after the 31st. */
Identifier *identifiers_enter(Identifiers *identifiers, Text spelling);
Identifier *identifiers_find(const Identifiers *identifiers, Text spelling);

#define IDENTIFIERS_FOR_EACH(identifier, identifiers)                                              \
    for (Identifier *identifier = (identifiers)->table; identifier;                                \
         identifier = identifier->hh.next)
