/* What $GETJPI, $GETSYI and $GETDVI have in common: a table of items, and the answering of a list.
 */
#pragma once

#include "runtime/core/call.h"

typedef enum {
    ITEM_LONG,
    ITEM_QUAD,
    ITEM_TEXT,
} ItemKind;

typedef struct {
    unsigned code;
    uint64_t number;     /* the rule's */
    const void *subject; /* what the service was asked about */
    Buffer *text;
} ItemQuery;

typedef struct {
    uint16_t code;
    ItemKind kind;
    /* Gives a number as its result, or appends a text. NULL if the item is a constant. */
    uint64_t (*get)(Call *call, const ItemQuery *query);
    uint64_t number;
    const char *text;
} ItemRule;

typedef struct {
    const ItemRule *rules;
    size_t count;
    const char *prefix;      /* of the names of its codes */
    bool takes_jpi_controls; /* JPI$_CHAIN and JPI$_GETJPI_CONTROL_FLAGS */
} ItemTable;

/* Whether the item's value is text, not a number. */
bool item_is_text(const ItemTable *table, unsigned code);

/* The end of the signature of each, after efn and two arguments that name the subject. */
#define ITEM_ARGUMENTS "itmlst:items [iosb:>quad astadr:routine astprm]"

/* The first step of such a service. From here on the request completes when the call ends, even in
 * failure: the status goes into the status block, the event flag is set and the AST is queued. */
void items_begin(Call *call);

/* Answers the call's item list. */
VmsStatus items_answer(Call *call, const ItemTable *table, const void *subject);
