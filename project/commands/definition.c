#include "project/commands/definition.h"

const Block *definition_block(const Definition *definition, BlockKind kind, Text name)
{
    const Block *block;
    HASH_FIND(hh, definition->blocks[kind], name.start, name.length, block);
    return block;
}

static const Entity *find_label(const Entities *entities, Text label)
{
    const Entity *entity = entities->first;
    while (entity && !text_equal_ignoring_case(entity->label, label))
        entity = entity->next;
    return entity;
}

/* Follows the whole path from one of `entities`, which are `depth` levels down. */
static unsigned follow(const Entities *entities, const EntityPath *path, const Entity **chain,
                       unsigned depth)
{
    if (depth + path->count > DEFINITION_LONGEST_PATH)
        return 0;
    for (unsigned i = 0; i < path->count; i++) {
        const Entity *entity = entities ? find_label(entities, path->names[i].text) : NULL;
        if (!entity)
            return 0;
        chain[depth + i] = entity;
        entities = entity->keywords ? &entity->keywords->keywords : NULL;
    }
    return depth + path->count;
}

typedef struct {
    const EntityPath *path;
    const Entity **chain;
    /* Types may contain each other, so each is searched only once. */
    bool is_visited[DEFINITION_MOST_BLOCKS];
} Search;

static unsigned search_below(Search *search, const Entities *entities, unsigned depth)
{
    unsigned length = 0;
    if (depth + 1 + search->path->count > DEFINITION_LONGEST_PATH)
        return 0;
    for (const Entity *entity = entities->first; entity && !length; entity = entity->next) {
        if (!entity->keywords || search->is_visited[entity->keywords->number])
            continue;
        search->is_visited[entity->keywords->number] = true;
        search->chain[depth] = entity;
        length = follow(&entity->keywords->keywords, search->path, search->chain, depth + 1);
        if (!length)
            length = search_below(search, &entity->keywords->keywords, depth + 1);
    }
    return length;
}

unsigned definition_find_entity(const Entities *parameters, const Entities *qualifiers,
                                const EntityPath *path,
                                const Entity *chain[DEFINITION_LONGEST_PATH])
{
    Search search = {path, chain};
    unsigned length = follow(parameters, path, chain, 0);
    if (!length)
        length = follow(qualifiers, path, chain, 0);
    if (!length)
        length = search_below(&search, parameters, 0);
    if (!length)
        length = search_below(&search, qualifiers, 0);
    return length;
}

void definition_free(Definition *definition)
{
    for (unsigned kind = 0; kind < BLOCK_KINDS; kind++)
        HASH_CLEAR(hh, definition->blocks[kind]);
    ARRAY_FREE(&definition->verb_names);
    ARRAY_FREE(&definition->routines);
    arena_free(&definition->arena);
}
