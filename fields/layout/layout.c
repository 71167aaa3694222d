#include "fields/layout/layout.h"

typedef struct LayoutName {
    Text name;
    size_t index;
} LayoutName;

static char fold(char character)
{
    return character == '-' || character == '.' || character == ' ' ? '_' : text_upper(character);
}

static int compare_names(const void *first, const void *second)
{
    Text a = ((const LayoutName *)first)->name, b = ((const LayoutName *)second)->name;
    for (size_t i = 0; i < a.length && i < b.length; i++)
        if (fold(a.start[i]) != fold(b.start[i]))
            return fold(a.start[i]) - fold(b.start[i]);
    return (a.length > b.length) - (a.length < b.length);
}

long layout_find(const Layout *layout, Text name)
{
    const LayoutName *found = bsearch(&(LayoutName){name}, layout->names, layout->fields.count,
                                      sizeof(LayoutName), compare_names);
    return found ? (long)found->index : -1;
}

bool layout_index_names(Layout *layout, bool *is_shared)
{
    size_t count = layout->fields.count;
    LayoutName *names = layout->names = memory_resize(layout->names, (count + 1) * sizeof *names);
    for (size_t i = 0; i < count; i++) {
        names[i] = (LayoutName){layout->fields.items[i].name, i};
        is_shared[i] = false;
    }
    qsort(names, count, sizeof *names, compare_names);
    bool has_shared = false;
    for (size_t i = 1; i < count; i++)
        if (compare_names(&names[i - 1], &names[i]) == 0)
            has_shared = is_shared[names[i - 1].index] = is_shared[names[i].index] = true;
    return has_shared;
}

const LayoutField *layout_overlapping_field(const Layout *layout)
{
    uint8_t *used = memory_allocate(layout->size + 1);
    const LayoutField *found = NULL;
    ARRAY_FOR_EACH (field, &layout->fields) {
        size_t first = 8 * field->offset + field->form.first_bit;
        size_t count = field->form.type->kind == VALUE_BITS ? field->form.length : 8 * field->size;
        for (size_t bit = first; bit < first + count && !found; bit++) {
            if (used[bit / 8] & 1 << bit % 8)
                found = field;
            used[bit / 8] |= 1 << bit % 8;
        }
    }
    free(used);
    return found;
}

bool layout_is_binary(const Layout *layout)
{
    ARRAY_FOR_EACH (field, &layout->fields)
        if (!field->is_record_number && field->form.type->kind != VALUE_TEXT &&
            field->form.type->kind != VALUE_NUMERIC)
            return true;
    return false;
}

void layout_free(Layout *layout)
{
    if (!layout)
        return;
    ARRAY_FREE(&layout->fields);
    buffer_free(&layout->blank);
    free(layout->names);
    arena_free(&layout->arena);
    free(layout);
}
