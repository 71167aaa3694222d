#include "project/commands/statements.h"

#include "vax/object/language.h"

/* docs/projects.md states these. */
enum {
    MOST_IN_A_LIST = 255,
    MOST_ENTITIES = 10000,
    MOST_OPERANDS = 5000,
};

static const char *const block_names[] = {
    [BLOCK_VERB] = "verb", [BLOCK_SYNTAX] = "syntax", [BLOCK_TYPE] = "type"};
static const char *const entity_names[] = {[ENTITY_PARAMETER] = "parameter",
                                           [ENTITY_QUALIFIER] = "qualifier",
                                           [ENTITY_KEYWORD] = "keyword"};

Word statements_name(CommandFile *file, Word word)
{
    reader_check_length(&file->reader, word, OBJECT_LONGEST_NAME, "a name");
    return reader_upper(&file->reader, word);
}

static void add_verb_name(CommandFile *file, Word name)
{
    Definition *definition = file->definition;
    ARRAY_FOR_EACH (earlier, &definition->verb_names) {
        if (!text_equal(earlier->name.text, name.text))
            continue;
        if (earlier->verb != file->block)
            reader_error(&file->reader, name, "DUPDEF", "there is a verb %.*s already",
                         TEXT_ARGS(name.text));
        return;
    }
    if (definition->verb_names.count == DEFINITION_MOST_BLOCKS)
        reader_error(&file->reader, name, "LIMIT", "a file may have at most %d verbs and synonyms",
                     DEFINITION_MOST_BLOCKS);
    else
        ARRAY_PUSH(&definition->verb_names, (VerbName){name, file->block});
}

void statements_define(CommandFile *file, BlockKind kind, Word name)
{
    Block **blocks = &file->definition->blocks[kind];
    Block *block = file->block = ARENA_NEW(file->reader.arena, Block);
    *block = (Block){kind, name, HASH_COUNT(*blocks)};
    if (definition_block(file->definition, kind, name.text)) {
        reader_error(&file->reader, name, "DUPDEF", "there is a %s %.*s already", block_names[kind],
                     TEXT_ARGS(name.text));
    } else if (HASH_COUNT(*blocks) == DEFINITION_MOST_BLOCKS) {
        reader_error(&file->reader, name, "LIMIT", "a file may have at most %d of DEFINE %s",
                     DEFINITION_MOST_BLOCKS, block_names[kind]);
    } else {
        HASH_ADD_KEYPTR(hh, *blocks, name.text.start, name.text.length, block);
        if (kind == BLOCK_VERB)
            add_verb_name(file, name);
    }
}

static bool check_block(CommandFile *file, Word clause, bool is_allowed, const char *needed)
{
    if (file->block->name.text.length && is_allowed)
        return true;
    return reader_error(&file->reader, clause, "SYNTAX", "this belongs after DEFINE %s", needed);
}

bool statements_in_command(CommandFile *file, Word clause)
{
    return check_block(file, clause, file->block->kind != BLOCK_TYPE, "VERB or DEFINE SYNTAX");
}

void statements_synonym(CommandFile *file, Word name)
{
    if (statements_in_command(file, name) && file->block->kind == BLOCK_VERB)
        add_verb_name(file, name);
}

static bool check_first_action(CommandFile *file, Word word)
{
    return statements_in_command(file, word) &&
           ((!file->block->image.start && !file->block->routine) ||
            reader_error(&file->reader, word, "CONFROUTIMG",
                         "the %s has an IMAGE or a ROUTINE already",
                         block_names[file->block->kind]));
}

void statements_image(CommandFile *file, Word image)
{
    if (!check_first_action(file, image))
        return;
    file->block->image = image.text;
    file->definition->has_image = true;
}

void statements_routine(CommandFile *file, Word name)
{
    if (!check_first_action(file, name))
        return;
    ARRAY_PUSH(&file->definition->routines, name.text);
    file->block->routine = file->definition->routines.count;
}

static bool check_room(CommandFile *file, const Entities *entities, const Entity *entity)
{
    const char *kind = entity_names[entity->kind];
    if (entities->replaces && !entities->count)
        return reader_error(&file->reader, entity->name, "CONFLICT",
                            "a clause above says that there is no %s", kind);
    if (entities->count == MOST_IN_A_LIST || file->entity_count++ >= MOST_ENTITIES)
        return reader_error(&file->reader, entity->name, "LIMIT",
                            "a list may have at most %d %ss, and a file %d entities in all",
                            MOST_IN_A_LIST, kind, MOST_ENTITIES);
    /* Parameters go by their order alone, and real definitions have P1 twice. */
    if (entity->kind == ENTITY_PARAMETER)
        return entities->count < DEFINITION_MOST_PARAMETERS ||
               reader_error(&file->reader, entity->name, "INVPARM",
                            "a command has at most %d parameters", DEFINITION_MOST_PARAMETERS);
    for (const Entity *earlier = entities->first; earlier; earlier = earlier->next)
        if (text_equal(earlier->name.text, entity->name.text)) {
            reader_warning(&file->reader, entity->name, "DUPDEF",
                           "there is a %s %.*s already, so this one is passed over", kind,
                           TEXT_ARGS(entity->name.text));
            return false;
        }
    return true;
}

void statements_entity(CommandFile *file, EntityKind kind, Word name)
{
    Block *block = file->block;
    Entity *entity = file->entity = ARENA_NEW(file->reader.arena, Entity);
    *entity = (Entity){kind, name, name.text, .is_negatable = kind == ENTITY_QUALIFIER,
                       .takes_value = kind == ENTITY_PARAMETER};
    Entities *entities = kind == ENTITY_PARAMETER   ? &block->parameters
                         : kind == ENTITY_QUALIFIER ? &block->qualifiers
                                                    : &block->keywords;
    bool is_placed = kind == ENTITY_KEYWORD
                         ? check_block(file, name, block->kind == BLOCK_TYPE, "TYPE")
                         : statements_in_command(file, name);
    if (!is_placed || !check_room(file, entities, entity))
        return;
    *(entities->last ? &entities->last->next : &entities->first) = entity;
    entities->last = entity;
    entities->count++;
    entities->replaces = true;
}

void statements_none(CommandFile *file, Word clause, Entities *entities)
{
    if (statements_in_command(file, clause) && entities->count)
        reader_error(&file->reader, clause, "CONFLICT", "the %s has a %s already",
                     block_names[file->block->kind], entity_names[entities->first->kind]);
    entities->replaces = true;
}

void statements_allow(CommandFile *file, Word clause, unsigned kinds)
{
    if (!(kinds & 1 << file->entity->kind))
        reader_error(&file->reader, clause, "SYNTAX", "a %s cannot have the clause %.*s",
                     entity_names[file->entity->kind], TEXT_ARGS(clause.text));
}

void statements_placement(CommandFile *file, Word name)
{
    static const char *const names[] = {[PLACEMENT_GLOBAL] = "GLOBAL",
                                        [PLACEMENT_LOCAL] = "LOCAL",
                                        [PLACEMENT_POSITIONAL] = "POSITIONAL"};
    const char *const *found =
        reader_keyword(&file->reader, name, KEYWORDS(names), "GLOBAL, LOCAL or POSITIONAL");
    file->entity->placement = found ? found - names : PLACEMENT_GLOBAL;
}

/* The manual has the first nine. DEC's own definitions use the rest, and others copied them. */
static const struct BuiltInType {
    const char *name;
    EntityType type;
} built_in_types[] = {
    {"$ACL", TYPE_ACL},
    {"$DATETIME", TYPE_DATETIME},
    {"$DELTATIME", TYPE_DELTATIME},
    {"$EXPRESSION", TYPE_EXPRESSION},
    {"$FILE", TYPE_FILE},
    {"$NUMBER", TYPE_NUMBER},
    {"$PARENTHESIZED_VALUE", TYPE_PARENTHESIZED},
    {"$QUOTED_STRING", TYPE_QUOTED_STRING},
    {"$REST_OF_LINE", TYPE_REST_OF_LINE},
    {"$INFILE", TYPE_FILE},
    {"$OUTFILE", TYPE_FILE},
    {"$OLD_FILE", TYPE_FILE},
    {"$NEW_FILE", TYPE_FILE},
    {"$DEVICE", TYPE_FILE},
    {"$DIRECTORY", TYPE_FILE},
    {"$NODE", TYPE_FILE},
    {"$INLOG", TYPE_STRING},
    {"$OUTLOG", TYPE_STRING},
    {"$INSYM", TYPE_STRING},
    {"$OUTSYM", TYPE_STRING},
    {"$PRIVILEGE", TYPE_STRING},
    {"$PROCESS", TYPE_STRING},
    {"$PROTECTION", TYPE_STRING},
    {"$UIC", TYPE_STRING},
};

void statements_type(CommandFile *file, Word name)
{
    const struct BuiltInType *built_in = NULL;
    if (*name.text.start == '$')
        built_in = reader_keyword(&file->reader, name, KEYWORDS(built_in_types), "a built-in type");
    else
        file->entity->type_name = name;
    file->entity->type = built_in ? built_in->type : TYPE_STRING;
}

Rule *statements_rule(CommandFile *file, RuleKind kind, Rule *operand)
{
    Rule *rule = ARENA_NEW(file->reader.arena, Rule);
    *rule =
        (Rule){kind, file->definition->rule_count++, .operands = operand, .last_operand = operand};
    if (rule->number == MOST_OPERANDS)
        reader_error(&file->reader, file->reader.token, "LIMIT",
                     "the DISALLOW clauses may have at most %d operands and operators",
                     MOST_OPERANDS);
    return rule;
}

void statements_extend_path(CommandFile *file, Rule *rule, Word name)
{
    if (rule->path.count == DEFINITION_LONGEST_PATH)
        reader_error(&file->reader, name, "LIMIT", "a path has at most %d names",
                     DEFINITION_LONGEST_PATH);
    else
        rule->path.names[rule->path.count++] = name;
}

Rule *statements_join(CommandFile *file, RuleKind kind, Rule *left, Rule *right)
{
    Rule *rule = left->kind == kind ? left : statements_rule(file, kind, left);
    rule->last_operand->next = right;
    rule->last_operand = right;
    return rule;
}
