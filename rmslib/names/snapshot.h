/* A cache of the names in host folders, since finding a file's versions needs all of them. A folder
 * is read again when its time stamp changes. If that happens often, a watch (watch.h) keeps its
 * names up to date instead. */
#pragma once

#include <dirent.h>
#include <stdint.h>

#include "base/array.h"
#include "base/text.h"

/* Hashes that a host name shares with its other spellings, versions and marks. When selecting, 0
 * stands for any. */
typedef struct {
    uint32_t name; /* also with its other types */
    uint32_t stem; /* a folder's is that of NAME.DIR */
} SnapshotKey;

SnapshotKey snapshot_key(Text host);

typedef struct SnapshotName {
    const char *name;
    uint64_t inode;
    uint8_t type; /* DT_DIR and so on */
    SnapshotKey key;
    struct SnapshotName *next;
} SnapshotName;

typedef ARRAY(const SnapshotName *) SnapshotNames;

/* Of the folders that were last used, the latest first. A zeroed one is empty. */
typedef struct {
    struct Snapshot *items[16];
} Snapshots;

/* Appends the names with this key that the open folder has now, without "." and "..". They last
 * until the next call. Returns 0 or an errno value. */
int snapshots_select(Snapshots *snapshots, DIR *folder, SnapshotKey key, SnapshotNames *selected);

void snapshots_free(Snapshots *snapshots);
