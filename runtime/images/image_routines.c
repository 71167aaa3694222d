/* The routines by which a program starts an image, or finds a symbol in one. */
#include "runtime/core/callback.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/state.h"
#include "runtime/images/activation.h"
#include "runtime/images/binding.h"
#include "vax/vectors.h"

enum {
    FIND_KEEPS_CASE = 1 << 4 /* LIB$M_FIS_MIXEDCASE */
};

static Text copy_of_name(Call *call, unsigned position, bool keeps_case)
{
    Text name = text_trim(guest_optional_string(call, call_argument(call, position)));
    char *room = call_scratch(call, name.length + 1);
    return keeps_case ? (Text){memcpy(room, name.start, name.length), name.length}
                      : text_copy_upper(name, room);
}

/* We know the routines of this image by name, but not by offset, so it is built in only here. */
static bool is_thread_library(Text name)
{
    return text_equal(name, TEXT("CMA$TIS_SHR"));
}

/* 0 if the image does not have it. */
static Address find_built_in(Call *call, Text image_name, Text symbol)
{
    if (is_thread_library(image_name))
        return text_starts_with_ignoring_case(symbol, TEXT("CMA$TIS_"))
                   ? binding_address(call->runtime, symbol, TEXT(""), false)
                   : 0;
    const VectorLibrary *library = vector_library(image_name);
    const Vector *vector = vector_find(library, symbol);
    return vector
               ? binding_address(call->runtime, text_of(vector->name), text_of(library->name), true)
               : 0;
}

static VmsStatus lib_find_image_symbol(Call *call)
{
    Text name = copy_of_name(call, 1, false), defaults = copy_of_name(call, 4, true);
    Text symbol = copy_of_name(call, 2, call_argument(call, 5) & FIND_KEEPS_CASE);
    for (size_t i = 0; i < name.length; i++)
        if (strchr(":[]<>;./", name.start[i]))
            return SS$_IVLOGNAM;
    const Image *image;
    VmsStatus status =
        name.length ? activation_load_shareable(call, name, defaults, &image) : SS$_IVLOGNAM;
    if (!vms_succeeded(status) && !(status == RMS$_FNF && is_thread_library(name))) {
        call_signal(call, LONGWORDS(LIB$_ACTIMAGE, 1, call_push_string(call, name), status, 0));
        return LIB$_ACTIMAGE;
    }
    activation_initialize(call);
    const ObjectSymbol *universal = image ? image_find_universal(image, symbol) : NULL;
    Address routine = image ? 0 : find_built_in(call, name, symbol);
    if (!universal && !routine) {
        call_signal(call, LONGWORDS(LIB$_KEYNOTFOU));
        return LIB$_KEYNOTFOU;
    }
    guest_set_long(call, call_argument(call, 3), universal ? universal->value : routine);
    return SS$_NORMAL;
}

/* Calls the next address of the transfer array, if there is one, with the same arguments. */
static VmsStatus sys_imgsta(Call *call)
{
    Address list = call->registers[VM_AP], entry = call_argument(call, 1) + sizeof(Address);
    Address next = guest_long(call, entry);
    guest_set_long(call, list + sizeof(uint32_t), entry);
    return next ? call_guest_with_list(call, next, list) : SS$_NORMAL;
}

static const Routine routines[] = {
    {"LIB$FIND_IMAGE_SYMBOL", lib_find_image_symbol,
     "filename:string symbol:string value:>long [defaults:string flags:mask]",
     .note = "See [images.md](images.md)."},
    {"SYS$IMGSTA", sys_imgsta,
     "entry:address [cli:routine header:address file:address link_flags:mask cli_flags:mask]"},
};

const RoutineFamily image_routines = ROUTINE_FAMILY("Images", routines);
