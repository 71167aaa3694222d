/* A run of bytes that lives elsewhere and need not end in NUL. Letter case is ASCII's. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef struct {
    const char *start;
    size_t length;
} Text;

#define TEXT(literal) ((Text){"" literal, sizeof(literal) - 1})

/* The arguments for "%.*s". */
#define TEXT_ARGS(text) (int)(text).length, (text).start ? (text).start : ""

static inline Text text_of(const char *string)
{
    return (Text){string, strlen(string)};
}

static inline char text_upper(char c)
{
    return c >= 'a' && c <= 'z' ? (char)(c - 'a' + 'A') : c;
}

static inline char text_lower(char c)
{
    return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

static inline bool text_equal(Text a, Text b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.start, b.start, a.length) == 0);
}

/* Both ends are clipped to the text. */
Text text_slice(Text text, size_t offset, size_t length);

/* Moves the first `length` bytes to `taken`. False, with nothing changed, if there are fewer. */
static inline bool text_take(Text *from, size_t length, Text *taken)
{
    if (length > from->length)
        return false;
    *taken = (Text){from->start, length};
    *from = (Text){from->start + length, from->length - length};
    return true;
}

/* Removes the decimal digits at the start of the text, and returns them. */
Text text_take_digits(Text *text);

/* Without leading and trailing blanks and tabs. */
Text text_trim(Text text);

/* Orders by unsigned byte; a prefix comes first. */
int text_compare(Text a, Text b);

bool text_equal_ignoring_case(Text a, Text b);
bool text_starts_with_ignoring_case(Text text, Text prefix);
bool text_ends_with_ignoring_case(Text text, Text suffix);

/* Copies the text in upper case to `room`, which must hold it, and returns the copy. */
Text text_copy_upper(Text text, char *room);

/* A heap copy that ends in NUL. */
char *text_to_string(Text text);
