/* The character set of a record's text, to UTF-8 and back. A byte that is no character is written
 * \xNN, as a control character may be; so is a backslash that could be taken for the start of that.
 */
#pragma once

#include "base/buffer.h"

#define CHARSET_DEFAULT "dec-mcs"

typedef struct {
    uint32_t characters[256];
    bool is_itself[256]; /* a printable ASCII character, other than a backslash */
    bool is_utf8;
    uint8_t blank;
} Charset;

/* DEC's multinational set, UTF-8, or any set of one byte a character that iconv has. */
bool charset_load(const char *name, Charset *charset);

/* Tabs and line ends are never escaped. */
void charset_decode(const Charset *charset, Text bytes, bool escapes_controls, Buffer *out);

/* Returns NULL, or what is wrong. */
const char *charset_encode(const Charset *charset, Text text, Buffer *out);

/* The byte that two hexadecimal digits stand for, or -1. */
int charset_hex_byte(const char *digits);
