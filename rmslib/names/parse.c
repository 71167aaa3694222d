/* The last step of parsing: the parts become a full name, in the default directory if need be. */
#include "rmslib/names/defaults.h"
#include "rmslib/names/folder.h"
#include "vax/vms.h"

typedef struct {
    Names *names;
    const NameRequest *request;
    Arena arena;
    DefaultedNames defaulted;
    Directory default_directory;
    FileNames *result;
} Parse;

static bool same_level(Text a, Text b)
{
    return text_equal_ignoring_case(a, b);
}

/* [-] has left the root, so the name is restated from the top of the host's tree. */
static Levels leave_root(Parse *parse, Volume *volume)
{
    const NamedDevice *device = names_physical_device(parse->names, volume->name);
    Levels above = levels_of_path(&parse->arena, text_of(device->root));
    above = levels_join(&parse->arena, above, volume->hidden_root);
    above = levels_join(&parse->arena, above, volume->root);
    *volume = (Volume){.name = text_of(parse->names->devices[HOST_DISK].name)};
    return above;
}

/* The reverse, if the way has led back into the current folder. */
static Levels return_home(Parse *parse, Volume *volume, Levels levels)
{
    const NamedDevice *current = &parse->names->devices[CURRENT_DISK];
    Levels home = levels_of_path(&parse->arena, text_of(current->root));
    for (size_t i = 0; i < home.count; i++)
        if (i == levels.count || !same_level(home.items[i], levels.items[i]))
            return levels;
    volume->name = text_of(current->name);
    return levels_after(levels, home.count);
}

/* Takes each "-" out of the directory, with the level before it. */
static VmsStatus climb(Parse *parse, PartialName *name)
{
    const NamedDevice *device = names_physical_device(parse->names, name->volume.name);
    Levels given = name->directory.levels, way = {0};
    bool has_left = false;
    for (size_t i = 0; i < given.count; i++) {
        if (!level_is_parent(given.items[i])) {
            way = levels_join(&parse->arena, way, (Levels){&given.items[i], 1});
            continue;
        }
        if (!way.count && device && device->root && !has_left) {
            way = leave_root(parse, &name->volume);
            has_left = true;
        }
        if (way.count && syntax_is_wild(way.items[way.count - 1]))
            return RMS$_DIR;
        way.count -= way.count > 0;
    }
    name->directory.levels = has_left ? return_home(parse, &name->volume, way) : way;
    return RMS$_NORMAL;
}

static uint32_t explicit_flags(const PartialName *name)
{
    return (name->volume.name.length ? NAM$M_EXP_DEV : 0) |
           (name->directory.is_given ? NAM$M_EXP_DIR : 0) |
           (name->name.length ? NAM$M_EXP_NAME : 0) | (name->type.length ? NAM$M_EXP_TYPE : 0) |
           (name->version.length ? NAM$M_EXP_VER : 0);
}

static size_t subdirectory_count(Levels levels)
{
    size_t depth = 0;
    for (size_t i = 0; i < levels.count; i++)
        depth += !level_is_ellipsis(levels.items[i]);
    return depth ? depth - 1 : 0;
}

static uint32_t directory_flags(Levels levels)
{
    uint32_t flags = 0;
    for (size_t i = 0; i < levels.count; i++)
        if (syntax_is_wild(levels.items[i]))
            flags |= NAM$M_WILD_DIR |
                     (i <= LEVELS_COUNTED ? (uint32_t)NAM$M_WILD_UFD << i : NAM$M_WILD_SFDG7);
    size_t subdirectories = subdirectory_count(levels);
    if (subdirectories > LEVELS_COUNTED)
        return flags | NAM$M_DIR_LVLS_G7 | NAM$M_DIR_LVLS;
    return flags | (uint32_t)subdirectories << NAM$V_DIR_LVLS;
}

static uint32_t describing_flags(const PartialName *name)
{
    uint32_t flags = directory_flags(name->directory.levels) |
                     (syntax_is_wild(name->name) ? NAM$M_WILD_NAME : 0) |
                     (syntax_is_wild(name->type) ? NAM$M_WILD_TYPE : 0) |
                     (syntax_is_wild(name->version) ? NAM$M_WILD_VER : 0);
    if (flags & (NAM$M_WILD_DIR | NAM$M_WILD_NAME | NAM$M_WILD_TYPE | NAM$M_WILD_VER))
        flags |= NAM$M_WILDCARD;
    const Volume *volume = &name->volume;
    return flags | (volume->concealer.length ? NAM$M_CNCL_DEV : 0) |
           (volume->root.count || volume->hidden_root.count ? NAM$M_ROOT_DIR : 0) |
           (name->is_from_list ? NAM$M_SEARCH_LIST : 0) | (name->node.length ? NAM$M_NODE : 0) |
           (name->directory.is_uic ? NAM$M_GRP_MBR : 0);
}

/* Names in the current folder show the device SYS$DISK, unless that has been redefined. */
static bool is_shown_as_default(const Parse *parse, const NamedDevice *device)
{
    if (parse->defaulted.disks.count != 1 || device != &parse->names->devices[CURRENT_DISK])
        return false;
    const Volume *process = &parse->defaulted.disks.items[0].volume;
    return names_physical_device(parse->names, process->name) == device && !process->root.count &&
           !process->hidden_root.count;
}

static void append_volume(Parse *parse, Buffer *out, const Volume *volume,
                          const NamedDevice *device)
{
    bool reveal = parse->request->reveal;
    Levels root = volume->root;
    if (volume->concealer.length && !reveal) {
        buffer_append_text(out, volume->concealer);
    } else {
        root = levels_join(&parse->arena, volume->hidden_root, root);
        if (!device)
            buffer_append_text(out, volume->name);
        else if (!reveal && is_shown_as_default(parse, device))
            buffer_append_text(out, TEXT("SYS$DISK"));
        else
            buffer_format(out, "%s%s", device->root ? "" : "_", device->name);
    }
    buffer_append_byte(out, ':');
    if (root.count) {
        buffer_append_byte(out, '[');
        levels_append(out, root);
        buffer_append_text(out, TEXT(".]"));
    }
}

static FileName assemble(Parse *parse, const PartialName *name)
{
    const Volume *volume = &name->volume;
    FileName full = {.flags = describing_flags(name), .keeps_case = name->is_host_file};
    full.device = name->node.length ? NULL : names_physical_device(parse->names, volume->name);

    Buffer text = {0}, way = {0};
    buffer_append_text(&text, name->node);
    append_volume(parse, &text, volume, full.device);
    if (!full.device || full.device->root)
        levels_append_directory(&text, name->directory.levels);
    else if (volume->concealer.length)
        full.flags |= NAM$M_PPF;
    buffer_format(&text, "%.*s.%.*s;%.*s", TEXT_ARGS(name->name),
                  TEXT_ARGS(text_slice(name->type, 1, SIZE_MAX)),
                  TEXT_ARGS(text_slice(name->version, 1, SIZE_MAX)));
    full.text = buffer_string(&text);
    full.syntax = syntax_scan(text_of(full.text));

    Levels root = levels_join(&parse->arena, volume->hidden_root, volume->root);
    levels_append(&way, levels_join(&parse->arena, root, name->directory.levels));
    full.directory = buffer_string(&way);
    return full;
}

static bool file_exists(Names *names, const FileName *name)
{
    Arena arena = {0};
    Levels levels;
    char *folder = NULL;
    FILE *hints = names->hints;
    names->hints = NULL;
    bool exists = false;
    if (name->device && levels_split(&arena, text_of(name->directory), &levels) &&
        vms_succeeded(folder_locate(names, name->device, levels, &folder))) {
        Folder listing = folder_matching(names, folder, name);
        exists = listing.entries.count;
        folder_free(&listing);
    }
    names->hints = hints;
    free(folder);
    arena_free(&arena);
    return exists;
}

/* A host path without a type means that very file, unless only one with the default type exists. */
static FileName assemble_host_file(Parse *parse, PartialName name)
{
    FileName typed = assemble(parse, &name);
    name.type = (Text){0};
    FileName exact = assemble(parse, &name);
    bool is_typed = !file_exists(parse->names, &exact) && file_exists(parse->names, &typed);
    file_name_free(is_typed ? &exact : &typed);
    return is_typed ? typed : exact;
}

static VmsStatus add_expansion(Parse *parse, const PartialName *primary, PartialName name)
{
    name.directory = directory_over(&parse->arena, name.directory, parse->default_directory);
    if (name.directory.levels.count > LEVELS_MOST || !vms_succeeded(climb(parse, &name)))
        return RMS$_DIR;
    bool type_is_optional = primary->is_host_file && !primary->type.length && name.type.length &&
                            !syntax_is_wild(name.type);
    FileName full = type_is_optional ? assemble_host_file(parse, name) : assemble(parse, &name);
    full.flags |= explicit_flags(primary);

    ARRAY_FOR_EACH (earlier, parse->result) {
        if (strcmp(earlier->text, full.text) == 0) {
            file_name_free(&full);
            return RMS$_NORMAL;
        }
    }
    ARRAY_PUSH(parse->result, full);
    return strlen(full.text) > NAMES_LONGEST ? RMS$_SYN : RMS$_NORMAL;
}

VmsStatus names_parse(Names *names, const NameRequest *request, FileNames *result)
{
    *result = (FileNames){0};
    Parse parse = {names, request, .default_directory.is_given = true, .result = result};
    levels_of_part(&parse.arena, names_default_directory(names), &parse.default_directory.levels);
    VmsStatus status = defaults_apply(names, &parse.arena, request, &parse.defaulted);
    ARRAY_FOR_EACH (candidate, &parse.defaulted.candidates)
        if (vms_succeeded(status))
            status = add_expansion(&parse, candidate->primary, candidate->name);
    if (!vms_succeeded(status))
        file_names_free(result);

    defaulted_names_free(&parse.defaulted);
    arena_free(&parse.arena);
    return status;
}

FileNameDepth file_name_depth(const FileName *name)
{
    Arena arena = {0};
    Levels levels = {0};
    levels_of_part(&arena, name->syntax.parts[PART_DIRECTORY], &levels);
    size_t fixed = levels_fixed_count(levels);
    FileNameDepth depth = {(unsigned)subdirectory_count(levels),
                           fixed < levels.count ? (int)fixed : (int)name->matched_from - 1};
    arena_free(&arena);
    return depth;
}

FileName file_name_copy(const FileName *name)
{
    FileName copy = *name;
    copy.text = memory_copy_string(name->text);
    copy.syntax = syntax_scan(text_of(copy.text));
    copy.directory = memory_copy_string(name->directory);
    return copy;
}

void file_name_free(FileName *name)
{
    free(name->text);
    free(name->directory);
    *name = (FileName){0};
}

void file_names_free(FileNames *list)
{
    ARRAY_FOR_EACH (name, list)
        file_name_free(name);
    ARRAY_FREE(list);
}
