/* Records what becomes of the files in the current folder, and makes what a loss of power could
 * leave of them at any moment: what was synced, and any subset of the rest.
 *
 * Until a file is synced, its length and each of its sectors may be from any time since it last
 * was. Its extended attribute may be from any time at all. Until the folder is synced, each change
 * to its names may be lost, together with the later ones to the same names. */
#pragma once

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include "base/array.h"
#include "tests/rmslib/support.h"

#define CARRIED_NAME "user.macro32.rms"

enum {
    MOST_NODES = 24,
    MOST_NAMES = 32,
    SECTOR_SIZE = 512,
    NO_NODE = -1,
};

typedef struct {
    Buffer bytes, carried;
} Version;

typedef struct {
    ino_t inode;
    int descriptor; /* which also keeps the inode from being used again */
    ARRAY(Version) versions;
} Node;

/* The node that each name leads to. */
typedef struct {
    int8_t nodes[MOST_NAMES];
} Listing;

/* Indexes into the lists of versions and of listings. */
typedef struct {
    size_t version[MOST_NODES], synced_version[MOST_NODES];
    size_t listing, synced_listing;
} Moment;

typedef struct {
    Node nodes[MOST_NODES];
    size_t node_count;
    ARRAY(char *) names;
    ARRAY(Listing) listings;
    Moment now;
} History;

static size_t name_number(History *history, const char *name)
{
    for (size_t i = 0; i < history->names.count; i++)
        if (strcmp(history->names.items[i], name) == 0)
            return i;
    assert_true(history->names.count < MOST_NAMES);
    ARRAY_PUSH(&history->names, memory_copy_string(name));
    return history->names.count - 1;
}

static int8_t node_number(History *history, const char *name)
{
    struct stat facts;
    assert_int_equal(stat(name, &facts), 0);
    for (size_t i = 0; i < history->node_count; i++)
        if (history->nodes[i].inode == facts.st_ino)
            return (int8_t)i;
    assert_true(history->node_count < MOST_NODES);
    Node *node = &history->nodes[history->node_count];
    *node = (Node){facts.st_ino, open(name, O_RDONLY)};
    ARRAY_PUSH(&node->versions, (Version){0});
    return (int8_t)history->node_count++;
}

static void note_version(Node *node)
{
    Version version = {0};
    size_t size = (size_t)lseek(node->descriptor, 0, SEEK_END);
    assert_int_equal(pread(node->descriptor, buffer_extend(&version.bytes, size), size, 0), size);
    char carried[4096];
    ssize_t length = fgetxattr(node->descriptor, CARRIED_NAME, carried, sizeof carried);
    buffer_append(&version.carried, carried, length > 0 ? (size_t)length : 0);
    const Version *last = ARRAY_LAST(&node->versions);
    if (!text_equal(buffer_text(&version.bytes), buffer_text(&last->bytes)) ||
        !text_equal(buffer_text(&version.carried), buffer_text(&last->carried))) {
        ARRAY_PUSH(&node->versions, version);
        return;
    }
    buffer_free(&version.bytes);
    buffer_free(&version.carried);
}

static bool is_dot(const char *name)
{
    return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

static void history_look(History *history)
{
    Listing listing;
    memset(&listing, NO_NODE, sizeof listing);
    DIR *folder = opendir(".");
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (!is_dot(entry->d_name))
            listing.nodes[name_number(history, entry->d_name)] =
                node_number(history, entry->d_name);
    closedir(folder);
    if (!history->listings.count ||
        memcmp(ARRAY_LAST(&history->listings), &listing, sizeof listing) != 0)
        ARRAY_PUSH(&history->listings, listing);
    history->now.listing = history->listings.count - 1;
    for (size_t i = 0; i < history->node_count; i++) {
        note_version(&history->nodes[i]);
        history->now.version[i] = history->nodes[i].versions.count - 1;
    }
}

static void history_note_sync(History *history, int descriptor)
{
    struct stat facts;
    assert_int_equal(fstat(descriptor, &facts), 0);
    if (S_ISDIR(facts.st_mode))
        history->now.synced_listing = history->now.listing;
    for (size_t i = 0; i < history->node_count; i++)
        if (history->nodes[i].inode == facts.st_ino)
            history->now.synced_version[i] = history->now.version[i];
}

/* All that is in the folder now counts as synced. */
static void history_begin(History *history)
{
    *history = (History){0};
    history_look(history);
    for (size_t i = 0; i < history->node_count; i++) {
        Node *node = &history->nodes[i];
        buffer_append_text(&node->versions.items[0].carried,
                           buffer_text(&ARRAY_LAST(&node->versions)->carried));
        history->now.synced_version[i] = history->now.version[i];
    }
}

static void history_free(History *history)
{
    for (size_t i = 0; i < history->node_count; i++) {
        close(history->nodes[i].descriptor);
        ARRAY_FOR_EACH (version, &history->nodes[i].versions) {
            buffer_free(&version->bytes);
            buffer_free(&version->carried);
        }
        ARRAY_FREE(&history->nodes[i].versions);
    }
    ARRAY_FREE_WITH_ITEMS(&history->names);
    ARRAY_FREE(&history->listings);
}

/* Losing power */

typedef enum {
    KEEP_NONE,
    KEEP_ALL,
    KEEP_SOME,
    KEEP_START, /* of contents: the first sector alone */
    KEEP_REST,  /* all but that */
} Keeping;

typedef struct {
    Keeping names, contents; /* of what is unsynced */
    uint64_t seed;
} Luck;

static size_t choose(Keeping keeping, uint64_t *seed, size_t synced, size_t latest)
{
    return keeping == KEEP_NONE  ? synced
           : keeping == KEEP_ALL ? latest
                                 : synced + random_below(seed, (uint32_t)(latest - synced + 1));
}

static Keeping keeping_at(Keeping keeping, size_t offset)
{
    return keeping < KEEP_START                 ? keeping
           : (keeping == KEEP_START) == !offset ? KEEP_ALL
                                                : KEEP_NONE;
}

static Listing surviving_names(const History *history, const Moment *moment, Luck *luck)
{
    const Listing *listings = history->listings.items;
    Listing result = listings[moment->synced_listing];
    uint64_t lost = 0;
    for (size_t step = moment->synced_listing; step < moment->listing; step++) {
        uint64_t changed = 0;
        for (size_t name = 0; name < MOST_NAMES; name++)
            changed |= (uint64_t)(listings[step].nodes[name] != listings[step + 1].nodes[name])
                       << name;
        if ((changed & lost) || !choose(luck->names, &luck->seed, 0, 1))
            lost |= changed;
        for (size_t name = 0; name < MOST_NAMES; name++)
            if ((changed & ~lost) >> name & 1)
                result.nodes[name] = listings[step + 1].nodes[name];
    }
    return result;
}

/* Each file has its own luck, so that one is often whole while another has nothing. */
static void restore_node(const Node *node, size_t synced, size_t latest, Luck *luck,
                         const char *name)
{
    const Version *versions = node->versions.items;
    Keeping keeping = luck->contents == KEEP_SOME && random_below(&luck->seed, 2)
                          ? random_below(&luck->seed, 2)
                          : luck->contents;
    size_t size =
        versions[choose(keeping_at(keeping, SIZE_MAX), &luck->seed, synced, latest)].bytes.length;
    Buffer bytes = {0};
    buffer_fill(&bytes, 0, size);
    for (size_t at = 0; at < size; at += SECTOR_SIZE) {
        Text from = buffer_text(
            &versions[choose(keeping_at(keeping, at), &luck->seed, synced, latest)].bytes);
        from = text_slice(text_slice(from, 0, size), at, SECTOR_SIZE);
        memcpy(bytes.data + at, from.start, from.length);
    }
    int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL, 0644);
    assert_int_equal(file_write_all(descriptor, buffer_text(&bytes)), 0);
    const Buffer *carried = &versions[choose(luck->contents, &luck->seed, 0, latest)].carried;
    if (carried->length)
        assert_int_equal(fsetxattr(descriptor, CARRIED_NAME, carried->data, carried->length, 0), 0);
    close(descriptor);
    buffer_free(&bytes);
}

static void empty_folder(void)
{
    DIR *folder = opendir(".");
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (!is_dot(entry->d_name))
            assert_int_equal(unlink(entry->d_name), 0);
    closedir(folder);
}

/* Replaces what is in the current folder. */
static void history_restore(const History *history, const Moment *moment, Luck luck)
{
    empty_folder();
    Listing listing = surviving_names(history, moment, &luck);
    const char *first_names[MOST_NODES] = {0};
    for (size_t i = 0; i < history->names.count; i++) {
        int8_t node = listing.nodes[i];
        const char *name = history->names.items[i];
        if (node == NO_NODE)
            continue;
        if (first_names[node])
            assert_int_equal(linkat(AT_FDCWD, first_names[node], AT_FDCWD, name, 0), 0);
        else
            restore_node(&history->nodes[node], moment->synced_version[node], moment->version[node],
                         &luck, first_names[node] = name);
    }
}
