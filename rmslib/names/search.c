/* Finds the files that a name matches: through a search list, directories, names and versions. */
#include <errno.h>
#include <sys/stat.h>

#include "rmslib/names/edit.h"
#include "rmslib/names/found.h"
#include "rmslib/names/host.h"
#include "rmslib/names/reach.h"
#include "vax/vms.h"

/* The set of pattern levels that could match next, below a directory: bit N is level N, and the bit
 * after the last level means a full match. With a set, one walk handles any number of ellipses. */
typedef uint64_t Positions;

enum {
    MOST_WILD_LEVELS = 62
};

typedef struct {
    const char *path;
    Levels below; /* what the wildcards matched */
} Place;

struct NameSearch {
    Names *names;
    FileNames expansions;
    size_t next_expansion;

    Arena arena; /* for one expansion */
    Levels wild;
    ARRAY(Place) places;
    size_t next_place;

    Folder listing; /* of one place */
    size_t next_entry;

    bool has_matched;
    VmsStatus failure;
};

/* An ellipsis may match nothing. */
static Positions past_ellipses(Levels wild, Positions positions)
{
    for (size_t i = 0; i < wild.count; i++)
        if ((positions >> i & 1) && level_is_ellipsis(wild.items[i]))
            positions |= (Positions)2 << i;
    return positions;
}

static Positions after_level(Levels wild, Positions positions, Text name)
{
    Positions next = 0;
    for (size_t i = 0; i < wild.count; i++) {
        Text level = wild.items[i];
        if (!(positions >> i & 1) || (name.start[0] == '.' && syntax_is_wild(level)))
            continue;
        if (level_is_ellipsis(level))
            next |= (Positions)1 << i;
        else if (syntax_matches(level, name))
            next |= (Positions)2 << i;
    }
    return past_ellipses(wild, next);
}

/* Wildcards follow no links, which could lead in a circle. */
static void walk(NameSearch *search, Place place, Positions positions)
{
    Positions full_match = (Positions)1 << search->wild.count;
    if (positions & full_match)
        ARRAY_PUSH(&search->places, place);
    if (!(positions & ~full_match) || place.below.count == LEVELS_MOST)
        return;

    Folder subfolders = folder_subfolders(search->names, place.path);
    ARRAY_FOR_EACH (entry, &subfolders.entries) {
        Positions next = after_level(search->wild, positions, entry->host.name);
        char *path = host_join(place.path, entry->file);
        struct stat facts;
        if (next && host_look_at_link(search->names, path, &facts) && S_ISDIR(facts.st_mode) &&
            reach_has_folder(search->names, path)) {
            Levels level = levels_of_path(&search->arena, entry->host.name);
            Place below = {arena_copy_text(&search->arena, text_of(path)).start,
                           levels_join(&search->arena, place.below, level)};
            walk(search, below, next);
        }
        free(path);
    }
    folder_free(&subfolders);
}

static VmsStatus find_places(NameSearch *search, const FileName *name)
{
    char *top;
    VmsStatus status = folder_of_name(search->names, name, &top);
    if (!vms_succeeded(status))
        return status;
    Place place = {arena_copy_text(&search->arena, text_of(top)).start};
    free(top);

    Levels levels = {0};
    levels_split(&search->arena, text_of(name->directory), &levels);
    search->wild = levels_after(levels, levels_fixed_count(levels));
    if (search->wild.count > MOST_WILD_LEVELS)
        return RMS$_DIR;
    walk(search, place, past_ellipses(search->wild, 1));
    return search->places.count ? RMS$_FNF : RMS$_DNF;
}

/* Whether `entry`, which has `newer` versions before it, is the one that the name asks for. */
static bool is_wanted_version(Text version, const Entry *entry, size_t newer, bool is_oldest)
{
    if (text_equal(version, TEXT(";*")))
        return true;
    if (text_equal(version, TEXT(";-0")))
        return is_oldest;
    long number = strtol(version.start + 1, NULL, 10);
    return number > 0 ? entry->host.version == number : newer == (size_t)-number;
}

static void keep_wanted_versions(Folder *listing, Text version)
{
    Entry *entries = listing->entries.items;
    size_t count = listing->entries.count, kept = 0;
    for (size_t i = 0, newer = 0; i < count; i++) {
        bool is_oldest =
            i + 1 == count || !text_equal(entries[i + 1].host.stem, entries[i].host.stem);
        if (is_wanted_version(version, &entries[i], newer, is_oldest))
            entries[kept++] = entries[i];
        newer = is_oldest ? 0 : newer + 1;
    }
    listing->entries.count = kept;
}

static void list_place(NameSearch *search, const FileName *name, const Place *place)
{
    folder_free(&search->listing);
    search->listing = folder_matching(search->names, place->path, name);
    search->next_entry = 0;
    keep_wanted_versions(&search->listing, name->syntax.parts[PART_VERSION]);

    const char *stem = search->listing.stem;
    if (search->listing.error == EACCES)
        search->failure = RMS$_PRV;
    if (stem && *stem && !(name->flags & NAM$M_WILD_DIR)) {
        const char *file =
            search->listing.entries.count ? search->listing.entries.items->file : stem;
        VmsStatus status = folder_check_reach(search->names, place->path, file);
        if (!vms_succeeded(status))
            search->failure = status;
    }
}

static bool is_unchanged(Names *names, const FoundFile *file, const Entry *entry)
{
    struct stat facts;
    return host_look_at_link(names, file->path, &facts) && facts.st_ino == entry->inode;
}

/* A name without wildcards or a version's number stands for whichever version fits it now. */
static void take_again(NameSearch *search, const Place *place, const Entry *entry, FoundFile *file)
{
    Names *names = search->names;
    const FileName *name = names_search_expanded(search);
    FolderLock lock;
    if (!vms_succeeded(folder_lock_to_look(&lock, place->path))) {
        host_note_failure(names, ENOLCK);
        return;
    }
    names->holds_folder_lock = true;
    Folder versions = folder_versions_like(names, place->path, entry->host.stem);
    if (name->flags & NAM$M_WILDCARD) {
        entry = folder_version(&versions, entry->host.version);
    } else {
        keep_wanted_versions(&versions, name->syntax.parts[PART_VERSION]);
        entry = versions.entries.count ? versions.entries.items : NULL;
    }
    if (entry)
        *file = folder_found_file(names, name, place->below, place->path, entry);
    folder_free(&versions);
    edit_unlock(names, &lock);
}

/* Since the folder was listed the version may have gone, or have changed its host name. */
static bool take_entry(NameSearch *search, const Entry *entry, FoundFile *file)
{
    const Place *place = &search->places.items[search->next_place - 1];
    *file = folder_found_file(search->names, names_search_expanded(search), place->below,
                              place->path, entry);
    if (!is_unchanged(search->names, file, entry)) {
        found_file_free(file);
        take_again(search, place, entry, file);
    }
    if (file->path && !reach_has_file(search->names, file->path))
        found_file_free(file);
    return file->path;
}

/* Returns true if the expansion names a device, which is its own only match. */
static bool begin_expansion(NameSearch *search, FoundFile *file)
{
    const FileName *name = &search->expansions.items[search->next_expansion++];
    arena_free(&search->arena);
    search->arena = (Arena){0};
    search->places.count = search->next_place = 0;
    if (name->device && name->device->kind != DEVICE_DISK) {
        file->name = file_name_copy(name);
        return true;
    }
    search->failure = find_places(search, name);
    return false;
}

VmsStatus names_search_next(NameSearch *search, FoundFile *file)
{
    *file = (FoundFile){0};
    for (bool is_found = false; !is_found;) {
        if (search->next_entry < search->listing.entries.count)
            is_found =
                take_entry(search, &search->listing.entries.items[search->next_entry++], file);
        else if (search->next_place < search->places.count)
            list_place(search, names_search_expanded(search),
                       &search->places.items[search->next_place++]);
        else if (search->next_expansion < search->expansions.count)
            is_found = begin_expansion(search, file);
        else
            return search->has_matched ? RMS$_NMF : search->failure;

        VmsStatus status = host_outcome(search->names, search->failure);
        if (status == RMS$_FND || status == RMS$_CHN) {
            found_file_free(file);
            return status;
        }
    }
    search->has_matched = true;
    return RMS$_NORMAL;
}

VmsStatus names_search_begin(Names *names, const NameRequest *request, NameSearch **search)
{
    FileNames expansions;
    VmsStatus status = names_parse(names, request, &expansions);
    *search = vms_succeeded(status) ? names_search_parsed(names, expansions) : NULL;
    return status;
}

NameSearch *names_search_parsed(Names *names, FileNames expansions)
{
    NameSearch *search = memory_allocate(sizeof *search);
    search->names = names;
    search->expansions = expansions;
    return search;
}

const FileName *names_search_expanded(const NameSearch *search)
{
    return &search->expansions.items[search->next_expansion ? search->next_expansion - 1 : 0];
}

void names_search_end(NameSearch *search)
{
    if (!search)
        return;
    file_names_free(&search->expansions);
    folder_free(&search->listing);
    ARRAY_FREE(&search->places);
    arena_free(&search->arena);
    free(search);
}
