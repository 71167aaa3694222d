#include "cli/listed_files.h"

#include "cli/file_type.h"
#include "cli/output.h"
#include "vax/vectors.h"

/* The run-time routines and VMS's symbols stand for these files of VMS. */
static const char *const built_in_libraries[] = {"STARLET", "IMAGELIB", "SYS",
                                                 "SYSDEF",  "DCLDEF",   "RMSDEF"};

/* The part of a VMS or host name after its device and directory. */
static Text without_directory(Text name)
{
    size_t start = name.length;
    while (start && !strchr(":]>/", name.start[start - 1]))
        start--;
    return text_slice(name, start, SIZE_MAX);
}

static Text without_type(Text name)
{
    size_t length = name.length - without_directory(name).length;
    while (length < name.length && !strchr(".;", name.start[length]))
        length++;
    return text_slice(name, 0, length);
}

static bool is_one_of(Text name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (text_equal_ignoring_case(without_type(without_directory(name)), text_of(names[i])))
            return true;
    return false;
}

/* As on VMS, a name without a device or directory takes those of the file before it. Failing that
 * it is in the current folder, or beside the options file. */
static char *find(Invocation *invocation, const ListedFile *listed, Text name, const char *type)
{
    bool is_bare = without_directory(name).length == name.length;
    char *related = memory_format("%.*s%s", TEXT_ARGS(is_bare ? listed->related : TEXT("")), type);
    char *path = input_file_find(invocation, name, text_of(related));
    free(related);
    if (!path && is_bare && listed->related.length)
        path = input_file_find(invocation, name, text_of(type));

    const char *options = listed->use.place.file, *slash = strrchr(options, '/');
    if (!path && is_bare && slash) {
        char *folder = text_to_string((Text){options, slash + 1 - options});
        path = input_file_find_in(folder, name, text_of(type));
        free(folder);
    }
    return path;
}

static InputFile *find_input(InputList *inputs, const char *path)
{
    ARRAY_FOR_EACH (input, inputs)
        if (strcasecmp(basename(input->path), basename(path)) == 0 &&
            output_is_same_file(input->path, path))
            return input;
    return NULL;
}

/* An object is made from its source if it is missing or out of date, or if the command line has
 * given that source. */
static char *find_module(Invocation *invocation, const ListedFile *listed, InputList *inputs)
{
    static const char *const source_types[] = {".MAR", ".MSG", ".CLD"};
    char *object = find(invocation, listed, listed->name, ".OBJ"), *source = NULL;
    Text stem = without_type(listed->name);
    bool is_object = stem.length == listed->name.length || file_type_is(listed->name.start, ".obj");
    for (size_t i = 0; i < COUNT_OF(source_types) && is_object && !source; i++)
        source = find(invocation, listed, stem, source_types[i]);
    bool takes_source =
        source &&
        (!object || find_input(inputs, source) ||
         (!find_input(inputs, object) && input_file_is_outdated(invocation, object, source)));
    free(takes_source ? object : source);
    return takes_source ? source : object;
}

static bool report_missing(Invocation *invocation, const ListedFile *listed, bool is_library)
{
    bool has_device =
        memchr(listed->name.start, ':', listed->name.length) || listed->related.length;
    if (has_device && is_one_of(listed->name, built_in_libraries, COUNT_OF(built_in_libraries)))
        return true;
    diagnostics_report(&invocation->diagnostics, SEVERITY_ERROR, listed->use.place, "OPENIN",
                       "cannot find the %s %.*s%s", is_library ? "library" : "object or source",
                       TEXT_ARGS(listed->name),
                       has_device ? "; --define gives a logical name its folder" : "");
    return false;
}

bool listed_files_add(Invocation *invocation, const ListedFile *listed, InputList *inputs,
                      PathList *read)
{
    bool is_library = listed->use.is_library || listed->use.modules;
    char *path = is_library ? find(invocation, listed, listed->name, ".OLB")
                            : find_module(invocation, listed, inputs);
    if (!path)
        return report_missing(invocation, listed, is_library);
    ARRAY_PUSH(read, path);
    InputFile *input = find_input(inputs, path);
    if (is_library && input && input->use.is_library && !listed->use.modules)
        return true;
    input = is_library ? NULL : input;
    if (!input) {
        input = ARRAY_PUSH(inputs, (InputFile){0});
        if (!input_file_build(invocation, path, input, read))
            return false;
    }
    input->use = listed->use;
    if (input->kind != INPUT_OPTIONS && (!is_library || input->kind == INPUT_LIBRARY))
        return true;
    diagnostics_report(&invocation->diagnostics, SEVERITY_ERROR, listed->use.place, NULL,
                       is_library
                           ? "%s is not a library"
                           : "one options file cannot name another; give %s on the command line",
                       input->path);
    return false;
}

/* Failing the name as it is written, the image is looked for as the loader will look for it. */
static char *find_shareable(Invocation *invocation, const PlanShareable *shareable, Text name)
{
    char *path =
        find(invocation, &(ListedFile){.use.place = shareable->place}, shareable->file, ".EXE");
    path = path ? path : input_file_find(invocation, name, TEXT(".EXE"));
    return path ? path : input_file_find(invocation, name, TEXT("SYS$SHARE:.EXE"));
}

bool listed_files_add_shareable(Invocation *invocation, const PlanShareable *shareable,
                                InputList *inputs, PathList *read)
{
    Text name = without_type(without_directory(shareable->file));
    bool has_device = memchr(shareable->file.start, ':', shareable->file.length);
    char *path =
        has_device && vector_library(name) ? NULL : find_shareable(invocation, shareable, name);
    if (!path && !vector_library(name))
        diagnostics_report(&invocation->diagnostics, SEVERITY_WARNING, shareable->place, NULL,
                           "the shareable image %.*s is not built in, and is passed over; --define "
                           "%.*s=FILE gives its file",
                           TEXT_ARGS(shareable->file), TEXT_ARGS(name));
    if (!path)
        return true;
    ARRAY_PUSH(read, path);
    InputFile *input = ARRAY_PUSH(inputs, (InputFile){0});
    if (!input_file_read(invocation, path, input, read))
        return false;
    return input->kind == INPUT_IMAGE ||
           diagnostics_fail(&invocation->diagnostics, path, "this is not a shareable image");
}
