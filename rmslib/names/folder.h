/* A host folder seen as a VMS directory.
 *
 * A file's newest version has the plain host name, its stem, and older ones are `stem;N`. The plain
 * file's number is one more than the highest of those. Where that would be wrong, as after a purge,
 * an empty file `.stem;N.newest` gives the number. A subfolder is NAME.DIR;1. */
#pragma once

#include "rmslib/names/levels.h"
#include "rmslib/names/state.h"

#define FOLDER_MARK_ENDING ".newest"

typedef struct {
    Text stem;        /* the host name without its version */
    Text name, type;  /* the stem, split at its last dot */
    unsigned version; /* 0 if the host name has none */
} HostName;

HostName host_name_split(Text host);

typedef struct {
    const char *file; /* the host name */
    HostName host;    /* with the version filled in */
    bool is_plain, is_directory;
    uint64_t inode;
} Entry;

/* Some of a folder's entries: names ascending, versions descending. */
typedef struct {
    ARRAY(Entry) entries;
    ARRAY(HostName) marks;
    const char *stem; /* for the versions of one file: its spelling on the host */
    int error;        /* errno, if the folder could not be read; see host_outcome */
    Arena arena;
} Folder;

/* The entries that match a name and type. A wildcard matches no hidden file. Without wildcards
 * they are the versions of one file: the one spelled as given, or else the nearest to lower case.
 */
Folder folder_matching(Names *names, const char *path, const FileName *name);

/* The versions of the file with this stem, chosen in the same way. */
Folder folder_versions_like(Names *names, const char *path, Text stem);

/* The subfolders, in order. */
Folder folder_subfolders(Names *names, const char *path);

/* NULL if there is no such version. */
const Entry *folder_version(const Folder *versions, unsigned version);

void folder_free(Folder *folder);

/* The host folder, without links, that some levels without wildcards lead to. RMS$_DEV, RMS$_DNF or
 * RMS$_PRV if there is none. The caller frees it. */
VmsStatus folder_locate(Names *names, const NamedDevice *device, Levels levels, char **path);

/* The same for a full name's levels up to its first wildcard. */
VmsStatus folder_of_name(Names *names, const FileName *name, char **path);

/* The host name for a directory level or a name and type; NULL if the host cannot have it. */
char *folder_host_name(Text name, Text type, bool keeps_case);

/* RMS$_PRV, with a hint, if the file lies or leads out of reach. */
VmsStatus folder_check_reach(Names *names, const char *folder, const char *file);
