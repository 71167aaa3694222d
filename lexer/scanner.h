/* Splits operands and expressions into tokens. The rules are in scanner.l. */
#pragma once

#include "lexer/identifiers.h"
#include "lexer/limits.h"
#include "lexer/numbers.h"

typedef enum __attribute__((packed)) {
    TOKEN_END, /* of the line, or the start of a comment */
    TOKEN_MISTAKE,
    TOKEN_NUMBER,
    TOKEN_FLOAT,      /* a number with a fraction, an exponent, or over 128 bits */
    TOKEN_FLOAT_BITS, /* ^F1.5; the text is the number's */
    TOKEN_SYMBOL,
    TOKEN_LOCAL_LABEL,
    TOKEN_REGISTER,
    TOKEN_STRING, /* the text lies between the delimiters */
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_OPERATOR, /* * / & ! \ */
    TOKEN_AT,
    TOKEN_COMPLEMENT, /* ^C */
    TOKEN_MASK,       /* ^M */
    TOKEN_SIZE,       /* B^ W^ L^ */
    TOKEN_FORM,       /* S^ I^ */
    TOKEN_GENERAL,    /* G^ */
    TOKEN_HASH,
    TOKEN_COMMA,
    TOKEN_OPEN_ANGLE,
    TOKEN_CLOSE_ANGLE,
    TOKEN_OPEN_ROUND,
    TOKEN_CLOSE_ROUND,
    TOKEN_OPEN_SQUARE,
    TOKEN_CLOSE_SQUARE,
} TokenKind;

typedef struct {
    TokenKind kind;
    uint8_t radix;
    bool is_wide : 1;        /* a number of more than 32 bits */
    bool has_radix : 1;      /* a number under a radix operator, such as ^D10 */
    uint16_t offset, length; /* in the text being scanned */
    union {
        uint32_t number; /* or a register's or a local label's, or an operator's first character */
        Identifier *identifier;
    };
} Token;

/* What is wrong with an operand. */
typedef struct {
    const char *ident, *text;
} Mistake;

/* What stands outside angle brackets in the text being scanned. */
typedef enum __attribute__((packed)) {
    SCAN_EXPRESSIONS,
    SCAN_STRINGS,
    SCAN_FLOATS, /* as expressions, but .5 is a number and not a symbol */
} ScanMode;

typedef struct {
    void *flex;
    Identifiers *identifiers;
    Text text;
    size_t delivered; /* how much of the text flex has been given */
    size_t scanned;
    ScanMode mode;
    uint8_t next_radix; /* from a radix operator that waits for its term, or 0 */
    uint8_t depth;
    uint8_t radixes[LIMIT_BRACKET_DEPTH + 1]; /* as next_radix, for each depth of brackets */
    Mistake mistake;                          /* what the last TOKEN_MISTAKE stands for */
} Scanner;

/* The scanner must not move after this. */
void scanner_create(Scanner *scanner, Identifiers *identifiers);
void scanner_free(Scanner *scanner);

/* `text` is no longer than LIMIT_STATEMENT_LENGTH. */
void scanner_start(Scanner *scanner, Text text, ScanMode mode);
/* The caller must have zeroed `token`. */
TokenKind scanner_next(Scanner *scanner, Token *token);
