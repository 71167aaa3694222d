#include "project/listing.h"

#include "lexer/source.h"

void listing_append(const Reader *reader, const ListedValues *values, Buffer *out)
{
    Text rest = reader->text;
    size_t next = 0;
    for (unsigned number = 1; rest.length; number++) {
        Text line = source_take_line(&rest);
        size_t first = next, end = reader->text.length - rest.length;
        while (next < values->count && values->items[next].offset < end)
            next++;
        if (next > first)
            buffer_format(out, "%08X", values->items[first].value);
        buffer_format(out, "%*u ", next > first ? 6 : 14, number);
        buffer_append_text(out, line);
        buffer_append_byte(out, '\n');
    }
    buffer_format(out, "\n%u error%s\n", reader->errors, reader->errors == 1 ? "" : "s");
}
