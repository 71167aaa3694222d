#include "runtime/rms/xab_items.h"

#include "base/array.h"
#include "runtime/core/guest.h"
#include "runtime/core/item_list.h"
#include "runtime/rms/xab.h"

enum {
    ITEM_SIZE = 12,
    LENGTH_HINT_SIZE = 16,
};

typedef enum {
    SENSES_NOTHING, /* the buffer stays as it is */
    SENSES_ZERO,
    SENSES_EMPTY,
    SENSES_NO_HINT,
    SENSES_DIRECTORY,
    SENSES_CHARACTERISTICS,
} Sensing;

typedef struct {
    uint16_t first, last;
    Sensing sensing;
    const char *refusal; /* for a setting that a program may rely on */
} ItemRule;

/* The first rule whose range holds the item's code applies. */
static const ItemRule rules[] = {
    {XAB$K_NET_MIN, XAB$K_NET_MAX, SENSES_NOTHING},
    {XAB$_STAT_ENABLE, XAB$_STAT_ENABLE, SENSES_ZERO},
    {XAB$_FILE_LENGTH_HINT, XAB$_FILE_LENGTH_HINT, SENSES_NO_HINT},
    {XAB$_UCHAR, XAB$_UCHAR, SENSES_CHARACTERISTICS},
    {XAB$_UCHAR_DIRECTORY, XAB$_UCHAR_DIRECTORY, SENSES_DIRECTORY},
    {XAB$_UCHAR_ERASE, XAB$_UCHAR_ERASE, SENSES_ZERO, "XAB$_UCHAR_ERASE"},
    {XAB$_UCHAR_LOCKED, XAB$_UCHAR_LOCKED, SENSES_ZERO, "XAB$_UCHAR_LOCKED"},
    {XAB$_UCHAR, XAB$_UCHAR_PRESHELVED, SENSES_ZERO},
    {XAB$K_XLATE_MIN, XAB$K_XLATE_MAX, SENSES_EMPTY, "a file's stored or access semantics"},
    {XAB$_NORECORD, XAB$_NORECORD, SENSES_ZERO},
    {XAB$_MULTIBUFFER_COUNT, XAB$_GBC_LONG, SENSES_NOTHING},
    {XAB$K_CACHING_OPTIONS_MIN, XAB$K_CACHING_OPTIONS_MAX, SENSES_ZERO},
};

static const ItemRule *rule_for(uint16_t code)
{
    for (const ItemRule *rule = rules; rule < rules + COUNT_OF(rules); rule++)
        if (code >= rule->first && code <= rule->last)
            return rule;
    return NULL;
}

static void sense(Call *call, const Item *item, Sensing sensing, bool is_directory)
{
    char unknown[LENGTH_HINT_SIZE];
    if (sensing == SENSES_NO_HINT)
        guest_set_item(call, item,
                       (Text){memset(unknown, UINT8_MAX, sizeof unknown), sizeof unknown});
    else if (sensing == SENSES_EMPTY)
        guest_set_item(call, item, TEXT(""));
    else if (sensing == SENSES_CHARACTERISTICS)
        guest_set_item_long(call, item, is_directory ? XAB$M_DIRECTORY : 0);
    else if (sensing != SENSES_NOTHING)
        guest_set_item_long(call, item, sensing == SENSES_DIRECTORY && is_directory);
}

static bool is_enabling(Call *call, const Item *item)
{
    return item->size && guest_byte(call, item->buffer);
}

/* False at the end of the list. */
static bool next_item(Service *service, const Xab *xab, Address *list, Item *item)
{
    Call *call = service->call;
    if (!guest_can_read(call, *list, sizeof(uint32_t)) ||
        (guest_long(call, *list) && !guest_can_read(call, *list, ITEM_SIZE)))
        service_fail_with(service, RMS$_XAB, xab->address);
    return guest_next_item(call, list, item);
}

static void sense_items(Service *service, const Xab *xab, bool is_directory)
{
    Call *call = service->call;
    Address list = (Address)xab_get(xab, XAB$L_ITEMLIST, 4);
    for (Item item; next_item(service, xab, &list, &item);) {
        const ItemRule *rule = rule_for(item.code);
        if (!rule || !guest_can_write(call, item.buffer, item.size) ||
            (item.length && !guest_can_write(call, item.length, sizeof(uint16_t))))
            service_fail_with(service, RMS$_XAB, xab->address);
        sense(call, &item, rule->sensing, is_directory);
    }
}

static void set_items(Service *service, const Xab *xab, bool takes_settings)
{
    Address list = (Address)xab_get(xab, XAB$L_ITEMLIST, 4);
    for (Item item; next_item(service, xab, &list, &item);) {
        const ItemRule *rule = rule_for(item.code);
        if (!rule || !guest_can_read(service->call, item.buffer, item.size) ||
            (item.code == XAB$_NORECORD && !is_enabling(service->call, &item)))
            service_fail_with(service, RMS$_XAB, xab->address);
        if (takes_settings && rule->refusal && is_enabling(service->call, &item))
            service_refuse(service, RMS$_SUPPORT, rule->refusal);
    }
}

void xab_apply_items(Service *service, const XabChain *chain, bool takes_settings,
                     bool is_directory)
{
    ARRAY_FOR_EACH (xab, chain) {
        if (xab->code != XAB$C_ITM)
            continue;
        if (xab->bytes[XAB$B_MODE] == XAB$K_SENSEMODE)
            sense_items(service, xab, is_directory);
        else if (xab->bytes[XAB$B_MODE] == XAB$K_SETMODE)
            set_items(service, xab, takes_settings);
        else
            service_fail_with(service, RMS$_XAB, xab->address);
    }
}
