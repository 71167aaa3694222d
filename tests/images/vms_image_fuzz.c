/* Any bytes are either refused, or give a VMS image that can be shown and moved. */
#include "dump/dump.h"
#include "tests/harness/fuzz.h"
#include "vax/object/image_file.h"
#include "vax/object/image_placing.h"
#include "vax/object/message_section.h"

enum {
    LARGEST_DUMPED = 1 << 20
};

static void question(Image *image)
{
    Buffer text = {0};
    dump_tables(image, &text);
    if (image_end(image) < LARGEST_DUMPED)
        dump_contents(image, false, &text);
    buffer_free(&text);
    MessageSections sections = {0};
    message_sections_of(image, &sections);
    ARRAY_FREE(&sections);
    image_move(image, IMAGE_START);
    image_find_universal(image, TEXT("SUMS_ADD"));
    image_locate(image, image->transfer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Image image;
    if (!image_read((Text){(const char *)data, size}, &image))
        question(&image);
    image_free(&image);
    return 0;
}
