/* The alphabet of LIB$TPARSE: what each symbol type matches at the start of a text. */
#pragma once

#include "runtime/core/call.h"

typedef enum {
    TOKEN_NONE,
    TOKEN_TEXT,
    TOKEN_CHARACTER,
    TOKEN_NUMBER,
} TokenKind;

typedef struct {
    TokenKind kind;
    size_t length;
    uint32_t value; /* of a character or a number */
} Token;

/* The type is a character or a TPA$_ code, but no keyword or subexpression. Any other ends the call
 * with LIB$_INVTYPE. */
Token token_match(Call *call, unsigned type, Text text);
