/* Finds the hyphen that continues a statement on the next line. A hyphen in a comment or a string
 * does not, and where those begin depends on the operator. */
#pragma once

#include "lexer/cursor.h"

typedef enum __attribute__((packed)) {
    SYNTAX_EXPRESSIONS, /* strings follow ^A */
    SYNTAX_STRINGS,     /* delimited strings and <expressions> */
    SYNTAX_ARGUMENTS,   /* <strings> and ^%strings% */
    SYNTAX_TEXT,        /* the rest of the line, which is never continued */
} OperandSyntax;

/* False if the line has no hyphen before its end or a semicolon, as most have not. It is quicker
 * than continuation_find. */
bool continuation_is_possible(Cursor line);

/* `depth` counts the open angle brackets, from one line of a statement to the next; it starts at
 * zero. Returns the hyphen, or NULL if the statement ends on this line. */
const char *continuation_find(Cursor line, OperandSyntax syntax, unsigned *depth);
