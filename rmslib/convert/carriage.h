/* Turns records with Fortran or print carriage control into the lines that TYPE would show. A new
 * page is a line that starts with a form feed, and overprinting follows a carriage return. */
#pragma once

#include "base/buffer.h"

/* A zeroed Carriage is ready for a file's first record. */
typedef struct {
    Buffer text;  /* lines that end in a line feed, and then the one being printed */
    size_t taken; /* of the text */
    size_t line_start;
    bool has_started;
    bool is_line_due; /* the line counts even if it stays empty */
    bool has_returned;
} Carriage;

/* The record's first character is its carriage control. */
void carriage_add_fortran(Carriage *carriage, Text record);

/* `control` has the prefix and the postfix byte. */
void carriage_add_print(Carriage *carriage, Text control, Text record);

/* After the last record. */
void carriage_finish(Carriage *carriage);

/* False if no more lines are whole. The line lasts until a record is added. */
bool carriage_take_line(Carriage *carriage, Text *line);
