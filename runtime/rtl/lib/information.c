/* One item of $GETJPI, $GETSYI or $GETDVI, as a number and as text. The variant is the service. */
#include "runtime/sys/information.h"

#include <inttypes.h>

#include "runtime/core/callback.h"
#include "runtime/io/device_information.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/text/time_text.h"

typedef enum {
    ITEMS_JPI,
    ITEMS_SYI,
    ITEMS_DVI,
} ItemService;

static const ItemTable *const item_tables[] = {
    [ITEMS_JPI] = &process_items, [ITEMS_SYI] = &system_items, [ITEMS_DVI] = &device_items};

enum {
    LONGEST_VALUE = 512
};

typedef void Shower(uint64_t value, Buffer *text);

static void show_decimal(uint64_t value, Buffer *text)
{
    buffer_format(text, "%" PRIu64, value);
}

static void show_hexadecimal(uint64_t value, Buffer *text)
{
    buffer_format(text, "%08" PRIX64, value);
}

static void show_truth(uint64_t value, Buffer *text)
{
    buffer_append_text(text, text_of(value & 1 ? "TRUE" : "FALSE"));
}

static void show_time(uint64_t value, Buffer *text)
{
    time_text_format((VmsTime)value, false, text);
}

static void show_uic(uint64_t value, Buffer *text)
{
    buffer_format(text, "[%o,%o]", (uint16_t)(value >> 16), (uint16_t)value);
}

static void show_mode(uint64_t value, Buffer *text)
{
    static const char *const modes[] = {"OTHER", "NETWORK", "BATCH", "INTERACTIVE"};
    buffer_append_text(text, text_of(modes[value < COUNT_OF(modes) ? value : 0]));
}

static void show_volume_structure(uint64_t value, Buffer *text)
{
    buffer_append_text(text, text_of(value == DVI$C_ACP_F11V2 ? "F11V2" : "UNKNOWN"));
}

/* The only process that can be asked about is the one that runs. */
static void show_state(uint64_t value, Buffer *text)
{
    (void)value;
    buffer_append_text(text, TEXT("CUR"));
}

static void show_privileges(uint64_t value, Buffer *text)
{
    static const char names[][9] = {
        "CMKRNL", "CMEXEC", "SYSNAM", "GRPNAM",  "ALLSPOOL", "DETACH", "DIAGNOSE", "LOG_IO",
        "GROUP",  "NOACNT", "PRMCEB", "PRMMBX",  "PSWAPM",   "SETPRI", "SETPRV",   "TMPMBX",
        "WORLD",  "MOUNT",  "OPER",   "EXQUOTA", "NETMBX",   "VOLPRO", "PHY_IO",   "BUGCHK",
        "PRMGBL", "SYSGBL", "PFNMAP", "SHMEM",   "SYSPRV",   "BYPASS", "SYSLCK",   "SHARE"};
    for (size_t bit = 0; bit < COUNT_OF(names); bit++)
        if (value >> bit & 1)
            buffer_format(text, "%s%s", text->length ? "," : "", names[bit]);
}

/* The items from `first` to `last`, or that one alone, that are not shown in decimal. */
static const struct {
    ItemService service;
    Shower *show;
    unsigned first, last;
} formats[] = {
    {ITEMS_JPI, show_privileges, JPI$_AUTHPRIV},
    {ITEMS_JPI, show_privileges, JPI$_CURPRIV},
    {ITEMS_JPI, show_privileges, JPI$_IMAGPRIV},
    {ITEMS_JPI, show_privileges, JPI$_PROCPRIV},
    {ITEMS_JPI, show_time, JPI$_LOGINTIM},
    {ITEMS_JPI, show_hexadecimal, JPI$_PID},
    {ITEMS_JPI, show_hexadecimal, JPI$_OWNER},
    {ITEMS_JPI, show_hexadecimal, JPI$_MASTER_PID},
    {ITEMS_JPI, show_mode, JPI$_MODE},
    {ITEMS_JPI, show_state, JPI$_STATE},
    {ITEMS_JPI, show_uic, JPI$_UIC},
    {ITEMS_SYI, show_time, SYI$_BOOTTIME},
    {ITEMS_SYI, show_truth, SYI$_CLUSTER_MEMBER},
    {ITEMS_SYI, show_hexadecimal, SYI$_NODE_CSID},
    {ITEMS_DVI, show_volume_structure, DVI$_ACPTYPE},
    {ITEMS_DVI, show_hexadecimal, DVI$_PID},
    {ITEMS_DVI, show_uic, DVI$_OWNUIC},
    {ITEMS_DVI, show_truth, DVI$_CONCEALED, DVI$_TT_OPER},
    {ITEMS_DVI, show_truth, DVI$_TT_LOCALECHO, DVI$_TT_DECCRT},
};

static Shower *shower_of(ItemService service, unsigned code)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].service == service &&
            (code == formats[i].first || (code > formats[i].first && code <= formats[i].last)))
            return formats[i].show;
    return show_decimal;
}

/* The service's two arguments that identify the process, the node or the device. */
typedef struct {
    uint32_t number;
    Address name;
} Subject;

static Text ask(Call *call, const char *service, uint16_t code, Subject subject)
{
    Address value = call_push(call, NULL, LONGEST_VALUE), length = call_push(call, NULL, 4);
    uint32_t items[] = {(uint32_t)code << 16 | LONGEST_VALUE, value, length, 0};
    Address list = call_push(call, items, sizeof items);
    VmsStatus status = call_routine(
        call, service, LONGWORDS(EFN$C_ENF, subject.number, subject.name, list, 0, 0, 0, 0));
    if (!vms_succeeded(status))
        call_return(call, status);
    return text_slice(guest_text(call, value, LONGEST_VALUE), 0, guest_word(call, length));
}

/* The number, the string and its length are three arguments in a row. */
static VmsStatus get_item(Call *call, const char *name, Subject subject, unsigned first_result)
{
    ItemService service = (ItemService)call->routine->variant;
    uint16_t code = (uint16_t)rtl_number(call, 1);
    Address number = call_argument(call, first_result);
    Address string = call_argument(call, first_result + 1);
    Text value = ask(call, name, code, subject);
    if (service == ITEMS_DVI)
        code &= ~DVI$C_SECONDARY;
    if (!item_is_text(item_tables[service], code)) {
        uint64_t bits = 0;
        memcpy(&bits, value.start, text_slice(value, 0, sizeof bits).length);
        if (number)
            guest_write(call, number, &bits, value.length > 4 ? 8 : 4);
        Buffer *text = call_buffer(call);
        shower_of(service, code)(bits, text);
        value = buffer_text(text);
    } else if (!string) {
        return LIB$_INVARG;
    }
    return string ? lib_result(call, string, call_argument(call, first_result + 2), value)
                  : SS$_NORMAL;
}

static VmsStatus lib_getjpi(Call *call)
{
    Subject process = {call_argument(call, 2), rtl_plain_string(call, 3)};
    return get_item(call, "SYS$GETJPIW", process, 4);
}

static VmsStatus lib_getsyi(Call *call)
{
    Subject node = {call_argument(call, 5), rtl_plain_string(call, 6)};
    return get_item(call, "SYS$GETSYIW", node, 2);
}

static VmsStatus lib_getdvi(Call *call)
{
    Subject device = {call_argument(call, 2) ? rtl_word(call, 2) : 0, rtl_plain_string(call, 3)};
    if (!device.number && !device.name)
        return SS$_IVDEVNAM;
    return get_item(call, "SYS$GETDVIW", device, 4);
}

static const Routine routines[] = {
    {"LIB$GETDVI", lib_getdvi,
     "item:long channel:word device:string value:>long [text:>string length:>word]",
     .variant = ITEMS_DVI},
    {"LIB$GETJPI", lib_getjpi,
     "item:long process:long name:string value:>long [text:>string length:>word]",
     .variant = ITEMS_JPI},
    {"LIB$GETSYI", lib_getsyi,
     "item:long value:>long [text:>string length:>word node:long name:string]",
     .variant = ITEMS_SYI},
};

const RoutineFamily family_information = ROUTINE_FAMILY("Single items of information", routines);
