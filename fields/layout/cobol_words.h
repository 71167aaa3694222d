/* Cuts COBOL source, in terminal or in ANSI reference format, into words. */
#pragma once

#include "base/array.h"
#include "fields/layout/item.h"

/* The period that ends an entry is the word ".". A literal is a word that starts with a quote. */
typedef struct {
    Text text;
    Place place;
} CobolWord;

typedef ARRAY(CobolWord) CobolWords;

/* The texts lie in the source or in the arena. The caller frees the array. */
CobolWords cobol_words_read(Text source, Arena *arena);
