/* A change to the versions of one file, which keeps the newest under the plain host name.
 *
 * The folder is locked meanwhile, and each step leaves every version with its own number: the plain
 * name may be vacant for a moment, and a mark (folder.h) is made before it is needed. */
#pragma once

#include "rmslib/locking/folder_lock.h"
#include "rmslib/names/folder.h"

typedef struct {
    Names *names;
    char *folder;
    Folder before;
    unsigned plain_version; /* of the file with the plain name; 0 if there never was one */
} Edit;

/* `other` is NULL or a second folder. Until edit_unlock, reading a folder takes no lock. */
VmsStatus edit_lock(Names *names, FolderLock *lock, const char *folder, const char *other);
void edit_unlock(Names *names, FolderLock *lock);

/* Whatever the status, edit_end must follow. */
VmsStatus edit_begin(Names *names, const char *folder, Text stem, Edit *edit);
VmsStatus edit_begin_of(Names *names, const FoundFile *file, Edit *edit);

/* With `has_changed`, the newest version gets the plain name if that has fallen vacant, and marks
 * that are not needed go. */
void edit_end(Edit *edit, bool has_changed);

unsigned edit_highest_version(const Edit *edit);

/* The path of an older version, or with 0 the plain one. The caller frees it. */
char *edit_version_path(const Edit *edit, unsigned version);

/* A version's host name changes when newer ones come and go. This gives the one that it has now,
 * which the caller frees; or RMS$_FNF. */
VmsStatus edit_present_path(const Edit *edit, const FoundFile *file, char **path);

/* Frees the plain name for a new version, and sees that a file there will have that number. With
 * `may_lose_older`, it will even if one of the older versions goes. */
VmsStatus edit_vacate(Edit *edit, unsigned version, bool may_lose_older);

/* Before an older version goes: sees that the newest keeps its number. */
VmsStatus edit_prepare_loss(const Edit *edit, unsigned version);

/* The version in a name, or 0 if it gives none by number. */
unsigned edit_version_of(const FileName *name);
