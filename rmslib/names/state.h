/* The fields of Names, and the functions that the files of this folder share. */
#pragma once

#include <sys/stat.h>

#include "base/arena.h"
#include "base/array.h"
#include "rmslib/names/directory.h"
#include "rmslib/names/logical.h"
#include "rmslib/names/snapshot.h"

enum {
    CURRENT_DISK, /* the current folder */
    HOST_DISK,    /* the host's whole tree, for what lies elsewhere */
    DEVICE_COUNT = 8
};

/* A host path without links, which the program may use. */
typedef struct {
    char *path;
    bool is_folder; /* then all below it too; otherwise the file's versions too */
} Grant;

typedef struct StoredLogical StoredLogical;

struct Names {
    NamedDevice devices[DEVICE_COUNT];
    char *default_directory;

    ARRAY(StoredLogical *) logicals;
    unsigned unnamed_tables;

    ARRAY(Grant) grants;
    bool reaches_everything;
    FILE *hints;
    char *last_refused;

    /* Where to look first for a file ID. */
    char *seen_files[8]; /* the latest first */
    ARRAY(char *) seen_folders;

    Snapshots snapshots;
    bool holds_folder_lock;
    int failure; /* errno of a failed host look-up, kept for host_outcome */
};

void logical_define_tables(Names *names);
void logical_free_all(Names *names);

/* By its own name, without a colon and without translation. NULL if there is none. */
const NamedDevice *names_physical_device(const Names *names, Text name);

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

void reach_grant(Names *names, const char *path, bool is_folder);

/* These take paths whose folders have no links. A folder counts if a file in it was granted. */
bool reach_has_folder(const Names *names, const char *folder);
bool reach_has_file(Names *names, const char *path);

/* Prints the hint and returns RMS$_PRV. */
VmsStatus reach_refuse(Names *names, const char *path, const char *folder);

FileId file_id_of_inode(uint64_t inode);
FileId file_id_of(Names *names, const char *path);
void file_id_remember_file(Names *names, const char *path);
void file_id_remember_folder(Names *names, const char *folder);
