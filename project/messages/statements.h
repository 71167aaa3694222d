/* What each statement of a message file does. The grammar calls these. */
#pragma once

#include <uthash.h>

#include "project/listing.h"

typedef struct {
    Text name;
    uint32_t value;
    UT_hash_handle hh;
} MessageSymbol;

typedef struct {
    uint32_t key; /* the status without its severity */
    Text ident, text;
    uint8_t fao_count, user_value, language;
    uint32_t offset; /* of its record in the section */
    UT_hash_handle hh;
} Message;

typedef struct {
    Text name;
    uint16_t number; /* with the customer's bit */
} Facility;

typedef struct {
    uint32_t number;
    Word start;
} Operand;

typedef enum {
    QUALIFIER_PREFIX,
    QUALIFIER_SHARED,
    QUALIFIER_SYSTEM,
    QUALIFIER_MACRO,
    QUALIFIER_FAO_COUNT,
    QUALIFIER_IDENTIFICATION,
    QUALIFIER_USER_VALUE,
    QUALIFIER_LANGUAGE,
    QUALIFIER_SEVERITY,
    QUALIFIER_COUNT
} QualifierKind;

typedef struct {
    const char *name;
    QualifierKind kind;
    enum {
        TAKES_NOTHING,
        TAKES_NAME,
        TAKES_NUMBER
    } takes;
    uint8_t severity;
} QualifierRule;

/* The value of a qualifier on the current line. Its word's text is the name, if it takes one. */
typedef struct {
    const QualifierRule *rule; /* NULL if it has not been given */
    Operand value;
} Qualifier;

typedef struct {
    Reader reader;
    void *scanner;
    bool is_facility_line;
    unsigned depth; /* of parentheses; one more on a line that takes no qualifiers */
    Qualifier qualifiers[QUALIFIER_COUNT];

    Text module, ident, title;
    MessageSymbol *symbols; /* in the order of the file */
    Message *messages;
    ARRAY(Facility) facilities;
    ListedValues values;

    bool is_in_facility, has_severity;
    Text prefix;
    uint32_t facility_bits, next_number, next_literal;
    uint8_t severity;
} MessageFile;

/* Runs the scanner and the grammar. */
void statements_parse(MessageFile *file);

/* NULL after a report. */
const QualifierRule *statements_find_qualifier(MessageFile *file, Word name);
void statements_qualifier(MessageFile *file, const QualifierRule *rule, Operand value);

/* A number in decimal, or a symbol that has been defined. */
Operand statements_operand(MessageFile *file, Word word);
Operand statements_apply(MessageFile *file, Operand left, char operation, Operand right);

void statements_title(MessageFile *file, Word module, Word title);
void statements_ident(MessageFile *file, Word ident);
void statements_facility(MessageFile *file, Word name, Operand number);
void statements_severity(MessageFile *file, Word name);
void statements_literal(MessageFile *file, Word name, uint32_t value);
void statements_message(MessageFile *file, Word name, Word text);
