#include "codegen/state/assembly.h"

#include "macros/sites.h"

void assembly_error(Assembly *assembly, const char *at, const char *ident, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    reports_add_list(&assembly->reports, SEVERITY_ERROR, macro_processor_site(assembly->macros, at),
                     ident, format, arguments);
    va_end(arguments);
}

void assembly_warning(Assembly *assembly, const char *at, const char *ident, const char *format,
                      ...)
{
    va_list arguments;
    va_start(arguments, format);
    reports_add_list(&assembly->reports, SEVERITY_WARNING,
                     macro_processor_site(assembly->macros, at), ident, format, arguments);
    va_end(arguments);
}

bool assembly_expect_end(Assembly *assembly, Cursor cursor)
{
    return macro_processor_expect_end(assembly->macros, cursor);
}

bool assembly_next_word(Assembly *assembly, Cursor *list, Text *word)
{
    cursor_take(list, ',');
    if (cursor_at_end(list))
        return false;
    *word = cursor_word(list);
    if (!word->length)
        assembly_error(assembly, list->at, "DIRSYNX", "expected a name, not '%c'", *list->at);
    return word->length;
}
