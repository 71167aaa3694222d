#include "host/interface/interface.h"

enum {
    MOST_LINES = 20000,
    MOST_MISTAKES = 50,
};

const Line *interface_find(const Interface *interface, Text name, bool is_common)
{
    ARRAY_FOR_EACH (line, &interface->lines)
        if ((line->role == ROLE_COMMON) == is_common && text_equal(line->name, name))
            return line;
    return NULL;
}

/* gfortran adds an underscore to a name. VAX Fortran calls the blank COMMON block $BLANK. */
char *interface_host_symbol(const Line *line)
{
    bool is_named = line->place.source.length &&
                    memchr(line->place.source.start, '=', line->place.source.length);
    if (line->role == ROLE_COMMON && !is_named && text_equal(line->name, TEXT("$BLANK")))
        return memory_copy_string("__BLNK__");
    bool is_fortran = line->role == ROLE_FORTRAN || (line->role == ROLE_COMMON && !is_named);
    char *symbol = memory_format("%s%s", line->host_name.start, is_fortran ? "_" : "");
    for (char *at = symbol; is_fortran && *at; at++)
        *at = text_lower(*at);
    return symbol;
}

static Text without_comment(Text line)
{
    size_t length = 0;
    while (length < line.length && !(line.start[length] && strchr(";!#", line.start[length])))
        length++;
    while (length && line.start[length - 1] && strchr(" \t\r\f", line.start[length - 1]))
        length--;
    return (Text){line.start, length};
}

/* False if the rest of the file cannot be read. */
static bool check_version(Place place, Text number, Diagnostics *diagnostics)
{
    if (text_equal(number, TEXT("1")))
        return true;
    place.column = number.start - place.source.start + 1;
    diagnostics_report(diagnostics, SEVERITY_ERROR, place, "INTERFACE",
                       "this version of macro32 reads only interface files of version %d",
                       INTERFACE_VERSION);
    return false;
}

static void add_line(Interface *interface, Place place, Diagnostics *diagnostics)
{
    Line line;
    place.source = arena_copy_text(&interface->arena, place.source);
    if (!line_parse(place, &interface->arena, diagnostics, &line))
        return;
    const Line *earlier = interface_find(interface, line.name, line.role == ROLE_COMMON);
    if (earlier)
        diagnostics_report(diagnostics, SEVERITY_ERROR, line.place, "INTERFACE",
                           "line %u has described %s already", earlier->place.line,
                           line.name.start);
    else
        ARRAY_PUSH(&interface->lines, line);
}

bool interface_read(const char *path, Text text, Diagnostics *diagnostics, Interface *interface)
{
    const Text version = TEXT("version:");
    *interface = (Interface){0};
    unsigned earlier_errors = diagnostics->errors;
    for (Place place = {path, 1}; text.length; place.line++) {
        const char *end = memchr(text.start, '\n', text.length);
        size_t length = end ? (size_t)(end - text.start) : text.length;
        place.source = without_comment(text_slice(text, 0, length));
        text = text_slice(text, length + 1, text.length);
        Text words = text_trim(place.source);
        if (text_starts_with_ignoring_case(words, version)) {
            Text number = text_trim(text_slice(words, version.length, words.length));
            if (!check_version(place, number, diagnostics))
                return false;
        } else if (words.length) {
            add_line(interface, place, diagnostics);
        }
        if (diagnostics->errors - earlier_errors == MOST_MISTAKES)
            return diagnostics_fail(diagnostics, path, "there are too many mistakes to go on");
        if (interface->lines.count > MOST_LINES)
            return diagnostics_fail(diagnostics, path, "an interface has at most %d lines",
                                    MOST_LINES);
    }
    return diagnostics->errors == earlier_errors;
}

void interface_free(Interface *interface)
{
    ARRAY_FREE(&interface->lines);
    arena_free(&interface->arena);
}
