#include "vax/object/image.h"

#include <stddef.h>
#include <sys/param.h>

#include "base/bytes.h"

/* How many items of a sorted array have a `key` of at most `address`. */
#define COUNT_UP_TO(array, key, address)                                                           \
    count_up_to((array).items, (array).count, sizeof *(array).items,                               \
                offsetof(__typeof__(*(array).items), key), address)

static size_t count_up_to(const void *items, size_t count, size_t size, size_t key,
                          uint32_t address)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (bytes_load32((const char *)items + middle * size + key) <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static const ImagePart *find_part(const Image *image, uint32_t address)
{
    const ImagePart *found = NULL;
    size_t count = COUNT_UP_TO(image->parts, address, address);
    for (size_t i = count; i > 0; i--) {
        const ImagePart *part = &image->parts.items[i - 1];
        if (part->address != image->parts.items[count - 1].address)
            break;
        if (address - part->address < part->size)
            found = part;
    }
    return found;
}

void image_chain_symbols(Image *image)
{
    for (size_t i = 1; i < image->symbols.count; i++) {
        ImageSymbol *symbol = &image->symbols.items[i];
        for (ImageSymbolKind kind = IMAGE_ROUTINE; kind < IMAGE_CONSTANT; kind++)
            symbol->earlier[kind] =
                symbol[-1].kind <= kind ? (uint32_t)i : symbol[-1].earlier[kind];
    }
}

/* The last symbol of the part at or before the address whose kind is `weakest` or ranks above. */
static const ImageSymbol *symbol_before(const Image *image, const ImagePart *part, uint32_t address,
                                        ImageSymbolKind weakest)
{
    const ImageSymbol *found = NULL;
    size_t count = COUNT_UP_TO(image->symbols, value, address);
    while (count) {
        const ImageSymbol *symbol = &image->symbols.items[count - 1];
        if (symbol->value < (found ? found->value : part->address))
            break;
        if (symbol->kind <= (found ? found->kind : weakest) && symbol->module == part->module)
            found = symbol;
        count = symbol->earlier[weakest];
    }
    return found;
}

ImagePlace image_locate(const Image *image, uint32_t address)
{
    ImagePlace place = {find_part(image, address)};
    if (!place.part)
        return place;
    place.module = &image->modules.items[place.part->module];
    place.routine = symbol_before(image, place.part, address, IMAGE_ROUTINE);
    place.label = symbol_before(image, place.part, address, IMAGE_LABEL);
    size_t count = COUNT_UP_TO(image->lines, address, address);
    if (count && image->lines.items[count - 1].line) {
        place.line = &image->lines.items[count - 1];
        place.source = &image->sources.items[place.line->source];
    }
    return place;
}

static const ImageSymbol *block_of(const Image *image, uint32_t address)
{
    const ImagePart *part = find_part(image, address);
    return part ? symbol_before(image, part, address, IMAGE_LABEL) : NULL;
}

/* Ranks a symbol among those of one name. The lowest is the one meant by a user who is at the
 * address `near`. */
static uint64_t remoteness(const Image *image, const ImageSymbol *symbol, uint32_t near)
{
    const ImagePart *part = find_part(image, near);
    bool is_in_module = part && part->module == symbol->module;
    if (symbol->kind != IMAGE_LOCAL_LABEL)
        return is_in_module ? 0 : symbol->is_global ? 1 : 2;
    uint64_t rank = !is_in_module ? 2 : block_of(image, symbol->value) != block_of(image, near);
    return rank << 32 | (symbol->value > near ? symbol->value - near : near - symbol->value);
}

const ImageSymbol *image_find_symbol(const Image *image, Text name, uint32_t near)
{
    const char *backslash = name.length ? memchr(name.start, '\\', name.length) : NULL;
    Text module = {name.start, backslash ? backslash - name.start : 0};
    if (backslash)
        name = text_slice(name, module.length + 1, SIZE_MAX);

    const ImageSymbol *best = NULL;
    uint64_t least = UINT64_MAX;
    ARRAY_FOR_EACH (symbol, &image->symbols) {
        if (!text_equal_ignoring_case(symbol->name, name) ||
            (backslash &&
             !text_equal_ignoring_case(image->modules.items[symbol->module].name, module)))
            continue;
        uint64_t distance = remoteness(image, symbol, near);
        if (distance < least) {
            least = distance;
            best = symbol;
        }
    }
    return best;
}

const ImageSource *image_find_source(const Image *image, Text name)
{
    const char *slash = name.length ? memrchr(name.start, '/', name.length) : NULL;
    if (slash)
        name = text_slice(name, slash + 1 - name.start, SIZE_MAX);
    const ImageSource *found = NULL;
    ARRAY_FOR_EACH (source, &image->sources) {
        if (!text_starts_with_ignoring_case(source->name, name))
            continue;
        if (source->name.length == name.length)
            return source;
        if (!found && strchr(".;", source->name.start[name.length]))
            found = source;
    }
    return found;
}

const ImageLine *image_find_line(const Image *image, const ImageSource *source, uint32_t line)
{
    const ImageLine *best = NULL;
    ARRAY_FOR_EACH (entry, &image->lines)
        if (entry->line && entry->line >= line && &image->sources.items[entry->source] == source &&
            (!best || entry->line < best->line))
            best = entry;
    return best;
}

bool image_name_address(const Image *image, uint32_t address, Buffer *out)
{
    const ImagePart *part = find_part(image, address);
    const ImageSymbol *symbol =
        part ? symbol_before(image, part, address, IMAGE_LOCAL_LABEL) : NULL;
    if (symbol && symbol->value != address)
        symbol = symbol_before(image, part, address, IMAGE_LABEL);
    if (!symbol)
        return false;
    buffer_append_text(out, symbol->name);
    if (symbol->value != address)
        buffer_format(out, "+%u", address - symbol->value);
    return true;
}

Text image_bytes_at(const Image *image, uint32_t address)
{
    size_t count = COUNT_UP_TO(image->segments, address, address);
    if (!count)
        return TEXT("");
    const ImageSegment *segment = &image->segments.items[count - 1];
    return text_slice(segment->bytes, address - segment->address, SIZE_MAX);
}

const ImageImport *image_import_at(const Image *image, uint32_t address)
{
    size_t count = COUNT_UP_TO(image->patches, address, address);
    if (!count || image->patches.items[count - 1].address != address)
        return NULL;
    return &image->imports.items[image->patches.items[count - 1].import];
}

static int compare_patches(const void *left, const void *right)
{
    const ImagePatch *a = left, *b = right;
    return (a->address > b->address) - (a->address < b->address);
}

void image_sort_patches(Image *image)
{
    ARRAY_SORT(&image->patches, compare_patches);
}

static int compare_universals(const void *left, const void *right)
{
    return text_compare(((const ObjectSymbol *)left)->name, ((const ObjectSymbol *)right)->name);
}

void image_sort_universals(Image *image)
{
    ARRAY_SORT(&image->universals, compare_universals);
}

const ObjectSymbol *image_find_universal(const Image *image, Text name)
{
    if (!image->universals.count)
        return NULL;
    return bsearch(&(ObjectSymbol){name}, image->universals.items, image->universals.count,
                   sizeof(ObjectSymbol), compare_universals);
}

uint32_t image_base(const Image *image)
{
    return image->segments.count ? image->segments.items[0].address
           : image->is_shareable ? 0
                                 : IMAGE_START;
}

uint32_t image_end(const Image *image)
{
    const ImageSegment *last = image->segments.count ? ARRAY_LAST(&image->segments) : NULL;
    return last ? roundup(last->address + last->size, IMAGE_PAGE) : image_base(image);
}

ImageSegment *image_segment_at(const Image *image, uint32_t address)
{
    size_t count = COUNT_UP_TO(image->segments, address, address);
    ImageSegment *segment = count ? &image->segments.items[count - 1] : NULL;
    return segment && address - segment->address < segment->size ? segment : NULL;
}

bool image_has_longword(const Image *image, uint32_t address)
{
    for (unsigned i = 0; i < sizeof(uint32_t); i++)
        if (address >= IMAGE_LIMIT || !image_bytes_at(image, address + i).length)
            return false;
    return true;
}

uint32_t image_longword(const Image *image, uint32_t address)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < sizeof value; i++)
        value |= (uint32_t)(uint8_t)*image_bytes_at(image, address + i).start << 8 * i;
    return value;
}

void image_set_longword(Image *image, uint32_t address, uint32_t value)
{
    for (unsigned i = 0; i < sizeof value; i++)
        *(char *)image_bytes_at(image, address + i).start = (char)(value >> 8 * i);
}

void image_free(Image *image)
{
    ARRAY_FREE(&image->needs);
    ARRAY_FREE(&image->shareable_paths);
    ARRAY_FREE(&image->relocations);
    ARRAY_FREE(&image->universals);
    ARRAY_FREE(&image->shared_psects);
    buffer_free(&image->debug_table);
    ARRAY_FREE(&image->segments);
    ARRAY_FREE(&image->imports);
    ARRAY_FREE(&image->patches);
    ARRAY_FREE(&image->modules);
    ARRAY_FREE(&image->parts);
    ARRAY_FREE(&image->symbols);
    ARRAY_FREE(&image->sources);
    ARRAY_FREE(&image->lines);
    arena_free(&image->arena);
    *image = (Image){0};
}
