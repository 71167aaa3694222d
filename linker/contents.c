#include "linker/contents.h"

#include <sys/param.h>

enum {
    PATCH_SIZE = 4,
    /* This many pages without a store start a new segment, so that they take no room in a file. */
    SHORTEST_GAP = 8,
    MOST_REWRITES = 2, /* of the largest image, in all */
};

static uint32_t end_of_sections(const Link *link)
{
    return link->sections.count ? ARRAY_LAST(&link->sections)->end : link->start;
}

static bool is_in_image(const Link *link, uint32_t address, size_t size)
{
    return address >= link->start && (uint64_t)address + size <= end_of_sections(link);
}

void contents_start(Link *link)
{
    uint32_t end = end_of_sections(link);
    link->contents = (Contents){
        .bytes = arena_allocate(&link->image->arena, end),
        .is_page_stored = arena_allocate(&link->arena, end / IMAGE_PAGE),
        .patch_bits = arena_allocate(&link->arena, end / 8),
    };
}

static bool take_patch_bit(Contents *contents, uint32_t address)
{
    uint8_t *bits = &contents->patch_bits[address / 8], bit = 1 << address % 8;
    if (!(*bits & bit))
        return false;
    *bits &= ~bit;
    return true;
}

const char *contents_store(Link *link, uint32_t address, Text bytes)
{
    Contents *contents = &link->contents;
    if (!is_in_image(link, address, bytes.length))
        return "it stores data outside every psect";
    contents->stored += bytes.length;
    if (contents->stored > (uint64_t)MOST_REWRITES * link->limit)
        return "it stores more than twice what the largest image holds";

    uint32_t end = address + bytes.length;
    memcpy(contents->bytes + address, bytes.start, bytes.length);
    for (uint32_t page = address / IMAGE_PAGE; page * IMAGE_PAGE < end; page++)
        contents->is_page_stored[page] = true;
    for (uint32_t start = address - MIN(address, PATCH_SIZE - 1);
         start < MIN(end, contents->patches_end);)
        take_patch_bit(contents, start++);
    return NULL;
}

void contents_patch(Link *link, ImagePatch patch)
{
    Contents *contents = &link->contents;
    uint32_t address = patch.address;
    contents->patch_bits[address / 8] |= 1 << address % 8;
    contents->patches_end = MAX(contents->patches_end, address + 1);
    ARRAY_PUSH(&link->image->patches, patch);
}

uint64_t contents_load(const Link *link, uint32_t address, size_t size)
{
    uint64_t number = 0;
    if (is_in_image(link, address, size))
        memcpy(&number, link->contents.bytes + address, size);
    return number;
}

static void add_segments(Link *link, const Section *section)
{
    const ImageSegment kind = {.is_writable = section->flags & PSECT_WRT,
                               .is_vector = section->flags & PSECT_VEC,
                               .is_shared = section->flags & PSECT_SHR,
                               .is_in_named_cluster = section->cluster != DEFAULT_CLUSTER};
    /* DEC's linker leaves out pages only from writable sections. */
    uint32_t gap = !link->image->is_vms ? SHORTEST_GAP * IMAGE_PAGE
                   : kind.is_writable   ? IMAGE_FEWEST_ZERO_PAGES * IMAGE_PAGE
                                        : UINT32_MAX;
    ImageSegment *segment = NULL;
    for (uint32_t address = section->address; address < section->end; address += IMAGE_PAGE) {
        bool is_stored = link->contents.is_page_stored[address / IMAGE_PAGE];
        if (!segment || (is_stored && segment->size - segment->bytes.length >= gap)) {
            segment = ARRAY_PUSH(&link->image->segments, kind);
            segment->address = address;
            segment->bytes.start = link->contents.bytes + address;
        }
        segment->size += IMAGE_PAGE;
        if (is_stored)
            segment->bytes.length = segment->size;
    }
}

/* Drops the patches that later stores have overwritten. Of several at one address, that leaves at
 * most the last. */
static void keep_live_patches(Link *link)
{
    __typeof__(link->image->patches) all = link->image->patches, live = {0};
    for (size_t i = all.count; i > 0; i--)
        if (take_patch_bit(&link->contents, all.items[i - 1].address))
            ARRAY_PUSH(&live, all.items[i - 1]);
    ARRAY_FREE(&all);
    link->image->patches = live;
    image_sort_patches(link->image);
}

void contents_finish(Link *link)
{
    ARRAY_FOR_EACH (section, &link->sections)
        add_segments(link, section);
    keep_live_patches(link);
}
