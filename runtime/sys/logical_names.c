/* The logical name services, new and old. */
#include "rmslib/names/logical.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/item_list.h"
#include "vax/vms.h"

enum {
    MOST_ITEMS = 4096, /* so that a chain in a circle ends */
    LONGEST_OLD_NAME = 63,
};

/* The tables, by the numbers that $CRELOG, $DELLOG and $TRNLOG use. */
static const char *const old_tables[] = {"LNM$SYSTEM", "LNM$GROUP", "LNM$PROCESS"};

static Text checked_name(Call *call, Address descriptor, size_t longest)
{
    if (!descriptor)
        call_return(call, SS$_BADPARAM);
    return guest_name(call, descriptor, longest);
}

static Text name_argument(Call *call, unsigned position)
{
    return checked_name(call, call_argument(call, position), LNM$C_NAMLENGTH);
}

/* Follows LNM$_CHAIN. */
static bool next_item(Call *call, Address *list, Item *item, unsigned *count)
{
    while (*list && guest_next_item(call, list, item)) {
        if (++*count > MOST_ITEMS)
            call_return(call, SS$_BADPARAM);
        if (item->code != (uint16_t)LNM$_CHAIN)
            return true;
        *list = item->buffer;
    }
    return false;
}

static VmsStatus sys_crelnm(Call *call)
{
    Equivalence equivalences[LOGICAL_MOST_EQUIVALENCES];
    LogicalName definition = {name_argument(call, 3), name_argument(call, 2), PSL$C_USER,
                              guest_long_or(call, call_argument(call, 1), 0), equivalences};
    Address list = call_argument(call, 5);
    Item item, table_item = {0};
    uint32_t attributes = 0;
    for (unsigned count = 0; next_item(call, &list, &item, &count);) {
        if (item.code == LNM$_ATTRIBUTES)
            attributes = guest_long(call, item.buffer);
        else if (item.code == LNM$_TABLE)
            table_item = item;
        else if (item.code != LNM$_STRING || definition.count == COUNT_OF(equivalences))
            return SS$_BADPARAM;
        else
            equivalences[definition.count++] =
                (Equivalence){guest_text(call, item.buffer, item.size), attributes};
    }
    const LogicalName *created;
    VmsStatus status = logical_create(runtime_names(call->runtime), &definition, &created);
    if (vms_succeeded(status) && table_item.code &&
        !guest_set_item(call, &table_item, created->table))
        return SS$_BUFFEROVF;
    return status;
}

/* False if the value was cut short. */
static bool answer_translation(Call *call, const LogicalName *name, uint32_t *index,
                               const Item *item)
{
    bool exists = *index < name->count;
    Equivalence equivalence = exists ? name->equivalences[*index] : (Equivalence){0};
    switch (item->code) {
    case LNM$_INDEX:
        if ((*index = guest_long(call, item->buffer)) >= LOGICAL_MOST_EQUIVALENCES)
            call_return(call, SS$_BADPARAM);
        return true;
    case LNM$_STRING:
        return guest_set_item(call, item, equivalence.text);
    case LNM$_LENGTH:
        return guest_set_item_long(call, item, equivalence.text.length);
    case LNM$_ATTRIBUTES:
        return guest_set_item_long(
            call, item, name->attributes | equivalence.attributes | (exists ? LNM$M_EXISTS : 0));
    case LNM$_MAX_INDEX:
        return guest_set_item_long(call, item, name->count - 1);
    case LNM$_TABLE:
        return guest_set_item(call, item, name->table);
    case LNM$_ACMODE:
        return guest_set_item(call, item, (Text){&(char){name->mode}, 1});
    default:
        call_return(call, SS$_BADPARAM);
    }
}

static VmsStatus sys_trnlnm(Call *call)
{
    uint32_t attributes = guest_long_or(call, call_argument(call, 1), 0);
    Address mode = call_argument(call, 4), list = call_argument(call, 5);
    const LogicalName *name;
    VmsStatus status =
        logical_find(runtime_names(call->runtime), name_argument(call, 2), name_argument(call, 3),
                     mode ? guest_byte(call, mode) & PSL$C_USER : PSL$C_USER,
                     attributes & LNM$M_CASE_BLIND, &name);
    Item item;
    uint32_t index = 0;
    for (unsigned count = 0; vms_succeeded(status) && next_item(call, &list, &item, &count);)
        if (!answer_translation(call, name, &index, &item))
            status = SS$_BUFFEROVF;
    return status;
}

static VmsStatus delete_name(Call *call, Text table)
{
    Text name = call_argument(call, 2) ? name_argument(call, 2) : TEXT("");
    return logical_delete(runtime_names(call->runtime), table, name.length ? &name : NULL,
                          PSL$C_USER);
}

static VmsStatus sys_dellnm(Call *call)
{
    return delete_name(call, name_argument(call, 1));
}

static VmsStatus sys_crelnt(Call *call)
{
    const LogicalName *created;
    VmsStatus status = logical_create_table(
        runtime_names(call->runtime), guest_optional_string(call, call_argument(call, 6)),
        name_argument(call, 7), PSL$C_USER, guest_long_or(call, call_argument(call, 1), 0),
        &created);
    if (vms_succeeded(status) && call_argument(call, 2) &&
        guest_fill_buffer(call, call_argument(call, 2), call_argument(call, 3), created->name) !=
            SS$_NORMAL)
        return SS$_RESULTOVF;
    return status;
}

static Text old_table(Call *call)
{
    uint32_t number = call_argument(call, 1);
    if (number >= COUNT_OF(old_tables))
        call_return(call, SS$_IVLOGTAB);
    return text_of(old_tables[number]);
}

static VmsStatus sys_crelog(Call *call)
{
    Equivalence equivalence = {name_argument(call, 3)};
    LogicalName definition = {checked_name(call, call_argument(call, 2), LONGEST_OLD_NAME),
                              old_table(call),
                              PSL$C_USER,
                              LNM$M_CRELOG,
                              &equivalence,
                              1};
    return logical_create(runtime_names(call->runtime), &definition, NULL);
}

static VmsStatus sys_dellog(Call *call)
{
    return delete_name(call, old_table(call));
}

/* Searches from the process's table outwards. The job's table counts as the process's. */
static const LogicalName *find_old_name(Call *call, Text name, uint32_t disabled, unsigned *table)
{
    static const struct {
        const char *name;
        unsigned number;
    } order[] = {{"LNM$PROCESS", 2}, {"LNM$JOB", 2}, {"LNM$GROUP", 1}, {"LNM$SYSTEM", 0}};
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        const LogicalName *found;
        *table = order[i].number;
        if (!(disabled >> *table & 1) &&
            vms_succeeded(logical_find(runtime_names(call->runtime), text_of(order[i].name), name,
                                       PSL$C_USER, false, &found)) &&
            found->count)
            return found;
    }
    return NULL;
}

/* A name without a translation is its own result, less one leading underscore. */
static VmsStatus sys_trnlog(Call *call)
{
    Text name = name_argument(call, 1);
    bool is_literal = name.start[0] == '_';
    unsigned table;
    const LogicalName *found =
        is_literal ? NULL : find_old_name(call, name, call_argument(call, 6), &table);
    Text result = found ? found->equivalences[0].text : text_slice(name, is_literal, name.length);
    if (guest_fill_buffer(call, call_argument(call, 3), call_argument(call, 2), result) !=
        SS$_NORMAL)
        return SS$_RESULTOVF;
    if (found && call_argument(call, 4))
        guest_set_byte(call, call_argument(call, 4), table);
    if (found && call_argument(call, 5))
        guest_set_byte(call, call_argument(call, 5), found->mode);
    return found ? SS$_NORMAL : SS$_NOTRAN;
}

static const Routine routines[] = {
    {"SYS$CRELNM", sys_crelnm, "attr:long tabnam:string lognam:string [acmode:byte itmlst:items]",
     .note = "Every table belongs to this process and ends with it."},
    {"SYS$CRELNT", sys_crelnt,
     "attr:long resnam:>string reslen:>word quota:long promsk:word tabnam:string partab:string "
     "[acmode:byte]"},
    {"SYS$CRELOG", sys_crelog, "tblflg lognam:string eqlnam:string [acmode]"},
    {"SYS$DELLNM", sys_dellnm, "tabnam:string [lognam:string acmode:byte]"},
    {"SYS$DELLOG", sys_dellog, "tblflg [lognam:string acmode]"},
    {"SYS$TRNLNM", sys_trnlnm, "attr:long tabnam:string lognam:string [acmode:byte itmlst:items]"},
    {"SYS$TRNLOG", sys_trnlog,
     "lognam:string rsllen:>word rslbuf:>string [table:>byte acmode:>byte dsbmsk:mask]"},
};

const RoutineFamily sys_logical_names = ROUTINE_FAMILY("Logical names", routines);
