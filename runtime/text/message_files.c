#include "runtime/text/message_files.h"

#include "base/file.h"
#include "runtime/core/state.h"
#include "vax/object/image_file.h"

enum {
    MOST_FILES = 100 /* files may point to each other */
};

typedef struct {
    MessageSections sections;
    size_t followed; /* how many of them have been checked for a pointer */
    ARRAY(Image *) files;
    bool has_own_image;
} MessageFiles;

static void end_files(void *state)
{
    MessageFiles *files = state;
    ARRAY_FOR_EACH (image, &files->files)
        image_free(*image);
    ARRAY_FREE_WITH_ITEMS(&files->files);
    ARRAY_FREE(&files->sections);
}

static MessageFiles *files_of(Runtime *runtime)
{
    static const RuntimePart part = {sizeof(MessageFiles), end_files};
    MessageFiles *files = runtime_part(runtime, &part);
    if (!files->has_own_image)
        message_sections_of(runtime->image, &files->sections);
    files->has_own_image = true;
    return files;
}

void message_files_add_image(Runtime *runtime, const Image *image)
{
    message_sections_of(image, &files_of(runtime)->sections);
}

static bool read_file(Runtime *runtime, Text name, Text defaults, Buffer *bytes)
{
    char *path = names_find_within_reach(runtime_names(runtime), name, defaults);
    bool is_read = path && file_read(path, bytes) == 0;
    free(path);
    return is_read;
}

static void follow_pointer(Runtime *runtime, MessageFiles *files, Text name)
{
    Buffer bytes = {0};
    Image *image = *ARRAY_PUSH(&files->files, memory_allocate(sizeof *image));
    const char *mistake = read_file(runtime, name, TEXT("SYS$MESSAGE:.EXE"), &bytes) ||
                                  read_file(runtime, name, TEXT(".EXE"), &bytes)
                              ? image_read(buffer_text(&bytes), image)
                              : "it is neither in SYS$MESSAGE nor in the current folder";
    if (mistake)
        runtime_note(runtime, "cannot read the message file %.*s: %s", TEXT_ARGS(name), mistake);
    else
        message_sections_of(image, &files->sections);
    buffer_free(&bytes);
}

/* A file is read only when a status turns up that is not one of VMS's own. */
bool message_files_find(Runtime *runtime, VmsStatus status, SectionMessage *message)
{
    MessageFiles *files = files_of(runtime);
    for (size_t i = 0; i < files->sections.count; i++) {
        Text section = files->sections.items[i], name = message_section_file(section);
        if (message_section_find(section, status, message))
            return true;
        if (i == files->followed && !vms_message_find(status)) {
            files->followed++;
            if (name.length && files->files.count < MOST_FILES)
                follow_pointer(runtime, files, name);
        }
    }
    return false;
}
