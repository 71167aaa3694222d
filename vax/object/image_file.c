#include "vax/object/image_file.h"

#include "vax/object/own_image.h"
#include "vax/object/vms_image/reader.h"
#include "vax/object/vms_image/writer.h"

bool image_recognize(Text bytes)
{
    return own_image_recognize(bytes) || vms_image_recognize(bytes);
}

const char *image_read(Text bytes, Image *image)
{
    *image = (Image){0};
    if (own_image_recognize(bytes))
        return own_image_read(bytes, image);
    if (vms_image_recognize(bytes))
        return vms_image_read(bytes, image);
    const char *processor = vms_image_other_processor(bytes);
    return processor ? processor : bytes.length ? "it is not an image" : "the file is empty";
}

const char *image_write(const Image *image, Buffer *out)
{
    if (image->is_vms)
        return vms_image_write(image, out);
    own_image_write(image, out);
    return NULL;
}

Text image_name_of_file(const char *path, Arena *arena)
{
    const char *slash = strrchr(path, '/'), *start = slash ? slash + 1 : path;
    Text name = {start, strcspn(start, ".;")};
    return text_copy_upper(name, arena_allocate(arena, name.length + 1));
}
