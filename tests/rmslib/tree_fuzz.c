/* Pages of 512 bytes, of which the second is the root of a tree with keys of 4 bytes. The tree is
 * walked, and then edited. */
#include <sys/mman.h>
#include <unistd.h>

#include "rmslib/indexed/tree/merge.h"
#include "tests/harness/fuzz.h"

enum {
    PAGE_SIZE = 512,
    KEY_LENGTH = 4,
    MOST_STEPS = 200, /* it is the cursor's job to notice a circle */
};

static const char *const keys[] = {"k005", "k010", "k011", "k020", "k030", "zzzz"};

static void walk_from(TreeWalk *walk, VmsStatus status)
{
    Buffer seen = {0};
    for (int step = 0; step < MOST_STEPS && vms_succeeded(status); step++) {
        Text bytes;
        Row row;
        seen.length = 0;
        if (vms_succeeded(tree_key(walk, &bytes)))
            buffer_append_text(&seen, bytes);
        if (vms_succeeded(tree_row(walk, &bytes)) && row_open(bytes, &row))
            buffer_append_text(&seen, row.data);
        status = tree_next(walk);
    }
    buffer_free(&seen);
}

typedef struct {
    size_t next;
    uint8_t choices; /* a bit for each key: whether it gets a row */
    Buffer row;
} Edits;

static bool next_edit(void *context, TreeEdit *edit)
{
    static const char data[700];
    Edits *edits = context;
    if (edits->next == COUNT_OF(keys))
        return false;
    edit->key = text_of(keys[edits->next]);
    edits->row.length = 0;
    if (edits->choices >> edits->next & 1)
        row_append_alternate(&edits->row, edit->key, (Text){data, 1 + edits->next * 130});
    edit->row = buffer_text(&edits->row);
    edits->next++;
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < PAGE_SIZE)
        return 0;
    Pages pages = {memfd_create("tree", 0), PAGE_SIZE, PAGE_SIZE, (uint32_t)(size / PAGE_SIZE)};
    memcpy(pages.header.bytes, data, HEADER_SIZE);
    io_write(pages.descriptor, 0, data, size);
    Tree tree = {{2}, {KEY_LENGTH}, .most_outline_bytes = size % 2 << 20};
    TreeWalk walk = {&tree, {&pages}};
    const Text bounds[] = {TEXT(""), TEXT("k01"), TEXT("k020"), TEXT("k030\0"), TEXT("\xFF")};
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        walk_from(&walk, tree_seek(&walk, bounds[i]));
        walk_from(&walk, tree_seek_before(&walk, bounds[i]));
    }
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        tree_find_value(&walk, (Text){keys[i], KEY_LENGTH - size % 2});
    tree_walk_free(&walk);
    tree_forget(&tree);

    pages.frames_start = pages_end(&pages);
    Space space = {&pages};
    Edits edits = {.choices = data[0]};
    space_finish(&space, merge_edits(&space, &tree, next_edit, &edits));
    buffer_free(&edits.row);
    pages_forget_frames(&pages);
    close(pages.descriptor);
    return 0;
}
