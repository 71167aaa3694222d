/* Any bytes can be read as an options file, and what is accepted can be linked. */
#include "project/options/options.h"
#include "tests/harness/fuzz.h"
#include "vax/object/image_file.h"
#include "vax/object/writer.h"

static void write_module(Buffer *object)
{
    ObjectWriter writer = object_begin(object, &(ObjectHeader){TEXT("A"), TEXT("0")});
    object_put_psect(&writer, &(ObjectPsect){TEXT("CODE"), 4, PSECT_REL | PSECT_EXE});
    object_put_psect(&writer, &(ObjectPsect){TEXT("DATA"), 600, PSECT_REL | PSECT_WRT});
    object_put_location(&writer, 0, 0);
    object_put_bytes(&writer, TEXT("code"));
    object_end(&writer, &(ObjectEnd){0});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Buffer object = {0}, map = {0}, file = {0};
    write_module(&object);
    LinkerInput inputs[] = {{"a.obj", buffer_text(&object)}, {"b.obj", buffer_text(&object)}};
    LinkerOptions options = {inputs, COUNT_OF(inputs), .limit_halvings = 10};
    ListedFiles files = {0};
    Image image = {0}, again = {0};
    if (options_read("fuzz.opt", (Text){(const char *)data, size}, &(Diagnostics){0}, &options.plan,
                     &files)) {
        inputs[1].use.cluster = options.plan.clusters.count;
        if (linker_run(&options, &(Diagnostics){0}, &image, &map)) {
            image_write(&image, &file);
            if (image_read(buffer_text(&file), &again))
                abort();
        }
    }
    image_free(&image);
    image_free(&again);
    plan_free(&options.plan);
    ARRAY_FREE(&files);
    buffer_free(&object);
    buffer_free(&map);
    buffer_free(&file);
    return 0;
}
