/* A program's data as text, for the debugger and the trace. Nothing here can fault. */
#pragma once

#include "debugger/subject.h"
#include "fields/values/types.h"
#include "vax/messages.h"

/* A value to be shown: the bytes from its start on, and the length that was asked for, or 0. */
typedef struct {
    Subject subject;
    Text bytes;
    unsigned length;
} Datum;

/* A string descriptor if it looks like one; else the largest integer, up to a longword, that fits.
 */
const ValueType *value_likely_type(Subject subject, uint32_t address);

/* Returns the number of bytes that the value takes up, or 0 if there are too few. */
size_t value_show(const ValueType *type, Datum datum, Buffer *out);

/* The same from memory. If that cannot be read, it says so. */
size_t value_show_at(Subject subject, const ValueType *type, uint32_t address, unsigned length,
                     Buffer *out);

/* The little-endian number in up to eight bytes. */
uint64_t value_number(Text bytes);

/* "RMS$_EOF", or else the number in hexadecimal. */
void value_show_status(Subject subject, VmsStatus status, Buffer *out);

/* The symbol of a status whose message is linked into the program, or NULL. */
const ImageSymbol *value_linked_status(Subject subject, VmsStatus status);

/* "TABLE+8", or else the number in hexadecimal. */
void value_show_address(Subject subject, uint32_t address, Buffer *out);

/* In quotes, with escapes for all but printable ASCII. Past `most` bytes it ends with "...". */
void value_show_text(Text text, size_t most, Buffer *out);

/* The condition codes, as in "NZvc": a capital for each that is set. */
void value_show_conditions(uint32_t psl, Buffer *out);

extern const char value_register_names[VM_REGISTER_COUNT][4];

/* Appends the instruction at the address and returns its length; 0 if it cannot be read. */
size_t value_show_instruction(Subject subject, uint32_t address, Buffer *out);
