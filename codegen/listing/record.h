/* Records, during pass 1, the lines that the listing will show and what they did. Unless it says
 * otherwise, a function does nothing if no listing is wanted. */
#pragma once

#include "codegen/state/assembly.h"
#include "codegen/state/cross_reference.h"

enum {
    LISTING_BYTES_FOR_A_FIELD = 64 /* the memory for its ListedField and its share of the text */
};

#define LISTING_OPTION_NAMES "BINARY, CALLS, CONDITIONALS, DEFINITIONS or EXPANSIONS"

Listing *listing_create(CrossReference cross_reference);
void listing_free(Listing *listing);
size_t listing_memory(const Listing *listing);

/* These need a listing; they are called too often to check for themselves. */
void listing_note_line(Assembly *assembly, const MacroLine *line);
/* The code that follows belongs to the line that holds `at`. */
void listing_note_operand(Assembly *assembly, const char *at, bool is_accessed);
/* Must be called before the field's bytes are stored. */
void listing_note_field(Assembly *assembly, FieldRole role, size_t size);

/* Says that DEC's assembler completes the field just stored only later. It is then listed with an
 * apostrophe, and with its first `unknown` bytes as zeros. */
void listing_note_late_field(Assembly *assembly, unsigned unknown);
void listing_note_value(Assembly *assembly, uint32_t value);
void listing_note_condition(Assembly *assembly, uint32_t value);
void listing_note_label(Assembly *assembly);
void listing_note_psect(Assembly *assembly);
void listing_hide_line(Assembly *assembly);

/* Sets an option of .SHOW. False if there is no such option, even when no listing is wanted. */
bool listing_show(Assembly *assembly, Text option, bool is_on);
void listing_change_level(Assembly *assembly, int change);
void listing_set_subtitle(Assembly *assembly, Text subtitle);
void listing_eject_page(Assembly *assembly);

/* Keeps the lines of the last statement if they are to be listed, and otherwise drops them. */
void listing_settle_statement(Assembly *assembly);
