/* What the readers of message, command and options files share: the file's text, the place of each
 * word in it, and the reports of mistakes. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"
#include "base/diagnostics.h"

/* docs/projects.md states these. */
enum {
    READER_MOST_MEGABYTES = 4,
    READER_MOST_REPORTS = 100,
    READER_DEEPEST_STACK = 400, /* of a grammar: about 100 levels of parentheses */
};

typedef struct {
    Text text;
    uint32_t offset; /* of its start in the file */
} Word;

/* Fill in the first three fields. */
typedef struct {
    const char *path;
    Diagnostics *diagnostics;
    Arena *arena; /* takes the text, so that words and places outlast the reader */

    Text text;
    size_t scanned;
    Word token; /* the last that was scanned */
    unsigned errors, reports;
    Place place; /* the last that was asked for */
} Reader;

/* Takes a file's bytes, in any form that lexer/source.h reads. False after a report. */
bool reader_begin(Reader *reader, Text bytes);

/* A scanner calls this for every match. */
static inline void reader_advance(Reader *reader, size_t length)
{
    reader->token = (Word){{reader->text.start + reader->scanned, length}, reader->scanned};
    reader->scanned += length;
}

Place reader_place(Reader *reader, Word word);

/* `ident` may be NULL. The first returns false. */
bool reader_error(Reader *reader, Word word, const char *ident, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void reader_warning(Reader *reader, Word word, const char *ident, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Rewords one of bison's messages, and reports it at the last token. */
void reader_syntax_error(Reader *reader, const char *message);

Word reader_upper(Reader *reader, Word word);

/* Without the delimiters at its ends; inside, a doubled delimiter stands for one. */
Word reader_unquote(Reader *reader, Word word);

/* False, after a report, if the word is longer. `what` is such as "a symbol". */
bool reader_check_length(Reader *reader, Word word, size_t longest, const char *what);

/* The digits as a longword. False after a report. */
bool reader_number(Reader *reader, Word word, Text digits, unsigned radix, uint32_t *number);

/* Rows of any type whose first field is a name in capitals. */
typedef struct {
    const void *rows;
    size_t count, row_size;
} Keywords;

#define KEYWORDS(table) ((Keywords){table, sizeof(table) / sizeof *(table), sizeof *(table)})

/* The row that the text names, or the only one that it abbreviates, or NULL. */
const void *keywords_find(Keywords keywords, Text text);

/* The same, but NULL comes after a report. `what` is such as "an option". */
const void *reader_keyword(Reader *reader, Word word, Keywords keywords, const char *what);

/* The file's name without folder, type and version, in capitals: a module's default name. */
Text reader_file_name(Reader *reader);
