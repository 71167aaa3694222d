#include "project/commands/resolve.h"

#include "base/suggest.h"

static const Block *find_block(CommandFile *file, BlockKind kind, Word name)
{
    const Block *found = definition_block(file->definition, kind, name.text);
    if (found || !name.text.length)
        return found;
    Suggestion suggestion = {name.text};
    for (const Block *block = file->definition->blocks[kind];
         block && file->reader.reports < READER_MOST_REPORTS; block = block->hh.next)
        suggest_consider(&suggestion, block->name.text);
    reader_error(&file->reader, name, "UNDEFSYM", "there is no DEFINE %s %.*s%s%.*s%s",
                 kind == BLOCK_TYPE ? "TYPE" : "SYNTAX", TEXT_ARGS(name.text),
                 suggestion.best.length ? "; did you mean " : "", TEXT_ARGS(suggestion.best),
                 suggestion.best.length ? "?" : "");
    return NULL;
}

static void resolve_entities(CommandFile *file, Entities *entities)
{
    const Entity *previous = NULL;
    for (Entity *entity = entities->first; entity; previous = entity, entity = entity->next) {
        entity->syntax = find_block(file, BLOCK_SYNTAX, entity->syntax_name);
        entity->keywords = find_block(file, BLOCK_TYPE, entity->type_name);
        if (entity->keywords)
            entity->type = TYPE_KEYWORD;
        if (!entity->prompt.start)
            entity->prompt = entity->label;
        entity->concatenates |= entity->is_list && !entity->never_concatenates;
        if (entity->kind == ENTITY_PARAMETER && entity->is_required && previous &&
            !previous->is_required)
            reader_warning(&file->reader, entity->name, "INVREQPARM",
                           "a required parameter follows an optional one, which must be given too");
    }
}

static bool has_entity(const Block *block, const EntityPath *path)
{
    const Entity *chain[DEFINITION_LONGEST_PATH];
    return definition_find_entity(&block->parameters, &block->qualifiers, path, chain);
}

static bool has_label(const Entities *entities, Text label)
{
    const Entity *entity = entities->first;
    while (entity && !text_equal(entity->label, label))
        entity = entity->next;
    return entity;
}

/* A syntax that keeps a list may get it from any verb or syntax that leads to it, so any entity of
 * the file may be meant. */
static bool may_inherit(const Definition *definition, const Block *block, Text label)
{
    if (block->kind == BLOCK_VERB || (block->parameters.replaces && block->qualifiers.replaces))
        return false;
    for (unsigned kind = 0; kind < BLOCK_KINDS; kind++)
        for (const Block *other = definition->blocks[kind]; other; other = other->hh.next)
            if (has_label(&other->parameters, label) || has_label(&other->qualifiers, label) ||
                has_label(&other->keywords, label))
                return true;
    return false;
}

/* A rule may use an entity's name although it has a label. Labels are put in their place. */
static void use_labels(const Block *block, EntityPath *path)
{
    const Entities *lists[] = {&block->parameters, &block->qualifiers};
    for (unsigned i = 0; i < path->count; i++) {
        const Entity *found = NULL;
        for (size_t list = 0; list < COUNT_OF(lists) && lists[list]; list++)
            for (const Entity *entity = lists[list]->first; entity; entity = entity->next)
                if (text_equal(entity->label, path->names[i].text) ||
                    (!found && text_equal(entity->name.text, path->names[i].text)))
                    found = entity;
        if (!found)
            return;
        path->names[i].text = found->label;
        lists[0] = found->keywords ? &found->keywords->keywords : NULL;
        lists[1] = NULL;
    }
}

static void resolve_path(CommandFile *file, const Block *block, EntityPath *path)
{
    const Definition *definition = file->definition;
    if (path->block.text.length) {
        block = definition_block(definition, BLOCK_VERB, path->block.text);
        block = block ? block : find_block(file, BLOCK_SYNTAX, path->block);
    }
    if (!block || has_entity(block, path))
        return;
    use_labels(block, path);
    Word last = path->names[path->count - 1];
    if (!has_entity(block, path) && !may_inherit(definition, block, last.text))
        reader_error(&file->reader, last, "UNDEFENT",
                     "%.*s has no such parameter, qualifier or keyword as %.*s",
                     TEXT_ARGS(block->name.text), TEXT_ARGS(last.text));
}

static void resolve_rules(CommandFile *file, const Block *block, Rule *rules)
{
    for (Rule *rule = rules; rule && file->reader.errors < READER_MOST_REPORTS; rule = rule->next) {
        if (rule->path.count)
            resolve_path(file, block, &rule->path);
        resolve_rules(file, block, rule->operands);
    }
}

void resolve_definition(CommandFile *file)
{
    Block **blocks = file->definition->blocks;
    for (unsigned kind = 0; kind < BLOCK_KINDS; kind++) {
        for (Block *block = blocks[kind]; block; block = block->hh.next) {
            resolve_entities(file, &block->parameters);
            resolve_entities(file, &block->qualifiers);
            resolve_entities(file, &block->keywords);
        }
    }
    for (unsigned kind = 0; kind < BLOCK_KINDS && !file->reader.errors; kind++)
        for (Block *block = blocks[kind]; block; block = block->hh.next)
            resolve_rules(file, block, block->disallows);
}
