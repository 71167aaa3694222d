/* Lays out code as DEC does: from right to left, each field as one number, followed by a blank or,
 * if it is completed later, by an apostrophe. */
#pragma once

#include "codegen/listing/notes.h"

enum {
    CODE_COLUMNS = 36
};

typedef struct {
    char text[CODE_COLUMNS];
    uint32_t location;
} CodeRow;

typedef struct {
    const Assembly *assembly;
    const ListedField *field, *end; /* those still to be shown */
    uint32_t taken;                 /* bytes of the first */
    size_t next_fixup;
} CodeColumns;

/* Fills a row from the fields whose serial is below `limit`. False if there are none. */
bool columns_next_row(CodeColumns *columns, uint32_t limit, CodeRow *row);
