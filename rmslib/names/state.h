/* The fields of Names, for the files of this folder. */
#pragma once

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
