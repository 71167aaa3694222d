#include "project/dcl/query.h"

#include "project/dcl/names.h"
#include "project/dcl/values.h"
#include "vax/vms.h"

enum {
    VERB_LETTERS = 4
};

/* The values that an entity has when the line gives it none. They are made at first use. */
typedef struct DefaultValues {
    Given given;
    struct DefaultValues *next;
} DefaultValues;

typedef struct {
    const Entity *chain[DEFINITION_LONGEST_PATH];
    unsigned length;
    VmsStatus presence;
    const GivenValue *values;
} Finding;

static unsigned position_of(const DclCommand *command, const Entity *parameter)
{
    unsigned position = 0;
    for (const Entity *entity = command->parameters->first; entity != parameter;
         entity = entity->next)
        position++;
    return position;
}

/* The last one counts, and a local one before any global one. */
static const Given *find_qualifier(const DclCommand *command, const Entity *entity,
                                   const GivenValue *context)
{
    const Given *global = NULL;
    for (const Given *given = command->last_qualifier; given; given = given->earlier) {
        if (given->entity != entity && !text_equal(given->entity->label, entity->label))
            continue;
        if (given->owner && given->owner == context)
            return given;
        if (!given->owner && !global)
            global = given;
    }
    return global;
}

/* By label, since a syntax may have given the parameter another type with the same keywords. */
static const Given *find_keyword(const GivenValue *values, const Entity *entity)
{
    const Given *found = NULL;
    for (const GivenValue *value = values; value; value = value->next)
        if (value->keyword && text_equal(value->keyword->entity->label, entity->label))
            found = value->keyword;
    return found;
}

const Given *dcl_find_given(const DclCommand *command, const Entity *const *chain, unsigned length,
                            const GivenValue *context)
{
    const Given *given = NULL;
    if (chain[0]->kind == ENTITY_QUALIFIER)
        given = find_qualifier(command, chain[0], context);
    else if (position_of(command, chain[0]) < command->parameter_count)
        given = &command->given_parameters[position_of(command, chain[0])];
    for (unsigned level = 1; level < length && given; level++)
        given = find_keyword(given->values, chain[level]);
    return given;
}

static void add_keyword(DclCommand *command, Given *parent, Text text, Given keyword)
{
    dcl_add_value(command, parent, text)->keyword =
        keyword.entity ? memcpy(ARENA_NEW(&command->arena, Given), &keyword, sizeof keyword) : NULL;
}

static void add_default_value(DclCommand *command, Given *given)
{
    const Entity *entity = given->entity;
    Text text = entity->default_value;
    Buffer converted = {0};
    Given keyword = {0};
    if (entity->keywords &&
        !vms_succeeded(dcl_find_entity(&entity->keywords->keywords, ENTITY_KEYWORD, text,
                                       &keyword.entity, &keyword.is_negated)))
        keyword.entity = NULL;
    if (dcl_value_is_rewritten(entity) &&
        vms_succeeded(dcl_value_convert(entity, text, command->now, &converted)))
        text = arena_copy_text(&command->arena, buffer_text(&converted));
    add_keyword(command, given, text, keyword);
    buffer_free(&converted);
}

static const GivenValue *default_values(DclCommand *command, const Entity *entity)
{
    for (const DefaultValues *known = command->defaults; known; known = known->next)
        if (known->given.entity == entity)
            return known->given.values;
    DefaultValues *defaults = ARENA_NEW(&command->arena, DefaultValues);
    *defaults = (DefaultValues){{entity}, command->defaults};
    command->defaults = defaults;
    if (entity->has_default_value)
        add_default_value(command, &defaults->given);
    for (const Entity *keyword = entity->keywords ? entity->keywords->keywords.first : NULL;
         keyword; keyword = keyword->next)
        if (keyword->is_default && !find_keyword(defaults->given.values, keyword))
            add_keyword(command, &defaults->given, keyword->name.text, (Given){keyword});
    return defaults->given.values;
}

static VmsStatus presence_of(const Given *given)
{
    if (given->owner)
        return given->is_negated ? CLI$_LOCNEG : CLI$_LOCPRES;
    return given->is_negated ? CLI$_NEGATED : CLI$_PRESENT;
}

/* A default keyword counts only where the line gives its parent no value at all, and then also if
 * the parent is negated. */
static void evaluate(DclCommand *command, Finding *finding)
{
    bool is_by_default = false;
    for (unsigned level = 0; level < finding->length; level++) {
        const Entity *entity = finding->chain[level];
        const Given *given = level ? find_keyword(finding->values, entity)
                                   : dcl_find_given(command, finding->chain, 1, command->context);
        bool has_default =
            entity->is_default || (entity->kind == ENTITY_PARAMETER && entity->has_default_value);
        if (!given)
            finding->presence = !level && has_default ? CLI$_DEFAULTED : CLI$_ABSENT;
        else
            finding->presence =
                is_by_default && !given->is_negated ? CLI$_DEFAULTED : presence_of(given);
        is_by_default |= !given || !given->values;
        bool has_values = level + 1 < finding->length ? finding->presence != CLI$_ABSENT
                                                      : vms_succeeded(finding->presence);
        finding->values = !has_values              ? NULL
                          : given && given->values ? given->values
                                                   : default_values(command, entity);
    }
}

static bool split_path(Text name, EntityPath *path)
{
    for (*path = (EntityPath){0}; path->count < DEFINITION_LONGEST_PATH;) {
        const char *dot = memchr(name.start, '.', name.length);
        Text label = text_slice(name, 0, dot ? (size_t)(dot - name.start) : SIZE_MAX);
        path->names[path->count++].text = label;
        if (!dot)
            return true;
        name = text_slice(name, label.length + 1, SIZE_MAX);
    }
    return false;
}

static bool find(DclCommand *command, Text name, Finding *finding)
{
    EntityPath path;
    *finding = (Finding){0};
    if (!split_path(name, &path))
        return false;
    finding->length =
        definition_find_entity(command->parameters, command->qualifiers, &path, finding->chain);
    evaluate(command, finding);
    return finding->length;
}

/* $VERB and $LINE. Its start is NULL for any other name. */
static Text special_value(const DclCommand *command, Text name)
{
    if (text_equal_ignoring_case(name, TEXT("$VERB")))
        return text_slice(command->verb->name.text, 0, VERB_LETTERS);
    return text_equal_ignoring_case(name, TEXT("$LINE")) ? command->line : (Text){0};
}

VmsStatus dcl_present(DclCommand *command, Text entity)
{
    Finding finding;
    entity = text_trim(entity);
    if (special_value(command, entity).start)
        return CLI$_PRESENT;
    return find(command, entity, &finding) ? finding.presence : CLI$_ENTNF;
}

/* Each parameter has a cursor of its own. Qualifiers and keywords share one for each level of a
 * path, so asking for another makes the first start again. */
static ValueCursor *cursor_of(DclCommand *command, const Finding *finding)
{
    bool is_same_path = true;
    for (unsigned level = 0; level < DEFINITION_LONGEST_PATH; level++) {
        ValueCursor *cursor = &command->path_cursors[level];
        const Entity *entity = level < finding->length ? finding->chain[level] : NULL;
        is_same_path &= cursor->entity == entity;
        if (!is_same_path)
            *cursor = (ValueCursor){entity};
    }
    if (finding->length == 1 && finding->chain[0]->kind == ENTITY_PARAMETER)
        return &command->parameter_cursors[position_of(command, finding->chain[0])];
    return &command->path_cursors[finding->length - 1];
}

VmsStatus dcl_get_value(DclCommand *command, Text entity, Text *value)
{
    Finding finding;
    entity = text_trim(entity);
    *value = special_value(command, entity);
    if (value->start)
        return SS$_NORMAL;
    if (!find(command, entity, &finding))
        return CLI$_ENTNF;
    ValueCursor *cursor = cursor_of(command, &finding);
    const GivenValue *next = cursor->last ? cursor->last->next : finding.values;
    cursor->last = next;
    if (finding.length == 1 && finding.chain[0]->kind == ENTITY_PARAMETER)
        command->context = next;
    if (!next)
        return CLI$_ABSENT;
    *value = next->text;
    return next->separator == ',' ? CLI$_COMMA : next->separator == '+' ? CLI$_CONCAT : SS$_NORMAL;
}
