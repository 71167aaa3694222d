/* A layout as it is written: a tree of items, which each language's reader builds. */
#pragma once

#include "base/arena.h"
#include "base/diagnostics.h"
#include "fields/values/types.h"

enum {
    ITEM_MOST_DIMENSIONS = 7,
    ITEM_MOST_DEPTH = 50,
};

typedef struct Item Item;

struct Item {
    Text name; /* a field without one is a gap */
    Place place;
    ValueForm form; /* without a type, the item is a group */
    Item *first, *last, *next;

    struct {
        long lowest;
        size_t count;
    } dimensions[ITEM_MOST_DIMENSIONS]; /* the first changes fastest */
    size_t dimension_count;
    Text count_name; /* OCCURS DEPENDING ON */

    bool has_offset; /* from the start of its group */
    size_t offset;
    unsigned alignment; /* 0 for none */

    bool is_alternative; /* it lies where the item before it does */
    bool is_gap;         /* with all that is in it */
    bool is_record_number;
};

/* What a reader works with. */
typedef struct {
    const char *file; /* for messages */
    Diagnostics *diagnostics;
    bool has_g_floating; /* REAL*8 and COMP-2 are G, not D */
    Arena arena;
    Item root;

    /* The reader sets these. */
    bool has_records;    /* the root's items are records, of which one is wanted */
    Item *usual_record;  /* or NULL for the first */
    bool shortens_names; /* a group's name goes before a field's only to tell two apart */
} ItemTree;

Item *item_add(ItemTree *tree, Item *group, Place place);

/* The type must be one of the table's. */
ValueForm item_form(const char *type, unsigned length);

/* Reports an error. Returns false. */
bool item_fail(ItemTree *tree, Place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Takes a line from the front of `lines`, and makes `place` that line. False at the end. */
bool item_take_line(Text *lines, Place *place);
