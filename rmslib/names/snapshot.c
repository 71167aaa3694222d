#include "rmslib/names/snapshot.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"
#include "rmslib/host/hash.h"
#include "rmslib/names/watch.h"
#include "vax/time.h"

/* A change leaves the folder's time stamp as it is if it comes in the same tick of the file
 * system's clock as the change before. These are well above the two usual lengths of a tick. */
#define FINE_TICK (VMS_TICKS_PER_SECOND / 20)
#define COARSE_TICK (VMS_TICKS_PER_SECOND * 3)

/* A user has a limited number of inotify watches, and closing one takes about as long as reading
 * WATCH_COST names. So only a large folder that has been read repeatedly gets one. */
enum {
    SMALL_FOLDER = 100,
    WATCH_COST = 20000,
};

typedef struct Snapshot {
    struct stat facts; /* of the folder, just before it was read */
    bool has_true_stamp;
    int watch; /* or -1 */
    size_t names_read;

    Arena arena;
    SnapshotName **buckets; /* by the key's stem */
    size_t bucket_count;
    size_t room; /* for names to come; after that the folder is read again, into a larger table */
} Snapshot;

static uint32_t hash_of(Text text)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < text.length; i++)
        hash = hash_mix(hash, (uint8_t)text.start[i]);
    return (uint32_t)hash;
}

SnapshotKey snapshot_key(Text host)
{
    char letters[NAME_MAX + sizeof "DIR"];
    Text stem = {letters, 0}, name = stem;
    for (size_t i = 0; i < host.length && host.start[i] != ';' && stem.length < sizeof letters; i++)
        if (host.start[i] != '.')
            letters[stem.length++] = text_upper(host.start[i]);
        else if (!name.length)
            name = stem;
    if (!name.length)
        name = stem;
    while (text_ends_with_ignoring_case(stem, TEXT("DIR")))
        stem.length -= strlen("DIR");
    return (SnapshotKey){hash_of(name), hash_of(stem)};
}

static SnapshotName **bucket_of(const Snapshot *snapshot, SnapshotKey key)
{
    return &snapshot->buckets[key.stem % snapshot->bucket_count];
}

static SnapshotName *new_name(Snapshot *snapshot, const char *name, uint64_t inode, uint8_t type)
{
    SnapshotName *item = ARENA_NEW(&snapshot->arena, SnapshotName);
    Text copy = arena_copy_text(&snapshot->arena, text_of(name));
    *item = (SnapshotName){copy.start, inode, type, snapshot_key(copy)};
    return item;
}

static void insert(Snapshot *snapshot, SnapshotName *item)
{
    SnapshotName **bucket = bucket_of(snapshot, item->key);
    item->next = *bucket;
    *bucket = item;
}

/* Reading */

static bool is_settled(const struct stat *facts)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    VmsTime age = (now.tv_sec - facts->st_ctim.tv_sec) * VMS_TICKS_PER_SECOND +
                  (now.tv_nsec - facts->st_ctim.tv_nsec) / 100;
    return age > (facts->st_ctim.tv_nsec ? FINE_TICK : COARSE_TICK);
}

static void forget_names(Snapshot *snapshot)
{
    if (snapshot->watch >= 0)
        close(snapshot->watch);
    snapshot->watch = -1;
    arena_free(&snapshot->arena);
    snapshot->arena = (Arena){0};
}

/* The watch begins first, so that what changes during the reading is looked at again. */
static int read_folder(Snapshot *snapshot, DIR *folder, const struct stat *facts)
{
    forget_names(snapshot);
    if (snapshot->names_read >= WATCH_COST)
        snapshot->watch = watch_begin(dirfd(folder));
    snapshot->facts = *facts;
    /* A folder of size 0, as in /proc, is made up on demand and keeps no true time stamp. */
    snapshot->has_true_stamp = facts->st_size > 0 && is_settled(facts);

    ARRAY(SnapshotName *) names = {0};
    for (const struct dirent *item; (errno = 0, item = readdir(folder));)
        if (strcmp(item->d_name, ".") != 0 && strcmp(item->d_name, "..") != 0)
            ARRAY_PUSH(&names, new_name(snapshot, item->d_name, item->d_ino, item->d_type));
    int error = errno;
    if (error) {
        forget_names(snapshot);
        snapshot->has_true_stamp = false;
        names.count = 0;
    }
    snapshot->names_read += names.count > SMALL_FOLDER ? names.count : 0;
    snapshot->room = snapshot->watch >= 0 ? names.count + WATCH_COST : 0;
    snapshot->bucket_count = (names.count + snapshot->room) / 2 + 1;
    snapshot->buckets =
        arena_allocate(&snapshot->arena, snapshot->bucket_count * sizeof(SnapshotName *));
    ARRAY_FOR_EACH (item, &names)
        insert(snapshot, *item);
    ARRAY_FREE(&names);
    return error;
}

/* Following changes */

typedef struct {
    Snapshot *snapshot;
    int folder;
} Follower;

/* Updates the snapshot from the name's present state, so the kind and order of events do not
 * matter. */
static bool follow_change(void *context, const char *name)
{
    const Follower *follower = context;
    Snapshot *snapshot = follower->snapshot;
    SnapshotName **link = bucket_of(snapshot, snapshot_key(text_of(name)));
    while (*link)
        if (strcmp((*link)->name, name) == 0)
            *link = (*link)->next;
        else
            link = &(*link)->next;

    struct stat facts;
    if (fstatat(follower->folder, name, &facts, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT;
    insert(snapshot, new_name(snapshot, name, facts.st_ino, IFTODT(facts.st_mode)));
    return --snapshot->room > 0;
}

static bool catch_up(Snapshot *snapshot, DIR *folder, const struct stat *now)
{
    if (snapshot->watch >= 0)
        return watch_read(snapshot->watch, follow_change, &(Follower){snapshot, dirfd(folder)});
    return snapshot->has_true_stamp && snapshot->facts.st_ctim.tv_sec == now->st_ctim.tv_sec &&
           snapshot->facts.st_ctim.tv_nsec == now->st_ctim.tv_nsec;
}

/* Selecting */

static void free_snapshot(Snapshot *snapshot)
{
    if (snapshot)
        forget_names(snapshot);
    free(snapshot);
}

static bool is_of_folder(const Snapshot *snapshot, const struct stat *folder)
{
    return snapshot && snapshot->facts.st_dev == folder->st_dev &&
           snapshot->facts.st_ino == folder->st_ino;
}

/* The folder's snapshot, or a new one in place of that which has gone unused for longest. */
static Snapshot *bring_to_front(Snapshots *snapshots, const struct stat *folder)
{
    size_t at = 0;
    while (at + 1 < COUNT_OF(snapshots->items) && !is_of_folder(snapshots->items[at], folder))
        at++;
    Snapshot *snapshot = snapshots->items[at];
    if (!is_of_folder(snapshot, folder)) {
        free_snapshot(snapshot);
        snapshot = memory_allocate(sizeof *snapshot);
        snapshot->watch = -1;
    }
    memmove(snapshots->items + 1, snapshots->items, at * sizeof(Snapshot *));
    return snapshots->items[0] = snapshot;
}

int snapshots_select(Snapshots *snapshots, DIR *folder, SnapshotKey key, SnapshotNames *selected)
{
    struct stat facts;
    if (fstat(dirfd(folder), &facts) != 0)
        return errno;
    Snapshot *snapshot = bring_to_front(snapshots, &facts);
    int error = catch_up(snapshot, folder, &facts) ? 0 : read_folder(snapshot, folder, &facts);

    SnapshotName **bucket = key.stem ? bucket_of(snapshot, key) : snapshot->buckets;
    for (size_t left = key.stem ? 1 : snapshot->bucket_count; left; left--, bucket++)
        for (const SnapshotName *item = *bucket; item; item = item->next)
            if (key.stem ? item->key.stem == key.stem : !key.name || item->key.name == key.name)
                ARRAY_PUSH(selected, item);
    return error;
}

void snapshots_free(Snapshots *snapshots)
{
    for (size_t i = 0; i < COUNT_OF(snapshots->items); i++)
        free_snapshot(snapshots->items[i]);
}
