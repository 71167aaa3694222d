#include "runtime/images/finding.h"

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

char *finding_shareable(Runtime *runtime, Text name, Text defaults)
{
    char *path = find_named_beside(runtime->image, name);
    if (path)
        return path;
    if (defaults.length) {
        char *with_type =
            memory_format("%.*s%s", TEXT_ARGS(defaults),
                          strchr(":]>", defaults.start[defaults.length - 1]) ? ".EXE" : "");
        path = names_find_within_reach(runtime_names(runtime), name, text_of(with_type));
        free(with_type);
        return path;
    }
    const LogicalName *logical;
    bool is_logical = vms_succeeded(logical_find(runtime_names(runtime), TEXT("LNM$FILE_DEV"), name,
                                                 PSL$C_USER, true, &logical));
    if (!is_logical && vector_library(name))
        return NULL;
    path = names_find_within_reach(runtime_names(runtime), name, TEXT("SYS$SHARE:.EXE"));
    return path || !is_logical
               ? path
               : names_find_within_reach(runtime_names(runtime), name, TEXT(".EXE"));
}
