/* Any text as an interface file: it is read, written as a header and made into an object. Its bytes
 * are also drafted from, as the code of a routine. */
#include "host/object/object.h"
#include "host/writing/c_header.h"
#include "host/writing/draft.h"
#include "tests/harness/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Text text = text_slice((Text){(const char *)data, size}, 0, 8 * IMAGE_PAGE);
    Image image = {.name = TEXT("FUZZ")};
    ARRAY_PUSH(&image.segments, (ImageSegment){IMAGE_START, 8 * IMAGE_PAGE, text, true});
    ARRAY_PUSH(&image.modules, (ImageModule){TEXT("M"), TEXT("")});
    ARRAY_PUSH(&image.parts, (ImagePart){TEXT("CODE"), IMAGE_START, 8 * IMAGE_PAGE});
    ARRAY_PUSH(&image.symbols, (ImageSymbol){TEXT("A"), IMAGE_START, 0, IMAGE_ROUTINE, true});
    ARRAY_PUSH(&image.symbols, (ImageSymbol){TEXT("B"), IMAGE_START + 8, 0, IMAGE_LABEL, true});
    ARRAY_PUSH(&image.imports, (ImageImport){TEXT("C")});
    image_chain_symbols(&image);

    Diagnostics diagnostics = {0};
    Interface interface;
    Relocation relocation = {0};
    Buffer out = {0};
    ARRAY_PUSH(&relocation.shared, (SharedPsect){TEXT("D"), IMAGE_START + IMAGE_PAGE, 16});
    draft_write(&image, &relocation, &out);
    if (interface_read("fuzz.def", text, &diagnostics, &interface)) {
        c_header_write(&interface, &diagnostics, &out);
        host_object_write(&interface, &image, &relocation, &diagnostics, &out);
    }
    interface_free(&interface);
    relocation_free(&relocation);
    buffer_free(&out);
    image_free(&image);
    return 0;
}
