/* Operations on host paths. Each distinguishes "does not exist" from an I/O error. */
#pragma once

#include <stdbool.h>

#include "vax/messages.h"

/* The folder that holds the path; "." for a bare name. The caller frees it. */
char *path_folder(const char *path);

/* The path of another name in that folder. The caller frees it. */
char *path_beside(const char *path, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* What follows the last slash. */
const char *path_name(const char *path);

/* The hidden name under which a file is made, before it gets this one. It is always the same on one
 * host, so that the next attempt finds what a killed one has left. The caller frees it. */
char *path_draft(const char *path);
bool path_is_draft(const char *path);

/* RMS$_NORMAL if nothing has the name, and RMS$_FEX if something has. */
VmsStatus path_check_free(const char *path);

/* Renames a file or a folder; RMS$_FEX if the new name is taken. */
VmsStatus path_move(const char *from, const char *to);

/* RMS$_FNF if there was nothing to remove. */
VmsStatus path_remove(const char *path);

/* Makes the changes to the names in the path's folder survive a loss of power. */
VmsStatus path_sync_folder(const char *path);
