#include "debugger/subject.h"

#include "runtime/core/gates.h"
#include "runtime/core/state.h"

Text subject_bytes(Subject subject, uint32_t address, uint32_t most)
{
    return (Text){(const char *)vm_host_address(subject.vm, address),
                  vm_accessible_size(subject.vm, address, most, VM_READ_ONLY)};
}

const Image *subject_next_image(Subject subject, const Image *image)
{
    const Image *previous = subject.image;
    if (subject.runtime)
        ARRAY_FOR_EACH (shareable, &subject.runtime->shareables) {
            if (previous == image)
                return *shareable;
            previous = *shareable;
        }
    return NULL;
}

const Image *subject_image_at(Subject subject, uint32_t address)
{
    return subject.runtime ? runtime_image_at(subject.runtime, address) : subject.image;
}

ImagePlace subject_locate(Subject subject, uint32_t address)
{
    return image_locate(subject_image_at(subject, address), address);
}

bool subject_has_room(Subject subject, uint32_t address, uint32_t size)
{
    ImagePlace first = subject_locate(subject, address);
    ImagePlace last = subject_locate(subject, address + size - 1);
    return first.part == last.part && first.label == last.label;
}

/* A universal symbol may stand for an entry of the transfer vector. The user means the routine
 * behind it, which the debug table has under the same name. */
static const ImageSymbol *find_in(const Image *image, Text name, uint32_t near)
{
    const ImageSymbol *found = image_find_symbol(image, name, near);
    if (!found || !image->is_shareable || !found->is_global)
        return found;
    ARRAY_FOR_EACH (symbol, &image->symbols)
        if (!symbol->is_global && symbol->kind == IMAGE_ROUTINE &&
            text_equal(symbol->name, found->name))
            return symbol;
    return found;
}

const ImageSymbol *subject_find_symbol(Subject subject, Text name, uint32_t near)
{
    const ImageSymbol *symbol = find_in(subject_image_at(subject, near), name, near);
    SUBJECT_FOR_EACH_IMAGE (image, subject)
        symbol = symbol ? symbol : find_in(image, name, near);
    return symbol;
}

/* No new stub is made, since it would have another address after a restart. */
uint32_t subject_routine_address(Subject subject, Text name)
{
    if (subject.runtime)
        ARRAY_FOR_EACH (gate, &subject.runtime->gates)
            if (text_equal_ignoring_case(text_of(gate->routine->name), name))
                return gate->address;
    return 0;
}

const Routine *subject_routine_at(Subject subject, uint32_t address)
{
    return subject.runtime ? gates_routine_at(subject.runtime, address) : NULL;
}
