/* From full file names to host files: searching, versions, and the changes to a directory. Nothing
 * here gives out or touches a path that is out of reach; that is RMS$_PRV.
 *
 * The newest version has the plain host name, and older ones stay beside it as `name;N`.
 *
 *     NameSearch *search;
 *     FoundFile file;
 *     if (vms_succeeded(names_search_begin(names, &request, &search))) {
 *         while (vms_succeeded(names_search_next(search, &file))) {
 *             use(file.name.text, file.path);
 *             found_file_free(&file);
 *         }
 *         names_search_end(search);
 *     }
 *
 * search.c has the searches, change.c opening and the changes, file_id.c names_find_by_id, and
 * found.c the rest. */
#pragma once

#include "rmslib/names/parse.h"
#include "rmslib/rms.h"

typedef struct {
    uint16_t words[3];
} FileId;

static inline bool file_ids_equal(FileId a, FileId b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}

typedef struct {
    FileName name; /* the resultant name: no wildcards, and a version */
    char *path;    /* NULL if the device is not a disk */
    FileId id, directory_id;
    bool is_directory;
    bool is_pipe; /* a host FIFO or device, which has no versions and no attributes */
} FoundFile;

void found_file_free(FoundFile *file);

/* RMS$_DEV, RMS$_DNF or RMS$_PRV unless the name's device and directory can be used. Of a wild
 * directory only the levels before the first wildcard count, and the ID is zero. */
VmsStatus names_check_directory(Names *names, const FileName *name, FileId *directory_id);

typedef struct NameSearch NameSearch;

/* Parses the request. On failure `*search` is NULL. */
VmsStatus names_search_begin(Names *names, const NameRequest *request, NameSearch **search);

/* The same from names that are already parsed, which the search takes over. */
NameSearch *names_search_parsed(Names *names, FileNames expansions);

/* Names ascend, versions descend, and directories come depth first. The search ends with RMS$_NMF,
 * or if nothing matched with RMS$_FNF, RMS$_DNF, RMS$_DEV or RMS$_PRV; with RMS$_FND if the host
 * fails to read a folder. Files may be erased and
 * renamed between calls. On failure `*file` is empty. */
VmsStatus names_search_next(NameSearch *search, FoundFile *file);

/* The expanded name that the search is at: before the first call, the first of a search list. */
const FileName *names_search_expanded(const NameSearch *search);

void names_search_end(NameSearch *search);

/* Finds a file by its ID; RMS$_FNF if it is gone. A directory's name is DEVICE:[ITSELF].; */
VmsStatus names_find_by_id(Names *names, FileId id, FoundFile *file);

/* Opens a file that has been found, while no other process changes its folder. `*is_gone` says that
 * one has erased or renamed it meanwhile, so that a new search may find another. */
VmsStatus names_open(Names *names, FoundFile *file, const RmsOpening *opening, RmsFile **result,
                     bool *is_gone);

/* rms_set_attributes for a file that is open and has no streams. It is closed and opened again, and
 * `*open` is NULL if that fails. */
VmsStatus names_restate(Names *names, FoundFile *file, const RmsAttributes *stated,
                        const RmsOpening *opening, RmsFile **open);

/* Makes the host file at `path`, as rms_create does with this placement. */
typedef VmsStatus FileMaker(void *context, const char *path, const RmsPlacement *placement);

/* What to do about a version that is given in the name. */
typedef enum {
    VERSION_MUST_BE_NEW,   /* RMS$_FEX if it exists */
    VERSION_MUST_BE_FIRST, /* FOP=CIF: the same; and without a version, if any exists */
    VERSION_SUPERSEDES,    /* FOP=SUP: RMS$_SUPERSEDE if it existed and may be deleted */
    VERSION_AT_LEAST,      /* FOP=MXV */
} VersionRule;

/* Chooses the version, and calls `make`; if that fails, all is as before.
 * The resultant name's flags tell of higher and lower versions. A pipe of that name is given as it
 * is. */
VmsStatus names_create(Names *names, const FileName *name, VersionRule rule, FileMaker *make,
                       void *context, FoundFile *file);

/* The next older version, if there is one, takes over the plain host name. */
VmsStatus names_erase(Names *names, const FoundFile *file);

/* `name` has no wildcards. Without a version, the file becomes the newest of that name. */
VmsStatus names_rename(Names *names, const FoundFile *file, const FileName *name,
                       FoundFile *renamed);

/* Gives the file one more name. RMS$_SUPPORT for a directory. */
VmsStatus names_enter(Names *names, const FoundFile *file, const FileName *name,
                      FoundFile *entered);

/* Takes away a name. If it was the last, the file is kept unlisted. */
VmsStatus names_remove(Names *names, const FoundFile *file);

/* Makes every missing level of the name's directory: SS$_CREATED, or SS$_NORMAL if none was. */
VmsStatus names_create_directory(Names *names, const FileName *name);

/* A file that VMS would keep without a directory entry has a hidden name here. This gives a new one
 * in the directory of `beside`. */
FileName names_unlisted_name(const FileName *beside);
