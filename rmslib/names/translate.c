/* Checks a file specification and translates its logical names, again and again. */
#include "rmslib/names/translate.h"

#include <ctype.h>

#include "rmslib/names/host.h"
#include "vax/vms.h"

enum {
    MOST_TRANSLATIONS = 1024, /* for one string: nested search lists multiply */
    LONGEST_HOST_NAME = 255,
};

typedef struct {
    Names *names;
    Arena *arena;
    PartialNames *result;
    unsigned count;
} Translation;

Directory directory_over(Arena *arena, Directory outer, Directory inner)
{
    if (!outer.is_given)
        return inner;
    if (outer.is_relative && inner.is_given) {
        outer.levels = levels_join(arena, inner.levels, outer.levels);
        outer.is_relative = inner.is_relative;
    }
    return outer;
}

/* RMS ignores blanks, so a name may come from a padded string. */
static Text without_blanks(Arena *arena, Text text)
{
    char *kept = arena_allocate(arena, text.length + 1);
    size_t length = 0;
    for (size_t i = 0; i < text.length; i++)
        if (text.start[i] && (!isblank((uint8_t)text.start[i]) || (i && text.start[i - 1] == '^')))
            kept[length++] = text.start[i];
    return (Text){kept, length};
}

/* The error status for a specification that has text left over after the scan. */
static VmsStatus blame(const FileSyntax *syntax, char next)
{
    if (syntax->parts[PART_VERSION].length)
        return RMS$_SYN;
    if (next == '[' || next == '<')
        return syntax->parts[PART_NAME].length || syntax->parts[PART_TYPE].length ? RMS$_SYN
                                                                                  : RMS$_DIR;
    if (next == ':')
        return RMS$_DEV;
    return next == '"' ? RMS$_QUO : RMS$_SYN;
}

static bool is_valid_version(Text version)
{
    Text digits = text_slice(version, 1, SIZE_MAX);
    if (text_equal(digits, TEXT("*")))
        return true;
    if (text_equal(digits, TEXT("-")))
        return false;
    unsigned value = 0;
    for (size_t i = 0; i < digits.length && value <= NAMES_HIGHEST_VERSION; i++)
        if (digits.start[i] != '-')
            value = value * 10 + (unsigned)(digits.start[i] - '0');
    return value <= NAMES_HIGHEST_VERSION;
}

static bool read_directories(Arena *arena, const FileSyntax *syntax, PartialName *name)
{
    Levels *root = &name->volume.root;
    if (!levels_of_part(arena, syntax->parts[PART_ROOT], root) ||
        levels_fixed_count(*root) < root->count)
        return false;
    for (size_t i = 0; i < root->count; i++)
        if (level_is_parent(root->items[i]))
            return false;

    Text part = syntax->parts[PART_DIRECTORY];
    Directory *directory = &name->directory;
    if (!levels_of_part(arena, part, &directory->levels) ||
        syntax_scan(part).parts[PART_ROOT].length)
        return false;
    if (part.length) {
        directory->is_given = true;
        directory->is_uic = isdigit((uint8_t)part.start[1]) && memchr(part.start, ',', part.length);
        directory->is_relative =
            strchr(".]>", part.start[1]) ||
            (part.start[1] == '-' && level_is_parent(directory->levels.items[0]));
    }
    return true;
}

static VmsStatus read_name(Arena *arena, Text text, PartialName *name)
{
    FileSyntax syntax = syntax_scan(text);
    if (syntax.length < text.length)
        return blame(&syntax, text.start[syntax.length]);
    const Text *parts = syntax.parts;
    *name = (PartialName){
        .node = parts[PART_NODE],
        .volume.name = text_slice(parts[PART_DEVICE], 0, parts[PART_DEVICE].length - 1),
        .name = parts[PART_NAME],
        .type = parts[PART_TYPE],
        .version = parts[PART_VERSION],
    };
    if (!read_directories(arena, &syntax, name))
        return RMS$_DIR;
    if (name->name.length && name->name.start[0] == '"' && !name->node.length)
        return RMS$_QUO;
    if (name->name.length > NAMES_LONGEST || name->type.length > LONGEST_HOST_NAME)
        return name->type.length > LONGEST_HOST_NAME ? RMS$_TYP : RMS$_FNM;
    return is_valid_version(name->version) ? RMS$_NORMAL : RMS$_VER;
}

static Text first_given(Text preferred, Text otherwise)
{
    return preferred.length ? preferred : otherwise;
}

/* `outer` is what stood beside the logical name, and `inner` its translation. */
static PartialName combine(Arena *arena, PartialName outer, PartialName inner)
{
    Levels *root = outer.volume.concealer.length ? &outer.volume.hidden_root : &outer.volume.root;
    *root = levels_join(arena, inner.volume.root, *root);
    outer.volume.name = inner.volume.name;
    outer.directory = directory_over(arena, outer.directory, inner.directory);
    outer.is_host_file |= inner.is_host_file && !outer.name.length;
    outer.node = first_given(outer.node, inner.node);
    outer.name = first_given(outer.name, inner.name);
    outer.type = first_given(outer.type, inner.type);
    outer.version = first_given(outer.version, inner.version);
    return outer;
}

static const LogicalName *look_up(const Translation *translation, Text name, unsigned mode)
{
    const LogicalName *found = NULL;
    if (name.length && name.start[0] != '_')
        logical_find(translation->names, TEXT("LNM$FILE_DEV"), name, mode, true, &found);
    return found && found->count ? found : NULL;
}

/* One step of a translation: a string, and the logical name that it came from, if any. */
typedef struct {
    Equivalence string;
    const LogicalName *source;
    unsigned depth;
} Step;

/* The logical name to translate next. One that leads to itself means its inner-mode definition,
 * so that SYS$DISK can be set from a parsed name. */
static const LogicalName *next_logical(const Translation *translation, Step step, Text name)
{
    if (step.string.attributes & LNM$M_TERMINAL)
        return NULL;
    const LogicalName *found = look_up(translation, name, PSL$C_USER);
    if (found && found == step.source && found->mode > PSL$C_KERNEL) {
        const LogicalName *inner = look_up(translation, name, found->mode - 1);
        return inner ? inner : found;
    }
    return found;
}

/* The string in VMS's syntax. A bare word from --define is a file unless it is a logical name. */
static Text vms_text(const Translation *translation, Step step, bool *is_host)
{
    Text text = step.string.text;
    *is_host = true;
    if (step.string.host_name) {
        const LogicalName *other = look_up(translation, text, PSL$C_USER);
        if (!other || other == step.source || (step.string.attributes & LNM$M_CONCEALED))
            return text_of(step.string.host_name);
    } else if (text.length && memchr(text.start, '/', text.length) &&
               !syntax_scan(text).parts[PART_NODE].length) {
        char *name = host_name_of_file(translation->names, text_trim(text));
        text = arena_copy_text(translation->arena, text_of(name));
        free(name);
        return text;
    }
    *is_host = false;
    return without_blanks(translation->arena, text);
}

static VmsStatus translate(Translation *translation, PartialName outer, Step step)
{
    if (step.depth > LNM$C_MAXDEPTH || ++translation->count > MOST_TRANSLATIONS)
        return RMS$_LNE;
    bool is_host;
    Text text = vms_text(translation, step, &is_host);
    PartialName inner;
    VmsStatus status = read_name(translation->arena, text, &inner);
    if (!vms_succeeded(status))
        return status;
    inner.is_host_file = is_host && (inner.name.length || inner.type.length);

    bool is_bare = inner.name.length == text.length;
    const LogicalName *logical =
        inner.node.length ? NULL
                          : next_logical(translation, step, is_bare ? text : inner.volume.name);
    if (logical && is_bare)
        inner.name = (Text){0};
    PartialName name = combine(translation->arena, outer, inner);
    if (!logical) {
        ARRAY_PUSH(translation->result, name);
        return RMS$_NORMAL;
    }

    name.is_from_list |= logical->count > 1;
    for (size_t i = 0; i < logical->count && vms_succeeded(status); i++) {
        PartialName element = name;
        Step next = {logical->equivalences[i], logical, step.depth + 1};
        /* A search list is not shown as a concealed device: it would not name the folder that was
         * found. */
        bool is_ambiguous = logical->count > 1;
        if ((next.string.attributes & LNM$M_CONCEALED) && !name.volume.concealer.length &&
            !is_ambiguous)
            element.volume.concealer = logical->name;
        status = translate(translation, element, next);
    }
    return status;
}

VmsStatus translate_name(Names *names, Arena *arena, Text text, PartialNames *result)
{
    Translation translation = {names, arena, result};
    return translate(&translation, (PartialName){0}, (Step){.string.text = text});
}
