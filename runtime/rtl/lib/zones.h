/* Zones: named sets of heap blocks that share their rules and can be freed together. */
#pragma once

#include "runtime/core/call.h"

enum {
    ZONE_PAGE_SIZE = 512
};

/* The routines of a user-defined zone, in the order of LIB$CREATE_USER_VM_ZONE's arguments. */
typedef enum {
    ZONE_GET,
    ZONE_FREE,
    ZONE_RESET,
    ZONE_DELETE,
    ZONE_ACTION_COUNT
} ZoneAction;

typedef struct Zone Zone;

/* NULL for the default zone. Ends the call with LIB$_BADBLOADR if the argument names none. */
Zone *zone_argument(Call *call, unsigned position);

/* If the program manages the zone, ends the call with the result of its routine. */
void zone_defer_to_user(Call *call, const Zone *zone, ZoneAction action);

/* Each ends the call with the status of any failure. To free, the size may be 0 if the zone has
 * boundary tags; the result is the size that was allocated. */
Address zone_allocate(Call *call, Zone *zone, uint32_t size);
uint32_t zone_free(Call *call, Zone *zone, Address address, uint32_t size);
