/* The parser reads the line once, from left to right. Where a value ends depends on its entity's
 * type, and a qualifier or keyword with a SYNTAX clause changes the entities for the rest of the
 * line, so there is no separate scanner. Each step returns false once `status` has a mistake. */
#include "project/dcl/parser.h"

#include "project/dcl/disallow.h"
#include "project/dcl/host_path.h"
#include "project/dcl/line.h"
#include "project/dcl/names.h"
#include "project/dcl/values.h"
#include "vax/vms.h"

enum {
    MOST_NAMES = 255 /* of qualifiers and keywords in a line */
};

typedef struct {
    const Definition *definition;
    DclCommand *command;
    Text rest;
    VmsStatus status;
    Buffer kept;        /* the line as DCL keeps it, up to `copied` */
    const char *copied; /* in the line */
    Buffer value;
    unsigned depth; /* of keywords */
    unsigned names;
} LineParser;

static bool fail(LineParser *parser, VmsStatus status, Text culprit)
{
    parser->status = status;
    parser->value.length = 0;
    dcl_line_upper(culprit, &parser->value);
    parser->command->culprit =
        arena_copy_text(&parser->command->arena, buffer_text(&parser->value));
    return false;
}

static Text take(LineParser *parser, size_t length)
{
    Text taken = text_slice(parser->rest, 0, length);
    parser->rest = text_slice(parser->rest, length, SIZE_MAX);
    return taken;
}

/* The next character, or 0 at the end. */
static char peek(const LineParser *parser)
{
    return parser->rest.length ? *parser->rest.start : '\0';
}

static bool skip_blank(LineParser *parser)
{
    return take(parser, peek(parser) == ' ').length;
}

/* Brings DCL's copy of the line up to the end of `typed`, which it gets as `replacement`. */
static void keep(LineParser *parser, Text typed, Text replacement)
{
    dcl_line_upper((Text){parser->copied, typed.start - parser->copied}, &parser->kept);
    buffer_append_text(&parser->kept, replacement);
    parser->copied = typed.start + typed.length;
}

/* Brings DCL's copy of the line up to date, and returns its length. */
static size_t keep_taken(LineParser *parser)
{
    keep(parser, (Text){parser->rest.start}, TEXT(""));
    return parser->kept.length;
}

/* Takes the next character if it is one of these, and drops the blanks around it. Returns it, or
 * 0. */
static char take_mark(LineParser *parser, const char *marks)
{
    Text before = parser->rest;
    skip_blank(parser);
    char mark = peek(parser);
    if (!mark || !strchr(marks, mark)) {
        parser->rest = before;
        return '\0';
    }
    take(parser, 1);
    skip_blank(parser);
    keep(parser, (Text){before.start, parser->rest.start - before.start}, (Text){&mark, 1});
    return mark;
}

/* The next character and the name after it, to show in a message. */
static Text next_word(const LineParser *parser)
{
    return text_slice(parser->rest, 0, 1 + dcl_name_length(text_slice(parser->rest, 1, SIZE_MAX)));
}

/* A syntax with qualifiers of its own makes DCL drop those that it has seen, the one that asks for
 * the syntax too. Only the loss of another is reported. */
static void change_syntax(LineParser *parser, const Given *cause, const Given *within)
{
    DclCommand *command = parser->command;
    const Block *syntax = cause->entity->syntax;
    if (!syntax || cause->is_negated)
        return;
    if (syntax->routine || syntax->image.start)
        command->routine = syntax->routine;
    if (syntax->image.start)
        command->image = syntax->image;
    if (syntax->parameters.replaces)
        command->parameters = &syntax->parameters;
    if (syntax->replaces_disallows)
        command->disallows = syntax->disallows;
    if (!syntax->qualifiers.replaces || command->qualifiers == &syntax->qualifiers)
        return;
    command->qualifiers = &syntax->qualifiers;
    if (command->last_qualifier == within ? within->earlier : command->last_qualifier)
        command->ignored_before = dcl_copy_upper(command, cause->typed);
    command->last_qualifier = NULL;
}

static bool parse_values(LineParser *parser, Given *given, Given *within);

/* The program gets the keyword as it was abbreviated, with any value of its own. */
static bool parse_keyword(LineParser *parser, Given *parent, Given *within)
{
    DclCommand *command = parser->command;
    Given *keyword = ARENA_NEW(&command->arena, Given);
    size_t start = keep_taken(parser);
    keyword->typed = take(parser, dcl_name_length(parser->rest));
    VmsStatus status = dcl_find_entity(&parent->entity->keywords->keywords, ENTITY_KEYWORD,
                                       keyword->typed, &keyword->entity, &keyword->is_negated);
    if (!vms_succeeded(status))
        return fail(parser, status, keyword->typed.length ? keyword->typed : next_word(parser));
    if (++parser->depth == DEFINITION_LONGEST_PATH)
        return fail(parser, CLI$_COMPLX, keyword->typed);
    if (!parse_values(parser, keyword, within))
        return false;
    parser->depth--;

    keep_taken(parser);
    Text text = text_slice(buffer_text(&parser->kept), start, SIZE_MAX);
    dcl_add_value(command, parent, arena_copy_text(&command->arena, text))->keyword = keyword;
    change_syntax(parser, keyword, within);
    return true;
}

static bool may_be_path(const Entity *entity)
{
    return entity && (entity->type == TYPE_FILE || entity->type == TYPE_STRING ||
                      entity->type == TYPE_QUOTED_STRING || entity->type == TYPE_REST_OF_LINE);
}

static size_t path_length(const LineParser *parser, const Entity *entity)
{
    return may_be_path(entity) ? host_path_length(parser->definition, parser->rest) : 0;
}

/* `within` is the parameter or qualifier that the value belongs to in the end. */
static bool parse_value(LineParser *parser, Given *given, Given *within, bool is_in_list)
{
    DclCommand *command = parser->command;
    const Entity *entity = given->entity;
    if (entity->type == TYPE_KEYWORD)
        return parse_keyword(parser, given, within);
    size_t path = entity->type == TYPE_REST_OF_LINE ? 0 : path_length(parser, entity);
    Text typed = take(parser, path ? path : dcl_value_length(entity, parser->rest, is_in_list));
    if (!typed.length && entity->kind != ENTITY_PARAMETER)
        return fail(parser, CLI$_VALREQ, is_in_list ? TEXT("") : given->typed);
    if (!typed.length) {
        bool lacks_file = entity->type == TYPE_FILE && strchr(",+/", peek(parser));
        return fail(parser, lacks_file ? CLI$_NULFIL : CLI$_PARMDEL, next_word(parser));
    }
    parser->value.length = 0;
    VmsStatus status =
        path ? SS$_NORMAL : dcl_value_convert(entity, typed, command->now, &parser->value);
    if (!vms_succeeded(status))
        return fail(parser, status, typed);
    Text value = arena_copy_text(&command->arena, path ? typed : buffer_text(&parser->value));
    dcl_add_value(command, given, value);
    if (path || entity->type == TYPE_STRING || dcl_value_is_rewritten(entity))
        keep(parser, typed, value);
    return true;
}

/* Whether a parenthesis here opens a list, or belongs to the value. */
static bool opens_list(const LineParser *parser, const Entity *entity)
{
    if (peek(parser) != '(' || entity->type == TYPE_REST_OF_LINE)
        return false;
    Text inside = text_trim(text_slice(parser->rest, 1, SIZE_MAX));
    if (entity->type == TYPE_ACL || entity->type == TYPE_PARENTHESIZED)
        return (entity->type == TYPE_ACL || entity->is_list) &&
               text_starts_with_ignoring_case(inside, TEXT("("));
    return entity->type != TYPE_EXPRESSION || entity->is_list;
}

/* What may follow the name of a qualifier or keyword: =VALUE or =(VALUE,...). */
static bool parse_values(LineParser *parser, Given *given, Given *within)
{
    const Entity *entity = given->entity;
    if (++parser->names > MOST_NAMES)
        return fail(parser, CLI$_RSLOVF, TEXT(""));
    if (!take_mark(parser, "=:"))
        return !entity->is_required || given->is_negated || entity->has_default_value ||
               fail(parser, CLI$_VALREQ, given->typed);
    if (!entity->takes_value || given->is_negated)
        return fail(parser, CLI$_NOVALU,
                    (Text){given->typed.start, parser->rest.start - given->typed.start});
    if (!opens_list(parser, entity))
        return parse_value(parser, given, within, false);
    take_mark(parser, "(");
    for (;;) {
        if (!parse_value(parser, given, within, true))
            return false;
        char mark = take_mark(parser, ",+");
        if (!mark)
            break;
        if (!entity->is_list && entity->type != TYPE_ACL)
            return fail(parser, CLI$_ONEVAL,
                        take(parser, dcl_value_length(entity, parser->rest, true) + 1));
        given->last_value->separator = mark;
    }
    keep(parser, take(parser, peek(parser) == ' '), TEXT(""));
    if (peek(parser) != ')')
        return fail(parser, CLI$_NOPAREN, peek(parser) ? next_word(parser) : given->typed);
    take(parser, 1);
    return true;
}

static GivenValue *last_parameter_value(DclCommand *command)
{
    unsigned count = command->parameter_count;
    return count ? command->given_parameters[count - 1].last_value : NULL;
}

static bool parse_qualifier(LineParser *parser)
{
    DclCommand *command = parser->command;
    take_mark(parser, "/");
    Given *given = ARENA_NEW(&command->arena, Given);
    given->typed = take(parser, dcl_name_length(parser->rest));
    if (!given->typed.length)
        return fail(parser, CLI$_NOKEYW, TEXT(""));
    if (!command->qualifiers->count)
        return fail(parser, CLI$_NOQUAL, given->typed);
    VmsStatus status = dcl_find_entity(command->qualifiers, ENTITY_QUALIFIER, given->typed,
                                       &given->entity, &given->is_negated);
    if (!vms_succeeded(status))
        return fail(parser, status, given->typed);
    Placement placement = given->entity->placement;
    given->owner = placement == PLACEMENT_GLOBAL ? NULL : last_parameter_value(command);
    if (placement == PLACEMENT_LOCAL && !given->owner)
        return fail(parser, CLI$_IVQLOC, given->typed);
    given->earlier = command->last_qualifier;
    command->last_qualifier = given;
    if (!parse_values(parser, given, given))
        return false;
    change_syntax(parser, given, given);
    return true;
}

static bool parse_parameter(LineParser *parser)
{
    DclCommand *command = parser->command;
    const Entity *entity = dcl_next_parameter(command);
    if (!entity) {
        static const Entity any = {ENTITY_PARAMETER};
        size_t length = host_path_length(parser->definition, parser->rest);
        length = length ? length : dcl_name_length(parser->rest);
        length = length ? length : dcl_value_length(&any, parser->rest, false);
        return length ? fail(parser, CLI$_MAXPARM, take(parser, length))
                      : fail(parser, CLI$_PARMDEL, next_word(parser));
    }
    Given *given = &command->given_parameters[command->parameter_count++];
    *given = (Given){entity, {parser->rest.start}};
    if (!parse_value(parser, given, given, false))
        return false;
    given->typed.length = parser->rest.start - given->typed.start;
    return true;
}

/* After a comma or a plus sign. */
static bool parse_further_value(LineParser *parser, char mark)
{
    DclCommand *command = parser->command;
    if (!command->parameter_count)
        return fail(parser, CLI$_PARMDEL, (Text){&mark, 1});
    Given *given = &command->given_parameters[command->parameter_count - 1];
    if (!(mark == ',' ? given->entity->is_list : given->entity->concatenates))
        return fail(parser, mark == ',' ? CLI$_NOLIST : CLI$_NOCCAT, given->typed);
    given->last_value->separator = mark;
    return parse_value(parser, given, given, false);
}

static bool parse_element(LineParser *parser)
{
    char mark = take_mark(parser, ",+");
    if (mark)
        return parse_further_value(parser, mark);
    Text before = parser->rest;
    bool is_apart = skip_blank(parser);
    if (peek(parser) == '/' && !(is_apart && host_path_length(parser->definition, parser->rest))) {
        parser->rest = before;
        return parse_qualifier(parser);
    }
    /* DCL needs no blank between a verb, or a closing parenthesis, and a string. */
    if (is_apart || peek(parser) == '"' || parser->rest.start[-1] == ')')
        return parse_parameter(parser);
    return fail(parser, CLI$_PARMDEL, next_word(parser));
}

static bool parse_line(LineParser *parser)
{
    DclCommand *command = parser->command;
    if (parser->rest.length > DCL_LONGEST_LINE)
        return fail(parser, CLI$_BUFOVF, TEXT(""));
    Text word = take(parser, dcl_name_length(parser->rest));
    if (!word.length)
        return fail(parser, CLI$_NOCOMD, next_word(parser));
    const Block *verb;
    VmsStatus status = dcl_find_verb(parser->definition, word, &verb);
    if (!vms_succeeded(status))
        return fail(parser, status, word);
    command->verb = verb;
    command->parameters = &verb->parameters;
    command->qualifiers = &verb->qualifiers;
    command->disallows = verb->disallows;
    command->routine = verb->routine;
    command->image = verb->image;

    while (parser->rest.length)
        if (!parse_element(parser))
            return false;
    if (dcl_lacks_parameter(command))
        return fail(parser, CLI$_INSFPRM, TEXT(""));
    Text culprit;
    return !dcl_is_disallowed(parser->definition, command, &culprit) ||
           fail(parser, CLI$_CONFLICT, culprit);
}

VmsStatus dcl_parse(const Definition *definition, Text line, VmsTime now, DclCommand *command)
{
    *command = (DclCommand){.now = now};
    LineParser parser = {definition, command, .status = CLI$_NORMAL};
    dcl_line_tidy(line, &parser.value);
    Text tidy = parser.rest = arena_copy_text(&command->arena, buffer_text(&parser.value));
    parser.copied = tidy.start;
    parse_line(&parser);
    keep(&parser, (Text){tidy.start + tidy.length}, TEXT(""));
    command->line = arena_copy_text(&command->arena, buffer_text(&parser.kept));
    buffer_free(&parser.kept);
    buffer_free(&parser.value);
    return parser.status;
}
