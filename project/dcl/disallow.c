#include "project/dcl/disallow.h"

#include "project/dcl/query.h"

typedef struct {
    const DclCommand *command;
    const GivenValue *context;
    Text culprit;
} Check;

static bool is_given(Check *check, const Rule *rule)
{
    const DclCommand *command = check->command;
    const Entity *chain[DEFINITION_LONGEST_PATH];
    unsigned length =
        definition_find_entity(command->parameters, command->qualifiers, &rule->path, chain);
    const Given *given = length ? dcl_find_given(command, chain, length, check->context) : NULL;
    if (!given || given->is_negated != (rule->kind == RULE_NEGATED))
        return false;
    if (!check->culprit.start || given->typed.start > check->culprit.start)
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

static bool breaks_a_rule(const DclCommand *command, const GivenValue *context, Text *culprit)
{
    for (const Rule *rule = command->disallows; rule; rule = rule->next) {
        Check check = {command, context};
        if (holds(&check, rule)) {
            *culprit = check.culprit;
            return true;
        }
    }
    return false;
}

/* Local qualifiers conflict only with those of the same value, and with global ones. */
bool dcl_is_disallowed(const DclCommand *command, Text *culprit)
{
    const GivenValue *context = NULL;
    for (const Given *given = command->last_qualifier; given; given = given->earlier) {
        if (!given->owner || given->owner == context)
            continue;
        context = given->owner;
        if (breaks_a_rule(command, context, culprit))
            return true;
    }
    return !context && breaks_a_rule(command, NULL, culprit);
}
