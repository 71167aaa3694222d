#include "linker/relocation.h"

#include <sys/param.h>

enum {
    LARGEST_FIELD = 4
};

static void cancel(uint32_t *added, uint32_t *subtracted)
{
    if (*added == *subtracted)
        *added = *subtracted = PIECE_NONE;
}

Motion motion_add(Motion a, Motion b)
{
    cancel(&a.added, &b.subtracted);
    cancel(&b.added, &a.subtracted);
    return (Motion){a.added | b.added, a.subtracted | b.subtracted,
                    a.is_tangled || b.is_tangled || (a.added && b.added) ||
                        (a.subtracted && b.subtracted)};
}

bool relocation_imports(const Relocation *relocation, Text name)
{
    ARRAY_FOR_EACH (wanted, &relocation->wanted)
        if (text_equal(*wanted, name))
            return true;
    return false;
}

uint32_t relocation_piece_at(const Relocation *relocation, uint32_t address)
{
    size_t low = 0, high = relocation->shared.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const SharedPsect *psect = &relocation->shared.items[middle];
        if (address < psect->address)
            high = middle;
        else if (address - psect->address >= psect->size)
            low = middle + 1;
        else
            return PIECE_FIRST_SHARED + middle;
    }
    return PIECE_IMAGE;
}

void relocation_begin(Relocation *relocation, uint32_t end)
{
    relocation->field_sizes = memory_allocate(end);
}

void relocation_note_store(Relocation *relocation, uint32_t address, uint32_t size)
{
    uint32_t end = MIN(address + size, relocation->fields_end);
    for (uint32_t start = address - MIN(address, LARGEST_FIELD - 1); size && start < end; start++)
        if (relocation->field_sizes[start] && start + relocation->field_sizes[start] > address)
            relocation->field_sizes[start] = 0;
}

void relocation_note_field(Relocation *relocation, MovingField field)
{
    relocation->field_sizes[field.address] = field.size;
    relocation->fields_end = MAX(relocation->fields_end, field.address + 1);
    ARRAY_PUSH(&relocation->fields, field);
}

/* Drops the fields that later stores have overwritten. */
void relocation_end(Relocation *relocation)
{
    __typeof__(relocation->fields) all = relocation->fields, live = {0};
    for (size_t i = all.count; i-- > 0;) {
        if (relocation->field_sizes[all.items[i].address])
            ARRAY_PUSH(&live, all.items[i]);
        relocation->field_sizes[all.items[i].address] = 0;
    }
    ARRAY_FREE(&all);
    relocation->fields = live;
    free(relocation->field_sizes);
    relocation->field_sizes = NULL;
}

void relocation_free(Relocation *relocation)
{
    ARRAY_FREE(&relocation->wanted);
    ARRAY_FREE(&relocation->shared);
    ARRAY_FREE(&relocation->fields);
}
