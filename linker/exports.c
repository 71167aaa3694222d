#include "linker/exports.h"

#include "linker/globals.h"

enum {
    TIME_TO_IDENT_SHIFT = 16
};

/* Without GSMATCH the version comes from the time, so each new link makes old programs fail. */
static ImageVersion version_of(const Link *link)
{
    PlanMatch match = link->options->plan.match;
    if (!match.is_given)
        return (ImageVersion){MATCH_EQUAL, link->image->linked >> TIME_TO_IDENT_SHIFT};
    return (ImageVersion){match.control, (uint32_t)match.major << IMAGE_MINOR_BITS | match.minor};
}

static Text ident_of(const Link *link)
{
    if (link->options->plan.ident.length)
        return link->options->plan.ident;
    if (link->transfer_module)
        return link->transfer_module->title.ident;
    return link->modules.items[link->options_module != NULL]->title.ident;
}

static void add_universals(Link *link)
{
    for (const Global *global = link->globals; global; global = global->hh.next) {
        if (!global->is_universal && !global->is_transferred)
            continue;
        bool is_relocatable = global->is_relocatable || global->is_transferred;
        ARRAY_PUSH(
            &link->image->universals,
            (ObjectSymbol){
                global->name,
                global->is_transferred ? global->transfer_vector : global->value,
                GLOBAL_DEFINED | GLOBAL_UNIVERSAL | (is_relocatable ? GLOBAL_RELOCATABLE : 0),
                .entry_mask = global->definition.symbol.entry_mask,
                .is_entry = global->definition.symbol.is_entry,
            });
    }
    image_sort_universals(link->image);
}

static void add_shared_psects(Link *link)
{
    for (const LinkedPsect *psect = link->psects; psect; psect = psect->hh.next) {
        const ObjectPsect *declared = &psect->first->declared;
        if ((declared->flags & PSECT_COMMON) == PSECT_COMMON && !(declared->flags & PSECT_VEC))
            ARRAY_PUSH(&link->image->shared_psects,
                       (ImageSharedPsect){{arena_copy_text(&link->image->arena, declared->name),
                                           psect->size, declared->flags, psect->alignment},
                                          psect->address});
    }
}

void exports_finish(Link *link)
{
    Image *image = link->image;
    const LinkPlan *plan = &link->options->plan;
    if (plan->name.length)
        image->title = arena_copy_text(&image->arena, plan->name);
    image->ident = arena_copy_text(&image->arena, ident_of(link));
    image->version = version_of(link);
    image->stack_pages = plan->stack_pages;
    const Global *initializer = globals_find(link, INITIALIZATION);
    if (initializer && initializer->origin == ORIGIN_MODULE)
        image->initializer = initializer->value;
    if (!image->is_shareable)
        return;
    add_universals(link);
    add_shared_psects(link);
    ARRAY_FOR_EACH (field, &link->relocation->fields)
        ARRAY_PUSH(&image->relocations, field->address);
}
