#include "cli/file_type.h"

#include "base/memory.h"

bool file_type_is(const char *path, const char *type)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    return text_ends_with_ignoring_case((Text){name, strcspn(name, ";")}, text_of(type));
}

FileType file_type_of(const char *path)
{
    static const struct {
        const char *ending;
        FileType type;
    } types[] = {
        {".msg", FILE_MESSAGES},  {".cld", FILE_COMMANDS},  {".opt", FILE_OPTIONS},
        {".com", FILE_PROCEDURE}, {".mms", FILE_PROCEDURE}, {".mmk", FILE_PROCEDURE},
    };
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (file_type_is(path, types[i].ending))
            return types[i].type;
    return FILE_OTHER;
}
