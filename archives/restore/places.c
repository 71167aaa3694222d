#include "archives/restore/places.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <uthash.h>

#include "base/memory.h"
#include "rmslib/names/folder.h"
#include "rmslib/rms.h"

#define EXISTS "a file of that name exists, and is left as it is"

typedef struct Newest {
    UT_hash_handle hh;
    unsigned version; /* 0 if the plain name was there before */
    char path[];
} Newest;

static bool exists(const char *path)
{
    struct stat facts;
    return lstat(path, &facts) == 0;
}

/* Other copies from VMS have such names, and one in lower case would hide them from programs. */
static bool exists_in_capitals(const char *path)
{
    char *other = memory_copy_string(path);
    for (char *at = strrchr(other, '/') ?: other; *at; at++)
        *at = text_upper(*at);
    struct stat facts;
    bool is_file = lstat(other, &facts) == 0 && !S_ISDIR(facts.st_mode);
    free(other);
    return is_file;
}

static bool lacks_type(const char *path)
{
    return !strchr(strrchr(path, '/') ?: path, '.');
}

static Newest *add_newest(Places *places, const char *path, unsigned version)
{
    Newest *newest = memory_allocate(sizeof *newest + strlen(path) + 1);
    memcpy(newest->path, path, strlen(path));
    newest->version = version;
    HASH_ADD(hh, places->newest, path, strlen(path), newest);
    return newest;
}

/* `version` is 0 for the plain name. */
static bool add_dot(const char *path, unsigned version)
{
    char *from = version ? memory_format("%s;%u", path, version) : memory_copy_string(path);
    char *to = memory_format("%s.%s", path, from + strlen(path));
    bool is_moved = exists(from) && !exists(to) && vms_succeeded(rms_rename(from, to));
    free(from);
    free(to);
    return is_moved;
}

/* VMS may have both the file NAME. and the directory NAME.DIR. If that file has been unpacked, it
 * gets its dot back, in all versions. */
static void make_way_for_folder(Places *places, const char *path)
{
    Newest *newest;
    HASH_FIND(hh, places->newest, path, strlen(path), newest);
    if (!newest || !newest->version || !lacks_type(path) || !add_dot(path, 0))
        return;
    for (unsigned version = 1; version < newest->version; version++)
        add_dot(path, version);
    char *with_dot = memory_format("%s.", path);
    add_newest(places, with_dot, newest->version);
    free(with_dot);
    newest->version = 0;
}

static const char *make_folder(const char *path)
{
    struct stat facts;
    if (mkdir(path, ACCESSPERMS) == 0)
        return NULL;
    if (errno != EEXIST || lstat(path, &facts) != 0)
        return strerror(errno);
    return S_ISDIR(facts.st_mode)   ? NULL
           : S_ISLNK(facts.st_mode) ? "its folder is a symbolic link, which may lead anywhere"
                                    : "a file has the name of its folder";
}

/* The folders that the last member shares have been seen to. */
static const char *make_folders(Places *places, Text path, bool is_folder)
{
    Buffer *folder = &places->folder;
    size_t known = 0;
    for (size_t at = 0;
         at < path.length && at < folder->length && path.start[at] == folder->data[at]; at++)
        if (path.start[at] == '/')
            known = at + 1;
    folder->length = known;
    for (size_t at = known; at < path.length + (is_folder && path.length); at++) {
        if (at < path.length && path.start[at] != '/')
            continue;
        size_t start = folder->length;
        buffer_append(folder, path.start + start, at - start);
        make_way_for_folder(places, buffer_string(folder));
        const char *fault = make_folder(buffer_string(folder));
        if (fault) {
            folder->length = start;
            return fault;
        }
        buffer_append_byte(folder, '/');
    }
    buffer_string(folder);
    return NULL;
}

static const char *step_aside(Newest *newest, unsigned version)
{
    char *older = memory_format("%s;%u", newest->path, newest->version);
    bool is_moved = !exists(newest->path) || vms_succeeded(rms_rename(newest->path, older));
    free(older);
    if (is_moved)
        newest->version = version;
    return is_moved ? NULL : "the version before it cannot be renamed";
}

/* Older versions beside a file that was there before would pass for its own. */
static const char *choose_version(Places *places, unsigned version, Buffer *path)
{
    Newest *newest;
    HASH_FIND(hh, places->newest, path->data, path->length, newest);
    if (!newest) {
        bool is_taken = exists(path->data) || exists_in_capitals(path->data);
        add_newest(places, path->data, is_taken ? 0 : version);
        return is_taken ? EXISTS : NULL;
    }
    if (version > newest->version)
        return newest->version ? step_aside(newest, version) : EXISTS;
    if (version < newest->version)
        buffer_format(path, ";%u", version);
    return exists(buffer_string(path)) ? EXISTS : NULL;
}

const char *places_find(Places *places, const Member *member, Buffer *path)
{
    const char *fault = make_folders(places, buffer_text(&member->path), member->is_folder);
    if (fault || member->is_folder)
        return fault;
    path->length = 0;
    buffer_append_text(path, buffer_text(&member->path));
    struct stat facts;
    if (member->version && lacks_type(buffer_string(path)) && lstat(path->data, &facts) == 0 &&
        S_ISDIR(facts.st_mode))
        buffer_append_byte(path, '.');
    buffer_string(path);
    if (member->version)
        return choose_version(places, member->version, path);
    return exists(path->data) ? EXISTS : NULL;
}

/* Without a mark, the plain name's number is one more than the highest beside it. The folder is
 * asked, since a version that was damaged or left out is not there under its own name. */
static bool needs_mark(const Newest *newest)
{
    if (newest->version <= 1 || !exists(newest->path))
        return false;
    char *previous = memory_format("%s;%u", newest->path, newest->version - 1);
    bool is_implied = exists(previous);
    free(previous);
    return !is_implied;
}

/* A link costs much less than a new file, so marks are links to `*model` while the host allows
 * that. Returns 0 or an errno value. */
static int make_mark(const Newest *newest, char **model)
{
    const char *slash = strrchr(newest->path, '/'), *stem = slash ? slash + 1 : newest->path;
    char *path = memory_format("%.*s.%s;%u" FOLDER_MARK_ENDING, (int)(stem - newest->path),
                               newest->path, stem, newest->version);
    if (*model && link(*model, path) == 0) {
        free(path);
        return 0;
    }
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    if (descriptor < 0) {
        int error = errno == EEXIST ? 0 : errno;
        free(path);
        return error;
    }
    close(descriptor);
    free(*model);
    *model = path;
    return 0;
}

void places_mark_newest(const Places *places, Receiver *receiver)
{
    char *model = NULL;
    for (const Newest *newest = places->newest; newest; newest = newest->hh.next) {
        int error = needs_mark(newest) ? make_mark(newest, &model) : 0;
        if (error)
            member_report(receiver, SEVERITY_ERROR, "%s does not keep its version number, %u: %s",
                          newest->path, newest->version, strerror(error));
    }
    free(model);
}

void places_free(Places *places)
{
    Newest *newest = places->newest;
    HASH_CLEAR(hh, places->newest);
    for (Newest *next; newest; newest = next) {
        next = newest->hh.next;
        free(newest);
    }
    buffer_free(&places->folder);
}
