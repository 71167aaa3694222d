/* Shows what an image knows besides its bytes. */
#include "dump/describe.h"
#include "dump/dump.h"

void dump_tables(const Image *image, Buffer *out)
{
    static const char *const kinds[] = {[IMAGE_ROUTINE] = "routine",
                                        [IMAGE_LABEL] = "label",
                                        [IMAGE_LOCAL_LABEL] = "local label",
                                        [IMAGE_CONSTANT] = "constant"};
    describe_image(image, out);
    ARRAY_FOR_EACH (module, &image->modules) {
        buffer_format(out, "Module %.*s, ident \"", TEXT_ARGS(module->name));
        describe_text(module->ident, 0, out);
        buffer_append_text(out, TEXT("\"\n"));
    }
    ARRAY_FOR_EACH (import, &image->imports) {
        buffer_format(out, "Import %.*s", TEXT_ARGS(import->name));
        if (import->library)
            buffer_format(out, ", at %08X in %.*s", import->offset,
                          TEXT_ARGS(image->needs.items[import->library - 1].name));
        buffer_append_text(out, import->is_undefined ? TEXT(", undefined\n") : TEXT("\n"));
    }
    ARRAY_FOR_EACH (shared, &image->shared_psects)
        buffer_format(out, "Shared psect %.*s, %u bytes at %08X\n", TEXT_ARGS(shared->psect.name),
                      shared->psect.size, shared->offset);
    if (image->symbols.count)
        buffer_append_text(out, TEXT("\nSymbols\n"));
    ARRAY_FOR_EACH (symbol, &image->symbols)
        buffer_format(out, "%08X  %-31.*s %s%s of %.*s\n", symbol->value, TEXT_ARGS(symbol->name),
                      symbol->is_global ? "global " : "", kinds[symbol->kind],
                      TEXT_ARGS(image->modules.items[symbol->module].name));
}
