#include "fields/layout/read.h"

#include "fields/layout/copybook.h"
#include "fields/layout/notation.h"
#include "fields/layout/placing.h"
#include "fields/layout/structure.h"

Layout *layout_read(Text source, const char *file, const LayoutOptions *options,
                    Diagnostics *diagnostics)
{
    ItemTree tree = {file, diagnostics, options->has_g_floating};
    Layout *layout = memory_allocate(sizeof *layout);
    layout->charset = options->charset;
    bool is_read = structure_recognise(source)  ? structure_read(source, &tree)
                   : copybook_recognise(source) ? copybook_read(source, &tree)
                                                : notation_read(source, &tree);
    is_read = is_read && placing_lay_out(&tree, &options->variants, layout);
    arena_free(&tree.arena);
    if (is_read)
        return layout;
    layout_free(layout);
    return NULL;
}
