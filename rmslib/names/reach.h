/* Decides which host paths a program may use. A path is judged by where its links lead. */
#pragma once

#include "rmslib/names/names.h"

void reach_grant(Names *names, const char *path, bool is_folder);

/* These take paths whose folders have no links. A folder counts if a file in it was granted. */
bool reach_has_folder(const Names *names, const char *folder);
bool reach_has_file(Names *names, const char *path);

/* Prints the hint and returns RMS$_PRV. */
VmsStatus reach_refuse(Names *names, const char *path, const char *folder);
