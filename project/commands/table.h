/* A command table: a definition as it lies in an object and an image, in the psect CLI$TABLES. The
 * format is macro32's own, and docs/projects.md has it. It holds the definition's text, which is
 * read again when the program needs it. */
#pragma once

#include "project/commands/definition.h"
#include "vax/object/image.h"

#define TABLE_PSECT TEXT("CLI$TABLES")

enum {
    TABLE_IS_COMMAND = 8, /* a longword: its verbs run the image, as after SET COMMAND */
    TABLE_VERB = 12,      /* counted: the one that has been chosen to, if any */
    TABLE_ROUTINE_COUNT = 44,
    TABLE_TEXT_LENGTH = 48,
    TABLE_HEAD_SIZE = 52, /* then come the routines' addresses, and the text */
};

typedef struct {
    bool is_command;
    Text verb;
    uint32_t routine_count;
    uint64_t text_offset;
    uint32_t text_length;
} TableHead;

/* False if the bytes do not start a table of a version that this macro32 knows. */
bool table_read_head(Text bytes, TableHead *head);

void table_write_object(const Definition *definition, Text text, Buffer *out);
