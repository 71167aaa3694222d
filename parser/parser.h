/* Parses the operand field of a statement. The grammar is in grammar.y. Nothing is evaluated here:
 * an expression comes out as its terms in postfix order. */
#pragma once

#include "base/array.h"
#include "base/buffer.h"
#include "lexer/scanner.h"

/* An expression is a run of the parser's terms. The number of a TOKEN_OPERATOR among them is its
 * character, such as '+', or OPERATOR_NEGATE or OPERATOR_COMPLEMENT. */
typedef struct {
    uint16_t first, count;
} Expression;

enum {
    OPERATOR_NEGATE = 'N',
    OPERATOR_COMPLEMENT = 'C',
};

/* An operand as it is written. The code generator picks the addressing mode. */
typedef enum __attribute__((packed)) {
    OPERAND_REGISTER,      /* Rn */
    OPERAND_INDIRECT,      /* (Rn) */
    OPERAND_AUTOINCREMENT, /* (Rn)+ */
    OPERAND_AUTODECREMENT, /* -(Rn) */
    OPERAND_DISPLACEMENT,  /* value(Rn) */
    OPERAND_ADDRESS,       /* value */
    OPERAND_CONSTANT,      /* #value */
    OPERAND_GENERAL,       /* G^value */
} OperandForm;

typedef struct {
    OperandForm form;
    bool is_deferred; /* it follows @ */
    char prefix;      /* the letter of B^, W^, L^, S^ or I^, or 0 */
    uint8_t base, index;
    bool is_indexed;
    uint16_t offset;
    Expression value;
} Operand;

/* One item of a data list or a string: value, value[count], or text. */
typedef struct {
    uint16_t offset, text_length;
    Expression value, count;
} Datum;

typedef enum {
    PARSE_OPERANDS,
    PARSE_DATA,
    PARSE_FLOATS, /* as PARSE_DATA, but a number may start with its point */
    PARSE_STRING,
    PARSE_EXPRESSION, /* as far as it goes; it becomes the one datum */
} ParseGoal;

/* The results last until the next parse. Offsets are into `text`. */
typedef struct {
    Text text;
    ARRAY(Token) terms;
    ARRAY(Operand) operands;
    ARRAY(Datum) data;

    uint16_t stop; /* where the expression ended, or where the mistake is */
    const char *mistake_ident;
    Buffer mistake;

    Scanner scanner;
    ARRAY(Token) tokens;
    ParseGoal goal;
    bool has_started;
} Parser;

/* The parser must not move after this. */
void parser_create(Parser *parser, Identifiers *identifiers);
void parser_free(Parser *parser);

/* False after a mistake. */
bool parser_parse(Parser *parser, ParseGoal goal, Text text);
