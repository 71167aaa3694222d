#include "cli/output.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

char *output_with_type(const char *path, const char *type)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *end = name + strcspn(name, ";"), *dot = memrchr(name, '.', (size_t)(end - name));
    return memory_format("%.*s%s", (int)((dot && dot > name ? dot : end) - path), path, type);
}

char *output_default_path(const char *input, const char *type)
{
    const char *slash = strrchr(input, '/'), *name = slash ? slash + 1 : input;
    bool is_in_capitals = true;
    for (const char *c = name; *c; c++)
        is_in_capitals &= *c == text_upper(*c);
    char *path = output_with_type(name, type);
    for (char *c = path; is_in_capitals && *c; c++)
        *c = text_lower(*c);
    return path;
}

bool output_is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool output_write(Invocation *invocation, const char *path, Text contents, char *const *inputs,
                  size_t input_count)
{
    for (size_t i = 0; i < input_count; i++)
        if (output_is_same_file(inputs[i], path))
            return diagnostics_fail(&invocation->diagnostics, path,
                                    "this is an input, so it is not overwritten");
    bool is_standard = strcmp(path, "-") == 0;
    int error =
        is_standard ? file_write_all(STDOUT_FILENO, contents) : file_replace(path, contents);
    return !error ||
           diagnostics_fail(&invocation->diagnostics, is_standard ? "standard output" : path, "%s",
                            strerror(error));
}
