/* A file's dates, owner and protection: the host's, unless a program has given its own. */
#pragma once

#include "rmslib/engine/engine.h"

/* Fills in what the host knows of the history, where nothing else is recorded. */
VmsStatus history_complete(RmsFile *file);

/* Before a writer closes the file. */
void history_revise(RmsFile *file);
