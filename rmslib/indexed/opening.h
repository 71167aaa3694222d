/* Creates, opens and frees an indexed file's database, whatever state the file has been left in. */
#pragma once

#include "rmslib/indexed/database.h"

/* Writes an empty database with the file's attributes, without a sync. */
VmsStatus opening_create(RmsFile *file);

/* Sets the file's attributes, unless it is new. A flawed file is opened only for reading. */
VmsStatus opening_open(RmsFile *file);

/* What is wrong with a flawed file, and the remedy. */
const char *opening_flaw_text(Flaw flaw);
VmsStatus opening_flaw_status(Flaw flaw);

/* Renames what another file of this name has left for SQLite. For a writer. */
VmsStatus opening_clear_name(RmsFile *file);

/* It accepts a file that has no database. */
void opening_free(RmsFile *file);
