/* Host paths, and the VMS names that stand for them. */
#pragma once

#include <sys/stat.h>

#include "rmslib/names/names.h"

/* A host path, absolute or from the current folder, as a VMS name. The caller frees it. */
char *host_name_of_file(Names *names, Text path);

/* The same for a folder, which becomes a root: DKA0:[A.B.][000000]. */
char *host_name_of_folder(const Names *names, Text path);

/* Absolute, and without "." or "..". It follows no links. The caller frees it. */
char *host_absolute_path(const Names *names, Text path);

/* `folder/name`. The caller frees it. */
char *host_join(const char *folder, const char *name);

/* Notes an errno value, unless it says that a file is not there or not for us. */
void host_note_failure(Names *names, int error);

/* stat(2), lstat(2) and realpath(3), which note their failures. */
bool host_look(Names *names, const char *path, struct stat *facts);
bool host_look_at_link(Names *names, const char *path, struct stat *facts);
char *host_real_path(Names *names, const char *path);

/* Gives `status`, or RMS$_FND if a host look-up has failed, since the status may then be wrong.
 * Every service that has looked at the host passes its status through this before it changes
 * anything. */
VmsStatus host_outcome(Names *names, VmsStatus status);

/* What follows `folder` in `path`, without a leading slash; NULL if the path lies elsewhere. */
const char *host_path_below(const char *folder, const char *path);
