/* Reads a BACKUP saveset, on disk or in a SIMH tape image, or a zip. docs/archives.md has the
 * formats. */
#pragma once

#include "archives/member.h"

/* The descriptor is of a regular file. Whatever cannot be read is reported as an error. */
void archive_read(int descriptor, Receiver *receiver);
