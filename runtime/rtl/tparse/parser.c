/* The table-driven parser. The place in the input and the options stay in the argument block, where
 * action routines may change them. */
#include "base/array.h"
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/tparse/table.h"
#include "runtime/rtl/tparse/tokens.h"

/* How an action routine gets the argument block: the variant. */
enum {
    BLOCK_AS_LIST,
    BLOCK_AS_ARGUMENT,
};

/* A table can loop or recurse for ever without running any of the program's instructions. */
enum {
    MOST_STEPS = 1 << 23, /* between two calls of action routines */
    DEEPEST = 1 << 16,
};

/* The main parse, or a subexpression. */
typedef struct {
    Address transition; /* the one being tried */
    uint64_t start;     /* the descriptor of the input when the state was entered */
    VmsStatus failure;  /* what the level returns if no transition is taken */
} Level;

typedef struct {
    Call *call;
    Address block, keywords;
    ARRAY(Level) levels;
    size_t steps;
} Parser;

static void free_levels(void *state)
{
    ARRAY_FREE(&((Parser *)state)->levels);
}

static uint32_t field(const Parser *parser, unsigned offset)
{
    return guest_long(parser->call, parser->block + offset);
}

static void set_field(const Parser *parser, unsigned offset, uint32_t value)
{
    guest_set_long(parser->call, parser->block + offset, value);
}

/* The count is a word, so that a program can copy a whole descriptor into the block. */
static Text input(const Parser *parser)
{
    return guest_text(parser->call, field(parser, TPA$L_STRINGPTR),
                      (uint16_t)field(parser, TPA$L_STRINGCNT));
}

static void advance(const Parser *parser, size_t count)
{
    set_field(parser, TPA$L_STRINGCNT, (uint16_t)field(parser, TPA$L_STRINGCNT) - (uint32_t)count);
    set_field(parser, TPA$L_STRINGPTR, field(parser, TPA$L_STRINGPTR) + (uint32_t)count);
}

static void set_token(const Parser *parser, Address start, size_t length)
{
    set_field(parser, TPA$L_TOKENCNT, (uint32_t)length);
    set_field(parser, TPA$L_TOKENPTR, start);
}

static void enter_state(Parser *parser, Address state)
{
    uint32_t options = field(parser, TPA$L_OPTIONS);
    set_field(parser, TPA$L_OPTIONS, options & ~TPA$M_AMBIG);
    advance(parser,
            options & TPA$M_BLANKS ? 0 : characters_span(input(parser), character_is_blank));
    *ARRAY_LAST(&parser->levels) =
        (Level){state, guest_quad(parser->call, parser->block + TPA$L_STRINGCNT), LIB$_SYNTAXERR};
}

static void enter_level(Parser *parser, Address state)
{
    ARRAY_PUSH(&parser->levels, (Level){0});
    enter_state(parser, state);
}

static Token match_keyword(const Parser *parser, unsigned type)
{
    Text word = input(parser);
    word.length = characters_span(word, character_is_symbolic);
    uint32_t options = field(parser, TPA$L_OPTIONS);
    bool matches = table_keyword_matches(parser->call, parser->keywords, type, word, &options);
    set_field(parser, TPA$L_OPTIONS, options);
    return (Token){matches ? TOKEN_TEXT : TOKEN_NONE, word.length};
}

/* Moves past the token, if there is one, and describes it in the block. */
static TokenKind match(Parser *parser, unsigned type)
{
    Token token = table_is_keyword(type) ? match_keyword(parser, type)
                                         : token_match(parser->call, type, input(parser));
    parser->steps += token.length / 16;
    if (token.kind == TOKEN_NONE)
        return TOKEN_NONE;
    set_token(parser, field(parser, TPA$L_STRINGPTR), token.length);
    advance(parser, token.length);
    if (token.kind != TOKEN_TEXT)
        set_field(parser, token.kind == TOKEN_NUMBER ? TPA$L_NUMBER : TPA$L_CHAR, token.value);
    return token.kind;
}

/* The action routine is called with success in R0, so a bare RET accepts the transition. */
static bool action_agrees(Parser *parser, const Transition *transition)
{
    Call *call = parser->call;
    if (transition->has_argument)
        set_field(parser, TPA$L_PARAM, transition->argument);
    if (!transition->action)
        return true;
    parser->steps = 0;
    call->registers[0] = SS$_NORMAL;
    VmsStatus status = call->routine->variant == BLOCK_AS_LIST
                           ? call_guest_with_list(call, transition->action, parser->block)
                           : call_guest(call, transition->action, LONGWORDS(parser->block));
    if (status && !vms_succeeded(status))
        ARRAY_LAST(&parser->levels)->failure = status;
    return vms_succeeded(status);
}

static void store_in_cell(const Parser *parser, const Transition *transition, TokenKind kind)
{
    Call *call = parser->call;
    Address cell = transition->cell;
    if (transition->has_mask)
        guest_set_long(call, cell, guest_long(call, cell) | transition->mask);
    else if (kind == TOKEN_CHARACTER)
        guest_set_byte(call, cell, (uint8_t)field(parser, TPA$L_CHAR));
    else if (kind == TOKEN_NUMBER)
        guest_set_long(call, cell, field(parser, TPA$L_NUMBER));
    else
        guest_set_quad(call, cell, guest_quad(call, parser->block + TPA$L_TOKENCNT));
}

/* After a syntax error the token is the next symbol, or else the next character. */
static void set_offending_token(const Parser *parser)
{
    Text rest = input(parser);
    size_t length = characters_span(rest, character_is_symbolic);
    set_token(parser, field(parser, TPA$L_STRINGPTR), length ? length : rest.length > 0);
}

/* Takes the transition if its type has matched and its action agrees, or else moves on to the next
 * one. Returns the level's result if that ends it; otherwise 0. */
static VmsStatus conclude(Parser *parser, const Transition *transition, TokenKind matched)
{
    bool is_taken = matched != TOKEN_NONE && action_agrees(parser, transition);
    Level *level = ARRAY_LAST(&parser->levels);
    if (!is_taken) {
        guest_set_quad(parser->call, parser->block + TPA$L_STRINGCNT, level->start);
        level->transition = transition->end;
        if (transition->is_last)
            set_offending_token(parser);
        return transition->is_last ? level->failure : 0;
    }
    if (transition->cell)
        store_in_cell(parser, transition, matched);
    if (transition->target == TARGET_EXIT || transition->target == TARGET_FAIL)
        return transition->target == TARGET_EXIT ? SS$_NORMAL : level->failure;
    enter_state(parser, table_next_state(parser->call, *transition));
    return 0;
}

/* After a subexpression, the token is all the text that it matched. If it failed, its status passes
 * to the level above. */
static VmsStatus leave_subexpression(Parser *parser, VmsStatus result)
{
    Level *level = &parser->levels.items[--parser->levels.count - 1];
    Address start = (Address)(level->start >> 32);
    if (vms_succeeded(result))
        set_token(parser, start, field(parser, TPA$L_STRINGPTR) - start);
    else if (result != LIB$_SYNTAXERR)
        level->failure = result;
    Transition transition = table_transition(parser->call, level->transition);
    return conclude(parser, &transition, vms_succeeded(result) ? TOKEN_TEXT : TOKEN_NONE);
}

static VmsStatus lib_tparse(Call *call)
{
    Parser *parser = call_scratch(call, sizeof *parser);
    *parser = (Parser){call, call_argument(call, 1), call_argument(call, 3)};
    call_defer(call, free_levels, parser);
    enter_level(parser, call_argument(call, 2));
    while (++parser->steps < MOST_STEPS && parser->levels.count < DEEPEST) {
        Transition transition = table_transition(call, ARRAY_LAST(&parser->levels)->transition);
        if (transition.type == TPA$_SUBEXPR) {
            enter_level(parser, transition.subexpression);
            continue;
        }
        VmsStatus result = conclude(parser, &transition, match(parser, transition.type));
        while (result && parser->levels.count > 1)
            result = leave_subexpression(parser, result);
        if (result)
            return result;
    }
    runtime_note(call->runtime, "%s: the state table loops without end", call->routine->name);
    return LIB$_INVTYPE;
}

#define ARGUMENTS "block:address states:address keywords:address"

static const Routine routines[] = {
    {"LIB$TABLE_PARSE", lib_tparse, ARGUMENTS, .variant = BLOCK_AS_ARGUMENT},
    {"LIB$TPARSE", lib_tparse, ARGUMENTS, .variant = BLOCK_AS_LIST,
     .note = "`TPA$_IDENT` matches numbers only, as there is no rights database."},
};

const RoutineFamily family_tparse = ROUTINE_FAMILY("Table-driven parsing", routines);
