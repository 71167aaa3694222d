/* What each statement and clause of a command definition does. The grammar calls these. */
#pragma once

#include "project/commands/definition.h"

/* No word is reserved, so the grammar tells the scanner what the next token may be. */
typedef enum {
    EXPECT_KEYWORD,
    EXPECT_NAME,
    EXPECT_OPERAND, /* a name, NOT, NEG or ANY2 */
    EXPECT_TEXT,    /* a string, whose quotes may be left out */
} Expectation;

typedef struct {
    Reader reader;
    void *scanner;
    Expectation expects;
    bool is_skipping; /* after a mistake, until the next statement */
    Buffer tokens;    /* the file without its comments and layout */

    Definition *definition;
    Block *block;   /* the one being defined; after a mistake it may be in no list */
    Entity *entity; /* likewise */
    unsigned entity_count;
} CommandFile;

/* Runs the scanner and the grammar. */
void statements_parse_commands(CommandFile *file);

/* Checks the length of a name, and gives it in capitals. */
Word statements_name(CommandFile *file, Word word);

void statements_define(CommandFile *file, BlockKind kind, Word name);

/* False, after a report, unless the block is a verb or a syntax. */
bool statements_in_command(CommandFile *file, Word clause);

void statements_synonym(CommandFile *file, Word name);
void statements_image(CommandFile *file, Word image);
void statements_routine(CommandFile *file, Word name);
void statements_entity(CommandFile *file, EntityKind kind, Word name);

/* NOPARAMETERS and NOQUALIFIERS. */
void statements_none(CommandFile *file, Word clause, Entities *entities);

/* Reports a clause that the entity's kind does not have. `kinds` has a bit for each EntityKind. */
void statements_allow(CommandFile *file, Word clause, unsigned kinds);

void statements_placement(CommandFile *file, Word name);
void statements_type(CommandFile *file, Word name);

Rule *statements_rule(CommandFile *file, RuleKind kind, Rule *operand);
void statements_extend_path(CommandFile *file, Rule *rule, Word name);

/* Joins two operands, and keeps a run of one operator flat. */
Rule *statements_join(CommandFile *file, RuleKind kind, Rule *left, Rule *right);
