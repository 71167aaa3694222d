#include "runtime/core/item_list.h"

#include "runtime/core/guest.h"

enum {
    ITEM_SIZE = 12
};

bool guest_next_item(Call *call, Address *list, Item *item)
{
    uint32_t head = guest_long(call, *list);
    if (!head)
        return false;
    *item = (Item){.size = head & UINT16_MAX,
                   .code = head >> 16,
                   .buffer = guest_long(call, *list + 4),
                   .length = guest_long(call, *list + 8)};
    *list += ITEM_SIZE;
    return true;
}

bool guest_set_item(Call *call, const Item *item, Text value)
{
    Text stored = text_slice(value, 0, item->size);
    guest_write(call, item->buffer, stored.start, stored.length);
    guest_set_optional_word(call, item->length, stored.length);
    return stored.length == value.length;
}

bool guest_set_item_long(Call *call, const Item *item, uint32_t value)
{
    return guest_set_item(call, item, (Text){(const char *)&value, sizeof value});
}
