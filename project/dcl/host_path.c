#include "project/dcl/host_path.h"

#include <sys/stat.h>

#include "project/dcl/names.h"
#include "vax/vms.h"

enum {
    MOST_PARTS = 64 /* that are looked at for qualifiers */
};

static size_t span_without(Text text, const char *characters)
{
    size_t length = 0;
    while (length < text.length && !strchr(characters, text.start[length]))
        length++;
    return length;
}

/* Of any verb or syntax, since a later word may change the syntax. */
static bool is_qualifier(const Definition *definition, Text name)
{
    const Entity *entity;
    bool is_negated;
    for (BlockKind kind = BLOCK_VERB; kind <= BLOCK_SYNTAX; kind++)
        for (const Block *block = definition->blocks[kind]; block; block = block->hh.next)
            if (dcl_find_entity(&block->qualifiers, ENTITY_QUALIFIER, name, &entity, &is_negated) !=
                CLI$_IVQUAL)
                return true;
    return false;
}

/* The text starts with a slash, and stops before any value. */
static bool is_all_qualifiers(const Definition *definition, Text text)
{
    for (unsigned parts = 0; text.length; parts++) {
        text = text_slice(text, 1, SIZE_MAX);
        Text name = text_slice(text, 0, span_without(text, "/"));
        if (parts == MOST_PARTS || dcl_name_length(name) < name.length ||
            !is_qualifier(definition, name))
            return false;
        text = text_slice(text, name.length, SIZE_MAX);
    }
    return true;
}

static bool is_folder(Text name)
{
    char *path = text_to_string(name);
    struct stat status;
    bool is_found = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
    free(path);
    return is_found;
}

/* Where the qualifiers at the end of a path start: after a part with a dot, or else at one that
 * has a value. */
static size_t without_qualifiers(const Definition *definition, Text word, bool has_value)
{
    const char *dot = memrchr(word.start, '.', word.length);
    size_t end = dot ? (size_t)(dot - word.start) : word.length;
    end += span_without(text_slice(word, end, SIZE_MAX), "/");
    bool is_type = dot && dot > word.start && !strchr("./", dot[-1]) &&
                   memchr(word.start, '/', dot - word.start);
    if (is_type && is_all_qualifiers(definition, text_slice(word, end, SIZE_MAX)))
        return end;
    return has_value ? (size_t)((const char *)memrchr(word.start, '/', word.length) - word.start)
                     : word.length;
}

size_t host_path_length(const Definition *definition, Text text)
{
    Text word = text_slice(text, 0, span_without(text, " ,+()\"=:"));
    size_t slash = span_without(word, "/");
    Text first = text_slice(word, 0, slash), rest = text_slice(word, slash, SIZE_MAX);
    bool is_relative = text_equal(first, TEXT(".")) || text_equal(first, TEXT(".."));
    if (!rest.length || span_without(first, "[<") < slash ||
        (!is_relative && is_all_qualifiers(definition, rest)))
        return 0;
    if (!slash)
        first.length = 1 + span_without(text_slice(word, 1, SIZE_MAX), "/");
    if (!memchr(rest.start, '.', rest.length) && (word.length == 1 || !is_folder(first)))
        return 0;
    bool has_value = word.length < text.length && strchr("=:", text.start[word.length]);
    size_t length = without_qualifiers(definition, word, has_value);
    return length > slash ? length : 0;
}
