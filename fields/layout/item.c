#include "fields/layout/item.h"

#include <assert.h>

Item *item_add(ItemTree *tree, Item *group, Place place)
{
    Item *item = ARENA_NEW(&tree->arena, Item);
    item->place = place;
    *(group->last ? &group->last->next : &group->first) = item;
    return group->last = item;
}

ValueForm item_form(const char *type, unsigned length)
{
    ValueForm form = {value_type_named(text_of(type)), length};
    assert(form.type);
    return form;
}

bool item_fail(ItemTree *tree, Place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    place.file = tree->file;
    diagnostics_report_list(tree->diagnostics, SEVERITY_ERROR, place, NULL, format, arguments);
    va_end(arguments);
    return false;
}

bool item_take_line(Text *lines, Place *place)
{
    if (!lines->length)
        return false;
    const char *end = memchr(lines->start, '\n', lines->length);
    Text line = {lines->start, end ? (size_t)(end - lines->start) : lines->length};
    *lines = text_slice(*lines, line.length + 1, SIZE_MAX);
    *place = (Place){.line = place->line + 1, .source = line};
    return true;
}
