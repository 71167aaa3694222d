/* Reads host folders. */
#include "rmslib/names/folder.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rmslib/host/paths.h"
#include "rmslib/indexed/indexed.h"
#include "rmslib/locking/folder_lock.h"
#include "rmslib/names/host.h"
#include "rmslib/names/reach.h"
#include "vax/vms.h"

/* Which entries to list. If `stem` is set, `name` and `type` are ignored. */
typedef struct {
    Text name, type, stem;
    bool only_folders;
    SnapshotKey key; /* of every name that can pass */
} Filter;

static unsigned version_number(Text digits)
{
    unsigned value = 0;
    for (size_t i = 0; i < digits.length; i++) {
        if (!isdigit((uint8_t)digits.start[i]) || digits.start[0] == '0')
            return 0;
        value = value * 10 + (unsigned)(digits.start[i] - '0');
        if (value > NAMES_HIGHEST_VERSION)
            return 0;
    }
    return value;
}

/* Where the last `c` is; the length if there is none. */
static size_t last_index(Text text, char c)
{
    const char *found = text.length ? memrchr(text.start, c, text.length) : NULL;
    return found ? (size_t)(found - text.start) : text.length;
}

HostName host_name_split(Text host)
{
    size_t semicolon = last_index(host, ';');
    HostName split = {
        .version = semicolon ? version_number(text_slice(host, semicolon + 1, SIZE_MAX)) : 0};
    split.stem = split.version ? text_slice(host, 0, semicolon) : host;
    size_t dot = last_index(split.stem, '.');
    split.type = text_slice(split.stem, dot + 1, SIZE_MAX);
    split.name = split.type.length ? text_slice(split.stem, 0, dot) : split.stem;
    return split;
}

static bool look_in(Names *names, DIR *folder, const char *name, struct stat *facts)
{
    if (fstatat(dirfd(folder), name, facts, 0) == 0)
        return true;
    host_note_failure(names, errno);
    return false;
}

static bool is_folder(Names *names, DIR *folder, const SnapshotName *item)
{
    struct stat facts;
    if (item->type != DT_LNK && item->type != DT_UNKNOWN)
        return item->type == DT_DIR;
    return look_in(names, folder, item->name, &facts) && S_ISDIR(facts.st_mode);
}

static HostName split_entry(Text file, bool is_directory)
{
    return is_directory ? (HostName){file, file, TEXT("DIR"), 1} : host_name_split(file);
}

static bool is_wild(const Filter *filter)
{
    return syntax_is_wild(filter->name) || syntax_is_wild(filter->type);
}

/* An open indexed file has its log beside it. */
static bool is_log(Names *names, DIR *folder, Text file)
{
    for (size_t i = 0; i < COUNT_OF(indexed_log_endings); i++) {
        Text ending = text_of(indexed_log_endings[i]);
        if (!text_ends_with_ignoring_case(file, ending))
            continue;
        char *owner = text_to_string(text_slice(file, 0, file.length - ending.length));
        bool has_owner = look_in(names, folder, owner, &(struct stat){0});
        free(owner);
        return has_owner;
    }
    return false;
}

static bool passes(const Filter *filter, HostName host, bool is_directory)
{
    if (filter->only_folders)
        return is_directory;
    if (filter->stem.length)
        return text_equal_ignoring_case(filter->stem, host.stem);
    if (host.stem.start[0] == '.' && is_wild(filter))
        return false;
    return syntax_matches(filter->name, host.name) && syntax_matches(filter->type, host.type);
}

static void add_item(Folder *folder, const Filter *filter, const SnapshotName *item,
                     bool is_directory)
{
    Text file = text_of(item->name);
    bool is_mark = !is_directory && file.start[0] == '.' &&
                   text_ends_with_ignoring_case(file, TEXT(FOLDER_MARK_ENDING));
    if (is_mark)
        file = text_slice(file, 1, file.length - sizeof FOLDER_MARK_ENDING);
    if (!file.length || !passes(filter, split_entry(file, is_directory), is_directory))
        return;

    file = arena_copy_text(&folder->arena, file);
    HostName host = split_entry(file, is_directory);
    if (is_mark)
        ARRAY_PUSH(&folder->marks, host);
    else
        ARRAY_PUSH(&folder->entries,
                   (Entry){file.start, host, !host.version, is_directory, item->inode});
}

static int compare_ignoring_case(Text a, Text b)
{
    for (size_t i = 0; i < a.length && i < b.length; i++)
        if (text_upper(a.start[i]) != text_upper(b.start[i]))
            return (uint8_t)text_upper(a.start[i]) - (uint8_t)text_upper(b.start[i]);
    return (a.length > b.length) - (a.length < b.length);
}

/* VMS orders by the whole of NAME.TYPE, so that A-B.X comes before A.X and A.X before AB.X. */
static int compare_names(const HostName *a, const HostName *b)
{
    size_t shared = a->name.length < b->name.length ? a->name.length : b->name.length;
    int order =
        compare_ignoring_case(text_slice(a->name, 0, shared), text_slice(b->name, 0, shared));
    if (order || a->name.length == b->name.length)
        return order ? order : compare_ignoring_case(a->type, b->type);
    if (a->name.length > shared)
        return (uint8_t)a->name.start[shared] < '.' ? -1 : 1;
    return (uint8_t)b->name.start[shared] < '.' ? 1 : -1;
}

static int compare_entries(const void *first, const void *second)
{
    const Entry *a = first, *b = second;
    int order = compare_names(&a->host, &b->host);
    if (!order)
        order = text_compare(b->host.stem, a->host.stem);
    if (!order)
        order = b->is_plain - a->is_plain;
    return order ? order : (int)b->host.version - (int)a->host.version;
}

static void number_plain_files(Folder *folder)
{
    for (size_t i = 0; i < folder->entries.count; i++) {
        Entry *entry = &folder->entries.items[i];
        if (!entry->is_plain)
            continue;
        bool has_older = i + 1 < folder->entries.count && !entry[1].is_directory &&
                         text_equal(entry[1].host.stem, entry->host.stem);
        entry->host.version = has_older ? entry[1].host.version + 1 : 1;
        ARRAY_FOR_EACH (mark, &folder->marks)
            if (mark->version > entry->host.version && text_equal(mark->stem, entry->host.stem))
                entry->host.version = mark->version;
    }
}

static Folder read_folder(Names *names, const char *path, const Filter *filter)
{
    Folder folder = {0};
    DIR *directory = opendir(path);
    if (!directory) {
        folder.error = errno;
        host_note_failure(names, folder.error);
        return folder;
    }
    SnapshotNames items = {0};
    bool is_locked =
        names->holds_folder_lock || vms_succeeded(folder_lock_open_folder(dirfd(directory)));
    folder.error =
        is_locked ? snapshots_select(&names->snapshots, directory, filter->key, &items) : ENOLCK;
    if (folder.error)
        host_note_failure(names, folder.error);
    bool hides_logs = is_wild(filter);
    ARRAY_FOR_EACH (item, &items)
        if (!(hides_logs && is_log(names, directory, text_of((*item)->name))))
            add_item(&folder, filter, *item, is_folder(names, directory, *item));
    ARRAY_FREE(&items);
    if (!names->holds_folder_lock)
        folder_lock_end_open_folder(dirfd(directory));
    closedir(directory);
    ARRAY_SORT(&folder.entries, compare_entries);
    number_plain_files(&folder);
    return folder;
}

static SnapshotKey key_of_pattern(Text name, Text type)
{
    if (syntax_is_wild(name))
        return (SnapshotKey){0};
    bool has_type = !syntax_is_wild(type);
    Buffer host = {0};
    syntax_append_unescaped(&host, name);
    buffer_append_byte(&host, '.');
    if (has_type)
        syntax_append_unescaped(&host, type);
    SnapshotKey key = snapshot_key(buffer_text(&host));
    buffer_free(&host);
    return (SnapshotKey){key.name, has_type ? key.stem : 0};
}

/* Of files whose names differ only in case, keeps one. */
static void keep_one_spelling(Folder *folder, Text given)
{
    Text stem = folder->entries.count ? folder->entries.items[0].host.stem : given;
    ARRAY_FOR_EACH (entry, &folder->entries)
        if (text_equal(entry->host.stem, given))
            stem = given;
    size_t kept = 0;
    ARRAY_FOR_EACH (entry, &folder->entries)
        if (text_equal(entry->host.stem, stem))
            folder->entries.items[kept++] = *entry;
    folder->entries.count = kept;
    folder->stem = arena_copy_text(&folder->arena, stem).start;
}

/* The file NAME. cannot have the host name of the folder NAME.DIR, and then keeps its dot. */
static void look_for_kept_dot(Names *names, const char *path, const char *stem, Folder *folder)
{
    char *with_dot = memory_format("%s.", stem);
    Folder dotted = folder_versions_like(names, path, text_of(with_dot));
    free(with_dot);
    if (!dotted.entries.count || dotted.entries.items[0].is_directory) {
        folder_free(&dotted);
        return;
    }
    folder_free(folder);
    *folder = dotted;
}

static bool has_subfolder(Names *names, const char *path, const char *stem)
{
    Folder like = folder_versions_like(names, path, text_of(stem));
    bool is_folder = like.entries.count && like.entries.items[0].is_directory;
    folder_free(&like);
    return is_folder;
}

Folder folder_matching(Names *names, const char *path, const FileName *name)
{
    const Text *parts = name->syntax.parts;
    Filter filter = {parts[PART_NAME], text_slice(parts[PART_TYPE], 1, SIZE_MAX)};
    filter.key = key_of_pattern(filter.name, filter.type);
    Folder folder = read_folder(names, path, &filter);
    if (!is_wild(&filter)) {
        char *stem = folder_host_name(filter.name, filter.type, name->keeps_case);
        keep_one_spelling(&folder, text_of(stem ? stem : ""));
        if (stem && !filter.type.length && !folder.entries.count &&
            has_subfolder(names, path, stem))
            look_for_kept_dot(names, path, stem, &folder);
        free(stem);
    }
    return folder;
}

Folder folder_versions_like(Names *names, const char *path, Text stem)
{
    Folder folder = read_folder(names, path, &(Filter){.stem = stem, .key = snapshot_key(stem)});
    keep_one_spelling(&folder, stem);
    return folder;
}

Folder folder_subfolders(Names *names, const char *path)
{
    return read_folder(names, path, &(Filter){.only_folders = true});
}

const Entry *folder_version(const Folder *versions, unsigned version)
{
    ARRAY_FOR_EACH (entry, &versions->entries)
        if (entry->host.version == version)
            return entry;
    return NULL;
}

void folder_free(Folder *folder)
{
    ARRAY_FREE(&folder->entries);
    ARRAY_FREE(&folder->marks);
    arena_free(&folder->arena);
}

char *folder_host_name(Text name, Text type, bool keeps_case)
{
    Buffer host = {0};
    syntax_append_unescaped(&host, name);
    if (type.length)
        buffer_append_byte(&host, '.');
    syntax_append_unescaped(&host, type);
    char *string = buffer_string(&host);
    for (size_t i = 0; i < host.length && !keeps_case; i++)
        string[i] = text_lower(string[i]);
    if (host.length && host.length <= NAME_MAX && strlen(string) == host.length &&
        !strchr(string, '/') && strcmp(string, ".") != 0 && strcmp(string, "..") != 0)
        return string;
    buffer_free(&host);
    return NULL;
}

/* The path of the subfolder, which is in lower case if there is none. NULL for an impossible name.
 */
static char *step_down(Names *names, const char *folder, Text level)
{
    char *given = folder_host_name(level, (Text){0}, true);
    if (!given)
        return NULL;
    char *path = host_join(folder, given);
    struct stat facts;
    if (!host_look(names, path, &facts) || !S_ISDIR(facts.st_mode)) {
        char *lower = folder_host_name(level, (Text){0}, false);
        Folder spellings = folder_versions_like(names, folder, text_of(lower));
        free(path);
        path = host_join(folder, spellings.stem);
        folder_free(&spellings);
        free(lower);
    }
    free(given);
    char *real = host_real_path(names, path);
    if (real)
        free(path);
    return real ? real : path;
}

VmsStatus folder_locate(Names *names, const NamedDevice *device, Levels levels, char **path)
{
    *path = NULL;
    if (!device || !device->root)
        return RMS$_DEV;
    char *folder = memory_copy_string(device->root);
    for (size_t i = 0; i < levels.count; i++) {
        char *below = step_down(names, folder, levels.items[i]);
        free(folder);
        if (!(folder = below))
            return RMS$_DIR;
    }

    /* Reach is checked before existence, so that a program cannot learn what exists outside it. */
    struct stat facts;
    VmsStatus status = RMS$_NORMAL;
    if (!reach_has_folder(names, folder))
        status = reach_refuse(names, folder, folder);
    else if (!host_look(names, folder, &facts))
        status = errno == EACCES ? RMS$_PRV : RMS$_DNF;
    else if (!S_ISDIR(facts.st_mode))
        status = RMS$_DNF;
    status = host_outcome(names, status);
    if (vms_succeeded(status))
        *path = folder;
    else
        free(folder);
    return status;
}

VmsStatus folder_of_name(Names *names, const FileName *name, char **path)
{
    Arena arena = {0};
    Levels levels;
    VmsStatus status = name->flags & NAM$M_NODE ? RMS$_SUPPORT : RMS$_DIR;
    *path = NULL;
    if (status == RMS$_DIR && levels_split(&arena, text_of(name->directory), &levels))
        status = folder_locate(names, name->device,
                               levels_first(levels, levels_fixed_count(levels)), path);
    arena_free(&arena);
    return status;
}

VmsStatus folder_check_reach(Names *names, const char *folder, const char *file)
{
    char *path = host_join(folder, file);
    VmsStatus status = RMS$_NORMAL;
    if (!reach_has_file(names, path)) {
        char *target = host_real_path(names, path), *around = path_folder(target ? target : path);
        status = reach_refuse(names, target ? target : path, around);
        free(around);
        free(target);
    }
    free(path);
    return host_outcome(names, status);
}
