#include "linker/linker.h"

#include "linker/contents.h"
#include "linker/debug_info.h"
#include "linker/directory.h"
#include "linker/exports.h"
#include "linker/globals.h"
#include "linker/inputs.h"
#include "linker/layout.h"
#include "linker/machine/machine.h"
#include "linker/map.h"
#include "linker/report.h"
#include "linker/shareables.h"

static void add_module(Link *link, const Module *module)
{
    Arena *arena = &link->image->arena;
    ARRAY_PUSH(&link->image->modules, (ImageModule){arena_copy_text(arena, module->title.name),
                                                    arena_copy_text(arena, module->title.ident)});
    Buffer debug_table = {0};
    machine_run(link, module, &debug_table);
    debug_info_add_module(link, module, buffer_text(&debug_table));
    buffer_free(&debug_table);
}

/* The psects are in the order of their addresses. */
static void divide_into_pieces(Link *link, Relocation *relocation)
{
    for (const LinkedPsect *psect = link->psects; psect; psect = psect->hh.next) {
        const ObjectPsect *declared = &psect->first->declared;
        uint32_t piece = declared->flags & PSECT_REL ? PIECE_IMAGE : PIECE_NONE;
        if ((declared->flags & PSECT_COMMON) == PSECT_COMMON && !link->image->is_shareable) {
            piece = PIECE_FIRST_SHARED + relocation->shared.count;
            ARRAY_PUSH(&relocation->shared,
                       (SharedPsect){arena_copy_text(&link->image->arena, declared->name),
                                     psect->address, psect->size, psect->alignment});
        }
        for (Contribution *part = psect->first; part; part = part->next)
            part->piece = piece;
    }
    relocation_begin(relocation, link->sections.count ? ARRAY_LAST(&link->sections)->end : 1);
}

static void fill_image(Link *link)
{
    Relocation *relocation = link->relocation;
    if (relocation)
        divide_into_pieces(link, relocation);
    globals_resolve(link);
    contents_start(link);
    ARRAY_FOR_EACH (module, &link->modules)
        add_module(link, *module);
    contents_finish(link);
    if (relocation)
        relocation_end(relocation);
    debug_info_finish(link);
    if (link->transfer_module)
        link->image->transfer =
            link->transfer_module->psects.items[link->transfer.transfer_psect]->address +
            link->transfer.transfer_offset;
    if (link->image->is_vms)
        exports_finish(link);
    report_held(link);
}

static void free_link(Link *link)
{
    inputs_free(link);
    shareables_free(link);
    directory_free(link);
    HASH_CLEAR(global_hh, link->global_psects);
    HASH_CLEAR(hh, link->psects);
    HASH_CLEAR(hh, link->globals);
    ARRAY_FREE(&link->needed);
    ARRAY_FREE(&link->rivals);
    ARRAY_FREE(&link->sections);
    ARRAY_FOR_EACH (complaint, &link->complaints)
        free(complaint->text);
    ARRAY_FREE(&link->complaints);
    arena_free(&link->arena);
}

bool linker_run(const LinkerOptions *options, Diagnostics *diagnostics, Image *image, Buffer *map)
{
    *image = (Image){.linked = vms_time_reproducible(vms_time_now()),
                     .is_vms = options->target != TARGET_OWN_IMAGE,
                     .is_shareable = options->target == TARGET_SHAREABLE_IMAGE};
    image->name = arena_copy_text(&image->arena, options->name);
    Relocation as_one_piece = {0};
    Link link = {options,
                 diagnostics,
                 image,
                 .start = image->is_shareable ? 0 : IMAGE_START,
                 .limit = IMAGE_LIMIT >> options->limit_halvings,
                 .relocation = image->is_shareable ? &as_one_piece : options->relocation};
    unsigned earlier_errors = diagnostics->errors;

    inputs_gather(&link);
    if (diagnostics->errors == earlier_errors && !options->relocation &&
        link.modules.count == (link.options_module != NULL))
        diagnostics_fail(diagnostics, NULL,
                         "there is nothing to link: a library gives only what an object needs");
    if (diagnostics->errors == earlier_errors && layout_place(&link))
        fill_image(&link);
    bool is_right = diagnostics->errors == earlier_errors;
    if (is_right && map)
        map_write(&link, map);
    free_link(&link);
    relocation_free(&as_one_piece);
    if (!is_right)
        image_free(image);
    return is_right;
}
