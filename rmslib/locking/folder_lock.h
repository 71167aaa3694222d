/* Keeps those who look in a folder from seeing a change to its names half done. Any number may look
 * at once, and one at a time may change. The lock is made of marks on the folder, so it is the
 * host's alone, also on a network. It is taken before any file's gate.
 *
 * It is not what keeps files whole: each step of a change is sound by itself. So a folder that
 * cannot be read, or has no locks, is used without it. */
#pragma once

#include <stdbool.h>

#include "vax/messages.h"

typedef struct {
    int descriptors[2]; /* or -1 */
} FolderLock;

#define FOLDER_LOCK_NONE ((FolderLock){{-1, -1}})

/* `other` is NULL, or a second folder to lock, which may be the same. */
VmsStatus folder_lock_to_change(FolderLock *lock, const char *folder, const char *other);
VmsStatus folder_lock_to_look(FolderLock *lock, const char *folder);

/* Locks a folder for reading, through a descriptor that the caller has opened. */
VmsStatus folder_lock_open_folder(int descriptor);
void folder_lock_end_open_folder(int descriptor);

void folder_lock_end(FolderLock *lock);
