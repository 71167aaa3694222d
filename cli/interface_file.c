#include "cli/interface_file.h"

#include "lexer/source.h"

bool interface_file_read(Invocation *invocation, const char *path, Interface *interface,
                         PathList *read)
{
    *interface = (Interface){0};
    ARRAY_PUSH(read, memory_copy_string(path));
    Buffer lines = {0};
    int error = source_read(path, &lines);
    bool is_right =
        error ? diagnostics_fail(&invocation->diagnostics, path, "cannot read: %s",
                                 source_error_text(error))
              : interface_read(path, buffer_text(&lines), &invocation->diagnostics, interface);
    buffer_free(&lines);
    return is_right;
}
