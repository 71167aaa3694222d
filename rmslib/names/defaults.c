#include "rmslib/names/defaults.h"

#include "vax/vms.h"

enum {
    MOST_EXPANSIONS = 1024
};

typedef struct {
    Names *names;
    Arena *arena;
    const NameRequest *request;
    DefaultedNames *result;
} Defaulting;

static void default_text(Text *part, Text otherwise)
{
    if (!part->length)
        *part = otherwise;
}

static void default_volume(PartialName *name, const PartialName *defaults)
{
    if (name->volume.name.length)
        return;
    Levels root = name->volume.root;
    name->volume = defaults->volume;
    if (root.count)
        name->volume.root = root;
}

static bool gains_from(const PartialName *name, const PartialName *defaults)
{
    bool needs_directory = !name->directory.is_given || name->directory.is_relative;
    return (!name->node.length && defaults->node.length) ||
           (!name->volume.name.length && defaults->volume.name.length) ||
           (needs_directory && defaults->directory.is_given) ||
           (!name->name.length && defaults->name.length) ||
           (!name->type.length && defaults->type.length) ||
           (!name->version.length && defaults->version.length);
}

static void apply_defaults(Arena *arena, PartialName *name, const PartialName *defaults)
{
    name->is_from_list |= defaults->is_from_list && gains_from(name, defaults);
    default_text(&name->node, defaults->node);
    default_volume(name, defaults);
    name->directory = directory_over(arena, name->directory, defaults->directory);
    default_text(&name->name, defaults->name);
    default_text(&name->type, defaults->type);
    default_text(&name->version, defaults->version);
}

/* Tries all candidates with one element of a search list before any with the next. A candidate that
 * takes nothing from the list is not multiplied by it. */
static VmsStatus apply_list(Defaulting *work, const PartialNames *list)
{
    Candidates filled = {0};
    for (size_t i = 0; i < list->count && filled.count <= MOST_EXPANSIONS; i++) {
        ARRAY_FOR_EACH (candidate, &work->result->candidates) {
            const PartialName *name = &candidate->name, *element = &list->items[i];
            if (i == 0 || gains_from(name, element) || gains_from(name, list->items))
                apply_defaults(work->arena, &ARRAY_PUSH(&filled, *candidate)->name, element);
        }
    }
    ARRAY_FREE(&work->result->candidates);
    work->result->candidates = filled;
    return filled.count > MOST_EXPANSIONS ? RMS$_LNE : RMS$_NORMAL;
}

/* The levels of a related directory from the first that a wildcard matched. */
static Levels wild_portion(Levels related, uint32_t flags)
{
    for (size_t i = 0; i <= LEVELS_COUNTED; i++)
        if (flags & (uint32_t)NAM$M_WILD_UFD << i)
            return levels_after(related, i);
    return levels_after(related, flags & NAM$M_WILD_SFDG7 ? LEVELS_COUNTED + 1 : SIZE_MAX);
}

/* [*] and [*...] are the whole related directory. After other levels, each * is the next level of
 * its wild portion, and ... all the rest. Any other wildcard stays. */
static void substitute_directory(Defaulting *work, Directory *directory, Directory related)
{
    size_t fixed = levels_fixed_count(directory->levels);
    Levels wildcards = levels_after(directory->levels, fixed);
    if (!wildcards.count || !related.is_given)
        return;
    size_t taken = wildcards.count;
    ARRAY_FOR_EACH (level, &wildcards) {
        if (level_is_ellipsis(*level))
            taken = SIZE_MAX;
        else if (!text_equal(*level, TEXT("*")))
            return;
    }
    if (!fixed && !directory->is_relative && !level_is_ellipsis(wildcards.items[0])) {
        *directory = related;
        return;
    }
    Levels portion = wild_portion(related.levels, work->request->related_flags);
    portion = levels_first(portion, taken < portion.count ? taken : portion.count);
    directory->levels = levels_join(work->arena, levels_first(directory->levels, fixed), portion);
}

/* For an output file the related name fills a missing name or type, and any part that is just *. */
static void apply_output_defaults(Defaulting *work, PartialName *name, const PartialName *related)
{
    if (!name->name.length || text_equal(name->name, TEXT("*")))
        name->name = related->name;
    if (!name->type.length || text_equal(name->type, TEXT(".*")))
        name->type = related->type;
    if (text_equal(name->version, TEXT(";*")))
        name->version = related->version;
    substitute_directory(work, &name->directory, related->directory);
}

static VmsStatus apply_default_name(Defaulting *work)
{
    PartialNames list = {0};
    VmsStatus status = translate_name(work->names, work->arena, work->request->defaults, &list);
    if (vms_succeeded(status))
        status = apply_list(work, &list);
    ARRAY_FREE(&list);
    return status;
}

/* Fills missing parts from a related name, except the version. */
static VmsStatus apply_related_name(Defaulting *work, Text related)
{
    PartialNames list = {0};
    VmsStatus status = translate_name(work->names, work->arena, related, &list);
    if (vms_succeeded(status) && work->request->is_output) {
        ARRAY_FOR_EACH (candidate, &work->result->candidates)
            apply_output_defaults(work, &candidate->name, list.items);
    } else if (vms_succeeded(status)) {
        ARRAY_FOR_EACH (element, &list)
            element->version = (Text){0};
        status = apply_list(work, &list);
    }
    ARRAY_FREE(&list);
    return status;
}

/* A directory in SYS$DISK comes before the default directory. But a host folder is a root that
 * brings [000000] along, and that must leave SYS$SETDDIR its effect. */
static VmsStatus apply_default_disk(Defaulting *work)
{
    VmsStatus status =
        translate_name(work->names, work->arena, TEXT("SYS$DISK:"), &work->result->disks);
    ARRAY_FOR_EACH (disk, &work->result->disks) {
        disk->node = disk->name = disk->type = disk->version = TEXT("");
        disk->directory.is_given &= disk->directory.levels.count > 0;
    }
    return vms_succeeded(status) ? apply_list(work, &work->result->disks) : status;
}

VmsStatus defaults_apply(Names *names, Arena *arena, const NameRequest *request,
                         DefaultedNames *result)
{
    Defaulting work = {names, arena, request, result};
    VmsStatus status = translate_name(names, arena, request->name, &result->primary);
    ARRAY_FOR_EACH (primary, &result->primary)
        ARRAY_PUSH(&result->candidates, (Candidate){primary, *primary});
    if (vms_succeeded(status))
        status = apply_default_name(&work);
    for (size_t i = 0; i < request->related_count && vms_succeeded(status); i++)
        status = apply_related_name(&work, request->related[i]);
    return vms_succeeded(status) ? apply_default_disk(&work) : status;
}

void defaulted_names_free(DefaultedNames *names)
{
    ARRAY_FREE(&names->candidates);
    ARRAY_FREE(&names->primary);
    ARRAY_FREE(&names->disks);
}
