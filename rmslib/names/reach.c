#include "rmslib/names/reach.h"

#include <errno.h>
#include <sys/stat.h>

#include "rmslib/names/folder.h"
#include "rmslib/names/host.h"
#include "rmslib/names/state.h"
#include "vax/vms.h"

void reach_grant(Names *names, const char *path, bool is_folder)
{
    ARRAY_PUSH(&names->grants, (Grant){memory_copy_string(path), is_folder});
}

int names_allow(Names *names, const char *folder)
{
    struct stat facts;
    if (stat(folder, &facts) != 0)
        return errno;
    if (!S_ISDIR(facts.st_mode))
        return ENOTDIR;
    char *real = realpath(folder, NULL);
    if (!real)
        return errno;
    reach_grant(names, real, true);
    free(real);
    return 0;
}

static bool is_granted(const Names *names, const char *path)
{
    Text stem = host_name_split(text_of(path)).stem;
    ARRAY_FOR_EACH (grant, &names->grants)
        if (grant->is_folder ? host_path_below(grant->path, path) != NULL
                             : text_equal(text_of(grant->path), stem))
            return true;
    return names->reaches_everything;
}

static bool is_folder_of(const char *folder, const char *file)
{
    const char *below = host_path_below(folder, file);
    return below && *below && !strchr(below, '/');
}

bool reach_has_folder(const Names *names, const char *folder)
{
    ARRAY_FOR_EACH (grant, &names->grants)
        if (grant->is_folder ? host_path_below(grant->path, folder) != NULL
                             : is_folder_of(folder, grant->path))
            return true;
    return names->reaches_everything;
}

/* A link such as /dev/fd/63 leads to a pipe, which has no path. It counts if --define named it. */
static bool is_granted_pipe(Names *names, const char *path)
{
    struct stat facts;
    if (host_look(names, path, &facts) && S_ISFIFO(facts.st_mode))
        ARRAY_FOR_EACH (grant, &names->grants)
            if (strcmp(grant->path, path) == 0)
                return true;
    return false;
}

bool reach_has_file(Names *names, const char *path)
{
    struct stat facts;
    if (!is_granted(names, path))
        return false;
    if (!host_look_at_link(names, path, &facts) || !S_ISLNK(facts.st_mode))
        return !names->failure;
    char *target = host_real_path(names, path);
    bool is_reached = target ? is_granted(names, target) : is_granted_pipe(names, path);
    free(target);
    return is_reached;
}

VmsStatus reach_refuse(Names *names, const char *path, const char *folder)
{
    if (names->failure)
        return host_outcome(names, RMS$_PRV);
    bool is_repeated = names->last_refused && strcmp(names->last_refused, path) == 0;
    if (names->hints && !is_repeated)
        fprintf(names->hints, "macro32: %s is out of the program's reach; --allow %s lets it in\n",
                path, folder);
    free(names->last_refused);
    names->last_refused = memory_copy_string(path);
    return RMS$_PRV;
}
