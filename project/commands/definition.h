/* A command definition in memory: verbs, syntaxes and types, and the entities that they have. All
 * names are in capitals. */
#pragma once

#include <uthash.h>

#include "base/array.h"
#include "project/reader.h"

enum {
    DEFINITION_MOST_BLOCKS = 1000, /* of each kind; and names of verbs */
    DEFINITION_MOST_PARAMETERS = 8,
    DEFINITION_LONGEST_PATH = 8, /* of names, as in QUALIFIER.KEYWORD */
};

typedef enum {
    ENTITY_PARAMETER,
    ENTITY_QUALIFIER,
    ENTITY_KEYWORD,
} EntityKind;

typedef enum {
    PLACEMENT_GLOBAL,
    PLACEMENT_LOCAL,
    PLACEMENT_POSITIONAL,
} Placement;

typedef enum {
    TYPE_STRING,
    TYPE_KEYWORD,
    TYPE_ACL,
    TYPE_DATETIME,
    TYPE_DELTATIME,
    TYPE_EXPRESSION,
    TYPE_FILE,
    TYPE_NUMBER,
    TYPE_PARENTHESIZED,
    TYPE_QUOTED_STRING,
    TYPE_REST_OF_LINE,
} EntityType;

typedef struct Block Block;

typedef struct Entity {
    EntityKind kind;
    Word name;
    Text label, prompt; /* each is the name unless a clause gives another */
    bool is_default, is_negatable;
    Placement placement;
    bool takes_value, is_required, is_list;
    bool concatenates, never_concatenates;
    bool has_default_value;
    Text default_value;
    EntityType type;
    Word type_name, syntax_name; /* may be empty */
    const Block *keywords, *syntax;
    struct Entity *next;
} Entity;

/* A syntax keeps its verb's list unless it replaces it, perhaps with an empty one. */
typedef struct {
    Entity *first, *last;
    unsigned count;
    bool replaces;
} Entities;

typedef struct {
    Word block; /* as in <SYNTAX>NAME; may be empty */
    Word names[DEFINITION_LONGEST_PATH];
    unsigned count;
} EntityPath;

typedef enum {
    RULE_PRESENT,
    RULE_NEGATED,
    RULE_NOT,
    RULE_ALL,
    RULE_ANY,
    RULE_ANY_TWO,
} RuleKind;

/* An expression of DISALLOW. */
typedef struct Rule {
    RuleKind kind;
    unsigned number; /* among the definition's */
    EntityPath path;
    struct Rule *operands, *last_operand;
    struct Rule *next;
} Rule;

typedef enum {
    BLOCK_VERB,
    BLOCK_SYNTAX,
    BLOCK_TYPE,
    BLOCK_KINDS
} BlockKind;

struct Block {
    BlockKind kind;
    Word name;
    unsigned number; /* among those of its kind */
    Text image;
    unsigned routine; /* counts the definition's routines from 1; 0 if it has none */
    Entities parameters, qualifiers, keywords;
    Rule *disallows;
    bool replaces_disallows;
    UT_hash_handle hh;
};

/* A verb's own name, or a synonym. */
typedef struct {
    Word name;
    const Block *verb;
} VerbName;

/* A zeroed one is empty. */
typedef struct {
    Text module, ident;
    bool has_module, has_image;
    Block *blocks[BLOCK_KINDS]; /* hashed by name, and in the order of the file */
    ARRAY(VerbName) verb_names;
    ARRAY(Text) routines;
    unsigned rule_count;
    Arena arena;
} Definition;

/* NULL if there is none of that name. */
const Block *definition_block(const Definition *definition, BlockKind kind, Text name);

/* Finds what a path of labels means among these parameters and qualifiers, in DCL's order. Leading
 * labels may be left out. Fills `chain` from the parameter or qualifier down, and returns its
 * length, or 0. */
unsigned definition_find_entity(const Entities *parameters, const Entities *qualifiers,
                                const EntityPath *path,
                                const Entity *chain[DEFINITION_LONGEST_PATH]);

void definition_free(Definition *definition);
