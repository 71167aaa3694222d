#include "linker/shareables.h"

#include "linker/report.h"
#include "vax/object/image_file.h"
#include "vax/vectors.h"

/* 0 if the image does not need it. */
static uint32_t find_need(const Image *image, Text name)
{
    ARRAY_FOR_EACH (need, &image->needs)
        if (text_equal(need->name, name))
            return need - image->needs.items + 1;
    return 0;
}

void shareables_add(Link *link, const LinkerInput *input)
{
    Image image, *made = link->image;
    const char *mistake = image_read(input->contents, &image);
    if (!mistake && !image.is_shareable)
        mistake = "it is a program, not a shareable image, and cannot be linked again";
    if (!mistake && link->options->relocation)
        mistake = "a host program cannot use a shareable image; give its sources or objects";
    Text name = image_name_of_file(input->path, &made->arena);
    if (!mistake && !object_is_name(name))
        mistake = "its file needs a name by which the loader can find it";
    if (mistake)
        diagnostics_fail(link->diagnostics, input->path, "cannot link with this image: %s",
                         mistake);
    if (mistake || find_need(made, name))
        return image_free(&image);
    ARRAY_PUSH(&made->needs,
               (ImageNeed){name, image.version, image.segments.items[0].size / IMAGE_PAGE});
    ARRAY_PUSH(&made->shareable_paths, arena_copy_text(&made->arena, text_of(input->path)).start);
    ARRAY_PUSH(&link->shareables, (LinkedShareable){image, made->needs.count});
}

static const ObjectSymbol *find_universal(const Link *link, Text name, uint32_t *library)
{
    ARRAY_FOR_EACH (shareable, &link->shareables) {
        const ObjectSymbol *universal = image_find_universal(&shareable->image, name);
        *library = shareable->library;
        if (universal)
            return universal;
    }
    return NULL;
}

bool shareables_define(const Link *link, Text name)
{
    return find_universal(link, name, &(uint32_t){0});
}

/* The entry point of a built-in image, unless a real image of that name has taken its place. */
static const Vector *find_vector(const Link *link, const VectorLibrary *library, Text name)
{
    uint32_t number = find_need(link->image, text_of(library->name));
    return !number || number > link->shareables.count ? vector_find(library, name) : NULL;
}

static uint32_t enter_built_in(Image *image, const VectorLibrary *library)
{
    Text name = text_of(library->name);
    if (!find_need(image, name))
        ARRAY_PUSH(&image->needs,
                   (ImageNeed){name, {MATCH_LESS_OR_EQUAL, library->ident}, library->pages});
    return find_need(image, name);
}

void shareables_add_built_in(Link *link)
{
    const VectorLibrary *library;
    for (size_t index = 0; (library = vector_linked_library(index)); index++)
        ARRAY_FOR_EACH (needed, &link->needed)
            if ((*needed)->origin == ORIGIN_NONE && find_vector(link, library, (*needed)->name) &&
                !shareables_define(link, (*needed)->name))
                enter_built_in(link->image, library);
}

static bool import(Link *link, Global *global, uint32_t library, uint32_t offset)
{
    global->origin = ORIGIN_ROUTINE;
    global->import = link->image->imports.count;
    ARRAY_PUSH(&link->image->imports, (ImageImport){global->name, false, library, offset});
    return true;
}

static bool set_constant(Global *global, uint32_t value)
{
    global->origin = ORIGIN_VMS_SYMBOL;
    global->value = value;
    return true;
}

bool shareables_resolve(Link *link, Global *global)
{
    uint32_t number;
    const ObjectSymbol *universal = find_universal(link, global->name, &number);
    if (universal) {
        global->definition.symbol.entry_mask = universal->entry_mask;
        return universal->flags & GLOBAL_RELOCATABLE
                   ? import(link, global, number, universal->value)
                   : set_constant(global, universal->value);
    }
    if (!link->image->is_vms || !global->is_needed)
        return false;
    const Vector *vector = vector_find(&vector_services, global->name);
    if (vector)
        return set_constant(global, vector->offset);
    const VectorLibrary *library;
    for (size_t index = 0; (library = vector_linked_library(index)); index++)
        if ((vector = find_vector(link, library, global->name)))
            return import(link, global, enter_built_in(link->image, library), vector->offset);
    return false;
}

const Global *shareables_find_psect(Link *link, const Module *module, const ObjectPsect *psect)
{
    if ((psect->flags & PSECT_COMMON) != PSECT_COMMON)
        return NULL;
    ARRAY_FOR_EACH (shareable, &link->shareables) {
        ARRAY_FOR_EACH (shared, &shareable->image.shared_psects) {
            if (!text_equal(shared->psect.name, psect->name))
                continue;
            if (psect->size > shared->psect.size)
                report_module(link, SEVERITY_ERROR, module, "SHRPSCLNG",
                              "psect %.*s has %u bytes in module %.*s, but only %u in %.*s",
                              TEXT_ARGS(psect->name), psect->size, TEXT_ARGS(module->title.name),
                              shared->psect.size,
                              TEXT_ARGS(link->image->needs.items[shareable->library - 1].name));
            Global *start = ARENA_NEW(&link->arena, Global);
            start->name = arena_copy_text(&link->image->arena, psect->name);
            import(link, start, shareable->library, shared->offset);
            return start;
        }
    }
    return NULL;
}

void shareables_free(Link *link)
{
    ARRAY_FOR_EACH (shareable, &link->shareables)
        image_free(&shareable->image);
    ARRAY_FREE(&link->shareables);
}
