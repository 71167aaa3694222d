#include "base/make_rule.h"

#define WILDCARDS "*?["

/* The characters that take a backslash. A semicolon takes three, since make removes them twice. */
static const char *escaped_characters(bool is_target)
{
    return is_target ? " \t#:;%" WILDCARDS : " \t#:;|" WILDCARDS;
}

/* A backslash stands for itself only where it could not be an escape. */
static bool has_doubtful_backslash(const char *name, bool is_target)
{
    for (const char *at = strchr(name, '\\'); at; at = strchr(at + 1, '\\'))
        if (!at[1] || strchr(escaped_characters(is_target), at[1]) || strpbrk(name, WILDCARDS))
            return true;
    return false;
}

/* To make, = starts an assignment, ~ is a home folder, A(B) is a member of an archive, &: joins
 * targets, and blanks at the end of a line are not there. */
static bool can_be_spelled(const char *name, bool is_target)
{
    if (!*name)
        return false;
    for (const char *at = name; *at; at++)
        if (*at == '=' || ((uint8_t)*at < ' ' && (*at != '\t' || is_target)))
            return false;
    char last = name[strlen(name) - 1];
    const char *start = name;
    while (start[0] == '.' && start[1] == '/')
        start += 1 + strspn(start + 1, "/");
    return *start != '~' && !(last == ')' && strchr(name, '(')) &&
           !strchr(is_target ? "&" : " \t", last) && !has_doubtful_backslash(name, is_target);
}

bool make_rule_append_name(Buffer *rule, const char *name, bool is_target)
{
    if (!can_be_spelled(name, is_target))
        return false;
    for (; *name; name++) {
        if (strchr(escaped_characters(is_target), *name))
            buffer_fill(rule, '\\', *name == ';' ? 3 : 1);
        else if (*name == '$')
            buffer_append_byte(rule, '$');
        buffer_append_byte(rule, (uint8_t)*name);
    }
    return true;
}
