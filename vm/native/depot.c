/* Executable memory, and the table of entries. */
#include "vm/native/depot.h"

#include <sys/mman.h>

enum {
    HOST_PAGE_SIZE = 4096,
    CACHE_LINE_SIZE = 64,
    LARGEST_REGION = 2 << 20,
};

bool depot_open(Depot *depot)
{
    if (!encoder_open(&depot->encoder))
        return false;
    void *code =
        mmap(NULL, DEPOT_CODE_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    depot->code = code == MAP_FAILED ? NULL : code;
    return depot->code;
}

void depot_close(Depot *depot)
{
    if (depot->code)
        munmap(depot->code, DEPOT_CODE_SIZE);
}

void depot_refresh(Vm *vm)
{
    Depot *depot = depot_of(vm);
    if (depot->generation == vm_core(vm)->cache.generation)
        return;
    depot->generation = vm_core(vm)->cache.generation;
    for (; depot->last_slot; depot->last_slot--)
        depot->buckets[depot->slots[depot->last_slot].pc % DEPOT_BUCKETS] = 0;
    depot->subroutine_count = depot->instructions = 0;
    depot->code_size = depot->linkage_size;
}

bool depot_has_room(const Depot *depot, size_t slots)
{
    return depot->code_size + LARGEST_REGION <= DEPOT_CODE_SIZE &&
           depot->last_slot + slots < DEPOT_SLOTS;
}

const uint8_t *depot_install(Depot *depot, const Assembly *assembly)
{
    size_t size = x86_size(assembly), lead = depot->code_size % HOST_PAGE_SIZE;
    uint8_t *start = depot->code + depot->code_size;
    if (assembly->has_failed || depot->code_size + size > DEPOT_CODE_SIZE ||
        mprotect(start - lead, lead + size, PROT_READ | PROT_WRITE) != 0)
        return NULL;
    x86_link(assembly, start);
    depot->code_size += size + -size % CACHE_LINE_SIZE;
    return mprotect(start - lead, lead + size, PROT_READ | PROT_EXEC) == 0 ? start : NULL;
}

void depot_keep_code(Depot *depot)
{
    depot->linkage_size = depot->code_size += -depot->code_size % HOST_PAGE_SIZE;
}

/* Zero if the PC has no slot. */
static unsigned find_slot(const Depot *depot, uint32_t pc)
{
    unsigned number = depot->buckets[pc % DEPOT_BUCKETS];
    while (number && depot->slots[number].pc != pc)
        number = depot->slots[number].next;
    return number;
}

Slot *depot_slot(Depot *depot, uint32_t pc)
{
    unsigned number = find_slot(depot, pc);
    if (!number) {
        uint16_t *bucket = &depot->buckets[pc % DEPOT_BUCKETS];
        number = ++depot->last_slot;
        depot->slots[number] = (Slot){pc, *bucket, depot->linkage.leave};
        *bucket = number;
    }
    return &depot->slots[number];
}

const void *depot_find_code(const Depot *depot, uint32_t pc)
{
    const void *code = depot->slots[find_slot(depot, pc)].code;
    return code == depot->linkage.leave ? NULL : code;
}
