/* Text files that were copied from VMS in binary, and so have records in place of line ends. Their
 * attributes are lost, so the format is told from the bytes. */
#pragma once

#include "base/buffer.h"

/* Appends the records to empty `lines`, each with a line feed. It reads variable-length records,
 * VFC records with a control field of two bytes, and cards of 80 bytes. False if the file is none
 * of these. */
bool records_decode(Text bytes, Buffer *lines);

/* Without the line ends, NULs and Ctrl-Zs at its end. */
Text records_without_padding(Text text);

/* Whether this is a control character that text does not have. */
static inline bool records_is_binary(char c)
{
    return (uint8_t)c < '\t' || (c > '\r' && c < ' ' && c != '\033');
}
