/* A value of any type that a record can hold, as UTF-8 text and back. */
#pragma once

#include "fields/values/charset.h"
#include "fields/values/spelling.h"

/* The size of the value that starts `rest`, whose form varies. It may be more than `rest` has. */
size_t value_measure(const ValueForm *form, Text rest);

/* `bytes` are exactly the value's. Returns NULL, or what is wrong with them. */
const char *value_to_text(const ValueForm *form, Text bytes, const Charset *charset,
                          bool escapes_controls, Buffer *out);

/* What turns texts into values. */
typedef struct {
    const Charset *charset;
    Spelling spelling;
    Buffer scratch;
} ValueReader;

/* Stores the value in the bytes that end `record`, which has room for the form's least size. A form
 * that varies makes the record longer. `is_number` says that the text is a number in JSON's syntax.
 * Returns NULL, or words that follow the text to say what is wrong with it. */
const char *value_from_text(ValueReader *reader, const ValueForm *form, Text text, bool is_number,
                            Buffer *record);
