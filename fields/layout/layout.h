/* Where a record's fields are, and of what types. docs/fields.md describes the three ways to write
 * a layout: our notation, a COBOL copybook and a Fortran STRUCTURE. */
#pragma once

#include "base/arena.h"
#include "base/array.h"
#include "base/diagnostics.h"
#include "fields/values/charset.h"
#include "fields/values/types.h"

enum {
    LAYOUT_MOST_FIELDS = 100000,
    LAYOUT_LARGEST_SIZE = 1 << 24,
};

typedef struct {
    Text name; /* ends in NUL; no two are alike for layout_find */
    ValueForm form;
    size_t offset, size; /* if every field before it has its least size; its own least size */
    bool varies;
    bool is_record_number; /* and so takes no bytes */

    /* In a table with OCCURS DEPENDING ON: from 1, and where that element starts. Otherwise 0. */
    size_t occurrence, occurrence_offset;
} LayoutField;

typedef struct {
    ARRAY(LayoutField) fields;
    size_t size;  /* if every field has its least size, and a table all its elements */
    bool varies;  /* records differ in size */
    Buffer blank; /* `size` bytes, with what belongs in the gaps */

    /* With OCCURS DEPENDING ON. The table ends the record. */
    size_t count_field, most_occurrences;

    Charset charset;
    struct LayoutName *names; /* sorted, for layout_find */
    Arena arena;
} Layout;

/* The index of the field with this name, or -1. Letter case, and which of "-", "_", "." and a blank
 * joins two words, make no difference. */
long layout_find(const Layout *layout, Text name);

/* After the fields have changed, for layout_find. Sets `is_shared` for each whose name is not its
 * own, and says whether there is any. */
bool layout_index_names(Layout *layout, bool *is_shared);

/* A field that shares a bit with an earlier one, or NULL. */
const LayoutField *layout_overlapping_field(const Layout *layout);

/* Whether a record's bytes may be other than printable characters. */
bool layout_is_binary(const Layout *layout);

void layout_free(Layout *layout);
