/* Runs the line and source commands of one module's debug symbol table. */
#pragma once

#include "vax/object/fields.h"
#include "vax/object/image.h"

/* Listing lines that are consecutive records of one file. */
typedef struct {
    uint32_t first_line, count;
    uint32_t first_record;
    uint32_t source; /* in the image */
} LineRange;

typedef struct {
    uint32_t source; /* in the image, from 1; 0 if the number has not been declared */
    uint32_t next_record;
} DeclaredFile;

typedef struct {
    Image *image;
    Text module_name;
    StringList source_paths;

    ARRAY(ImageLine) lines; /* with listing numbers, and no sources yet */
    uint32_t address, line, step;
    uint32_t first_routine; /* the address that offsets count from */
    bool counts_statements; /* then the line stays as the address advances */

    ARRAY(DeclaredFile) files; /* by number */
    ARRAY(LineRange) ranges;
    uint32_t file, mapped_lines;
} LineTable;

/* Each takes the fields of one record, and stops at a command that it does not know. */
void line_table_read_lines(LineTable *table, Fields fields);
void line_table_read_source(LineTable *table, Fields fields);

/* Appends the lines to the image's, and frees the table. */
void line_table_finish(LineTable *table);
