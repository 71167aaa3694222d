/* The library's simple forms of the logical name services, and the settings that names hold. */
#include "runtime/rtl/lib/logicals.h"

#include "rmslib/names/logical.h"
#include "runtime/core/item_list.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"

Text logicals_setting(Call *call, const char *name, size_t index, Text otherwise)
{
    const LogicalName *found;
    VmsStatus status = logical_find(runtime_names(call->runtime), TEXT("LNM$FILE_DEV"),
                                    text_of(name), PSL$C_USER, false, &found);
    return vms_succeeded(status) && index < found->count ? found->equivalences[index].text
                                                         : otherwise;
}

static Text name_argument(Call *call)
{
    if (!call_argument(call, 1))
        call_return(call, LIB$_INVARG);
    Text name = rtl_string(call, 1);
    if (!name.length || name.length > LNM$C_NAMLENGTH)
        call_return(call, SS$_IVLOGNAM);
    return name;
}

static Text table_argument(Call *call, unsigned position, Text otherwise)
{
    return call_argument(call, position) ? rtl_string(call, position) : otherwise;
}

/* Returns how many the item list holds. */
static size_t listed_equivalences(Call *call, Address list, Equivalence *equivalences)
{
    size_t count = 0;
    uint32_t attributes = 0;
    for (Item item; guest_next_item(call, &list, &item);) {
        if (item.code == LNM$_ATTRIBUTES)
            attributes = guest_long(call, item.buffer);
        else if (item.code == LNM$_STRING && count < LOGICAL_MOST_EQUIVALENCES)
            equivalences[count++] =
                (Equivalence){guest_text(call, item.buffer, item.size), attributes};
        else
            call_return(call, SS$_BADPARAM);
    }
    return count;
}

/* As DCL's DEFINE does, in supervisor mode. */
static VmsStatus lib_set_logical(Call *call)
{
    const uint32_t of_translation = LNM$M_CONCEALED | LNM$M_TERMINAL;
    uint32_t attributes = (uint32_t)rtl_number_or(call, 4, 0);
    Equivalence equivalences[LOGICAL_MOST_EQUIVALENCES];
    LogicalName definition = {name_argument(call), table_argument(call, 3, TEXT("LNM$PROCESS")),
                              PSL$C_SUPER,         attributes & ~of_translation,
                              equivalences,        1};
    if (call_argument(call, 5))
        definition.count = listed_equivalences(call, call_argument(call, 5), equivalences);
    else if (call_argument(call, 2))
        equivalences[0] = (Equivalence){rtl_string(call, 2), attributes & of_translation};
    else
        return LIB$_INVARG;
    return logical_create(runtime_names(call->runtime), &definition, NULL);
}

static VmsStatus lib_delete_logical(Call *call)
{
    Text name = name_argument(call);
    return logical_delete(runtime_names(call->runtime),
                          table_argument(call, 2, TEXT("LNM$PROCESS")), &name, PSL$C_SUPER);
}

static VmsStatus lib_get_logical(Call *call)
{
    Address mode = call_argument(call, 7);
    uint32_t index = (uint32_t)rtl_number_or(call, 6, 0);
    const LogicalName *found;
    VmsStatus status =
        logical_find(runtime_names(call->runtime), table_argument(call, 4, TEXT("LNM$FILE_DEV")),
                     name_argument(call), mode ? guest_byte(call, mode) & PSL$C_USER : PSL$C_USER,
                     rtl_number_or(call, 8, 0) & (1 | LNM$M_CASE_BLIND), &found);
    if (!vms_succeeded(status))
        return status;
    guest_set_optional_long(call, call_argument(call, 5), (uint32_t)found->count - 1);
    if (!call_argument(call, 2))
        return SS$_NORMAL;
    return lib_result(call, call_argument(call, 2), call_argument(call, 3),
                      index < found->count ? found->equivalences[index].text : TEXT(""));
}

typedef enum {
    SETTING_CURRENCY,
    SETTING_DIGIT_SEP,
    SETTING_LANGUAGE,
    SETTING_RADIX_POINT,
} Setting;

static VmsStatus lib_setting(Call *call)
{
    static const struct {
        const char *name, *otherwise;
    } settings[] = {
        [SETTING_CURRENCY] = {"SYS$CURRENCY", "$"},
        [SETTING_DIGIT_SEP] = {"SYS$DIGIT_SEP", ","},
        [SETTING_LANGUAGE] = {"SYS$LANGUAGE", "ENGLISH"},
        [SETTING_RADIX_POINT] = {"SYS$RADIX_POINT", "."},
    };
    Setting which = (Setting)call->routine->variant;
    Text value =
        logicals_setting(call, settings[which].name, 0, text_of(settings[which].otherwise));
    return lib_result(call, call_argument(call, 1), call_argument(call, 2), value);
}

static VmsStatus lib_lp_lines(Call *call)
{
    enum {
        FEWEST = 30,
        USUAL = 66,
        MOST = 255,
    };
    Text setting = logicals_setting(call, "SYS$LP_LINES", 0, TEXT(""));
    uint64_t lines;
    bool is_number = characters_number(setting, 10, &lines) == setting.length;
    return is_number && lines >= FEWEST && lines <= MOST ? (uint32_t)lines : USUAL;
}

#define RESULT "result:>string [length:>word]"

static const Routine routines[] = {
    {"LIB$CURRENCY", lib_setting, RESULT, .variant = SETTING_CURRENCY},
    {"LIB$DELETE_LOGICAL", lib_delete_logical, "name:string [table:string]"},
    {"LIB$DIGIT_SEP", lib_setting, RESULT, .variant = SETTING_DIGIT_SEP},
    {"LIB$GET_LOGICAL", lib_get_logical,
     "name:string [value:>string length:>word table:string last:>long index:long mode:byte "
     "flags:long]"},
    {"LIB$GET_USERS_LANGUAGE", lib_setting, "result:>string", .variant = SETTING_LANGUAGE},
    {"LIB$LP_LINES", lib_lp_lines, ""},
    {"LIB$RADIX_POINT", lib_setting, RESULT, .variant = SETTING_RADIX_POINT},
    {"LIB$SET_LOGICAL", lib_set_logical,
     "name:string [value:string table:string attributes:long values:items]",
     .note = "The name ends with the program."},
};

const RoutineFamily family_logicals = ROUTINE_FAMILY("Logical names and settings", routines);
