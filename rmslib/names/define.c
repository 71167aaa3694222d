/* --define: logical names for host files, host folders and VMS names. The equivalence string is the
 * value as it was typed, so a program that only translates the name gets that. */
#include <sys/stat.h>

#include "rmslib/names/folder.h"
#include "rmslib/names/host.h"
#include "rmslib/names/reach.h"
#include "rmslib/names/state.h"
#include "vax/vms.h"

#define TABLE TEXT("LNM$PROCESS")

typedef ARRAY(Equivalence) Equivalences;

static const struct {
    const char *path, *device;
} host_devices[] = {
    {"/dev/null", "_NLA0:"},   {"/dev/tty", "_TTA0:"},    {"/dev/stdin", "_TTA1:"},
    {"/dev/stdout", "_TTA2:"}, {"/dev/stderr", "_TTA3:"},
};

static bool exists(Names *names, const char *path)
{
    struct stat facts;
    return host_look_at_link(names, path, &facts);
}

/* Without links, as far as it exists. */
static char *real_folder(Names *names, Text path)
{
    char *given = path.length ? text_to_string(path) : memory_copy_string(".");
    char *real = host_real_path(names, given);
    free(given);
    return real ? real : host_absolute_path(names, path);
}

static char *grant_folder(Names *names, const char *path)
{
    char *folder = real_folder(names, text_of(path));
    reach_grant(names, folder, true);
    char *name = host_name_of_folder(names, text_of(folder));
    free(folder);
    return name;
}

static char *grant_file(Names *names, const char *given)
{
    const char *slash = strrchr(given, '/');
    const char *base = slash ? slash + 1 : given;
    char *folder = real_folder(names, (Text){given, (size_t)(base - given)});

    /* Look-up ignores case, so the grant is for the spelling that will be found. */
    Folder versions = folder_versions_like(names, folder, host_name_split(text_of(base)).stem);
    char *stem = host_join(folder, versions.stem), *target = host_real_path(names, stem);
    reach_grant(names, stem, false);
    if (target)
        reach_grant(names, target, false);

    char *path = host_join(folder, base), *name = host_name_of_file(names, text_of(path));
    folder_free(&versions);
    free(path);
    free(target);
    free(stem);
    free(folder);
    return name;
}

/* A bare word is one too, so that a default type applies to it. */
static bool looks_like_vms_name(const char *value)
{
    Text text = text_of(value);
    return !strchr(value, '/') &&
           (strpbrk(value, ":[<*%") || syntax_scan(text).parts[PART_NAME].length == text.length);
}

/* NULL if the value is a VMS name. */
static char *host_name_for(Names *names, const char *value, bool *is_folder)
{
    for (size_t i = 0; i < COUNT_OF(host_devices); i++)
        if (strcmp(value, host_devices[i].path) == 0)
            return memory_copy_string(host_devices[i].device);
    if (looks_like_vms_name(value) && !exists(names, value))
        return NULL;

    struct stat facts;
    *is_folder = value[strlen(value) - 1] == '/' ||
                 (host_look(names, value, &facts) && S_ISDIR(facts.st_mode));
    return *is_folder ? grant_folder(names, value) : grant_file(names, value);
}

static void add_equivalence(Names *names, Arena *arena, Text value, Equivalences *list)
{
    Equivalence equivalence = {arena_copy_text(arena, value)};
    bool is_folder = false;
    char *host_name = host_name_for(names, equivalence.text.start, &is_folder);
    if (host_name)
        equivalence.host_name = arena_copy_text(arena, text_of(host_name)).start;
    if (is_folder || text_ends_with_ignoring_case(value, TEXT(".]")))
        equivalence.attributes = LNM$M_CONCEALED;
    ARRAY_PUSH(list, equivalence);
    free(host_name);
}

/* Up to the first comma outside brackets, unless all of it names something on the host. */
static size_t element_length(Names *names, const char *value)
{
    if (exists(names, value))
        return strlen(value);
    size_t length = 0;
    for (bool in_brackets = false; value[length] && (in_brackets || value[length] != ','); length++)
        if (strchr("[]", value[length]))
            in_brackets = value[length] == '[';
    return length;
}

static const char *define(Names *names, Arena *arena, Text name, const char *value,
                          Equivalences *list)
{
    const LogicalName *earlier;
    if (vms_succeeded(logical_find(names, TABLE, name, PSL$C_SUPER, false, &earlier)) &&
        earlier->mode == PSL$C_SUPER)
        for (size_t i = 0; i < earlier->count; i++)
            ARRAY_PUSH(list, earlier->equivalences[i]);
    do {
        size_t length = element_length(names, value);
        if (!length)
            return "a value is empty";
        add_equivalence(names, arena, (Text){value, length}, list);
        value += length;
    } while (*value++);

    if (names->failure)
        return strerror(names->failure);
    if (list->count > LOGICAL_MOST_EQUIVALENCES)
        return "a search list has at most 128 elements";
    LogicalName logical = {name, TABLE, PSL$C_SUPER, 0, list->items, list->count};
    if (!vms_succeeded(logical_create(names, &logical, NULL)))
        return "a logical name and a VMS name have at most 255 characters";
    return NULL;
}

const char *names_define(Names *names, const char *definition)
{
    const char *equals = strchr(definition, '=');
    if (!equals)
        return "it needs the form NAME=PATH";
    size_t length = (size_t)(equals - definition);
    length -= length && definition[length - 1] == ':';
    if (!length)
        return "the name is empty";

    Arena arena = {0};
    Text name = text_copy_upper((Text){definition, length}, arena_allocate(&arena, length));
    Equivalences list = {0};
    const char *problem = define(names, &arena, name, equals + 1, &list);
    ARRAY_FREE(&list);
    arena_free(&arena);
    return problem;
}
