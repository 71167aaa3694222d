/* VMS's protection and the host's permissions. The host enforces reading and writing; only a
 * protection that a program has given can deny deletion. */
#pragma once

#include "rmslib/engine/engine.h"

uint16_t protection_of_mode(unsigned mode);

/* The mode less what the protection denies. A program can take permissions away, but gives none
 * that the umask withheld. */
unsigned protection_restrict(unsigned mode, uint16_t protection);

/* For a file that has just been made, before anything is in it or beside it. Unless its history has
 * a protection, it takes that of `previous`, which may be NULL. */
VmsStatus protection_begin(RmsFile *file, const char *previous);

/* After the file has been closed. */
VmsStatus protection_end(RmsFile *file);
