/* What pass 1 notes down for the listing, which is written from it after pass 2. */
#pragma once

#include "codegen/state/assembly.h"
#include "codegen/state/cross_reference.h"

typedef enum {
    SHOW_BINARY = 1 << 0,
    SHOW_CALLS = 1 << 1,
    SHOW_CONDITIONALS = 1 << 2,
    SHOW_DEFINITIONS = 1 << 3,
    SHOW_EXPANSIONS = 1 << 4,
} ShowOption;

typedef struct {
    Text text;
    Text subtitle; /* if the line sets one */
    uint32_t serial;
    SourcePosition position;
    uint32_t location, value;
    LineKind kind;
    bool is_expanded : 1, is_continuation : 1;
    bool is_shown : 1;
    bool is_silent : 1; /* it is not shown even if it has a message */
    bool has_value : 1, enters_psect : 1, ejects_page : 1;
} ListedLine;

typedef struct {
    uint32_t serial; /* of its line */
    uint32_t position, location, size;
    FieldRole role;
    bool is_late; /* see listing_note_late_field */
    uint8_t unknown;
} ListedField;

/* The parts of the cross reference, in order. */
typedef enum __attribute__((packed)) {
    MENTION_SYMBOL,
    MENTION_MACRO,
    MENTION_OPCODE,
    MENTION_DIRECTIVE,
    MENTION_REGISTER,
} MentionKind;

typedef struct {
    const Identifier *name;
    SourcePosition position;
    uint32_t order;
    MentionKind kind;
    bool is_definition;
    bool is_accessed; /* by an instruction, which does more than take the address */
} Mention;

struct Listing {
    ARRAY(ListedLine) lines;
    ARRAY(ListedField) fields;
    ARRAY(Mention) mentions;
    Buffer hidden_texts; /* the expanded lines of the statement, until it is kept or dropped */
    size_t text_size;

    /* The statement being assembled. */
    size_t first_line, first_field, first_report;
    uint32_t serial;
    bool is_accessed;
    bool shows_code; /* BINARY lists it if it stores something or defines a label */
    bool has_label;

    unsigned options;
    int level;
    CrossReference cross_reference;
    bool is_crossing; /* false after .NOCROSS */
};
