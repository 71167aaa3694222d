/* Names, renames and erases a file together with its side file. The caller holds the lock of each
 * folder (folder_lock.h).
 *
 * The steps are ordered so that a kill or a loss of power between any two leaves the file with its
 * attributes: a side file reaches a name before the data file does, and leaves it afterwards. At
 * worst a side file stays at a name that no file has, where the next new file replaces it. */
#pragma once

#include "rmslib/rms.h"

/* The file may be open. A failure leaves it as it was. */
VmsStatus companions_erase(const char *path);
VmsStatus companions_move(const char *from, const char *to);

/* A second name for the same file. */
VmsStatus companions_link(const char *from, const char *to);

/* Gives a draft its name. With `replaces`, the file that has the name is erased in the same step.
 */
VmsStatus companions_publish(const char *draft, const char *path, bool replaces);

/* Removes the draft of a failed $CREATE, if there is one. */
VmsStatus companions_discard(const char *draft);
