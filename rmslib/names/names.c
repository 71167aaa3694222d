/* The devices and logical names that every program starts with, and its default directory. */
#include <sys/stat.h>

#include "rmslib/names/host.h"
#include "rmslib/names/reach.h"
#include "rmslib/names/state.h"
#include "vax/vms.h"

static const NamedDevice devices[DEVICE_COUNT] = {
    [CURRENT_DISK] = {"DKA0", DEVICE_DISK},
    [HOST_DISK] = {"HOST", DEVICE_DISK},
    {"NLA0", DEVICE_NULL},
    {"NL", DEVICE_NULL},
    {"TTA0", DEVICE_TERMINAL},
    {"TTA1", DEVICE_INPUT},
    {"TTA2", DEVICE_OUTPUT},
    {"TTA3", DEVICE_ERROR},
};

/* These are in executive mode, so that --define and the program hide them and do not replace them.
 */
static void define_standard_names(Names *names)
{
    enum {
        PERMANENT = LNM$M_CONCEALED | LNM$M_TERMINAL
    };
    static const struct {
        const char *table, *name, *equivalence;
        uint32_t attributes;
    } standard[] = {
        {"LNM$PROCESS", "SYS$DISK", "DKA0:"},
        {"LNM$PROCESS", "SYS$INPUT", "_TTA1:", PERMANENT},
        {"LNM$PROCESS", "SYS$OUTPUT", "_TTA2:", PERMANENT},
        {"LNM$PROCESS", "SYS$ERROR", "_TTA3:", PERMANENT},
        {"LNM$PROCESS", "SYS$COMMAND", "_TTA0:", PERMANENT},
        {"LNM$PROCESS", "TT", "_TTA0:"},
        {"LNM$JOB", "SYS$LOGIN", "DKA0:[000000]"},
        {"LNM$JOB", "SYS$LOGIN_DEVICE", "DKA0:"},
        {"LNM$JOB", "SYS$SCRATCH", "DKA0:[000000]"},
    };
    for (size_t i = 0; i < COUNT_OF(standard); i++) {
        Equivalence equivalence = {text_of(standard[i].equivalence), standard[i].attributes};
        LogicalName name = {.name = text_of(standard[i].name),
                            .table = text_of(standard[i].table),
                            .mode = PSL$C_EXEC,
                            .equivalences = &equivalence,
                            .count = 1};
        logical_create(names, &name, NULL);
    }
}

Names *names_new(FILE *hints)
{
    Names *names = memory_allocate(sizeof *names);
    memcpy(names->devices, devices, sizeof devices);
    /* A current folder that has been removed becomes one in which nothing can be found. */
    char *current = host_real_path(names, ".");
    names->devices[CURRENT_DISK].root = current ? current : memory_copy_string("/dev/null");
    names->devices[HOST_DISK].root = memory_copy_string("/");
    names->default_directory = memory_copy_string("[000000]");
    names->hints = hints;
    reach_grant(names, names->devices[CURRENT_DISK].root, true);
    logical_define_tables(names);
    define_standard_names(names);
    return names;
}

void names_free(Names *names)
{
    if (!names)
        return;
    for (size_t i = 0; i < DEVICE_COUNT; i++)
        free(names->devices[i].root);
    logical_free_all(names);
    ARRAY_FOR_EACH (grant, &names->grants)
        free(grant->path);
    ARRAY_FREE(&names->grants);
    ARRAY_FREE_WITH_ITEMS(&names->seen_folders);
    for (size_t i = 0; i < COUNT_OF(names->seen_files); i++)
        free(names->seen_files[i]);
    snapshots_free(&names->snapshots);
    free(names->default_directory);
    free(names->last_refused);
    free(names);
}

const NamedDevice *names_physical_device(const Names *names, Text name)
{
    while (name.length && name.start[0] == '_')
        name = text_slice(name, 1, SIZE_MAX);
    for (size_t i = 0; i < DEVICE_COUNT; i++)
        if (text_equal_ignoring_case(name, text_of(names->devices[i].name)))
            return &names->devices[i];
    return NULL;
}

const NamedDevice *names_nth_device(const Names *names, size_t number)
{
    return number < DEVICE_COUNT ? &names->devices[number] : NULL;
}

const NamedDevice *names_device(Names *names, Text name)
{
    name = text_trim(name);
    const char *colon = name.length ? memchr(name.start, ':', name.length) : NULL;
    if (colon)
        name.length = (size_t)(colon - name.start);

    char *device_name = memory_format("%.*s:", TEXT_ARGS(name));
    FileNames parsed;
    names_parse(names, &(NameRequest){.name = text_of(device_name)}, &parsed);
    const NamedDevice *device = parsed.count ? parsed.items[0].device : NULL;
    file_names_free(&parsed);
    free(device_name);
    return device;
}

Text names_default_directory(const Names *names)
{
    return text_of(names->default_directory);
}

VmsStatus names_set_default_directory(Names *names, Text directory)
{
    FileNames parsed;
    if (!vms_succeeded(names_parse(names, &(NameRequest){.name = directory}, &parsed)))
        return RMS$_DIR;

    /* As on VMS, a device in the string is ignored: SYS$DISK names the default one. */
    const FileName *name = &parsed.items[0];
    bool left_the_device = name->device == &names->devices[HOST_DISK] &&
                           !(name->flags & (NAM$M_EXP_DEV | NAM$M_CNCL_DEV));
    bool is_valid = (name->flags & NAM$M_EXP_DIR) && !left_the_device &&
                    !(name->flags & (NAM$M_WILDCARD | NAM$M_EXP_NAME | NAM$M_EXP_TYPE));
    if (is_valid) {
        free(names->default_directory);
        names->default_directory = text_to_string(name->syntax.parts[PART_DIRECTORY]);
        for (char *c = names->default_directory; *c; c++)
            *c = text_upper(*c);
    }
    file_names_free(&parsed);
    return is_valid ? RMS$_NORMAL : RMS$_DIR;
}

char *names_find_within_reach(Names *names, Text name, Text defaults)
{
    NameSearch *search;
    FoundFile file;
    if (!vms_succeeded(names_search_begin(names, &(NameRequest){name, defaults}, &search)))
        return NULL;
    bool is_found = vms_succeeded(names_search_next(search, &file)) && file.path && !file.is_pipe &&
                    !file.is_directory;
    char *path = is_found ? memory_copy_string(file.path) : NULL;
    found_file_free(&file);
    names_search_end(search);
    return path;
}

char *names_find_host_file(Names *names, Text name, Text defaults)
{
    char *path = text_to_string(name);
    struct stat facts;
    if (stat(path, &facts) == 0 && !S_ISDIR(facts.st_mode))
        return path;
    free(path);

    NameSearch *search;
    FoundFile file = {0};
    bool reached_everything = names->reaches_everything;
    names->reaches_everything = true;
    if (vms_succeeded(names_search_begin(names, &(NameRequest){name, defaults}, &search))) {
        FoundFile second = {0};
        if (vms_succeeded(names_search_next(search, &file)) && (file.name.flags & NAM$M_WILDCARD) &&
            vms_succeeded(names_search_next(search, &second)))
            found_file_free(&file);
        found_file_free(&second);
        names_search_end(search);
    }
    names->reaches_everything = reached_everything;

    path = NULL;
    if (file.path && !file.is_directory) {
        const char *relative = host_path_below(names->devices[CURRENT_DISK].root, file.path);
        path = memory_copy_string(relative ? relative : file.path);
    }
    found_file_free(&file);
    return path;
}
