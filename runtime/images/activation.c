#include "runtime/images/activation.h"

#include "base/file.h"
#include "runtime/core/callback.h"
#include "runtime/core/gates.h"
#include "runtime/core/guest.h"
#include "runtime/core/space.h"
#include "runtime/core/state.h"
#include "runtime/images/binding.h"
#include "runtime/images/finding.h"
#include "runtime/text/message_files.h"
#include "vax/object/image_file.h"
#include "vax/object/image_placing.h"
#include "vax/vectors.h"

enum {
    MOST_SHAREABLES = 256,
    FILE_DESCRIPTOR_SIZE = 64, /* of VMS's image file descriptor, which we leave zero */
};

typedef struct {
    Text name;
    Image image;
    VmsStatus
        status; /* of loading it; a success while that is under way, as needs may be circular */
} Shareable;

typedef struct {
    ARRAY(Shareable *) shareables;
    ARRAY(Address) initializers;
    size_t initialized;
} Activations;

static void end_activations(void *state)
{
    Activations *activations = state;
    ARRAY_FOR_EACH (shareable, &activations->shareables)
        image_free(&(*shareable)->image);
    ARRAY_FREE_WITH_ITEMS(&activations->shareables);
    ARRAY_FREE(&activations->initializers);
}

static const RuntimePart activations_part = {sizeof(Activations), end_activations};

void activation_begin(Runtime *runtime)
{
    runtime_part(runtime, &activations_part);
}

static VmsStatus map_segments(Call *call, const Image *image)
{
    ARRAY_FOR_EACH (segment, &image->segments) {
        if (!space_map(call->runtime, segment->address, segment->size, VM_READ_WRITE)) {
            runtime_note(call->runtime,
                         "the image and its stack need more than the %d MB that a program may have",
                         SPACE_MOST_MEGABYTES);
            return SS$_VASFULL;
        }
        guest_write(call, segment->address, segment->bytes.start, segment->bytes.length);
    }
    return SS$_NORMAL;
}

static bool version_matches(ImageVersion wanted, ImageVersion found)
{
    if (wanted.control == MATCH_LESS_OR_EQUAL)
        return image_major(wanted) == image_major(found) && wanted.ident <= found.ident;
    return wanted.control == MATCH_ALWAYS ||
           (wanted.control == MATCH_EQUAL && wanted.ident == found.ident);
}

/* Goes on after a failure, so that one run names every image that is missing. */
static VmsStatus load_needs(Call *call, const Image *image, const Image **libraries)
{
    VmsStatus result = SS$_NORMAL;
    ARRAY_FOR_EACH (need, &image->needs) {
        const Image **library = &libraries[need - image->needs.items];
        VmsStatus status = activation_load_shareable(call, need->name, TEXT(""), library);
        if (status == RMS$_FNF)
            runtime_note(
                call->runtime,
                "%.*s needs the shareable image %.*s, which is not built in; give its file with "
                "--define %.*s=FILE, or its folder with --define 'SYS$SHARE=FOLDER'",
                TEXT_ARGS(image->name), TEXT_ARGS(need->name), TEXT_ARGS(need->name));
        if (vms_succeeded(status) && *library &&
            !version_matches(need->version, (*library)->version)) {
            runtime_note(call->runtime,
                         "%.*s was linked against version %u.%u of %.*s, and GSMATCH does not "
                         "allow version %u.%u; link it again",
                         TEXT_ARGS(image->name), image_major(need->version),
                         image_minor(need->version), TEXT_ARGS(need->name),
                         image_major((*library)->version), image_minor((*library)->version));
            status = SS$_SHRIDMISMAT;
        }
        if (!vms_succeeded(status))
            result = status == RMS$_FNF ? LIB$_ACTIMAGE : status;
    }
    return result;
}

Address activation_bind(Runtime *runtime, const Image *image, const ImageImport *import)
{
    Text library = import->library ? image->needs.items[import->library - 1].name : TEXT("");
    Address address =
        binding_address(runtime, import->name, library, import->library || import->is_undefined);
    if (!address)
        runtime_note(runtime, "the image needs %.*s, which this version of macro32 does not have",
                     TEXT_ARGS(import->name));
    return address;
}

static VmsStatus bind_imports(Call *call, const Image *image, const Image **libraries)
{
    Address *addresses = call_scratch(call, image->imports.count * sizeof *addresses);
    ARRAY_FOR_EACH (import, &image->imports) {
        const Image *library = import->library ? libraries[import->library - 1] : NULL;
        Address address = library ? image_base(library) + import->offset
                                  : activation_bind(call->runtime, image, import);
        if (!address)
            return SS$_BADIMGHDR;
        addresses[import - image->imports.items] = address;
    }
    ARRAY_FOR_EACH (patch, &image->patches)
        guest_set_long(call, patch->address,
                       guest_long(call, patch->address) + addresses[patch->import]);
    return SS$_NORMAL;
}

static VmsStatus activate(Call *call, const Image *image)
{
    const Image **libraries = call_scratch(call, image->needs.count * sizeof *libraries);
    VmsStatus status = map_segments(call, image);
    status = vms_succeeded(status) ? load_needs(call, image, libraries) : status;
    status = vms_succeeded(status) ? bind_imports(call, image, libraries) : status;
    if (!vms_succeeded(status))
        return status;
    ARRAY_FOR_EACH (segment, &image->segments)
        if (!segment->is_writable)
            space_map(call->runtime, segment->address, segment->size, VM_READ_ONLY);
    if (image->is_vms)
        binding_map_services(call->runtime);
    return SS$_NORMAL;
}

VmsStatus activation_load_program(Call *call)
{
    return activate(call, call->runtime->image);
}

static VmsStatus read_shareable(Call *call, const char *path, Image *image)
{
    Buffer *bytes = call_buffer(call);
    int error = file_read(path, bytes);
    const char *mistake = error ? file_error_text(error) : image_read(buffer_text(bytes), image);
    if (!mistake && !image->is_shareable)
        mistake = "it is a program, not a shareable image";
    if (!mistake && image_base(image))
        mistake = "it has a base address, which is not supported";
    if (!mistake && (uint64_t)space_program_end(call->runtime) + image_end(image) > IMAGE_LIMIT)
        mistake = "there is no room for it";
    if (mistake)
        runtime_note(call->runtime, "cannot load the shareable image %s: %s", path, mistake);
    return mistake ? SS$_BADIMGHDR : SS$_NORMAL;
}

static VmsStatus load_file(Call *call, Activations *activations, Text name, const char *path)
{
    Runtime *runtime = call->runtime;
    Shareable *shareable =
        *ARRAY_PUSH(&activations->shareables, memory_allocate(sizeof *shareable));
    Image *image = &shareable->image;
    shareable->status = read_shareable(call, path, image);
    shareable->name = arena_copy_text(&image->arena, name);
    if (!vms_succeeded(shareable->status))
        return shareable->status;
    image_move(image, space_program_end(runtime));
    if (!vms_succeeded(shareable->status = activate(call, image)))
        return shareable->status;
    ARRAY_PUSH(&runtime->shareables, image);
    message_files_add_image(runtime, image);
    if (image->initializer)
        ARRAY_PUSH(&activations->initializers, image->initializer);
    return SS$_NORMAL;
}

VmsStatus activation_load_shareable(Call *call, Text name, Text defaults, const Image **image)
{
    Activations *activations = runtime_part(call->runtime, &activations_part);
    ARRAY_FOR_EACH (shareable, &activations->shareables) {
        *image = &(*shareable)->image;
        if (text_equal_ignoring_case((*shareable)->name, name))
            return (*shareable)->status;
    }
    *image = NULL;
    char *path = finding_shareable(call->runtime, name, defaults);
    if (!path)
        return vector_library(name) ? SS$_NORMAL : RMS$_FNF;
    call_defer(call, free, path);
    size_t index = activations->shareables.count;
    if (index == MOST_SHAREABLES) {
        runtime_note(call->runtime, "a program may have at most %d shareable images",
                     MOST_SHAREABLES);
        return SS$_EXQUOTA;
    }
    VmsStatus status = load_file(call, activations, name, path);
    *image = &activations->shareables.items[index]->image;
    return status;
}

/* The six arguments: this procedure's entry in the transfer array, the command interpreter's
 * routine, the image's header, its file descriptor, its link flags and the interpreter's flags. */
static VmsStatus call_transfer_array(Call *call, const Address *array, size_t size, Text header)
{
    Runtime *runtime = call->runtime;
    Address stack = call->registers[VM_SP];
    Address header_copy = call_push(call, header.start, header.length);
    Address descriptor = call_push(call, NULL, FILE_DESCRIPTOR_SIZE);
    Address entry = call_push(call, array, size);
    Address interpreter = gates_address(runtime, runtime->hooks->find_routine(TEXT("SYS$CLI")));
    uint32_t flags = header.length ? bytes_load32(header.start + IHD$L_LNKFLAGS) : 0;
    VmsStatus status = call_guest(call, array[0],
                                  LONGWORDS(entry, interpreter, header_copy, descriptor, flags, 0));
    call->registers[VM_SP] = stack;
    return status;
}

/* An initializer ends by calling the next transfer address. SYS$IMGSTA just returns there. */
void activation_initialize(Call *call)
{
    Activations *activations = runtime_part(call->runtime, &activations_part);
    while (activations->initialized < activations->initializers.count) {
        Address array[] = {activations->initializers.items[activations->initialized++],
                           VECTOR_IMAGE_START, 0};
        call_transfer_array(call, array, sizeof array, TEXT(""));
    }
}

/* SYS$IMGSTA is left out: tracebacks need no handler here. */
VmsStatus activation_start(Call *call)
{
    const Image *image = call->runtime->image;
    Address array[] = {image->initializer, image->transfer, 0};
    size_t skipped = !image->initializer;
    return call_transfer_array(call, array + skipped, sizeof array - skipped * sizeof *array,
                               image->header);
}
