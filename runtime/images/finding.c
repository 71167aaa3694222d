#include "runtime/images/finding.h"

#include "rmslib/names/directory.h"
#include "rmslib/names/logical.h"
#include "runtime/core/state.h"
#include "vax/object/image_file.h"
#include "vax/vectors.h"

static char *find_named_beside(const Image *program, Text name)
{
    Arena arena = {0};
    char *found = NULL;
    ARRAY_FOR_EACH (path, &program->shareable_paths)
        if (!found && text_equal_ignoring_case(image_name_of_file(*path, &arena), name))
            found = memory_copy_string(*path);
    arena_free(&arena);
    return found;
}

static char *search(Runtime *runtime, Text name, Text defaults)
{
    NameSearch *search;
    FoundFile file;
    if (!vms_succeeded(
            names_search_begin(runtime_names(runtime), &(NameRequest){name, defaults}, &search)))
        return NULL;
    bool is_found = vms_succeeded(names_search_next(search, &file)) && file.path && !file.is_pipe &&
                    !file.is_directory;
    char *path = is_found ? memory_copy_string(file.path) : NULL;
    found_file_free(&file);
    names_search_end(search);
    return path;
}

char *finding_shareable(Runtime *runtime, Text name, Text defaults)
{
    char *path = find_named_beside(runtime->image, name);
    if (path)
        return path;
    if (defaults.length) {
        char *with_type =
            memory_format("%.*s%s", TEXT_ARGS(defaults),
                          strchr(":]>", defaults.start[defaults.length - 1]) ? ".EXE" : "");
        path = search(runtime, name, text_of(with_type));
        free(with_type);
        return path;
    }
    const LogicalName *logical;
    bool is_logical = vms_succeeded(logical_find(runtime_names(runtime), TEXT("LNM$FILE_DEV"), name,
                                                 PSL$C_USER, true, &logical));
    if (!is_logical && vector_library(name))
        return NULL;
    path = search(runtime, name, TEXT("SYS$SHARE:.EXE"));
    return path || !is_logical ? path : search(runtime, name, TEXT(".EXE"));
}
