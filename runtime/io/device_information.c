/* $GETDVI, the older $GETCHN and $GETDEV, and $DEVICE_SCAN. */
#include "runtime/io/device_information.h"

#include <sys/statvfs.h>

#include "rmslib/names/syntax.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/item_list.h"
#include "runtime/core/state.h"
#include "runtime/information/identity.h"
#include "runtime/io/channels.h"
#include "vax/vms_all.h"

enum {
    PAGE_LENGTH_SHIFT = 24
};

static DeviceFacts facts_of(Call *call, const Channel *channel)
{
    return channel->driver->describe(call->runtime, channel);
}

static unsigned unit_of(const Channel *channel)
{
    return strtoul(channel->name + strcspn(channel->name, "0123456789"), NULL, 10);
}

static uint64_t fact(Call *call, const ItemQuery *query)
{
    DeviceFacts facts = facts_of(call, query->subject);
    switch (query->code) {
    case DVI$_ACPTYPE:
        return facts.class == DC$_DISK ? DVI$C_ACP_F11V2 : 0;
    case DVI$_DEVCHAR:
        return facts.characteristics;
    case DVI$_DEVCLASS:
        return facts.class;
    case DVI$_DEVTYPE:
        return facts.type;
    case DVI$_DEVBUFSIZ:
        return facts.buffer_size;
    case DVI$_DEVDEPEND:
        return facts.dependent;
    case DVI$_DEVDEPEND2:
        return facts.dependent2;
    case DVI$_VPROT:
        return facts.protection;
    case DVI$_TT_PAGE:
        return facts.dependent >> PAGE_LENGTH_SHIFT;
    case DVI$_OWNUIC:
        return identity_of_process(call->runtime)->uic;
    default:
        return unit_of(query->subject);
    }
}

static uint64_t characteristic(Call *call, const ItemQuery *query)
{
    return !!(facts_of(call, query->subject).characteristics & query->number);
}

static uint64_t basic_mode(Call *call, const ItemQuery *query)
{
    DeviceFacts facts = facts_of(call, query->subject);
    return facts.class == DC$_TERM && facts.dependent & query->number;
}

static uint64_t extended_mode(Call *call, const ItemQuery *query)
{
    return !!(facts_of(call, query->subject).dependent2 & query->number);
}

static uint64_t device_name(Call *call, const ItemQuery *query)
{
    (void)call;
    buffer_format(query->text, "_%s:", ((const Channel *)query->subject)->name);
    return 0;
}

/* Counts of blocks are capped, since programs treat them as signed longwords. */
static uint64_t disk_blocks(Call *call, const ItemQuery *query)
{
    const Channel *channel = query->subject;
    struct statvfs disk;
    if (facts_of(call, channel).class != DC$_DISK ||
        (channel->has_file ? fstatvfs(channel->file.descriptor, &disk)
                           : !channel->device || statvfs(channel->device->root, &disk)))
        return 0;
    uint64_t blocks = (query->code == DVI$_FREEBLOCKS ? disk.f_bavail : disk.f_blocks) *
                      disk.f_frsize / CHANNEL_BLOCK_SIZE;
    return blocks < INT32_MAX ? blocks : INT32_MAX;
}

#define CHARACTERISTIC(name)                                                                       \
    {                                                                                              \
        DVI$_##name, ITEM_LONG, characteristic, DEV$M_##name                                       \
    }
#define BASIC_MODE(name)                                                                           \
    {                                                                                              \
        DVI$_TT_##name, ITEM_LONG, basic_mode, TT$M_##name                                         \
    }
#define EXTENDED_MODE(name)                                                                        \
    {                                                                                              \
        DVI$_TT_##name, ITEM_LONG, extended_mode, TT2$M_##name                                     \
    }

static const ItemRule rules[] = {
    {DVI$_ACPTYPE, ITEM_LONG, fact},
    {DVI$_ALLDEVNAM, ITEM_TEXT, device_name},
    {DVI$_CLUSTER, ITEM_LONG, .number = 1},
    {DVI$_DEVBUFSIZ, ITEM_LONG, fact},
    {DVI$_DEVCHAR, ITEM_LONG, fact},
    {DVI$_DEVCHAR2, ITEM_LONG, .number = 0},
    {DVI$_DEVCLASS, ITEM_LONG, fact},
    {DVI$_DEVDEPEND, ITEM_LONG, fact},
    {DVI$_DEVDEPEND2, ITEM_LONG, fact},
    {DVI$_DEVNAM, ITEM_TEXT, device_name},
    {DVI$_DEVTYPE, ITEM_LONG, fact},
    {DVI$_ERRCNT, ITEM_LONG, .number = 0},
    {DVI$_FREEBLOCKS, ITEM_LONG, disk_blocks},
    {DVI$_FULLDEVNAM, ITEM_TEXT, device_name},
    {DVI$_HOST_NAME, ITEM_TEXT, identity_node_name},
    {DVI$_MAXBLOCK, ITEM_LONG, disk_blocks},
    {DVI$_OWNUIC, ITEM_LONG, fact},
    {DVI$_PID, ITEM_LONG, .number = 0},
    {DVI$_SECTORS, ITEM_LONG, .number = 0}, /* a host folder has no tracks */
    {DVI$_SHDW_MASTER_NAME, ITEM_TEXT, .text = ""},
    {DVI$_TT_ACCPORNAM, ITEM_TEXT, .text = ""},
    {DVI$_TT_PAGE, ITEM_LONG, fact},
    {DVI$_TT_PHYDEVNAM, ITEM_TEXT, device_name},
    {DVI$_UNIT, ITEM_LONG, fact},
    {DVI$_VOLNAM, ITEM_TEXT, .text = ""},
    {DVI$_VPROT, ITEM_LONG, fact},
    CHARACTERISTIC(ALL),
    CHARACTERISTIC(AVL),
    CHARACTERISTIC(CCL),
    CHARACTERISTIC(DIR),
    CHARACTERISTIC(DMT),
    CHARACTERISTIC(FOD),
    CHARACTERISTIC(FOR),
    CHARACTERISTIC(IDV),
    CHARACTERISTIC(MBX),
    CHARACTERISTIC(MNT),
    CHARACTERISTIC(NET),
    CHARACTERISTIC(ODV),
    CHARACTERISTIC(REC),
    CHARACTERISTIC(RND),
    CHARACTERISTIC(SDI),
    CHARACTERISTIC(SHR),
    CHARACTERISTIC(SPL),
    CHARACTERISTIC(SQD),
    CHARACTERISTIC(SWL),
    CHARACTERISTIC(TRM),
    BASIC_MODE(EIGHTBIT),
    BASIC_MODE(ESCAPE),
    BASIC_MODE(HOSTSYNC),
    BASIC_MODE(LOWER),
    BASIC_MODE(MECHTAB),
    BASIC_MODE(NOBRDCST),
    BASIC_MODE(NOECHO),
    BASIC_MODE(PASSALL),
    BASIC_MODE(REMOTE),
    BASIC_MODE(SCOPE),
    BASIC_MODE(TTSYNC),
    BASIC_MODE(WRAP),
    EXTENDED_MODE(ANSICRT),
    EXTENDED_MODE(APP_KEYPAD),
    EXTENDED_MODE(AVO),
    EXTENDED_MODE(DECCRT),
    EXTENDED_MODE(DECCRT2),
    EXTENDED_MODE(EDITING),
    EXTENDED_MODE(PASTHRU),
    EXTENDED_MODE(REGIS),
};

const ItemTable device_items = {rules, COUNT_OF(rules), "DVI$_"};

static VmsStatus sys_getdvi(Call *call)
{
    items_begin(call);
    uint16_t number = call_argument(call, 2);
    if (!number && !call_argument(call, 3))
        return SS$_IVDEVNAM;
    Channel channel = number ? *channel_find(call, number)
                             : channel_to_device(call, guest_string(call, call_argument(call, 3)));
    return items_answer(call, &device_items, &channel);
}

/* Fills both buffers, since no device here has a secondary one behind it. */
static VmsStatus give_information_block(Call *call, const Channel *channel)
{
    DeviceFacts facts = facts_of(call, channel);
    char block[DIB$K_LENGTH] = {[DIB$B_DEVCLASS] = facts.class, [DIB$B_DEVTYPE] = facts.type};
    bytes_store32(block + DIB$L_DEVCHAR, facts.characteristics);
    bytes_store16(block + DIB$W_DEVBUFSIZ, facts.buffer_size);
    bytes_store32(block + DIB$L_DEVDEPEND, facts.dependent);
    bytes_store16(block + DIB$W_VPROT, facts.protection);
    bytes_store16(block + DIB$W_UNIT, unit_of(channel));
    bytes_store16(block + DIB$W_DEVNAMOFF, DIB$T_DEVNAME);
    bytes_store32(block + DIB$L_OWNUIC, identity_of_process(call->runtime)->uic);
    size_t length = strcspn(channel->name, "0123456789");
    block[DIB$T_DEVNAME] = (char)length;
    memcpy(block + DIB$T_DEVNAME + 1, channel->name, length);

    VmsStatus status = SS$_NORMAL;
    for (unsigned position = 2; position <= 4; position += 2)
        if (call_argument(call, position + 1) &&
            guest_fill_buffer(call, call_argument(call, position + 1),
                              call_argument(call, position),
                              (Text){block, sizeof block}) != SS$_NORMAL)
            status = SS$_BUFFEROVF;
    return status;
}

static VmsStatus sys_getchn(Call *call)
{
    return give_information_block(call, channel_find(call, call_argument(call, 1)));
}

static VmsStatus sys_getdev(Call *call)
{
    if (!call_argument(call, 1))
        return SS$_IVDEVNAM;
    Channel channel = channel_to_device(call, guest_string(call, call_argument(call, 1)));
    return give_information_block(call, &channel);
}

/* A device must have one of the classes that the list names, if it names any; so too for types. */
static bool meets_criteria(Call *call, DeviceFacts facts, Address list)
{
    unsigned named = 0, met = 0; /* a bit for each code */
    for (Item item; list && guest_next_item(call, &list, &item);) {
        if (item.code != DVS$_DEVCLASS && item.code != DVS$_DEVTYPE)
            call_return(call, SS$_BADPARAM);
        uint8_t own = item.code == DVS$_DEVCLASS ? facts.class : facts.type;
        named |= 1 << item.code;
        met |= (guest_byte(call, item.buffer) == own) << item.code;
    }
    return met == named;
}

/* A descriptor of length 0 gets the whole name: a public VAX program, df, relies on that. */
static VmsStatus give_scanned_name(Call *call, const Channel *channel)
{
    Address descriptor = call_argument(call, 1), length = call_argument(call, 2);
    Buffer *name = call_buffer(call);
    buffer_format(name, "_%s:", channel->name);
    if (guest_word(call, descriptor + DSC$W_LENGTH))
        return guest_fill_buffer(call, descriptor, length, buffer_text(name));
    guest_write(call, guest_long(call, descriptor + DSC$A_POINTER), name->data, name->length);
    guest_set_optional_word(call, length, name->length);
    return SS$_NORMAL;
}

/* The context holds the number of the next device to look at. */
static VmsStatus sys_device_scan(Call *call)
{
    Address context = call_argument(call, 5);
    Text pattern = guest_optional_string(call, call_argument(call, 3));
    pattern = text_slice(pattern, text_starts_with_ignoring_case(pattern, TEXT("_")), SIZE_MAX);
    pattern.length -= text_ends_with_ignoring_case(pattern, TEXT(":"));
    const uint32_t first = context ? guest_long(call, context) : 0;
    const NamedDevice *device;
    for (size_t i = first; (device = names_nth_device(runtime_names(call->runtime), i)); i++) {
        Channel channel = channel_to_named(device);
        bool is_alias = strcmp(channel.name, device->name) != 0;
        if (!meets_criteria(call, facts_of(call, &channel), call_argument(call, 4)) || is_alias ||
            (pattern.length && !syntax_matches(pattern, text_of(channel.name))))
            continue;
        if (context)
            guest_set_long(call, context, i + 1);
        return give_scanned_name(call, &channel);
    }
    return first || !pattern.length || syntax_is_wild(pattern) ? SS$_NOMOREDEV : SS$_NOSUCHDEV;
}

#define DVI_ARGUMENTS                                                                              \
    "efn chan devnam:string itmlst:items [iosb:>quad astadr:routine astprm nullarg]"
#define BLOCK_ARGUMENTS "[prilen:>word pribuf:>descriptor scdlen:>word scdbuf:>descriptor]"

static const Routine routines[] = {
    {"SYS$DEVICE_SCAN", sys_device_scan,
     "return_devnam:>descriptor retlen:>word [search_devnam:string itmlst:items contxt:address]",
     .note = "Mailboxes are not listed."},
    {"SYS$GETCHN", sys_getchn, "chan " BLOCK_ARGUMENTS},
    {"SYS$GETDEV", sys_getdev, "devnam:string " BLOCK_ARGUMENTS},
    {"SYS$GETDVI", sys_getdvi, DVI_ARGUMENTS, .note = "The common items."},
    {"SYS$GETDVIW", sys_getdvi, DVI_ARGUMENTS},
};

const RoutineFamily sys_device_information = ROUTINE_FAMILY("Device information", routines);
