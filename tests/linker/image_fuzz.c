/* Any bytes are either refused, or give an image that answers every question. */
#include "base/bytes.h"
#include "dump/dump.h"
#include "tests/harness/fuzz.h"
#include "vax/object/image_file.h"
#include "vax/object/own_image.h"

static void question(const Image *image)
{
    Buffer text = {0};
    dump_tables(image, &text);
    dump_contents(image, false, &text);
    buffer_free(&text);
    ARRAY_FOR_EACH (source, &image->sources)
        image_find_line(image, image_find_source(image, source->name), 1);
    image_find_symbol(image, TEXT("10$"), image->transfer);
    image_locate(image, image->transfer);
}

/* The checksum is made right, since chance would never do that. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Buffer file = {0};
    buffer_append(&file, data, size);
    if (size > 4)
        bytes_store32(file.data + size - 4, image_checksum((Text){file.data, size - 4}));
    Image image;
    if (!image_read(buffer_text(&file), &image))
        question(&image);
    image_free(&image);
    buffer_free(&file);
    return 0;
}
