#include "vax/object/image_placing.h"

static int compare_values(const void *left, const void *right)
{
    const ImageSymbol *a = left, *b = right;
    return (a->value > b->value) - (a->value < b->value);
}

void image_move(Image *image, uint32_t base)
{
    ARRAY_FOR_EACH (address, &image->relocations)
        image_set_longword(image, *address, image_longword(image, *address) + base);
    image->relocations.count = 0;
    ARRAY_FOR_EACH (segment, &image->segments)
        segment->address += base;
    ARRAY_FOR_EACH (patch, &image->patches)
        patch->address += base;
    ARRAY_FOR_EACH (part, &image->parts)
        part->address += base;
    ARRAY_FOR_EACH (line, &image->lines)
        line->address += base;
    ARRAY_FOR_EACH (universal, &image->universals)
        universal->value += universal->flags & GLOBAL_RELOCATABLE ? base : 0;
    ARRAY_FOR_EACH (symbol, &image->symbols)
        symbol->value += symbol->kind == IMAGE_CONSTANT ? 0 : base;
    ARRAY_SORT(&image->symbols, compare_values);
    image_chain_symbols(image);
    image->initializer += image->initializer ? base : 0;
}

void image_append(Image *image, const Image *other)
{
    Arena *arena = &image->arena;
    ARRAY_FOR_EACH (segment, &other->segments)
        ARRAY_PUSH(&image->segments, *segment)->bytes = arena_copy_text(arena, segment->bytes);
    ARRAY_FOR_EACH (patch, &other->patches)
        ARRAY_PUSH(&image->patches, *patch)->import += image->imports.count;
    ARRAY_FOR_EACH (import, &other->imports)
        ARRAY_PUSH(&image->imports, *import)->name = arena_copy_text(arena, import->name);
    ARRAY_FOR_EACH (part, &other->parts)
        ARRAY_PUSH(&image->parts,
                   (ImagePart){arena_copy_text(arena, part->psect), part->address, part->size,
                               part->module + image->modules.count, part->flags});
    ARRAY_FOR_EACH (module, &other->modules)
        ARRAY_PUSH(&image->modules, (ImageModule){arena_copy_text(arena, module->name),
                                                  arena_copy_text(arena, module->ident)});
}
