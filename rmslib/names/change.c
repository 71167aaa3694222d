/* Creates, erases and renames files and folders. */
#include <errno.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rmslib/host/disk.h"
#include "rmslib/host/paths.h"
#include "rmslib/names/edit.h"
#include "rmslib/names/file_id.h"
#include "rmslib/names/found.h"
#include "rmslib/names/host.h"
#include "rmslib/services/companions.h"
#include "vax/vms.h"

#define UNLISTED_PREFIX ".unlisted-"

/* A version that is being added. */
typedef struct {
    Edit edit;
    FolderLock lock;
    unsigned version;
    bool may_lose_older; /* it is renamed from a version of the same file */
    FileId id;
} Addition;

static char *unlisted_host_name(void)
{
    uint64_t random = (uint64_t)getpid();
    (void)!getrandom(&random, sizeof random, 0);
    return memory_format(UNLISTED_PREFIX "%016llx", (unsigned long long)random);
}

/* The file ID is read here, since no step may fail after the file has its name. */
static VmsStatus make_room(void *context, const char *newcomer)
{
    Addition *addition = context;
    Edit *edit = &addition->edit;
    addition->id = file_id_of(edit->names, newcomer);
    VmsStatus status = host_outcome(edit->names, RMS$_NORMAL);
    return vms_succeeded(status) && addition->version > edit_highest_version(edit)
               ? edit_vacate(edit, addition->version, addition->may_lose_older)
               : status;
}

/* Makes the version, and says which host name it got. */
static VmsStatus make_version(Addition *addition, FileMaker *make, void *context, char **path)
{
    Edit *edit = &addition->edit;
    const Entry *same = folder_version(&edit->before, addition->version);
    const Entry *model = same ? same : folder_version(&edit->before, edit_highest_version(edit));
    bool is_newest = addition->version > edit_highest_version(edit);
    *path = edit_version_path(edit, is_newest || (same && same->is_plain) ? 0 : addition->version);
    char *previous = model ? host_join(edit->folder, model->file) : NULL;
    VmsStatus status = same ? rms_check_deletion_of(*path) : RMS$_NORMAL;
    if (vms_succeeded(status))
        status = make(context, *path, &(RmsPlacement){previous, same, make_room, addition});
    free(previous);
    if (vms_succeeded(status) && is_newest)
        edit->plain_version = addition->version;
    return vms_succeeded(status) && same ? RMS$_SUPERSEDE : status;
}

static VmsStatus choose_version(const Edit *edit, const FileName *name, VersionRule rule,
                                unsigned *version)
{
    unsigned next = edit_highest_version(edit) + 1;
    *version = edit_version_of(name);
    if (!*version || (rule == VERSION_AT_LEAST && *version < next))
        *version = next;
    if (edit->before.entries.count && (edit->before.entries.items[0].is_directory ||
                                       (rule == VERSION_MUST_BE_FIRST && !edit_version_of(name))))
        return RMS$_FEX;
    if (*version > NAMES_HIGHEST_VERSION)
        return RMS$_VER;
    return folder_version(&edit->before, *version) && rule != VERSION_SUPERSEDES ? RMS$_FEX
                                                                                 : RMS$_NORMAL;
}

static VmsStatus add_version(Addition *addition, const FileName *name, VersionRule rule,
                             FileMaker *make, void *context, FoundFile *file)
{
    const Edit *edit = &addition->edit;
    char *path = NULL;
    FileId directory_id = file_id_of(edit->names, edit->folder);
    VmsStatus status =
        host_outcome(edit->names, choose_version(edit, name, rule, &addition->version));
    if (vms_succeeded(status))
        status = make_version(addition, make, context, &path);
    if (vms_succeeded(status)) {
        Entry entry = {path_name(path), host_name_split(text_of(edit->before.stem))};
        entry.host.version = addition->version;
        *file = folder_name_entry(edit->names, name, (Levels){0}, edit->folder, &entry);
        file->id = addition->id;
        file->directory_id = directory_id;
        ARRAY_FOR_EACH (other, &edit->before.entries)
            if (other->host.version != addition->version)
                file->name.flags |=
                    other->host.version > addition->version ? NAM$M_HIGHVER : NAM$M_LOWVER;
    }
    free(path);
    return status;
}

static void end_addition(Addition *addition, bool has_changed)
{
    Names *names = addition->edit.names;
    edit_end(&addition->edit, has_changed);
    edit_unlock(names, &addition->lock);
}

/* For a name without wildcards. The folder of `source`, which may be NULL, is locked too. */
static VmsStatus begin_addition(Names *names, const FileName *name, const FoundFile *source,
                                Addition *addition)
{
    const Text *parts = name->syntax.parts;
    if (name->flags & NAM$M_WILDCARD)
        return RMS$_WLD;
    char *folder;
    VmsStatus status = folder_of_name(names, name, &folder);
    if (!vms_succeeded(status))
        return status;

    char *stem = folder_host_name(parts[PART_NAME], text_slice(parts[PART_TYPE], 1, SIZE_MAX),
                                  name->keeps_case);
    char *other = source ? path_folder(source->path) : NULL;
    *addition = (Addition){{names}, FOLDER_LOCK_NONE};
    status = !stem || host_name_split(text_of(stem)).version
                 ? RMS$_FNM
                 : edit_lock(names, &addition->lock, folder, other);
    if (vms_succeeded(status))
        status = edit_begin(names, folder, text_of(stem), &addition->edit);
    if (vms_succeeded(status))
        status = folder_check_reach(names, folder, addition->edit.before.stem);
    if (!vms_succeeded(status))
        end_addition(addition, false);
    free(other);
    free(stem);
    free(folder);
    return status;
}

VmsStatus names_create(Names *names, const FileName *name, VersionRule rule, FileMaker *make,
                       void *context, FoundFile *file)
{
    *file = (FoundFile){0};
    Addition addition;
    VmsStatus status = begin_addition(names, name, NULL, &addition);
    if (!vms_succeeded(status))
        return status;
    const Edit *edit = &addition.edit;
    if (edit->plain_version)
        *file =
            folder_found_file(names, name, (Levels){0}, edit->folder, edit->before.entries.items);
    if (!file->is_pipe) {
        found_file_free(file);
        status = add_version(&addition, name, rule, make, context, file);
    }
    end_addition(&addition, !file->is_pipe);
    return host_outcome(names, status);
}

static VmsStatus erase_version(Names *names, const FoundFile *file)
{
    Edit edit;
    char *path = NULL;
    VmsStatus status = edit_begin_of(names, file, &edit);
    if (vms_succeeded(status))
        status = edit_present_path(&edit, file, &path);
    bool is_begun = vms_succeeded(status);
    if (is_begun)
        status = edit_prepare_loss(&edit, edit_version_of(&file->name));
    if (vms_succeeded(status))
        status = companions_erase(path);
    free(path);
    edit_end(&edit, is_begun);
    return status;
}

VmsStatus names_erase(Names *names, const FoundFile *file)
{
    if (!file->path || file->is_pipe)
        return RMS$_IOP;
    if (file->is_directory)
        return rmdir(file->path) == 0 ? RMS$_NORMAL : errno == EACCES ? RMS$_PRV : RMS$_MKD;

    FolderLock lock;
    char *folder = path_folder(file->path);
    VmsStatus status = edit_lock(names, &lock, folder, NULL);
    if (vms_succeeded(status))
        status = erase_version(names, file);
    edit_unlock(names, &lock);
    free(folder);
    return status;
}

/* An existing file that gets a new name, or one more. */
typedef struct {
    Edit edit;
    const FoundFile *file;
    bool keeps_old_name;
} Source;

/* Making room moves the file itself, if it is the newest version of the name that it is to get. */
static VmsStatus bring(void *context, const char *path, const RmsPlacement *placement)
{
    const Source *source = context;
    unsigned version = edit_version_of(&source->file->name);
    char *old;
    VmsStatus status = edit_present_path(&source->edit, source->file, &old);
    if (vms_succeeded(status) && !source->keeps_old_name)
        status = edit_prepare_loss(&source->edit, version);
    if (vms_succeeded(status))
        status = placement->make_room(placement->context, old);
    if (vms_succeeded(status) && strcmp(old, path) == 0) {
        free(old);
        old = edit_version_path(&source->edit, version);
    }
    if (vms_succeeded(status))
        status = (source->keeps_old_name ? companions_link : companions_move)(old, path);
    free(old);
    return status;
}

static VmsStatus add_existing(Names *names, Source source, const FileName *name, FoundFile *added)
{
    Addition target;
    VmsStatus status = begin_addition(names, name, source.file, &target);
    if (!vms_succeeded(status))
        return status;
    status = edit_begin_of(names, source.file, &source.edit);
    bool is_begun = vms_succeeded(status);
    bool is_same_name = strcmp(source.edit.folder, target.edit.folder) == 0 &&
                        strcmp(source.edit.before.stem, target.edit.before.stem) == 0;
    target.may_lose_older = is_same_name;
    if (is_begun)
        status = add_version(&target, name, VERSION_MUST_BE_NEW, bring, &source, added);
    edit_end(&source.edit, is_begun && !is_same_name && !source.keeps_old_name);
    end_addition(&target, is_begun);
    return status;
}

static VmsStatus rename_folder(Names *names, const FoundFile *file, const FileName *name,
                               FoundFile *renamed)
{
    const Text *parts = name->syntax.parts;
    char *folder, *level = folder_host_name(parts[PART_NAME], (Text){0}, name->keeps_case);
    VmsStatus status = folder_of_name(names, name, &folder);
    if (!level || !text_equal_ignoring_case(parts[PART_TYPE], TEXT(".DIR")))
        status = RMS$_IDR;
    if (vms_succeeded(status))
        status = folder_check_reach(names, folder, level);
    if (vms_succeeded(status)) {
        char *path = host_join(folder, level);
        Entry entry = {
            level, {text_of(level), text_of(level), TEXT("DIR"), 1}, .is_directory = true};
        status = path_move(file->path, path);
        if (vms_succeeded(status))
            *renamed = folder_found_file(names, name, (Levels){0}, folder, &entry);
        else if (status != RMS$_FEX)
            status = RMS$_ENT;
        free(path);
    }
    free(folder);
    free(level);
    return host_outcome(names, status);
}

VmsStatus names_rename(Names *names, const FoundFile *file, const FileName *name,
                       FoundFile *renamed)
{
    *renamed = (FoundFile){0};
    if (!file->path || file->is_pipe)
        return RMS$_IOP;
    if (file->is_directory)
        return name->flags & NAM$M_WILDCARD ? RMS$_WLD : rename_folder(names, file, name, renamed);
    return add_existing(names, (Source){.file = file}, name, renamed);
}

static VmsStatus mkdir_status(int error)
{
    VmsStatus status = disk_status(error, RMS$_CRE);
    return status == RMS$_FEX                         ? SS$_DUPFILENAME
           : status == RMS$_PRV || status == RMS$_WLK ? SS$_NOPRIV
                                                      : status;
}

VmsStatus names_create_directory(Names *names, const FileName *name)
{
    if (name->flags & NAM$M_WILD_DIR)
        return RMS$_WLD;
    Arena arena = {0};
    Levels levels = {0};
    levels_split(&arena, text_of(name->directory), &levels);

    /* Finds the deepest level that exists, and goes down from there. */
    char *folder;
    size_t existing = levels.count;
    VmsStatus status;
    while ((status = folder_locate(names, name->device, levels_first(levels, existing), &folder)) ==
               RMS$_DNF &&
           existing)
        existing--;
    for (size_t i = existing; i < levels.count && vms_succeeded(status); i++) {
        char *level = folder_host_name(levels.items[i], (Text){0}, false);
        status = folder_check_reach(names, folder, level);
        char *below = host_join(folder, level);
        if (vms_succeeded(status) && mkdir(below, ACCESSPERMS) != 0)
            status = mkdir_status(errno);
        free(level);
        free(folder);
        folder = below;
    }
    free(folder);
    arena_free(&arena);
    return !vms_succeeded(status) ? status : existing < levels.count ? SS$_CREATED : SS$_NORMAL;
}

FileName names_unlisted_name(const FileName *beside)
{
    FileName name = file_name_copy(beside);
    char *host = unlisted_host_name();
    int before_name = (int)(beside->syntax.parts[PART_NAME].start - beside->text);
    free(name.text);
    name.text = memory_format("%.*s%s;", before_name, beside->text, host);
    name.syntax = syntax_scan(text_of(name.text));
    name.flags &= ~(uint32_t)NAM$M_WILDCARD;
    free(host);
    return name;
}

static bool is_unlisted(const FoundFile *file)
{
    return file->path &&
           text_starts_with_ignoring_case(text_of(path_name(file->path)), TEXT(UNLISTED_PREFIX));
}

VmsStatus names_enter(Names *names, const FoundFile *file, const FileName *name, FoundFile *entered)
{
    if (is_unlisted(file))
        return names_rename(names, file, name, entered);
    *entered = (FoundFile){0};
    if (file->is_directory || file->is_pipe)
        return RMS$_SUPPORT;
    return add_existing(names, (Source){.file = file, .keeps_old_name = true}, name, entered);
}

VmsStatus names_remove(Names *names, const FoundFile *file)
{
    struct stat facts;
    if (!file->path || file->is_pipe || file->is_directory)
        return RMS$_IOP;
    if (!host_look_at_link(names, file->path, &facts))
        return host_outcome(names, RMS$_FNF);
    if (facts.st_nlink > 1 || S_ISLNK(facts.st_mode))
        return names_erase(names, file);
    FoundFile kept;
    FileName name = names_unlisted_name(&file->name);
    VmsStatus status = names_rename(names, file, &name, &kept);
    found_file_free(&kept);
    file_name_free(&name);
    return status;
}

/* The file is where it was found, or has been moved by a change to the other versions. */
static VmsStatus relocate(Names *names, FoundFile *file)
{
    if (file_ids_equal(file_id_of(names, file->path), file->id))
        return host_outcome(names, RMS$_NORMAL);
    Edit edit;
    char *path = NULL;
    VmsStatus status = edit_begin_of(names, file, &edit);
    if (vms_succeeded(status))
        status = edit_present_path(&edit, file, &path);
    edit_end(&edit, false);
    free(vms_succeeded(status) ? file->path : path);
    if (vms_succeeded(status))
        file->path = path;
    return status;
}

/* The caller unlocks, whatever the status. */
static VmsStatus lock_and_relocate(Names *names, FoundFile *file, FolderLock *lock)
{
    char *folder = path_folder(file->path);
    VmsStatus status = folder_lock_to_look(lock, folder);
    free(folder);
    names->holds_folder_lock = vms_succeeded(status);
    return vms_succeeded(status) ? relocate(names, file) : status;
}

VmsStatus names_open(Names *names, FoundFile *file, const RmsOpening *opening, RmsFile **result,
                     bool *is_gone)
{
    FolderLock lock;
    VmsStatus status = lock_and_relocate(names, file, &lock);
    *result = NULL;
    *is_gone = status == RMS$_FNF;
    if (vms_succeeded(status))
        status = rms_open(file->path, opening, result);
    edit_unlock(names, &lock);
    return status;
}

VmsStatus names_restate(Names *names, FoundFile *file, const RmsAttributes *stated,
                        const RmsOpening *opening, RmsFile **open)
{
    FolderLock lock;
    VmsStatus status = lock_and_relocate(names, file, &lock);
    if (vms_succeeded(status)) {
        status = rms_close(*open);
        if (vms_succeeded(status))
            status = rms_set_attributes(file->path, stated, false, &(RmsDescription){0});
        VmsStatus reopened = rms_open(file->path, opening, open);
        status = vms_succeeded(reopened) ? status : reopened;
    }
    edit_unlock(names, &lock);
    return status;
}
