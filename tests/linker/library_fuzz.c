/* Any bytes can be given to the librarian, and the library that it makes of them can be read. */
#include "linker/librarian.h"
#include "tests/harness/fuzz.h"

static void check_written(const Library *library)
{
    Buffer file = {0};
    Library again;
    library_write(library, &file);
    if (library_read(buffer_text(&file), &again) || again.modules.count != library->modules.count ||
        again.symbols.count != library->symbols.count)
        abort();
    ARRAY_FOR_EACH (module, &library->modules)
        if (!library_find_module(&again, module->name))
            abort();
    library_free(&again);
    buffer_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (LibraryKind kind = LIBRARY_OBJECT; kind <= LIBRARY_TEXT; kind++) {
        Librarian librarian = {{kind}, &(Diagnostics){0}};
        if (librarian_add(&librarian, "fuzz", (Text){(const char *)data, size}) &&
            librarian_finish(&librarian))
            check_written(&librarian.library);
        librarian_free(&librarian);
    }
    return 0;
}
