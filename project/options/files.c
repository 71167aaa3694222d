/* The files that an options file lists, and their qualifiers. */
#include "project/options/syntax.h"

enum {
    MOST_FILES = 10000,
    LONGEST_FILE_NAME = 4095,
    LONGEST_MODULE_NAME = 39,
};

typedef enum {
    FILE_INCLUDE,
    FILE_LIBRARY,
    FILE_OPTIONS,
    FILE_SELECTIVE,
    FILE_SHAREABLE,
} FileQualifier;

static const struct QualifierRow {
    const char *name;
    FileQualifier qualifier;
} qualifiers[] = {
    {"INCLUDE", FILE_INCLUDE},     {"LIBRARY", FILE_LIBRARY},
    {"OPTIONS", FILE_OPTIONS},     {"SELECTIVE_SEARCH", FILE_SELECTIVE},
    {"SHAREABLE", FILE_SHAREABLE},
};

static bool take_modules(OptionsFile *file, const Item *qualifier, InputUse *use)
{
    if (!qualifier->values)
        return reader_error(&file->reader, qualifier->word, "VALREQ",
                            "/INCLUDE needs the names of modules, as in /INCLUDE=(A,B)");
    if (use->modules)
        return reader_error(&file->reader, qualifier->word, "SYNTAX",
                            "the file has /INCLUDE already");
    size_t count = 0;
    for (const Item *item = qualifier->values; item; item = item->next)
        count++;
    Text *names = arena_allocate(file->reader.arena, count * sizeof *names);
    use->modules = names;
    for (const Item *item = qualifier->values; item; item = item->next)
        if (!options_name(file, item, LONGEST_MODULE_NAME, "a module's name",
                          &names[use->module_count++]))
            return false;
    return true;
}

static bool take_qualifier(OptionsFile *file, const Item *item, InputUse *use, bool *is_shareable)
{
    const struct QualifierRow *row =
        reader_keyword(&file->reader, item->word, KEYWORDS(qualifiers),
                       "a qualifier of a file (put a host path in quotes)");
    if (!row)
        return false;
    if (row->qualifier == FILE_OPTIONS)
        return reader_error(&file->reader, item->word, "SYNTAX",
                            "one options file cannot name another; give both on the command line");
    if (row->qualifier == FILE_INCLUDE)
        return take_modules(file, item, use);
    use->is_library |= row->qualifier == FILE_LIBRARY;
    use->is_selective |= row->qualifier == FILE_SELECTIVE;
    *is_shareable |= row->qualifier == FILE_SHAREABLE;
    /* Early linkers took /SHAREABLE=COPY and /SHAREABLE=NOCOPY. */
    return !item->values || row->qualifier == FILE_SHAREABLE ||
           reader_error(&file->reader, item->word, "NOVALU", "/%s takes no value", row->name);
}

/* Empty if the name has neither. */
static Text device_and_directory(Text name)
{
    while (name.length && !strchr(":]>", name.start[name.length - 1]))
        name.length--;
    return name;
}

static bool check_file(OptionsFile *file, const Item *item)
{
    if (!item->word.text.length || item->values ||
        memchr(item->word.text.start, '\0', item->word.text.length))
        return reader_error(&file->reader, item->word, "SYNTAX", "expected the name of a file");
    if (file->files->count + file->plan->shareables.count == MOST_FILES)
        return reader_error(&file->reader, item->word, "LIMIT",
                            "options files may name at most %d files", MOST_FILES);
    return reader_check_length(&file->reader, item->word, LONGEST_FILE_NAME, "a file's name");
}

void options_take_files(OptionsFile *file, const Item *items, unsigned cluster)
{
    Text related = {0};
    for (const Item *item = items; item && check_file(file, item); item = item->next) {
        ListedFile listed = {
            item->word.text, related, {cluster, .place = reader_place(&file->reader, item->word)}};
        bool is_right = true, is_shareable = false;
        for (const Item *qualifier = item->qualifiers; qualifier && is_right;
             qualifier = qualifier->next)
            is_right = take_qualifier(file, qualifier, &listed.use, &is_shareable);
        if (is_shareable && (listed.use.is_library || listed.use.modules))
            reader_error(&file->reader, item->word, "CONFQUAL",
                         "a file with /SHAREABLE cannot have /LIBRARY or /INCLUDE");
        else if (is_shareable)
            ARRAY_PUSH(&file->plan->shareables,
                       (PlanShareable){listed.name, cluster, listed.use.place});
        else if (is_right)
            ARRAY_PUSH(file->files, listed);
        if (device_and_directory(listed.name).length && !file->ignores_related)
            related = device_and_directory(listed.name);
    }
}
