/* A B+ tree. An item is its key, padded with zeros to whole words, and then one word: a value in a
 * leaf, and a child in an inner node. A child's keys are not below the key of its item, except that
 * a node's first item stands for all lower keys too. Nodes are never joined, but an empty one is
 * taken out, so every node has an item. */
#include "rmslib/indexed/changes/map.h"

#include <assert.h>

#include "rmslib/key.h"

enum {
    WORD = sizeof(uint64_t),
    NODE_WORDS = 128,
    LEAST_CAPACITY = 8,
    DEEPEST = 24,
    WORDS_IN_A_LINE = 8,
};

struct MapNode {
    MapNode *previous, *next; /* of leaves */
    size_t count;
    uint64_t words[];
};

/* A bound as words, and the items that were passed on the way to it. */
typedef struct {
    uint64_t words[KEY_LONGEST_ENTRY / WORD + 1];
    MapPlace path[DEEPEST]; /* by height; in the leaf, the first item that is not below the bound */
} Search;

static size_t key_words(const Map *map)
{
    return (map->key_length + WORD - 1) / WORD;
}

static size_t stride(const Map *map)
{
    return key_words(map) + 1;
}

static size_t capacity(const Map *map)
{
    return NODE_WORDS / stride(map) > LEAST_CAPACITY ? NODE_WORDS / stride(map) : LEAST_CAPACITY;
}

static uint64_t *item_at(const Map *map, MapPlace place)
{
    return place.leaf->words + place.index * stride(map);
}

uint64_t *map_value(const Map *map, MapPlace place)
{
    return item_at(map, place) + key_words(map);
}

Text map_key(const Map *map, MapPlace place)
{
    return (Text){(const char *)item_at(map, place), map->key_length};
}

/* Searching */

/* With `is_inclusive`, equal keys count as below the bound too. */
static inline bool is_below(const uint64_t *key, const uint64_t *bound, size_t words,
                            bool is_inclusive)
{
    bool result = is_inclusive;
    while (words--) {
        uint64_t first = __builtin_bswap64(key[words]), second = __builtin_bswap64(bound[words]);
        result = (first < second) | ((first == second) & result);
    }
    return result;
}

/* How many of the items are below the bound. Its steps do not branch on the keys. */
static inline __attribute__((always_inline)) unsigned count_below(const uint64_t *items,
                                                                  size_t count,
                                                                  const uint64_t *bound,
                                                                  size_t words, bool inclusive)
{
    size_t low = 0;
    if (!count)
        return 0;
    for (; count > 1; count -= count / 2)
        low += is_below(items + (low + count / 2) * (words + 1), bound, words, inclusive) *
               (count / 2);
    return (unsigned)(low + is_below(items + low * (words + 1), bound, words, inclusive));
}

static inline __attribute__((always_inline)) void descend(const Map *map, Search *search,
                                                          size_t words, bool is_past)
{
    MapNode *node = map->root;
    for (size_t height = map->height; height; height--) {
        unsigned index =
            count_below(node->words + words + 1, node->count - 1, search->words, words, true);
        search->path[height] = (MapPlace){node, index};
        memcpy(&node, node->words + index * (words + 1) + words, sizeof node);
        for (size_t at = 0; at <= NODE_WORDS; at += WORDS_IN_A_LINE)
            __builtin_prefetch((const uint64_t *)node + at);
    }
    search->path[0] =
        (MapPlace){node, count_below(node->words, node->count, search->words, words, is_past)};
}

/* A bound that is longer than a key lies just above the key that it starts with. */
static void search_for(const Map *map, Text bound, Search *search)
{
    size_t words = key_words(map);
    bool is_past = bound.length > map->key_length;
    search->words[0] = search->words[words - 1] = 0;
    if (words > 2)
        memset(search->words, 0, words * WORD);
    if (bound.length)
        memcpy(search->words, bound.start, is_past ? map->key_length : bound.length);
    if (words == 1) /* the usual lengths get code of their own */
        descend(map, search, 1, is_past);
    else if (words == 2)
        descend(map, search, 2, is_past);
    else
        descend(map, search, words, is_past);
}

static MapPlace settle(MapPlace place)
{
    return place.index < place.leaf->count ? place : (MapPlace){place.leaf->next};
}

MapPlace map_seek(const Map *map, Text bound)
{
    if (!map->root)
        return (MapPlace){0};
    Search search;
    search_for(map, bound, &search);
    return settle(search.path[0]);
}

MapPlace map_seek_before(const Map *map, Text bound)
{
    if (!map->root)
        return (MapPlace){0};
    Search search;
    search_for(map, bound, &search);
    MapPlace place = search.path[0];
    if (!place.index && (place.leaf = place.leaf->previous))
        place.index = (unsigned)place.leaf->count;
    return (MapPlace){place.leaf, place.index - 1};
}

MapPlace map_next(MapPlace place)
{
    return settle((MapPlace){place.leaf, place.index + 1});
}

static bool find_exactly(const Map *map, Text key, Search *search)
{
    assert(key.length == map->key_length);
    if (!map->root)
        return false;
    search_for(map, key, search);
    MapPlace place = search->path[0];
    return place.index < place.leaf->count &&
           !is_below(search->words, item_at(map, place), key_words(map), false);
}

uint64_t *map_find(const Map *map, Text key)
{
    Search search;
    return find_exactly(map, key, &search) ? map_value(map, search.path[0]) : NULL;
}

/* Changing */

static MapNode *new_node(Map *map)
{
    return pool_allocate(&map->nodes, sizeof(MapNode) + capacity(map) * stride(map) * WORD);
}

static void put_item(const Map *map, MapPlace place, const uint64_t *key, uint64_t value)
{
    uint64_t *item = item_at(map, place);
    memmove(item + stride(map), item, (place.leaf->count++ - place.index) * stride(map) * WORD);
    memcpy(item, key, key_words(map) * WORD);
    item[key_words(map)] = value;
}

/* Keys that come in order leave full nodes behind. */
static MapNode *split(Map *map, MapPlace *place, bool is_leaf)
{
    MapNode *node = place->leaf, *right = new_node(map);
    bool is_at_end = is_leaf && !node->next && place->index == node->count;
    size_t kept = is_at_end ? node->count : node->count / 2;
    right->count = node->count - kept;
    memcpy(right->words, node->words + kept * stride(map), right->count * stride(map) * WORD);
    node->count = kept;
    if (is_leaf) {
        right->previous = node;
        right->next = node->next;
        if (node->next)
            node->next->previous = right;
        node->next = right;
    }
    if (place->index >= kept)
        *place = (MapPlace){right, place->index - (unsigned)kept};
    return right;
}

static void add_root(Map *map, Search *search)
{
    MapNode *root = new_node(map);
    put_item(map, (MapPlace){root}, map->root->words, (uintptr_t)map->root);
    map->root = root;
    assert(map->height + 1 < DEEPEST);
    search->path[++map->height] = (MapPlace){root};
}

void map_set(Map *map, Text key, uint64_t value)
{
    Search search;
    if (!map->root)
        map->root = new_node(map);
    if (find_exactly(map, key, &search)) {
        *map_value(map, search.path[0]) = value;
        return;
    }
    const uint64_t *words = search.words;
    for (size_t height = 0;; height++) {
        MapPlace place = search.path[height];
        place.index += height > 0;
        MapNode *right = place.leaf->count == capacity(map) ? split(map, &place, !height) : NULL;
        put_item(map, place, words, value);
        if (!right)
            return;
        if (height == map->height)
            add_root(map, &search);
        words = right->words;
        value = (uintptr_t)right;
    }
}

void map_remove(Map *map, Text key)
{
    Search search;
    if (!find_exactly(map, key, &search))
        return;
    for (size_t height = 0; height <= map->height; height++) {
        MapPlace place = search.path[height];
        MapNode *node = place.leaf;
        uint64_t *item = item_at(map, place);
        memmove(item, item + stride(map), (--node->count - place.index) * stride(map) * WORD);
        if (node->count)
            return;
        if (node->previous)
            node->previous->next = node->next;
        if (node->next)
            node->next->previous = node->previous;
    }
    map_clear(map);
}

void map_clear(Map *map)
{
    pool_free(&map->nodes);
    *map = (Map){map->key_length};
}
