/* VMS's protection and the host's permissions. The host enforces reading and writing; only a
 * protection that a program has given can deny deletion. */
#pragma once

#include "rmslib/engine/engine.h"

uint16_t protection_of_mode(unsigned mode);

/* For a file that has just been made, before anything is in it or beside it. Unless `history` has a
 * protection, the file takes that of `previous`, which may be NULL, and `history` is amended. */
void protection_begin(RmsFile *file, const char *previous, RmsHistory *history);

/* After a writer has closed the file. */
void protection_end(RmsFile *file);
