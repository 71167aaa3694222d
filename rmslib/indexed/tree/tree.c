#include "rmslib/indexed/tree/tree.h"

#include <assert.h>

#include "rmslib/indexed/tree/prefetch.h"

enum {
    MOST_SPILLING_ROWS = 16 /* in a page, as each leaves a good part there */
};

static size_t outline_size(size_t count, size_t key_length)
{
    return (count + 1) * sizeof(Branch) + count * key_length;
}

static char *keys_of(const Branch *branch)
{
    return (char *)(branch->outline + branch->count + 1);
}

static bool key_at(TreeWalk *walk, unsigned index, Text *key)
{
    return page_key(&walk->reader, &walk->page, index, walk->tree->form, &walk->key_spill, key);
}

/* Of the page at the path's end. A damaged one could claim far more keys than it has room for. */
static bool make_outline(TreeWalk *walk, Branch *branch)
{
    Tree *tree = walk->tree;
    const Page *page = &walk->page;
    if (page->count > MOST_SPILLING_ROWS && page->count * tree->form.length > page->usable_size)
        return false;
    Branch made = {branch->page, (uint16_t)page->count, true};
    made.outline = arena_allocate(&tree->outlines, outline_size(page->count, tree->form.length));
    for (unsigned i = 0; i < page->count; i++) {
        Text key;
        if (!key_at(walk, i, &key))
            return false;
        memcpy(keys_of(&made) + i * key.length, key.start, key.length);
    }
    for (unsigned i = 0; i <= page->count; i++)
        made.outline[i] = (Branch){page_child(page, i)};
    *branch = made;
    return true;
}

/* The number of keys that are below the bound. */
static unsigned search_outline(const Branch *branch, size_t key_length, Text bound)
{
    prefetch((const char *)branch->outline, outline_size(branch->count, key_length));
    const char *keys = keys_of(branch);
    unsigned low = 0, high = branch->count;
    while (low < high) {
        unsigned middle = (low + high) / 2;
        if (row_compare((Text){keys + middle * key_length, key_length}, bound) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool search_leaf(TreeWalk *walk, Text bound, unsigned *index)
{
    unsigned low = 0, high = walk->page.count;
    while (low < high) {
        unsigned middle = (low + high) / 2;
        Text key;
        if (!key_at(walk, middle, &key))
            return false;
        if (row_compare(key, bound) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    *index = low;
    return true;
}

static bool open_end(TreeWalk *walk)
{
    return page_open(walk->reader.pages, reader_get(&walk->reader, walk->path[walk->depth].page),
                     &walk->page);
}

/* What follows a page's last row is the row after it in a page above. */
static VmsStatus climb_to_row(TreeWalk *walk)
{
    while (walk->path[walk->depth].index >= walk->page.count) {
        if (!walk->depth)
            return RMS$_EOF;
        walk->depth--;
        if (!open_end(walk))
            return reader_failure(&walk->reader);
    }
    return RMS$_NORMAL;
}

/* The leaf in which a row with that key would be added, or NULL. It is opened, unless it has a
 * summary and that will do. `*following` is the first key after the leaf, or NULL. */
static inline Branch *find_leaf(TreeWalk *walk, Text bound, bool takes_summary,
                                const char **following)
{
    Tree *tree = walk->tree;
    if (tree->outlines.size > tree->most_outline_bytes)
        tree_forget(tree);
    Branch *branch = &tree->root;
    *following = NULL;
    for (walk->depth = 0; walk->depth < TREE_DEEPEST; walk->depth++) {
        walk->path[walk->depth].page = branch->page;
        if (!branch->has_outline) {
            if (takes_summary && branch->summary)
                return branch;
            reader_expect_search(&walk->reader, branch->page);
            if (!open_end(walk))
                return NULL;
            if (walk->page.is_leaf)
                return branch;
            if (!make_outline(walk, branch))
                return NULL;
        }
        unsigned index = search_outline(branch, tree->form.length, bound);
        walk->path[walk->depth].index = index;
        if (index < branch->count)
            *following = keys_of(branch) + index * tree->form.length;
        branch = &branch->outline[index];
    }
    return NULL;
}

/* Goes to the place in a leaf where a row with that key would be added. */
static bool descend(TreeWalk *walk, Text bound)
{
    const char *following;
    return find_leaf(walk, bound, false, &following) &&
           search_leaf(walk, bound, &walk->path[walk->depth].index);
}

static bool make_summary(TreeWalk *walk, Branch *leaf, size_t length)
{
    Buffer *values = &walk->row_spill;
    values->length = 0;
    for (unsigned i = 0; i < walk->page.count; i++) {
        Text key;
        if (!key_at(walk, i, &key))
            return false;
        key.length = length;
        int order =
            i ? row_compare(key, (Text){values->data + values->length - length, length}) : 1;
        if (order < 0)
            return false;
        if (order)
            buffer_append_text(values, key);
    }
    leaf->summary = summary_make(&walk->tree->summaries, buffer_text(values), length);
    return true;
}

VmsStatus tree_find_value(TreeWalk *walk, Text value)
{
    const Tree *tree = walk->tree;
    assert(value.length && value.length <= tree->form.length);
    const char *following;
    Branch *leaf = find_leaf(walk, value, true, &following);
    if (!leaf)
        return reader_failure(&walk->reader);
    if (following && !row_compare((Text){following, value.length}, value))
        return RMS$_NORMAL;
    if (!leaf->summary && walk->page.count && !pages_mapped(walk->reader.pages, leaf->page) &&
        tree->summaries.size < tree->most_outline_bytes && !make_summary(walk, leaf, value.length))
        return reader_failure(&walk->reader);
    if (leaf->summary)
        return summary_has(leaf->summary, value) ? RMS$_NORMAL : RMS$_EOF;

    unsigned index;
    Text key;
    if (!search_leaf(walk, value, &index) ||
        (index < walk->page.count && !key_at(walk, index, &key)))
        return reader_failure(&walk->reader);
    return index < walk->page.count && !row_compare((Text){key.start, value.length}, value)
               ? RMS$_NORMAL
               : RMS$_EOF;
}

VmsStatus tree_seek(TreeWalk *walk, Text bound)
{
    return descend(walk, bound) ? climb_to_row(walk) : reader_failure(&walk->reader);
}

VmsStatus tree_seek_before(TreeWalk *walk, Text bound)
{
    if (!descend(walk, bound))
        return reader_failure(&walk->reader);
    for (; !walk->path[walk->depth].index; walk->depth--)
        if (!walk->depth)
            return RMS$_EOF;
    walk->path[walk->depth].index--;
    return open_end(walk) ? RMS$_NORMAL : reader_failure(&walk->reader);
}

VmsStatus tree_next(TreeWalk *walk)
{
    walk->path[walk->depth].index++;
    while (!walk->page.is_leaf) {
        uint32_t child = page_child(&walk->page, walk->path[walk->depth].index);
        if (++walk->depth == TREE_DEEPEST)
            return RMS$_CHK;
        walk->path[walk->depth].page = child;
        walk->path[walk->depth].index = 0;
        reader_expect_scan(&walk->reader, child);
        if (!open_end(walk))
            return reader_failure(&walk->reader);
    }
    return climb_to_row(walk);
}

VmsStatus tree_key(TreeWalk *walk, Text *key)
{
    return key_at(walk, walk->path[walk->depth].index, key) ? RMS$_NORMAL
                                                            : reader_failure(&walk->reader);
}

VmsStatus tree_row(TreeWalk *walk, Text *row)
{
    Cell cell;
    return page_cell(&walk->page, walk->path[walk->depth].index, &cell) &&
                   page_cell_row(&walk->reader, &cell, &walk->row_spill, row)
               ? RMS$_NORMAL
               : reader_failure(&walk->reader);
}

void tree_walk_free(TreeWalk *walk)
{
    reader_free(&walk->reader);
    buffer_free(&walk->key_spill);
    buffer_free(&walk->row_spill);
}

void tree_forget(Tree *tree)
{
    arena_free(&tree->outlines);
    arena_free(&tree->summaries);
    tree->root = (Branch){tree->root.page};
}
