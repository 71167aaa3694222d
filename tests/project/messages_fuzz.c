/* Any bytes can be compiled as a message file, and searched as a message section. A file that
 * compiles can be linked, and has one section. */
#include "linker/linker.h"
#include "project/messages/messages.h"
#include "tests/harness/fuzz.h"
#include "vax/object/message_section.h"

static void search(Text section, const Image *image)
{
    SectionMessage message;
    message_section_file(section);
    message_section_find(section, 0x08018008, &message);
    ARRAY_FOR_EACH (symbol, &image->symbols)
        message_section_find(section, symbol->value, &message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Text bytes = {(const char *)data, size};
    Buffer object = {0}, listing = {0};
    Image image = {0};
    MessageSections sections = {0};
    search(bytes, &image);
    if (messages_compile(&(ModuleSource){"fuzz.msg", bytes, .wants_listing = true},
                         &(Diagnostics){0}, &object, &listing)) {
        LinkerOptions options = {&(LinkerInput){"fuzz.obj", buffer_text(&object)}, 1};
        if (!linker_run(&options, &(Diagnostics){0}, &image, NULL))
            abort();
        message_sections_of(&image, &sections);
        if (sections.count != 1)
            abort();
        search(sections.items[0], &image);
    }
    ARRAY_FREE(&sections);
    image_free(&image);
    buffer_free(&object);
    buffer_free(&listing);
    return 0;
}
