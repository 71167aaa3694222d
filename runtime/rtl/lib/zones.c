/* Every zone takes its blocks from the one heap, so its algorithm and its sizes of areas are
 * checked but change nothing. Its books are in the host's memory. */
#include "runtime/rtl/lib/zones.h"

#include <stdio.h>
#include <uthash.h>

#include "base/array.h"
#include "runtime/core/callback.h"
#include "runtime/core/heap.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"

enum {
    FIRST_ID = 0x5A000, /* the default zone's; the string zone's follows */
    BUILT_IN_ZONES = 2,
    MOST_ZONES = 1 << 16,
    MOST_BLOCKS = 1 << 22, /* in all zones but the default one */
    QUADWORD = 8,
    LONGEST_NAME = 255,
    ALL_FLAGS = 0x1FF,
};

/* A block of a zone. `address`, which the program gets, lies past `start`, where the heap's block
 * begins, so freeing it to the default zone fails. */
typedef struct {
    Address address, start;
    uint32_t size;
    UT_hash_handle hh;
} Block;

struct Zone {
    bool is_taken, is_users;
    char name[LONGEST_NAME + 1];
    uint32_t flags, quantum, alignment;
    uint32_t fixed_size; /* 0 if any size will do */
    uint64_t limit, used;
    Block *blocks;
    uint32_t user_argument;
    Address actions[ZONE_ACTION_COUNT];
};

typedef struct {
    ARRAY(Zone) zones;
    size_t block_count;
} Zones;

static void forget_blocks(Zone *zone)
{
    Block *block = zone->blocks;
    HASH_CLEAR(hh, zone->blocks);
    for (Block *next; block; block = next) {
        next = block->hh.next;
        free(block);
    }
    zone->used = 0;
}

static void end_zones(void *state)
{
    Zones *all = state;
    ARRAY_FOR_EACH (zone, &all->zones)
        forget_blocks(zone);
    ARRAY_FREE(&all->zones);
}

static Zones *all_zones(Call *call)
{
    static const RuntimePart part = {sizeof(Zones), end_zones};
    static const char *const names[BUILT_IN_ZONES] = {"DEFAULT_ZONE", "STRING_ZONE"};
    Zones *all = runtime_part(call->runtime, &part);
    for (size_t i = all->zones.count; i < BUILT_IN_ZONES; i++) {
        Zone zone = {true, .quantum = QUADWORD, .alignment = QUADWORD, .limit = UINT64_MAX};
        memcpy(zone.name, names[i], strlen(names[i]));
        ARRAY_PUSH(&all->zones, zone);
    }
    return all;
}

static Zone *find_zone(Call *call, uint32_t id)
{
    Zones *all = all_zones(call);
    size_t index = id ? id - FIRST_ID : 0;
    return index < all->zones.count && all->zones.items[index].is_taken ? &all->zones.items[index]
                                                                        : NULL;
}

static uint32_t id_of(Call *call, const Zone *zone)
{
    return FIRST_ID + (uint32_t)(zone - all_zones(call)->zones.items);
}

Zone *zone_argument(Call *call, unsigned position)
{
    uint32_t id = (uint32_t)rtl_number_or(call, position, 0);
    if (!id || id == FIRST_ID)
        return NULL;
    Zone *zone = find_zone(call, id);
    if (!zone)
        call_return(call, LIB$_BADBLOADR);
    return zone;
}

void zone_defer_to_user(Call *call, const Zone *zone, ZoneAction action)
{
    if (!zone || !zone->is_users)
        return;
    if (!zone->actions[action])
        call_return(call, LIB$_INVOPEZON);
    uint32_t arguments[] = {call_argument(call, 1), call_argument(call, 2),
                            call_push(call, &zone->user_argument, sizeof zone->user_argument)};
    size_t skipped = action == ZONE_GET || action == ZONE_FREE ? 0 : 2;
    call_return(call, call_guest(call, zone->actions[action], COUNT_OF(arguments) - skipped,
                                 arguments + skipped));
}

static uint32_t rounded(const Zone *zone, uint32_t size)
{
    return (size + zone->quantum - 1) & -zone->quantum;
}

static void fill(Call *call, const Zone *zone, const Block *block, uint32_t zeros, uint32_t ones)
{
    if (zone->flags & (zeros | ones))
        rtl_fill(call, block->address, rounded(zone, block->size),
                 zone->flags & zeros ? 0 : UINT8_MAX);
}

Address zone_allocate(Call *call, Zone *zone, uint32_t size)
{
    if (zone->fixed_size && size != zone->fixed_size)
        call_return(call, LIB$_BADBLOSIZ);
    if (zone->used + rounded(zone, size) > zone->limit)
        call_return(call, LIB$_PAGLIMEXC);
    Zones *all = all_zones(call);
    Address start = all->block_count < MOST_BLOCKS
                        ? heap_allocate(call->runtime, rounded(zone, size) + zone->alignment)
                        : 0;
    if (!start)
        call_return(call, LIB$_INSVIRMEM);

    Block *block = memory_allocate(sizeof *block);
    *block = (Block){(start + zone->alignment) & -zone->alignment, start, size};
    HASH_ADD(hh, zone->blocks, address, sizeof block->address, block);
    all->block_count++;
    zone->used += rounded(zone, size);
    fill(call, zone, block, LIB$M_VM_GET_FILL0, LIB$M_VM_GET_FILL1);
    return block->address;
}

static void release(Call *call, const Zone *zone, const Block *block)
{
    fill(call, zone, block, LIB$M_VM_FREE_FILL0, LIB$M_VM_FREE_FILL1);
    heap_free(call->runtime, block->start);
}

uint32_t zone_free(Call *call, Zone *zone, Address address, uint32_t size)
{
    Block *block;
    HASH_FIND(hh, zone->blocks, &address, sizeof address, block);
    if (!block)
        call_return(call, LIB$_BADBLOADR);
    if (!(zone->flags & LIB$M_VM_BOUNDARY_TAGS) &&
        rounded(zone, size) != rounded(zone, block->size))
        call_return(call, LIB$_BADBLOSIZ);
    release(call, zone, block);
    size = block->size;
    zone->used -= rounded(zone, size);
    all_zones(call)->block_count--;
    HASH_DEL(zone->blocks, block);
    free(block);
    return size;
}

/* Gives the zone a place, a name and an identifier, which goes to the first argument. */
static VmsStatus add_zone(Call *call, Zone zone, unsigned name_position)
{
    Text name = guest_optional_string(call, call_argument(call, name_position));
    snprintf(zone.name, sizeof zone.name, "%.*s", TEXT_ARGS(name));
    Zones *all = all_zones(call);
    size_t index = 0;
    while (index < all->zones.count && all->zones.items[index].is_taken)
        index++;
    if (index == MOST_ZONES)
        return LIB$_INSVIRMEM;
    guest_set_long(call, call_argument(call, 1), FIRST_ID + (uint32_t)index);
    if (index == all->zones.count)
        ARRAY_PUSH(&all->zones, zone);
    all->zones.items[index] = zone;
    return SS$_NORMAL;
}

static uint32_t number_between(Call *call, unsigned position, int32_t otherwise, int32_t least,
                               int32_t most)
{
    int32_t number = rtl_number_or(call, position, otherwise);
    if (number < least || number > most)
        call_return(call, LIB$_INVARG);
    return (uint32_t)number;
}

static uint32_t power_of_two(Call *call, unsigned position, int32_t least)
{
    uint32_t number = number_between(call, position, QUADWORD, least, ZONE_PAGE_SIZE);
    if (number & (number - 1))
        call_return(call, LIB$_INVARG);
    return number < QUADWORD ? QUADWORD : number;
}

static VmsStatus lib_create_vm_zone(Call *call)
{
    static const int32_t largest_argument[] = {
        [LIB$K_VM_QUICK_FIT] = 128, [LIB$K_VM_FREQ_SIZES] = 16, [LIB$K_VM_FIXED] = INT32_MAX};
    uint32_t algorithm =
        number_between(call, 2, LIB$K_VM_FIRST_FIT, LIB$K_VM_FIRST_FIT, LIB$K_VM_FIXED);
    uint32_t argument = algorithm == LIB$K_VM_FIRST_FIT
                            ? 0
                            : number_between(call, 3, 0, 1, largest_argument[algorithm]);
    Zone zone = {true, .flags = number_between(call, 4, 0, 0, ALL_FLAGS),
                 .quantum = power_of_two(call, 7, QUADWORD), .alignment = power_of_two(call, 8, 4),
                 .fixed_size = algorithm == LIB$K_VM_FIXED ? argument : 0};
    number_between(call, 5, 1, 1, INT32_MAX);
    uint64_t initial = number_between(call, 6, 0, 0, INT32_MAX);
    uint64_t pages = number_between(call, 9, 0, 0, INT32_MAX);
    if (zone.flags & LIB$M_VM_NO_EXTEND)
        pages = initial;
    zone.limit = pages ? pages * ZONE_PAGE_SIZE : UINT64_MAX;
    if (call_argument(call, 12) || call_argument(call, 13))
        return call_unsupported(call, "a routine that gets or frees pages");
    return add_zone(call, zone, 11);
}

static VmsStatus lib_create_user_vm_zone(Call *call)
{
    Zone zone = {true, .is_users = true, .user_argument = (uint32_t)rtl_number_or(call, 2, 0)};
    for (unsigned action = 0; action < ZONE_ACTION_COUNT; action++)
        zone.actions[action] = call_argument(call, 3 + action);
    return add_zone(call, zone, 7);
}

/* The variant is ZONE_RESET or ZONE_DELETE. */
static VmsStatus lib_empty_vm_zone(Call *call)
{
    ZoneAction action = (ZoneAction)call->routine->variant;
    Zone *zone = zone_argument(call, 1);
    if (!zone || id_of(call, zone) < FIRST_ID + BUILT_IN_ZONES)
        return LIB$_BADBLOADR;
    if (zone->is_users && zone->actions[action])
        zone->is_taken = action != ZONE_DELETE;
    zone_defer_to_user(call, zone, action);

    for (const Block *block = zone->blocks; block; block = block->hh.next)
        release(call, zone, block);
    all_zones(call)->block_count -= HASH_COUNT(zone->blocks);
    forget_blocks(zone);
    zone->is_taken = action != ZONE_DELETE;
    return SS$_NORMAL;
}

static VmsStatus lib_find_vm_zone(Call *call)
{
    Zones *all = all_zones(call);
    for (uint32_t index = (uint32_t)rtl_number(call, 1); index < all->zones.count; index++) {
        if (all->zones.items[index].is_taken) {
            guest_set_long(call, call_argument(call, 1), index + 1);
            guest_set_long(call, call_argument(call, 2), FIRST_ID + index);
            return SS$_NORMAL;
        }
    }
    return LIB$_NOTFOU;
}

static VmsStatus lib_verify_vm_zone(Call *call)
{
    return find_zone(call, (uint32_t)rtl_number(call, 1)) ? SS$_NORMAL : LIB$_BADZONE;
}

static VmsStatus lib_show_vm_zone(Call *call)
{
    const Zone *zone = find_zone(call, (uint32_t)rtl_number(call, 1));
    if (!zone)
        return LIB$_BADZONE;
    number_between(call, 2, 0, 0, 3);
    Buffer *line = call_buffer(call);
    buffer_format(line, "Zone Id = %08X,  Zone name = \"%s\"", id_of(call, zone), zone->name);
    return lib_show(call, buffer_text(line), call_argument(call, 3), call_argument(call, 4));
}

static const Routine routines[] = {
    {"LIB$CREATE_USER_VM_ZONE", lib_create_user_vm_zone,
     "zone:>long [argument:long get:routine free:routine reset:routine delete:routine "
     "name:string]"},
    {"LIB$CREATE_VM_ZONE", lib_create_vm_zone,
     "zone:>long [algorithm:long argument:long flags:long extend:long initial:long quantum:long "
     "alignment:long limit:long smallest:long name:string get_page:routine free_page:routine]",
     .note = "Every algorithm uses the one heap. The routines for pages are refused."},
    {"LIB$DELETE_VM_ZONE", lib_empty_vm_zone, "zone:long", .variant = ZONE_DELETE},
    {"LIB$FIND_VM_ZONE", lib_find_vm_zone, "context:>long zone:>long"},
    {"LIB$RESET_VM_ZONE", lib_empty_vm_zone, "zone:long", .variant = ZONE_RESET},
    {"LIB$SHOW_VM_ZONE", lib_show_vm_zone, "zone:long [detail:long action:routine parameter]",
     .note = "Shows the identifier and the name at every level of detail."},
    {"LIB$VERIFY_VM_ZONE", lib_verify_vm_zone, "zone:long",
     .note = "Checks that the zone exists. A program cannot damage a zone's books."},
};

const RoutineFamily family_zones = ROUTINE_FAMILY("Zones of virtual memory", routines);
