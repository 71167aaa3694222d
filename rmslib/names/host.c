#include "rmslib/names/host.h"

#include <errno.h>

#include "rmslib/host/disk.h"
#include "rmslib/host/paths.h"
#include "rmslib/names/folder.h"
#include "rmslib/names/reach.h"
#include "rmslib/names/state.h"
#include "vax/vms.h"

char *host_join(const char *folder, const char *name)
{
    return memory_format("%s/%s", strcmp(folder, "/") == 0 ? "" : folder, name);
}

void host_note_failure(Names *names, int error)
{
    if (!disk_means_absent(error) && error != EACCES && error != ELOOP)
        names->failure = error;
}

bool host_look(Names *names, const char *path, struct stat *facts)
{
    if (stat(path, facts) == 0)
        return true;
    host_note_failure(names, errno);
    return false;
}

bool host_look_at_link(Names *names, const char *path, struct stat *facts)
{
    if (lstat(path, facts) == 0)
        return true;
    host_note_failure(names, errno);
    return false;
}

char *host_real_path(Names *names, const char *path)
{
    char *real = realpath(path, NULL);
    if (!real)
        host_note_failure(names, errno);
    return real;
}

VmsStatus host_outcome(Names *names, VmsStatus status)
{
    int failure = names->failure;
    names->failure = 0;
    return !failure ? status : failure == EMFILE || failure == ENFILE ? RMS$_CHN : RMS$_FND;
}

const char *host_path_below(const char *folder, const char *path)
{
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    if (strncmp(folder, path, length) != 0)
        return NULL;
    if (path[length] == '/')
        return path + length + 1;
    return path[length] ? NULL : path + length;
}

char *host_absolute_path(const Names *names, Text path)
{
    bool is_absolute = path.length && path.start[0] == '/';
    char *whole = memory_format("%s/%.*s", is_absolute ? "" : names->devices[CURRENT_DISK].root,
                                TEXT_ARGS(path));
    Buffer result = {0};
    char *rest;
    for (char *step = strtok_r(whole, "/", &rest); step; step = strtok_r(NULL, "/", &rest)) {
        if (strcmp(step, "..") == 0) {
            while (result.length && result.data[--result.length] != '/')
                continue;
        } else if (strcmp(step, ".") != 0) {
            buffer_format(&result, "/%s", step);
        }
    }
    free(whole);
    if (!result.length)
        buffer_append_byte(&result, '/');
    return buffer_string(&result);
}

/* Appends the device that holds the folder, and gives the way down to the folder. */
static Levels append_device(Buffer *out, Arena *arena, const Names *names, const char *folder)
{
    const char *below = host_path_below(names->devices[CURRENT_DISK].root, folder);
    buffer_format(out, "_%s:", names->devices[below ? CURRENT_DISK : HOST_DISK].name);
    return levels_of_path(arena, text_of(below ? below : folder));
}

static void append_part(Buffer *out, Text part, bool is_wild)
{
    for (const char *star; is_wild && (star = memchr(part.start, '*', part.length));) {
        size_t length = (size_t)(star - part.start);
        syntax_append_escaped(out, text_slice(part, 0, length));
        buffer_append_byte(out, '*');
        part = text_slice(part, length + 1, SIZE_MAX);
    }
    syntax_append_escaped(out, part);
}

/* An asterisk in a file's name is a wildcard, unless a file within reach has that very name. */
static bool has_wildcards(Names *names, Text path)
{
    char *whole = host_absolute_path(names, path);
    struct stat facts;
    bool is_wild = strchr(path_name(whole), '*') &&
                   !(reach_has_file(names, whole) && host_look_at_link(names, whole, &facts));
    free(whole);
    return is_wild;
}

char *host_name_of_file(Names *names, Text path)
{
    const char *slash = path.length ? memrchr(path.start, '/', path.length) : NULL;
    size_t folder_length = slash ? (size_t)(slash + 1 - path.start) : 0;
    char *folder = host_absolute_path(names, text_slice(path, 0, folder_length));
    HostName host = host_name_split(text_slice(path, folder_length, SIZE_MAX));

    Arena arena = {0};
    Buffer name = {0};
    levels_append_directory(&name, append_device(&name, &arena, names, folder));
    bool is_wild = has_wildcards(names, path);
    append_part(&name, host.name, is_wild);
    if (host.type.length) {
        buffer_append_byte(&name, '.');
        append_part(&name, host.type, is_wild);
    }
    if (host.version)
        buffer_format(&name, ";%u", host.version);
    arena_free(&arena);
    free(folder);
    return buffer_string(&name);
}

char *host_name_of_folder(const Names *names, Text path)
{
    char *folder = host_absolute_path(names, path);
    Arena arena = {0};
    Buffer name = {0};
    Levels root = append_device(&name, &arena, names, folder);
    if (root.count) {
        buffer_append_byte(&name, '[');
        levels_append(&name, root);
        buffer_append_text(&name, TEXT(".]"));
    }
    levels_append_directory(&name, (Levels){0});
    arena_free(&arena);
    free(folder);
    return buffer_string(&name);
}
