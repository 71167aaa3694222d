#include "rmslib/names/file_id.h"

#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>

#include "rmslib/names/folder.h"
#include "rmslib/names/host.h"
#include "rmslib/names/reach.h"
#include "vax/vms.h"

enum {
    MOST_REMEMBERED_FOLDERS = 64
};

/* Neither the number nor the sequence is ever 0, since programs take that for no ID. */
FileId file_id_of_inode(uint64_t inode)
{
    uint64_t rest = inode / UINT16_MAX;
    return (FileId){{(uint16_t)(inode % UINT16_MAX + 1), (uint16_t)(rest % UINT16_MAX + 1),
                     (uint16_t)(rest / UINT16_MAX)}};
}

FileId file_id_of(Names *names, const char *path)
{
    struct stat facts;
    return host_look(names, path, &facts) ? file_id_of_inode(facts.st_ino) : (FileId){0};
}

void file_id_remember_file(Names *names, const char *path)
{
    size_t last = COUNT_OF(names->seen_files) - 1;
    free(names->seen_files[last]);
    memmove(names->seen_files + 1, names->seen_files, last * sizeof(char *));
    names->seen_files[0] = memory_copy_string(path);
}

void file_id_remember_folder(Names *names, const char *folder)
{
    ARRAY_FOR_EACH (seen, &names->seen_folders)
        if (strcmp(*seen, folder) == 0)
            return;
    if (names->seen_folders.count == MOST_REMEMBERED_FOLDERS)
        free(names->seen_folders.items[--names->seen_folders.count]);
    ARRAY_PUSH(&names->seen_folders, memory_copy_string(folder));
}

/* A quick look trusts the folder's own inode numbers, which some file systems get wrong. */
static bool may_lead_to(const struct dirent *item, FileId id, bool is_quick)
{
    if (is_quick && item->d_type == DT_REG)
        return file_ids_equal(file_id_of_inode(item->d_ino), id);
    return strcmp(item->d_name, ".") != 0 && strcmp(item->d_name, "..") != 0;
}

/* The path of what has the ID: `path` itself or something up to `depth` levels below. */
static char *look_below(Names *names, const char *path, FileId id, unsigned depth)
{
    struct stat facts;
    if (!host_look_at_link(names, path, &facts) || S_ISLNK(facts.st_mode))
        return NULL;
    bool is_folder = S_ISDIR(facts.st_mode);
    if (file_ids_equal(file_id_of_inode(facts.st_ino), id) &&
        (is_folder ? reach_has_folder(names, path) : reach_has_file(names, path)))
        return memory_copy_string(path);
    if (!depth || !is_folder)
        return NULL;

    DIR *directory = opendir(path);
    if (!directory) {
        host_note_failure(names, errno);
        return NULL;
    }
    char *found = NULL;
    while (!found) {
        errno = 0;
        const struct dirent *item = readdir(directory);
        if (!item && errno)
            host_note_failure(names, errno);
        if (!item)
            break;
        if (!may_lead_to(item, id, depth == 1))
            continue;
        char *below = host_join(path, item->d_name);
        found = look_below(names, below, id, depth - 1);
        free(below);
    }
    closedir(directory);
    return found;
}

/* Most often the ID is that of what $SEARCH has just found, and no folder needs to be read. */
static char *path_with_id(Names *names, FileId id)
{
    char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(names->seen_files) && names->seen_files[i] && !found; i++)
        found = look_below(names, names->seen_files[i], id, 0);
    for (unsigned depth = 0; depth <= 1; depth++)
        for (size_t i = names->seen_folders.count; i-- > 0 && !found;)
            found = look_below(names, names->seen_folders.items[i], id, depth);
    for (size_t i = 0; i < names->grants.count && !found; i++)
        found = look_below(names, names->grants.items[i].path, id, LEVELS_MOST);
    return found;
}

static VmsStatus describe(Names *names, const char *path, FoundFile *file)
{
    struct stat facts;
    bool is_directory = host_look(names, path, &facts) && S_ISDIR(facts.st_mode);
    char *place = is_directory ? host_join(path, "") : memory_copy_string(path);
    NameRequest request = {.name = text_of(place)};
    VmsStatus status;
    if (is_directory) {
        FileNames parsed;
        status = names_parse(names, &request, &parsed);
        if (vms_succeeded(status))
            *file =
                (FoundFile){file_name_copy(parsed.items), memory_copy_string(path),
                            file_id_of(names, path), file_id_of(names, path), .is_directory = true};
        file_names_free(&parsed);
    } else {
        NameSearch *search;
        status = names_search_begin(names, &request, &search);
        if (vms_succeeded(status))
            status = names_search_next(search, file);
        names_search_end(search);
    }
    free(place);
    return status;
}

VmsStatus names_find_by_id(Names *names, FileId id, FoundFile *file)
{
    *file = (FoundFile){0};
    char *path = path_with_id(names, id);
    VmsStatus status = host_outcome(names, path ? describe(names, path, file) : RMS$_FNF);
    if (!vms_succeeded(status))
        found_file_free(file);
    free(path);
    return status;
}
