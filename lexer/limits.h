/* The assembler's limits, which keep any input within a few seconds and 1 GiB. docs/language.md
 * states them. */
#pragma once

enum {
    LIMIT_SYMBOL_LENGTH = 31,
    LIMIT_STATEMENT_LENGTH = 65000, /* with its continuation lines, after substitution */
    LIMIT_BRACKET_DEPTH = 100,      /* in an expression */
    LIMIT_UNARY_OPERATORS = 1000,   /* waiting for their terms */
    LIMIT_MACRO_DEPTH = 1000,       /* calls and repeat blocks inside each other */
    LIMIT_FORMALS = 1000,
    LIMIT_LIBRARIES = 100,
    LIMIT_MESSAGES = 5000,
    LIMIT_PSECTS = 256,
    LIMIT_PSECT_MEGABYTES = 1024,
    LIMIT_MEMORY_MEGABYTES = 300, /* for code, symbols, link-time expressions and the listing */

    /* The work of expansion is counted in characters, against an allowance that each source line
     * tops up. So the limit stops a runaway macro, but never a long source. */
    LIMIT_WORK_MEGABYTES = 100,
    WORK_FOR_A_LINE = 16,
    WORK_FOR_A_FLOAT = 64,
    WORK_FOR_AN_H_FLOAT = 4096, /* its exact conversion can take thousands of digits */
    WORK_FROM_A_SOURCE_LINE = 32 * 1024,
};

#define MEGABYTES(count) ((size_t)(count) << 20)
