/* Any bytes can be dumped and linked, and whatever links gives an image that can be read back. */
#include "dump/dump.h"
#include "linker/linker.h"
#include "tests/harness/fuzz.h"
#include "vax/object/image_file.h"

static bool has_routine(Text name)
{
    return text_starts_with_ignoring_case(name, TEXT("LIB$"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Text bytes = {(const char *)data, size};
    Buffer text = {0}, file = {0};
    dump_records(bytes, &text);

    Image image, again = {0};
    LinkerOptions options = {&(LinkerInput){"fuzz.obj", bytes}, 1, .host = {has_routine},
                             .undefined = UNDEFINED_IS_WARNING, .limit_halvings = 12};
    if (linker_run(&options, &(Diagnostics){0}, &image, &text)) {
        image_write(&image, &file);
        if (image_read(buffer_text(&file), &again))
            abort();
    }
    dump_contents(&image, true, &text);
    image_free(&image);
    image_free(&again);
    buffer_free(&text);
    buffer_free(&file);
    return 0;
}
