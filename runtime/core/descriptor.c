#include "runtime/core/descriptor.h"

#include "runtime/core/dispatch.h"
#include "runtime/core/guest.h"
#include "runtime/core/heap.h"
#include "runtime/core/item_list.h"

enum {
    DESCRIPTOR_SIZE = 8,
    VARYING_LENGTH_SIZE = 2,
};

static Descriptor read_fields(Call *call, Address address)
{
    const uint8_t *bytes = guest_readable(call, address, DESCRIPTOR_SIZE);
    uint16_t length = bytes_load16(bytes + DSC$W_LENGTH);
    return (Descriptor){bytes_load32(bytes + DSC$A_POINTER), length, length, bytes[DSC$B_DTYPE],
                        bytes[DSC$B_CLASS]};
}

Descriptor guest_descriptor(Call *call, Address descriptor)
{
    Descriptor string = read_fields(call, descriptor);
    if (call->convention->is_service) {
        string.class = DSC$K_CLASS_S;
        return string;
    }
    switch (string.class) {
    case DSC$K_CLASS_Z:
    case DSC$K_CLASS_S:
    case DSC$K_CLASS_D:
    case DSC$K_CLASS_SD:
    case DSC$K_CLASS_SB:
        return string;
    case DSC$K_CLASS_A:
    case DSC$K_CLASS_NCA: {
        uint32_t size = guest_long(call, descriptor + DSC$L_ARSIZE);
        if (size > GUEST_LONGEST_STRING)
            break;
        string.length = string.capacity = size;
        return string;
    }
    case DSC$K_CLASS_VS:
        string.length = guest_word(call, string.data);
        string.data += VARYING_LENGTH_SIZE;
        return string;
    default:
        break;
    }
    dispatch_mistake(call, call->convention->bad_descriptor);
}

Text guest_string(Call *call, Address descriptor)
{
    Descriptor string = guest_descriptor(call, descriptor);
    return guest_text(call, string.data, string.length);
}

Text guest_name(Call *call, Address descriptor, size_t longest)
{
    Text name = guest_string(call, descriptor);
    if (!name.length || name.length > longest)
        call_return(call, SS$_IVLOGNAM);
    return name;
}

Text guest_optional_string(Call *call, Address descriptor)
{
    return descriptor ? guest_string(call, descriptor) : TEXT("");
}

/* Gives the string a block that suits its new length. Returns the block that it had, for the caller
 * to free once it has done with the contents, or 0 if the string stays where it is. */
static Address place_dynamic(Call *call, Address descriptor, uint16_t length)
{
    Descriptor old = read_fields(call, descriptor);
    uint8_t *fields = guest_writable(call, descriptor, DESCRIPTOR_SIZE);
    Address block = old.class == DSC$K_CLASS_D ? old.data : 0;
    Address data = block;
    if (length > heap_block_size(call->runtime, block) &&
        !(data = heap_allocate(call->runtime, length)))
        dispatch_mistake(call, call->convention->no_memory);
    bytes_store16(fields + DSC$W_LENGTH, length);
    bytes_store32(fields + DSC$A_POINTER, data);
    fields[DSC$B_CLASS] = DSC$K_CLASS_D;
    return data == block ? 0 : block;
}

Address guest_resize_dynamic(Call *call, Address descriptor, uint16_t length)
{
    heap_free(call->runtime, place_dynamic(call, descriptor, length));
    return guest_long(call, descriptor + DSC$A_POINTER);
}

void guest_free_dynamic(Call *call, Address descriptor)
{
    Address block = guest_long(call, descriptor + DSC$A_POINTER);
    guest_set_word(call, descriptor + DSC$W_LENGTH, 0);
    guest_set_long(call, descriptor + DSC$A_POINTER, 0);
    heap_free(call->runtime, block);
}

size_t guest_set_string(Call *call, Address descriptor, Text text)
{
    Descriptor string = guest_descriptor(call, descriptor);
    if (string.class == DSC$K_CLASS_D) {
        text = text_slice(text, 0, GUEST_LONGEST_STRING);
        Address old_block = place_dynamic(call, descriptor, text.length);
        guest_write(call, guest_long(call, descriptor + DSC$A_POINTER), text.start, text.length);
        heap_free(call->runtime, old_block);
        return text.length;
    }
    text = text_slice(text, 0, string.capacity);
    guest_write(call, string.data, text.start, text.length);
    size_t rest = string.capacity - text.length;
    if (string.class == DSC$K_CLASS_VS)
        guest_set_word(call, string.data - VARYING_LENGTH_SIZE, text.length);
    else if (rest)
        memset(guest_writable(call, string.data + text.length, rest), ' ', rest);
    return text.length;
}

VmsStatus guest_fill_buffer(Call *call, Address descriptor, Address length, Text text)
{
    Descriptor buffer = read_fields(call, descriptor);
    Item item = {.size = buffer.capacity, .buffer = buffer.data, .length = length};
    return guest_set_item(call, &item, text) ? SS$_NORMAL : SS$_BUFFEROVF;
}
