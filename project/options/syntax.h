/* An options file as its grammar sees it. A line is a list of items, with or without `OPTION=` in
 * front; options.c and files.c give the items their meaning. */
#pragma once

#include "project/options/options.h"
#include "project/reader.h"

/* A word with what may follow it: NAME/QUALIFIER=VALUE, NAME=VALUE or (ITEM,...). */
typedef struct Item {
    Word word; /* empty if the item is left out, or is a list */
    bool is_quoted;
    struct Item *qualifiers, *values;
    struct Item *next;
} Item;

typedef struct {
    Item *first, *last;
} ItemList;

typedef struct {
    Reader reader;
    void *scanner;
    LinkPlan *plan;
    ListedFiles *files;
    bool keeps_case, is_protecting, ignores_related;
} OptionsFile;

/* Runs the scanner and the grammar, which calls the next two for each line. */
void options_parse_file(OptionsFile *file);

void options_take_option(OptionsFile *file, Word option, const Item *values);
void options_take_files(OptionsFile *file, const Item *items, unsigned cluster);

/* A name in capitals, unless it is quoted or CASE_SENSITIVE is on. False after a report. */
bool options_name(OptionsFile *file, const Item *item, size_t longest, const char *what,
                  Text *name);
