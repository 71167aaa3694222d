#include "project/dcl/names.h"

#include <ctype.h>

#include "vax/vms.h"

enum {
    SIGNIFICANT_LETTERS = 4
};

typedef struct {
    Text word;
    const void *found;
    bool is_exact, is_ambiguous;
} Match;

static void consider(Match *match, Text name, const void *meaning)
{
    if (match->is_exact || !match->word.length ||
        !text_starts_with_ignoring_case(name, match->word))
        return;
    match->is_exact = name.length == match->word.length;
    match->is_ambiguous =
        !match->is_exact && match->found && (match->is_ambiguous || match->found != meaning);
    match->found = meaning;
}

VmsStatus dcl_find_verb(const Definition *definition, Text word, const Block **verb)
{
    const Text tries[] = {word, text_slice(word, 0, SIGNIFICANT_LETTERS)};
    for (size_t i = 0; i < COUNT_OF(tries); i++) {
        Match match = {tries[i]};
        ARRAY_FOR_EACH (name, &definition->verb_names)
            consider(&match, name->name.text, name->verb);
        *verb = match.found;
        if (match.found)
            return match.is_ambiguous ? CLI$_ABVERB : SS$_NORMAL;
    }
    return CLI$_IVVERB;
}

VmsStatus dcl_find_entity(const Entities *entities, EntityKind kind, Text word,
                          const Entity **entity, bool *is_negated)
{
    Text negated =
        text_starts_with_ignoring_case(word, TEXT("NO")) ? text_slice(word, 2, SIZE_MAX) : TEXT("");
    const Text tries[] = {word, negated, text_slice(word, 0, SIGNIFICANT_LETTERS),
                          text_slice(negated, 0, SIGNIFICANT_LETTERS)};
    for (size_t i = 0; i < (kind == ENTITY_QUALIFIER ? COUNT_OF(tries) : 2); i++) {
        Match match = {tries[i]};
        for (const Entity *candidate = entities->first; candidate; candidate = candidate->next)
            consider(&match, candidate->name.text, candidate);
        if (!match.found)
            continue;
        *entity = match.found;
        *is_negated = i % 2;
        return match.is_ambiguous                        ? CLI$_ABKEYW
               : *is_negated && !(*entity)->is_negatable ? CLI$_NOTNEG
                                                         : SS$_NORMAL;
    }
    return kind == ENTITY_QUALIFIER ? CLI$_IVQUAL : CLI$_IVKEYW;
}

size_t dcl_name_length(Text text)
{
    size_t length = 0;
    for (; length < text.length; length++) {
        char c = text.start[length];
        if (!isalnum((uint8_t)c) && c != '$' && c != '_' && (c != '-' || !length))
            break;
    }
    return length;
}
