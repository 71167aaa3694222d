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
    ARRAY_FOR_EACH (import, &image->imports)
        buffer_format(out, "Import %.*s%s\n", TEXT_ARGS(import->name),
                      import->is_undefined ? ", undefined" : "");
    if (image->symbols.count)
        buffer_append_text(out, TEXT("\nSymbols\n"));
    ARRAY_FOR_EACH (symbol, &image->symbols)
        buffer_format(out, "%08X  %-31.*s %s%s of %.*s\n", symbol->value, TEXT_ARGS(symbol->name),
                      symbol->is_global ? "global " : "", kinds[symbol->kind],
                      TEXT_ARGS(image->modules.items[symbol->module].name));
}
