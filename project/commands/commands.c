#include "project/commands/commands.h"

#include "project/commands/resolve.h"
#include "project/commands/table.h"
#include "project/listing.h"

static bool read_file(CommandFile *file)
{
    file->definition->module = reader_file_name(&file->reader);
    file->block = ARENA_NEW(file->reader.arena, Block);
    statements_parse_commands(file);
    if (!file->reader.errors)
        resolve_definition(file);
    return !file->reader.errors;
}

bool commands_compile(const ModuleSource *source, Diagnostics *diagnostics, Buffer *object,
                      Buffer *listing)
{
    Definition definition = {0};
    CommandFile file = {{source->path, diagnostics, &definition.arena}, .definition = &definition};
    bool is_right = reader_begin(&file.reader, source->bytes) && read_file(&file);
    if (is_right && file.tokens.length > (size_t)READER_MOST_MEGABYTES << 20)
        is_right = diagnostics_fail(diagnostics, source->path,
                                    "the table would be larger than the limit of %d MiB",
                                    READER_MOST_MEGABYTES);
    if (is_right && !definition.verb_names.count)
        diagnostics_report(diagnostics, SEVERITY_WARNING, (Place){source->path}, NULL,
                           "the file defines no verb");
    if (is_right)
        table_write_object(&definition, buffer_text(&file.tokens), object);
    if (source->wants_listing)
        listing_append(&file.reader, &(ListedValues){0}, listing);
    buffer_free(&file.tokens);
    definition_free(&definition);
    return is_right;
}

bool commands_read(Text text, Definition *definition)
{
    *definition = (Definition){0};
    CommandFile file = {{"table", &(Diagnostics){0}, &definition->arena}, .definition = definition};
    file.reader.text = arena_copy_text(&definition->arena, text);
    bool is_right = read_file(&file);
    buffer_free(&file.tokens);
    return is_right;
}
