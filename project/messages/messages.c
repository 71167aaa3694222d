#include "project/messages/messages.h"

#include "project/messages/object.h"

bool messages_compile(const ModuleSource *source, Diagnostics *diagnostics, Buffer *object,
                      Buffer *listing)
{
    Arena arena = {0};
    MessageFile file = {{source->path, diagnostics, &arena}};
    bool is_right = reader_begin(&file.reader, source->bytes);
    if (is_right) {
        file.module = reader_file_name(&file.reader);
        statements_parse(&file);
        is_right = !file.reader.errors;
    }
    if (is_right)
        message_object_write(&file, source->message_file, object);
    if (source->wants_listing)
        listing_append(&file.reader, &file.values, listing);

    HASH_CLEAR(hh, file.symbols);
    HASH_CLEAR(hh, file.messages);
    ARRAY_FREE(&file.facilities);
    ARRAY_FREE(&file.values);
    arena_free(&arena);
    return is_right;
}
