/* An ordered map in memory, from keys of one length to numbers. */
#pragma once

#include <stdint.h>

#include "base/text.h"
#include "rmslib/indexed/changes/pool.h"

typedef struct MapNode MapNode;

/* Set `key_length`, and zero the rest. */
typedef struct {
    size_t key_length;
    MapNode *root;
    size_t height;
    Pool nodes; /* those that have been emptied are not used again */
} Map;

/* An item, or none if `leaf` is NULL. It lasts until an item is added or removed. */
typedef struct {
    MapNode *leaf;
    unsigned index;
} MapPlace;

/* The first item whose key is not below the bound, and the last whose key is. A bound may have any
 * length. */
MapPlace map_seek(const Map *map, Text bound);
MapPlace map_seek_before(const Map *map, Text bound);

MapPlace map_next(MapPlace place);
Text map_key(const Map *map, MapPlace place);
uint64_t *map_value(const Map *map, MapPlace place);

/* The value under this key, or NULL. */
uint64_t *map_find(const Map *map, Text key);

/* Adds the item, or replaces its value. */
void map_set(Map *map, Text key, uint64_t value);

/* It need not be there. */
void map_remove(Map *map, Text key);

void map_clear(Map *map);
