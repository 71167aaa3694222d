#include "runtime/information/items.h"

#include "runtime/core/item_list.h"
#include "runtime/events/completion.h"
#include "runtime/text/symbol_names.h"
#include "vax/vms.h"

enum {
    MOST_ITEMS = 65536 /* so that a chain in a circle ends */
};

static const ItemRule *find_rule(const ItemTable *table, unsigned code)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->rules[i].code == code)
            return &table->rules[i];
    return NULL;
}

bool item_is_text(const ItemTable *table, unsigned code)
{
    const ItemRule *rule = find_rule(table, code);
    return rule && rule->kind == ITEM_TEXT;
}

static void answer(Call *call, const ItemRule *rule, const void *subject, const Item *item,
                   Buffer *value)
{
    value->length = 0;
    if (rule->text)
        buffer_append_text(value, text_of(rule->text));
    ItemQuery query = {rule->code, rule->number, subject, value};
    uint64_t number = rule->get ? rule->get(call, &query) : rule->number;
    if (rule->kind != ITEM_TEXT)
        buffer_append_number(value, number, rule->kind == ITEM_QUAD ? 8 : 4);
    guest_set_item(call, item, buffer_text(value));
}

VmsStatus items_answer(Call *call, const ItemTable *table, const void *subject)
{
    Address list = call_argument(call, 4);
    Buffer *value = call_buffer(call);
    Item item;
    for (size_t count = 0; guest_next_item(call, &list, &item) && item.code; count++) {
        const ItemRule *rule = find_rule(table, item.code);
        if (count == MOST_ITEMS)
            return SS$_BADPARAM;
        if (rule) {
            answer(call, rule, subject, &item, value);
        } else if (table->takes_jpi_controls && item.code == (uint16_t)JPI$_CHAIN) {
            list = item.buffer;
        } else if (!table->takes_jpi_controls || item.code != (uint16_t)JPI$_GETJPI_CONTROL_FLAGS) {
            Buffer *name = call_buffer(call);
            symbol_append_name(name, table->prefix, item.code);
            call_unsupported(call, buffer_string(name));
            return SS$_BADPARAM;
        }
    }
    return SS$_NORMAL;
}

typedef struct {
    const Call *call;
    IoCompletion completion;
} Request;

static void complete(void *context)
{
    const Request *request = context;
    completion_finish(request->call->runtime, &request->completion, request->call->status);
}

void items_begin(Call *call)
{
    Request *request = call_scratch(call, sizeof *request);
    *request = (Request){call,
                         {call_argument(call, 1), call_argument(call, 5), call_argument(call, 6),
                          call_argument(call, 7)}};
    completion_begin(call, &request->completion);
    call->status = SS$_ABORT;
    call_defer(call, complete, request);
}
