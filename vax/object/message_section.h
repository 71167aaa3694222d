/* DEC's message sections, as the Message utility lays them out, and the search for a status in
 * them.
 *
 * A segment of messages starts with a vector: a head, then a self-relative offset for each section,
 * then zero. A text section has a head, an index of keys, the records and a table of facilities. A
 * pointer section only names an image that has the texts. Offsets count from the section's start.
 * Nothing here trusts the bytes: a damaged section has no messages. */
#pragma once

#include "vax/messages.h"
#include "vax/object/image.h"

#define MESSAGE_VECTOR_HEAD TEXT("\2\0\0\0\0\0\0\0\6\0\0\0\1\1\x16\x65")

typedef struct {
    Text facility; /* empty if the section does not name it */
    Text ident, text;
    uint32_t details; /* for $GETMSG: the level, the $FAO count and the user's value, a byte each */
} SectionMessage;

typedef ARRAY(Text) MessageSections;

/* Appends the sections of every vector in the image. They are its own bytes. */
void message_sections_of(const Image *image, MessageSections *sections);

/* The file that a pointer section names. Empty for a text section. */
Text message_section_file(Text section);

bool message_section_find(Text section, VmsStatus status, SectionMessage *message);
