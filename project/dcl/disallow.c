#include "project/dcl/disallow.h"

#include "project/dcl/query.h"

/* What a rule's path means in the command's syntax. */
typedef struct {
    bool is_known;
    unsigned length;
    const Entity *chain[DEFINITION_LONGEST_PATH];
} Meaning;

typedef struct {
    const DclCommand *command;
    Meaning *meanings; /* by the rule's number */
    const GivenValue *context;
    Text culprit; /* the first entity of the rule that the line has */
} Check;

static bool is_given(Check *check, const Rule *rule)
{
    const DclCommand *command = check->command;
    Meaning *meaning = &check->meanings[rule->number];
    if (!meaning->is_known)
        meaning->length = definition_find_entity(command->parameters, command->qualifiers,
                                                 &rule->path, meaning->chain);
    meaning->is_known = true;
    if (!meaning->length)
        return false;
    const Given *given = dcl_find_given(command, meaning->chain, meaning->length, check->context);
    if (!given || given->is_negated != (rule->kind == RULE_NEGATED))
        return false;
    if (!check->culprit.start)
        check->culprit = given->typed;
    return true;
}

static bool holds(Check *check, const Rule *rule)
{
    unsigned count = 0, true_count = 0;
    for (const Rule *operand = rule->operands; operand; operand = operand->next, count++)
        true_count += holds(check, operand);
    switch (rule->kind) {
    case RULE_NOT:
        return !true_count;
    case RULE_ALL:
        return true_count == count;
    case RULE_ANY:
        return true_count >= 1;
    case RULE_ANY_TWO:
        return true_count >= 2;
    default:
        return is_given(check, rule);
    }
}

static bool breaks_a_rule(Check *check)
{
    for (const Rule *rule = check->command->disallows; rule; rule = rule->next) {
        check->culprit = (Text){0};
        if (holds(check, rule))
            return true;
    }
    return false;
}

/* Local qualifiers conflict only with those of the same value, and with global ones. */
bool dcl_is_disallowed(const Definition *definition, DclCommand *command, Text *culprit)
{
    Check check = {command,
                   arena_allocate(&command->arena, definition->rule_count * sizeof(Meaning))};
    bool is_broken = false;
    for (const Given *given = command->last_qualifier; given && !is_broken;
         given = given->earlier) {
        if (given->owner && given->owner != check.context) {
            check.context = given->owner;
            is_broken = breaks_a_rule(&check);
        }
    }
    if (!check.context)
        is_broken = breaks_a_rule(&check);
    *culprit = check.culprit;
    return is_broken;
}
