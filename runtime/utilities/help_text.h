/* Finds the text for some keys in a help library, and lays it out in lines as VMS does. */
#pragma once

#include "vax/object/library.h"

enum {
    HELP_MOST_KEYS = 10
};

typedef struct {
    Text keys[HELP_MOST_KEYS];
    size_t count;
} HelpPath;

typedef struct {
    const Library *library; /* from library_read_records */
    HelpPath path;          /* without keys, the answer lists the library's topics */
    unsigned width;
    bool adds_all_topics; /* after the text, in place of its own subtopics */
} HelpQuestion;

typedef struct {
    Text text;     /* not yet indented */
    uint8_t flags; /* HLP$M_NOHLPTXT, HLP$M_KEYNAMLIN, HLP$M_OTHERINFO */
    uint8_t level;
} HelpLine;

/* A zeroed one is empty. It keeps nothing of the library or the question. */
typedef struct {
    ARRAY(HelpLine) lines;
    bool has_topic;  /* the library has a topic for the first key */
    HelpPath listed; /* the topic whose subtopics a user may ask for next */
    Arena arena;
} HelpAnswer;

void help_answer(const HelpQuestion *question, HelpAnswer *answer);
void help_answer_free(HelpAnswer *answer);

/* How many blanks go before the line when it is printed. */
unsigned help_indent(const HelpLine *line);

/* Adds the keys of a command line, which lie in it. Keys after the tenth are dropped. */
void help_split_keys(Text line, HelpPath *path);

/* Whether the whole name matches a pattern with the wildcards * and %. */
bool help_pattern_matches(Text pattern, Text name, bool ignores_case);
