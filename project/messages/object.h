/* Writes a message file's symbols and its section as an object. vax/object/message_section.h
 * describes the section. */
#pragma once

#include "project/messages/statements.h"

/* If `message_file` is not empty, the object has a pointer to it in place of the texts. */
void message_object_write(MessageFile *file, Text message_file, Buffer *out);
