/* Walks the old tree in order, and hands it to a builder. Each subtree is taken together with the
 * cell that follows it, which for the rightmost ones is the end mark. If no edit falls in that
 * range the subtree is kept whole. Otherwise its top page is taken apart and given back, and in a
 * leaf the rows are merged with the edits. */
#include "rmslib/indexed/tree/merge.h"

#include "rmslib/indexed/tree/builder.h"

typedef struct {
    Cell cell; /* empty for the end mark */
    Text key;
} KeyedCell;

typedef struct {
    const Tree *tree;
    PageReader reader;
    Builder builder;
    struct {
        Buffer page, key;
    } by_height[TREE_DEEPEST];
    KeyEntry last_key; /* of the old tree */
    Buffer cell;

    NextEdit *next;
    void *context;
    TreeEdit edit;
    bool has_edit;
} Merge;

/* How the next edit's key compares with the cell's. With no edit left it is above every cell. */
static int compare_edit(const Merge *merge, const KeyedCell *old)
{
    return !merge->has_edit ? 1 : old->key.length ? row_compare(merge->edit.key, old->key) : -1;
}

static VmsStatus apply_edit(Merge *merge)
{
    VmsStatus status = RMS$_NORMAL;
    if (merge->edit.row.length) {
        merge->cell.length = 0;
        status = space_make_cell(merge->builder.space, merge->edit.row, &merge->cell);
        if (vms_succeeded(status))
            status = builder_add(&merge->builder, 0, 0, buffer_text(&merge->cell));
    }
    merge->has_edit = merge->next(merge->context, &merge->edit);
    return status;
}

/* Keys out of order are damage, which must not be built into more pages. */
static bool follows(Merge *merge, Text key)
{
    if (key.length && row_compare(key, key_entry_text(&merge->last_key)) <= 0)
        return false;
    key_entry_set(&merge->last_key, key);
    return true;
}

static VmsStatus merge_row(Merge *merge, const KeyedCell *old)
{
    VmsStatus status = follows(merge, old->key) ? RMS$_NORMAL : RMS$_TRE;
    int order = 1;
    while (vms_succeeded(status) && (order = compare_edit(merge, old)) < 0)
        status = apply_edit(merge);
    if (!vms_succeeded(status))
        return status;
    if (order > 0)
        return builder_add(&merge->builder, 0, 0, old->cell.whole);
    status = space_drop_cell(merge->builder.space, &old->cell);
    return vms_succeeded(status) ? apply_edit(merge) : status;
}

static bool copy_page(Merge *merge, uint32_t number, Buffer *copy, Page *page)
{
    copy->length = 0;
    return reader_copy(&merge->reader, number, copy) &&
           page_open(merge->reader.pages, copy->data, page);
}

static VmsStatus merge_subtree(Merge *merge, uint32_t number, size_t height,
                               const KeyedCell *following);

static VmsStatus merge_page(Merge *merge, uint32_t number, size_t height,
                            const KeyedCell *following)
{
    Page page;
    if (!copy_page(merge, number, &merge->by_height[height].page, &page) ||
        page.is_leaf != (height == 0))
        return reader_failure(&merge->reader);
    if (number != merge->tree->root.page)
        space_give_back(merge->builder.space, number);
    VmsStatus status = RMS$_NORMAL;
    for (unsigned i = 0; i <= page.count && vms_succeeded(status); i++) {
        KeyedCell own;
        if (i < page.count && !(page_cell(&page, i, &own.cell) &&
                                page_key(&merge->reader, &page, i, merge->tree->form,
                                         &merge->by_height[height].key, &own.key)))
            return reader_failure(&merge->reader);
        const KeyedCell *cell = i < page.count ? &own : following;
        status = height ? merge_subtree(merge, page_child(&page, i), height - 1, cell)
                        : merge_row(merge, cell);
    }
    return status;
}

static VmsStatus merge_subtree(Merge *merge, uint32_t number, size_t height,
                               const KeyedCell *following)
{
    bool is_kept = false;
    VmsStatus status = compare_edit(merge, following) > 0
                           ? builder_close_below(&merge->builder, height + 1, &is_kept)
                           : RMS$_NORMAL;
    if (!vms_succeeded(status))
        return status;
    if (!is_kept)
        return merge_page(merge, number, height, following);
    return follows(merge, following->key)
               ? builder_add(&merge->builder, height + 1, number, following->cell.whole)
               : RMS$_TRE;
}

static VmsStatus merge_tree(Merge *merge)
{
    uint32_t root = merge->tree->root.page, number = root;
    size_t height = 0;
    for (Page page;; number = page_child(&page, 0), height++) {
        if (height == TREE_DEEPEST || !copy_page(merge, number, &merge->cell, &page))
            return reader_failure(&merge->reader);
        if (page.is_leaf)
            break;
    }
    VmsStatus status = merge_page(merge, root, height, &(KeyedCell){0});
    return vms_succeeded(status) ? builder_finish(&merge->builder, root) : status;
}

VmsStatus merge_edits(Space *space, const Tree *tree, NextEdit *next, void *context)
{
    Merge merge = {tree, {space->pages}, {space}, .next = next, .context = context};
    merge.has_edit = next(context, &merge.edit);
    VmsStatus status = merge.has_edit ? merge_tree(&merge) : RMS$_NORMAL;
    for (size_t height = 0; height < TREE_DEEPEST; height++) {
        buffer_free(&merge.by_height[height].page);
        buffer_free(&merge.by_height[height].key);
    }
    buffer_free(&merge.cell);
    builder_free(&merge.builder);
    reader_free(&merge.reader);
    return status;
}
