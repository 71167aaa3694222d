/* A cursor, counted in bits, walks the tree. An alternative that is not chosen is walked as a gap,
 * as the next item starts after the longest of them. */
#include "fields/layout/placing.h"

#include <sys/param.h>

enum {
    MOST_STEPS = 40 * LAYOUT_MOST_FIELDS,
    MOST_NOTES = 5,
};

typedef struct {
    const Item *item;
    Text long_name;
} Origin;

typedef struct {
    ItemTree *tree;
    const StringList *variants;
    Layout *layout;
    ARRAY(Origin) origins; /* of the fields */

    size_t cursor, end; /* in bits */
    size_t steps, depth, notes;
    Buffer path, subscripts;
    bool is_in_gap, is_unchosen;
    const Item *varying, *closing; /* the last field whose size varies; what must come last */
    size_t occurrence, occurrence_offset;
} Placing;

static bool place_items(Placing *placing, const Item *group);

#define FAIL(item, ...) item_fail(placing->tree, (item)->place, __VA_ARGS__)

/* A structure may be used in many places, so even a search needs a limit. */
static bool has_name(Placing *placing, const Item *item, Text name, unsigned depth)
{
    if (text_equal_ignoring_case(item->name, name))
        return true;
    for (const Item *part = item->first; part && depth < ITEM_MOST_DEPTH; part = part->next)
        if (placing->steps++ < MOST_STEPS && has_name(placing, part, name, depth + 1))
            return true;
    return false;
}

static Text first_name(const Item *item)
{
    for (unsigned depth = 0; !item->name.length && item->first && depth < ITEM_MOST_DEPTH; depth++)
        for (item = item->first; item->next && !item->name.length && !item->first;)
            item = item->next;
    return item->name;
}

static void note_choice(Placing *placing, const Item *chosen, const Item *other)
{
    if (placing->subscripts.length || placing->is_unchosen || !first_name(other).length ||
        placing->notes++ >= MOST_NOTES)
        return;
    diagnostics_report(
        placing->tree->diagnostics, SEVERITY_NOTE, (Place){placing->tree->file, other->place.line},
        NULL, "%.*s is read, and not what lies in the same place; --variant %.*s reads that",
        TEXT_ARGS(first_name(chosen).length ? first_name(chosen) : TEXT("a gap")),
        TEXT_ARGS(first_name(other)));
}

/* Among the items from `first` up to `end`. An item's own name counts before those inside it. */
static const Item *choose(Placing *placing, const Item *first, const Item *end, const Item *usual)
{
    if (first->next == end)
        return first;
    for (int is_deep = 0; is_deep < 2; is_deep++)
        ARRAY_FOR_EACH (variant, placing->variants)
            for (const Item *item = first; item != end; item = item->next)
                if (has_name(placing, item, text_of(*variant), is_deep ? 0 : ITEM_MOST_DEPTH))
                    return item;
    note_choice(placing, usual, usual == first ? first->next : first);
    return usual;
}

static bool advance(Placing *placing, const Item *item, size_t cursor)
{
    placing->cursor = cursor;
    placing->end = MAX(placing->end, cursor);
    return cursor <= 8 * (size_t)LAYOUT_LARGEST_SIZE ||
           FAIL(item, "the layout has more than 16 MiB");
}

static bool align(Placing *placing, const Item *item)
{
    bool is_packed = item->is_record_number ||
                     (item->form.type && item->form.type->kind == VALUE_BITS && !item->has_offset);
    return is_packed ||
           advance(placing, item, roundup(placing->cursor, 8 * (size_t)(item->alignment ?: 1)));
}

static Text join(Placing *placing, Text path, Text name)
{
    Buffer whole = {0};
    buffer_format(&whole, "%.*s%.*s%.*s", TEXT_ARGS(path), TEXT_ARGS(name),
                  TEXT_ARGS(buffer_text(&placing->subscripts)));
    Text copy = arena_copy_text(&placing->layout->arena, buffer_text(&whole));
    buffer_free(&whole);
    return copy;
}

/* A gap of text holds blanks, and any other zeros. */
static void fill_gap(Placing *placing, const LayoutField *gap)
{
    Buffer *blank = &placing->layout->blank;
    size_t end = gap->offset + gap->size;
    if (blank->length < end)
        buffer_fill(blank, 0, end - blank->length);
    if (gap->size && gap->form.type->kind == VALUE_TEXT)
        memset(blank->data + gap->offset, placing->layout->charset.blank, gap->size);
}

static bool place_field(Placing *placing, const Item *item)
{
    Layout *layout = placing->layout;
    LayoutField field = {.form = item->form,
                         .offset = placing->cursor / 8,
                         .varies = value_form_varies(&item->form),
                         .is_record_number = item->is_record_number,
                         .occurrence = placing->occurrence,
                         .occurrence_offset = placing->occurrence_offset};
    ValueKind kind = item->form.type->kind;
    field.form.first_bit = kind == VALUE_BITS ? placing->cursor % 8 : 0;
    field.size = item->is_record_number ? 0 : value_form_size(&field.form);
    bool is_gap = placing->is_in_gap || !item->name.length;
    if (placing->closing && !item->is_record_number)
        return FAIL(item, "no field can follow %.*s, which ends the record",
                    TEXT_ARGS(placing->closing->name));
    if (field.varies && placing->cursor < placing->end)
        return FAIL(item, "a field whose size varies must lie after all that are listed before it");
    if (!advance(placing, item,
                 placing->cursor + (kind == VALUE_BITS ? item->form.length : 8 * field.size)))
        return false;
    if (field.varies && is_gap)
        return FAIL(item, "a gap needs a size");
    if (field.varies)
        placing->varying = item;
    if (field.varies && !field.size)
        placing->closing = item;
    if (is_gap && !placing->is_unchosen)
        fill_gap(placing, &field);
    if (is_gap)
        return true;
    if (layout->fields.count == LAYOUT_MOST_FIELDS)
        return FAIL(item, "the layout has more than %d fields", LAYOUT_MOST_FIELDS);
    Text long_name = join(placing, buffer_text(&placing->path), item->name);
    field.name = placing->tree->shortens_names ? join(placing, TEXT(""), item->name) : long_name;
    ARRAY_PUSH(&layout->fields, field);
    ARRAY_PUSH(&placing->origins, (Origin){item, long_name});
    return true;
}

static bool place_element(Placing *placing, const Item *item)
{
    if (placing->steps++ > MOST_STEPS)
        return FAIL(item, "the layout has too many parts");
    if (item->form.type)
        return place_field(placing, item);
    if (placing->depth++ == ITEM_MOST_DEPTH)
        return FAIL(item, "groups lie more than %d deep", ITEM_MOST_DEPTH);
    size_t path_length = placing->path.length;
    if (item->name.length)
        buffer_format(&placing->path, "%.*s_", TEXT_ARGS(item->name));
    bool is_placed = place_items(placing, item);
    placing->path.length = path_length;
    placing->depth--;
    return is_placed;
}

static bool find_count_field(Placing *placing, const Item *table)
{
    Layout *layout = placing->layout;
    if (placing->subscripts.length)
        return FAIL(table, "OCCURS DEPENDING ON within another table is not implemented");
    for (size_t i = 0; i < layout->fields.count; i++) {
        const ValueForm *form = &layout->fields.items[i].form;
        if (text_equal_ignoring_case(placing->origins.items[i].item->name, table->count_name) &&
            value_kind_is_number(form->type->kind) && form->type->kind != VALUE_FLOAT) {
            layout->count_field = i;
            layout->most_occurrences = table->dimensions[0].count;
            return true;
        }
    }
    return FAIL(table, "the table depends on %.*s, which is no number before it in the record",
                TEXT_ARGS(table->count_name));
}

static bool place_repeats(Placing *placing, const Item *item)
{
    size_t count = 1, subscripts_length = placing->subscripts.length;
    for (size_t i = 0; i < item->dimension_count; i++)
        count = MIN(count * item->dimensions[i].count, (size_t)MOST_STEPS);
    bool depends = item->count_name.length && !placing->is_unchosen;
    if (depends && !find_count_field(placing, item))
        return false;
    for (size_t element = 0; element < count; element++) {
        for (size_t i = 0, rest = element; i < item->dimension_count;
             rest /= item->dimensions[i++].count)
            buffer_format(&placing->subscripts, "_%ld",
                          item->dimensions[i].lowest + (long)(rest % item->dimensions[i].count));
        if (depends) {
            placing->occurrence = element + 1;
            placing->occurrence_offset = placing->cursor / 8;
        }
        if (!place_element(placing, item) || (item->dimension_count && !align(placing, item)))
            return false;
        placing->subscripts.length = subscripts_length;
    }
    if (depends)
        placing->closing = item;
    return true;
}

static bool place_item(Placing *placing, const Item *item, bool is_chosen)
{
    bool was_in_gap = placing->is_in_gap, was_unchosen = placing->is_unchosen;
    placing->is_unchosen |= !is_chosen;
    placing->is_in_gap |= !is_chosen || item->is_gap;
    bool is_placed = align(placing, item) && place_repeats(placing, item);
    placing->is_in_gap = was_in_gap;
    placing->is_unchosen = was_unchosen;
    return is_placed;
}

/* Places an item and its alternatives, up to `end`. */
static bool place_alternatives(Placing *placing, const Item *first, const Item *end)
{
    const Item *chosen = choose(placing, first, end, first), *closing = placing->closing;
    size_t start = placing->cursor, furthest = start;
    for (const Item *item = first; item != end; item = item->next) {
        const Item *chosen_closing = placing->closing;
        placing->cursor = start;
        placing->closing = closing;
        if (!place_item(placing, item, item == chosen))
            return false;
        placing->closing = placing->closing ?: chosen_closing;
        furthest = MAX(furthest, placing->cursor);
    }
    placing->cursor = furthest;
    return true;
}

static bool place_items(Placing *placing, const Item *group)
{
    size_t start = placing->cursor, furthest = start;
    for (const Item *item = group->first, *end; item; item = end) {
        for (end = item->next; end && end->is_alternative;)
            end = end->next;
        if (item->has_offset && placing->varying)
            return FAIL(item, "no offset can follow %.*s, whose size varies",
                        TEXT_ARGS(placing->varying->name));
        if (item->has_offset)
            placing->cursor = start + 8 * item->offset;
        if (!place_alternatives(placing, item, end))
            return false;
        furthest = MAX(furthest, placing->cursor);
    }
    placing->cursor = roundup(furthest, 8);
    return true;
}

static bool settle_names(Placing *placing)
{
    Layout *layout = placing->layout;
    bool *is_shared = memory_allocate(layout->fields.count);
    bool has_shared = layout_index_names(layout, is_shared);
    for (size_t i = 0; i < layout->fields.count; i++)
        if (is_shared[i])
            layout->fields.items[i].name = placing->origins.items[i].long_name;
    has_shared = has_shared && layout_index_names(layout, is_shared);
    size_t last = layout->fields.count - 1;
    while (has_shared && !is_shared[last])
        last--;
    free(is_shared);
    return !has_shared || FAIL(placing->origins.items[last].item, "two fields are called %s",
                               layout->fields.items[last].name.start);
}

static bool place_root(Placing *placing)
{
    ItemTree *tree = placing->tree;
    const Item *root = &tree->root;
    ARRAY_FOR_EACH (variant, placing->variants)
        if (!**variant || !has_name(placing, root, text_of(*variant), 0))
            return FAIL(root, "nothing in the layout is called '%s', as --variant has it",
                        *variant);
    if (tree->has_records && root->first)
        root = choose(placing, root->first, NULL, tree->usual_record ?: root->first);
    if (!(root->form.type || root->dimension_count ? place_item(placing, root, true)
                                                   : place_items(placing, root)))
        return false;
    return placing->layout->fields.count ? settle_names(placing)
                                         : FAIL(root, "the layout has no fields");
}

bool placing_lay_out(ItemTree *tree, const StringList *variants, Layout *layout)
{
    Placing placing = {tree, variants, layout};
    bool is_placed = place_root(&placing);
    layout->size = howmany(placing.end, 8);
    layout->varies = placing.varying || layout->most_occurrences;
    if (is_placed)
        buffer_fill(&layout->blank, 0, layout->size - layout->blank.length);
    ARRAY_FREE(&placing.origins);
    buffer_free(&placing.path);
    buffer_free(&placing.subscripts);
    return is_placed;
}
